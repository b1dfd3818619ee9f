// Rounds of training, as the model's schedule asks for them.
import type { TrainingBatch } from '../../answers/kind.js';
import type { Work } from '../../messages/work.js';
import { Random } from '../../model/random.js';
import type { Progress, Round } from '../../model/schedule.js';
import { MOST_WEIGHED } from '../state/backlog.js';
import type { Project } from '../state/project.js';
import { WIDTH, WORKER } from '../state/tasks/votes.js';
import { weigh } from './infer.js';
import type { Pass, StepCause } from './pass.js';

export const RETRAINING: Round = { batches: 40, replayVotes: 4096 };

/** The code of the answer that a task is taken to have, or NaN. */
export type Assumption = (task: number) => number;

/** The fewest events before training can be due. */
export function trainingWait(project: Project): number {
  return Math.max(0, Math.ceil(project.kind.learning.schedule.wait(progressOf(project))));
}

/** Takes steps on the tasks that changed since the last round, and on some remembered ones. */
export function* train(pass: Pass): Work {
  const { kind, counters, untrained } = pass.project;
  const round = kind.learning.schedule.round(progressOf(pass.project));
  yield* takeSteps(pass, 'schedule', round);
  counters.rounds += 1;
  untrained.empty((counters.lastRound = counters.events));
  if (round.rehearsal) yield* takeSteps(pass, 'schedule', round.rehearsal);
}

/** Forgets what was learnt of some workers, or all that was learnt, and trains on the window: first as `assumed`. */
export function* retrain(pass: Pass, some?: readonly number[], assumed?: Assumption): Work {
  const { kind, workers } = pass.project;
  if (!some) kind.learning.loadShared([]);
  for (const worker of some ?? workers.all()) {
    kind.learning.loadWorker(worker, []);
    workers.doubt(worker);
  }
  if (assumed) yield* takeSteps(pass, 'retraining', RETRAINING, { assumed });
  yield* takeSteps(pass, 'retraining', RETRAINING);
}

/** Remembered tasks are drawn from `among`, which by default is the whole window. */
export function* takeSteps(
  pass: Pass,
  cause: StepCause,
  { batches, replayVotes }: Round,
  { assumed, among }: { assumed?: Assumption; among?: readonly number[] } = {},
): Work {
  const { project } = pass;
  const { counters, settings, tasks, workers, untrained } = project;
  // One task's votes can only confirm themselves, and whichever came first would win an even split.
  if (counters.comparable < 2 && !untrained.tasks.some((task) => tasks.goldOf(task))) return;
  const batch = project.kind.learning.newBatch();
  if (!batch) return;
  const random = Random.at(settings.seed, counters.rounds);
  const context = {
    votes: counters.votes,
    votesOf: (worker: number) => workers.columns.votes[worker],
    random,
  };
  for (let i = 0; i < batches; i++) {
    const chosen = untrained.tasks.filter(
      (task) => tasks.isComparable(task) && !isSkipped(project, task, random),
    );
    for (const task of drawTasks(project, among ?? tasks.window, replayVotes, random)) chosen.push(task);
    let from = 0;
    do {
      // Tasks are inferred as they are added, which for some kinds takes long.
      while (from < chosen.length && !batch.isFull()) {
        from = fill(pass, batch, chosen, from, Math.min(chosen.length, from + 4 * tasks.slice), assumed);
        yield;
      }
      if (batch.votes() === 0) return;
      const done = pass.options.watchStep?.(cause);
      const loss = batch.step(context);
      done?.(loss);
      yield;
    } while (from < chosen.length);
  }
}

/** Adds tasks from `from` up to `to`, or until the batch is full. Returns where it stopped. */
function fill(
  pass: Pass,
  batch: TrainingBatch,
  chosen: number[],
  from: number,
  to: number,
  assumed?: Assumption,
): number {
  const { project } = pass;
  while (from < to && !batch.isFull()) {
    const task = chosen[from++];
    const evidence = weigh(project, task, 'train', pass.spare.evidence);
    // Lone votes teach nothing, and would flip the classes.
    if (evidence.weighed < (evidence.gold ? 1 : project.tasks.leastToCompare)) continue;
    const code = assumed?.(task) ?? NaN;
    if (!Number.isNaN(code)) evidence.gold ??= { code };
    batch.add(evidence);
    for (let vote = 0; vote < evidence.length; vote++) project.workers.changed(evidence.worker[vote]);
  }
  return from;
}

/** A task that comes back with each of its votes is trained on no more, in all, than one whose votes come together. */
function isSkipped(
  { kind, tasks, workers, counters, untrained }: Project,
  task: number,
  random: Random,
): boolean {
  const { veterans } = kind.learning.schedule;
  const { cells } = tasks.votes;
  if (!veterans || tasks.goldOf(task) || cells.lengthOf(task) > WIDTH * MOST_WEIGHED) return false;
  for (let at = cells.startOf(task), end = at + cells.lengthOf(task); at < end; at += WIDTH) {
    if (workers.columns.votes[cells.values[at + WORKER] | 0] < veterans.votes) return false;
  }
  return (
    random.next() > veterans.share * Math.min(1, (counters.events - counters.lastRound) / untrained.votes)
  );
}

/**
 * Draws tasks until they have so many votes: by default, of those that have been trained on. A stride that is coprime to
 * their number never draws one twice.
 */
export function drawTasks(
  { tasks, untrained }: Project,
  among: readonly number[],
  votes: number,
  random: Random,
  isWanted = (task: number): boolean => !untrained.has(task) && tasks.isComparable(task),
): number[] {
  const drawn: number[] = [];
  let stride = 1 + random.below(among.length);
  while (among.length > 0 && greatestCommonDivisor(stride, among.length) > 1) stride++;
  let at = random.below(among.length);
  for (let draws = Math.min(among.length, 2 * votes), left = votes; draws > 0 && left > 0; draws--) {
    const task = among[(at = (at + stride) % among.length)];
    if (!isWanted(task)) continue;
    drawn.push(task);
    left -= tasks.votes.standing[task];
  }
  return drawn;
}

function progressOf({ counters, untrained, classes }: Project): Progress {
  const { rounds, events, lastRound, isShifted } = counters;
  return {
    rounds,
    events,
    freshEvents: events - lastRound,
    freshTasks: untrained.tasks.length,
    freshVotes: untrained.votes,
    classes: classes.names.length,
    isShifted,
  };
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
