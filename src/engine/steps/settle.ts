// Whether a task has had votes enough, and whether audits vouch for its label.
import type { Belief } from '../../answers/kind.js';
import type { LabelStatus } from '../../messages/records.js';
import { settles, statusOf, staysSettled, WARM_TASKS } from '../../quality/tasks/stopping.js';
import type { Project } from '../state/project.js';
import { isBeliefRight, truthOf } from './known/audit.js';
import type { Inference } from './infer.js';
import type { Conclusion } from './outside/outlook.js';
import type { Pass } from './pass.js';

/**
 * With `steady`, a task that was published as settled may slip a little below its target. Without it, the status follows
 * from the votes alone, however they were cut into chunks.
 */
export function labelStatus(
  project: Project,
  task: number,
  inference: Conclusion,
  steady: boolean,
): LabelStatus {
  const { settings, counters, tasks } = project;
  const { votes, gold } = inference.evidence;
  if (gold) return 'gold';
  const { answer, isDecided } = inference.belief;
  const confidence = inference.proven ?? inference.belief.confidence;
  // A task that will get no more votes cannot wait for the project to warm, or for a second answer to be seen.
  const settled =
    ((counters.comparable >= WARM_TASKS && isDecided) || (votes >= settings.maxVotes && confidence > 0.5)) &&
    (settles(confidence, votes, settings) ||
      (steady &&
        tasks.labels.statusOf(task) === 'settled' &&
        staysSettled(confidence, votes, settings) &&
        isPublishedAs(project, task, answer)));
  return statusOf(settled, votes, settings);
}

/** What labels are ranked by for a certificate. The audits that test a ranking must not have shaped it. */
export function scoreOf({ unaudited, confidence }: Belief): number {
  return unaudited ?? confidence;
}

/** A label that its own audit has found wrong is not. */
export function isCertified(project: Project, task: number, { evidence, belief }: Inference): boolean {
  const { least } = project.certificate;
  if (least === null || evidence.gold || evidence.votes === 0 || scoreOf(belief) < least) return false;
  const truth = truthOf(project, project.tasks.ids[task]);
  return !truth || isBeliefRight(project, belief, truth);
}

/** Keeps the task's likeliest answer, and restates its label. */
export function reconsider(pass: Pass, task: number, inference: Inference): void {
  const { project } = pass;
  const { likeliest } = project.tasks.columns;
  if (likeliest[task] !== inference.belief.likeliest) project.tasks.changed(task);
  likeliest[task] = inference.belief.likeliest;
  project.subjects.tell?.(task, inference);
  restate(pass, task, inference);
}

/** Marks a label as stale if more than its confidence has changed. */
export function restate(pass: Pass, task: number, inference: Inference): void {
  const { labels, stale } = pass.project.tasks;
  if (labels.statusOf(task) && !stale.has(task) && !stands(pass, task, inference)) stale.add(task);
}

/** Whether what was last published, if anything, differs in no more than its confidence from what the votes now give. */
export function stands({ project, outlook }: Pass, task: number, crowd: Inference): boolean {
  const { labels } = project.tasks;
  const conclusion = outlook.conclude(task, crowd);
  if (!hasLabel(conclusion)) return !labels.statusOf(task);
  return (
    labels.statusOf(task) === labelStatus(project, task, conclusion, true) &&
    isPublishedAs(project, task, conclusion.belief.answer) &&
    labels.columns.certified[task] === Number(isCertified(project, task, conclusion)) &&
    (labels.noteOf(task)?.[1] ?? false) === isContradicted(conclusion)
  );
}

export function hasLabel({ evidence, terms }: Conclusion): boolean {
  return evidence.votes > 0 || evidence.gold !== undefined || terms !== undefined;
}

export function isContradicted({ terms }: Conclusion): boolean {
  return terms?.some((term) => term.contradicts) ?? false;
}

/** With an answer that is as good as this one, and a confidence that means the same as now. */
function isPublishedAs({ tasks, kind, isCalibrated }: Project, task: number, answer: number): boolean {
  const { columns } = tasks.labels;
  return (
    columns.calibrated[task] === Number(isCalibrated && !tasks.labels.isInferred(task)) &&
    (columns.answer[task] === answer || !kind.answers.differ(columns.answer[task], answer))
  );
}
