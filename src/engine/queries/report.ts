import { UNIT, type Belief, type Predictions } from '../../answers/kind.js';
import type { Certified, ProjectReport, ProjectTotals } from '../../messages/project-view.js';
import { WORKER_STATUSES } from '../../messages/records.js';
import { firstWanted, RISK } from '../../quality/tasks/certificate.js';
import { wilson } from '../../quality/estimate.js';
import { noneOf, totalOf } from '../state/counters.js';
import type { Project } from '../state/project.js';
import { auditsOf, isAuditable, isRight } from '../steps/known/audit.js';
import { infer, newInference } from '../steps/infer.js';
import { doubtsOf } from './warnings.js';

export function totalsOf({ counters, workers, tasks }: Project): ProjectTotals {
  return {
    votes: counters.votes,
    workers: workers.size,
    labels: { ...counters.labels },
    alerts: { ...counters.alerts },
    remembered: tasks.window.length,
  };
}

/** `verdicts` says of each audit whether the published labels bear it out. */
export function reportOf(project: Project, verdicts: readonly boolean[]): ProjectReport {
  const { counters, workers, kind, subjects } = project;
  const tasks = totalOf(counters.labels);
  const { alpha, alphaDistance, confused } = kind.advice.agreementOf(project.tasks.agreement());
  const voted = tasks - counters.inferred;
  const audits = verdicts.length;
  const { earned } = project.clusters.counts;
  const workerStatuses = noneOf(WORKER_STATUSES);
  for (const worker of workers.all()) workerStatuses[workers.reportStatusOf(worker) ?? 'unknown'] += 1;
  return {
    project: project.name,
    model: project.settings.model,
    tasks,
    ...totalsOf(project),
    votesPerTask: voted > 0 ? (subjects.perTask * counters.votes) / voted : null,
    workerStatuses,
    classes: project.classes.names.map((name, c) => ({
      name,
      share: (counters.byClass[c] ?? 0) / Math.max(1, voted),
    })),
    confidence: counters.byConfidence.slice(),
    alpha,
    alphaDistance,
    expectedAccuracy: tasks > 0 ? counters.confidence / UNIT / tasks : null,
    audits,
    auditedAccuracy: audits > 0 ? wilson(verdicts.filter(Boolean).length / audits, audits) : null,
    knownAnswers: counters.known,
    certified: certifiedOf(project, audits),
    confused,
    models: kind.advice.grade?.(project.classifiers.list, predicted(project)) ?? [],
    ...doubtsOf(project),
    inferred: counters.inferred,
    contradicted: counters.contradicted,
    sources: [
      ...project.outside.sources.flatMap((source) => source.earned?.() ?? []),
      ...(earned ? [earned] : []),
    ],
  };
}

function certifiedOf({ counters, settings, certificate, subjects }: Project, audits: number): Certified {
  const target = settings.targetConfidence;
  const wanted = !subjects.areTasks ? null : audits > 0 ? certificate.wanted : firstWanted(target);
  // Those that came since the certificate was made are on their way to it.
  const moreAudits = wanted && Math.max(1, wanted - counters.newAudits);
  return { labels: counters.certified, target, risk: RISK, moreAudits };
}

export function* auditedTasks(project: Project): Iterable<boolean> {
  const { tasks } = project;
  for (const [id, truth] of auditsOf(project)) {
    const published = tasks.peek(id, (task) => isAuditable(project, task) && tasks.labels.get(task));
    if (published) yield isRight(project, published.label, truth);
  }
}

function* predicted(project: Project): Iterable<[Belief, Predictions]> {
  const { tasks } = project;
  const room = newInference(project);
  for (const [id, predictions] of project.predictions.entries) {
    const found = tasks.peek(
      id,
      (task) => tasks.labels.statusOf(task) && !tasks.labels.isInferred(task) && infer(project, task, room),
    );
    if (found) yield [found.belief, predictions];
  }
}
