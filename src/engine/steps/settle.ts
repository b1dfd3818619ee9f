// Whether a task has had votes enough, and whether audits vouch for its label.
import type { Belief } from '../../answers/kind.js';
import type { LabelStatus } from '../../messages/records.js';
import { settles, statusOf, staysSettled, WARM_TASKS } from '../../quality/stopping.js';
import type { Project } from '../state/project.js';
import { isBeliefRight, truthOf } from './known/audit.js';
import type { Inference, Pass } from './pass.js';
import { tellItems } from './ranking/rank.js';

/**
 * With `steady`, a task that was published as settled may slip a little below its target. Without it, the status follows
 * from the votes alone, however they were cut into chunks.
 */
export function labelStatus(
  project: Project,
  task: number,
  inference: Inference,
  steady: boolean,
): LabelStatus {
  const { settings, counters, tasks } = project;
  const { votes, gold } = inference.evidence;
  if (gold) return 'gold';
  const { answer, confidence, isDecided } = inference.belief;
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
  if (least === null || evidence.gold || scoreOf(belief) < least) return false;
  const truth = truthOf(project, project.tasks.ids[task]);
  return !truth || isBeliefRight(project, belief, truth);
}

/** Keeps the task's likeliest answer, and restates its label. */
export function reconsider({ project }: Pass, task: number, inference: Inference): void {
  const { likeliest } = project.tasks.columns;
  if (likeliest[task] !== inference.belief.likeliest) project.tasks.changed(task);
  likeliest[task] = inference.belief.likeliest;
  tellItems(project, task, inference);
  restate(project, task, inference);
}

/** Marks a label as stale if more than its confidence has changed. */
export function restate(project: Project, task: number, inference: Inference): void {
  const { labels, stale } = project.tasks;
  const status = labels.statusOf(task);
  if (!status) return;
  const stands =
    status === labelStatus(project, task, inference, true) &&
    isPublishedAs(project, task, inference.belief.answer) &&
    labels.columns.certified[task] === Number(isCertified(project, task, inference));
  if (!stands) stale.add(task);
}

/** With an answer that is as good as this one, and a confidence that means the same as now. */
function isPublishedAs({ tasks, kind, isCalibrated }: Project, task: number, answer: number): boolean {
  const { columns } = tasks.labels;
  return (
    columns.calibrated[task] === Number(isCalibrated) &&
    (columns.answer[task] === answer || !kind.answers.differ(columns.answer[task], answer))
  );
}
