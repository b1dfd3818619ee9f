// Whether a task has had votes enough.
import type { LabelStatus } from '../../messages/records.js';
import { settles, statusOf, staysSettled, WARM_TASKS } from '../../quality/stopping.js';
import type { Project } from '../state/project.js';
import { infer } from './infer.js';
import type { Inference, Pass } from './pass.js';

/** How many of a task's latest votes are taken back, one by one, to see whether it had settled before them. */
const MOST_TAKEN_BACK = 16;

/**
 * With `steady`, a task that was published as settled tends to stay so. Without it, the status follows from the votes
 * alone, however they were cut into chunks.
 */
export function labelStatus(pass: Pass, task: number, inference: Inference, steady: boolean): LabelStatus {
  const { settings, counters, tasks } = pass.project;
  const { votes, gold } = inference.evidence;
  if (gold) return 'gold';
  const { answer, confidence, isDecided } = inference.belief;
  // A task that will get no more votes cannot wait for the project to warm, or for a second answer to be seen.
  const settled =
    ((counters.comparable >= WARM_TASKS && isDecided) || (votes >= settings.maxVotes && confidence > 0.5)) &&
    (settles(confidence, votes, settings) ||
      (staysSettled(confidence, votes, settings) &&
        (isAlike(pass.project, tasks.columns.settledOn[task], answer) ||
          (steady && isPublishedAs(pass.project, task, answer, 'settled')) ||
          hadSettled(pass, task, answer))));
  return statusOf(settled, votes, settings);
}

/** Keeps whether the task has settled, and marks its label as stale if it has another answer or status by now. */
export function reconsider(pass: Pass, task: number, inference: Inference): void {
  const { project } = pass;
  const { tasks } = project;
  const { settledOn, likeliest } = tasks.columns;
  const { belief } = inference;
  const status = labelStatus(pass, task, inference, false);
  const settled = status === 'settled' ? belief.answer : NaN;
  if (!Object.is(settledOn[task], settled) || likeliest[task] !== belief.likeliest) tasks.changed(task);
  settledOn[task] = settled;
  likeliest[task] = belief.likeliest;
  if (tasks.labels.statusOf(task) && !isPublishedAs(project, task, belief.answer, status))
    tasks.stale.add(task);
}

/** For when confidence has come to mean something else: the remembered tasks must earn their status anew. */
export function unsettle({ tasks }: Project): void {
  const { settledOn } = tasks.columns;
  for (const task of tasks.window) {
    if (!Number.isNaN(settledOn[task])) tasks.changed(task);
    settledOn[task] = NaN;
  }
}

function isAlike({ kind }: Project, one: number, other: number): boolean {
  return one === other || (!Number.isNaN(one) && !kind.answers.differ(one, other));
}

function isPublishedAs(project: Project, task: number, answer: number, status: LabelStatus): boolean {
  const { labels } = project.tasks;
  return (
    labels.statusOf(task) === status &&
    labels.columns.calibrated[task] === Number(project.calibration !== undefined) &&
    isAlike(project, labels.columns.answer[task], answer)
  );
}

/** Whether the task settled at one of the votes that have not been judged, and no later one reopened it. */
function hadSettled({ project, spare }: Pass, task: number, answer: number): boolean {
  const { settings, tasks } = project;
  const length = tasks.votes.lengthOf(task);
  const first = Math.max(tasks.columns.judged[task] + 1, settings.minVotes, length - MOST_TAKEN_BACK);
  for (let kept = length - 1; kept >= first; kept--) {
    const { evidence, belief } = infer(project, task, spare, (_, place) => place >= kept);
    if (
      !isAlike(project, belief.answer, answer) ||
      !staysSettled(belief.confidence, evidence.votes, settings)
    )
      return false;
    if (settles(belief.confidence, evidence.votes, settings)) return true;
  }
  return false;
}
