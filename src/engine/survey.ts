import { alphaOf, confusedPairs } from '../quality/agreement.js';
import { grade, type Graded } from '../quality/grading.js';
import { noneOf, totalOf } from './counters.js';
import { UNIT } from './label.js';
import type { Parts } from './parts.js';
import type { ModelGrade, ProjectReport, ProjectTotals } from '../messages/project-view.js';
import type { Project } from './project.js';
import { WORKER_STATUSES } from '../messages/records.js';

const MOST_CONFUSED = 10;

export function totalsOf({ counters, roster, tasks }: Project): ProjectTotals {
  return {
    votes: counters.votes,
    workers: roster.size,
    labels: { ...counters.labels },
    alerts: { ...counters.alerts },
    remembered: tasks.window.length,
  };
}

export function reportOf(parts: Parts): ProjectReport {
  const { project, auditor } = parts;
  const { counters } = project;
  const { names } = project.classes;
  const tasks = totalOf(counters.labels);
  const coincidences = project.tasks.coincidences();
  const workerStatuses = noneOf(WORKER_STATUSES);
  for (const { published } of project.roster.all()) workerStatuses[published?.status ?? 'unknown'] += 1;
  return {
    project: project.name,
    model: project.settings.model,
    tasks,
    ...totalsOf(project),
    votesPerTask: tasks > 0 ? counters.votes / tasks : null,
    workerStatuses,
    classes: names.map((name, c) => ({ name, share: (counters.byClass[c] ?? 0) / Math.max(1, tasks) })),
    confidence: counters.byConfidence.slice(),
    alpha: alphaOf(coincidences),
    expectedAccuracy: tasks > 0 ? counters.confidence / UNIT / tasks : null,
    ...auditor.measure(),
    confused: confusedPairs(coincidences)
      .slice(0, MOST_CONFUSED)
      .map(({ classes: [a, b], share }) => ({ classes: [names[a], names[b]], share })),
    models: gradesOf(parts),
  };
}

function gradesOf({ project, weigher, scorer }: Parts): ModelGrade[] {
  const { classes, classifiers, tasks } = project;
  const { names } = classes;
  const items = classifiers.list.map((): Graded[] => []);
  for (const [id, predictions] of project.predictions.entries) {
    const task = tasks.peek(id);
    if (!task?.published) continue;
    // The usual allowance for workers who err together is a guess, and would bias the grade. Audits are not.
    const posterior = new Float64Array(names.length);
    if (project.calibration) {
      scorer.score(task);
      posterior.set(scorer.posterior);
    } else {
      weigher.infer(task);
      project.model.posteriorWithout(-1, posterior);
    }
    for (const [classifier, label] of predictions) {
      items[classifier].push({ posterior, predicted: classes.indexOf(label) ?? names.length });
    }
  }
  return classifiers.list.flatMap((model, classifier) => {
    const predictions = items[classifier].length;
    if (predictions === 0) return [];
    const { classes: byClass, ...overall } = grade(items[classifier], names.length);
    return {
      model,
      predictions,
      ...overall,
      classes: byClass.map((scores, c) => ({ name: names[c], ...scores })),
    };
  });
}
