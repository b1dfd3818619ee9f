// Rounds of training, as the model's schedule asks for them.
import type { TrainingBatch } from '../../answers/kind.js';
import type { Work } from '../../messages/work.js';
import { Random } from '../../model/random.js';
import type { Progress, Round } from '../../model/schedule.js';
import { MOST_WEIGHED } from '../state/backlog.js';
import type { Project } from '../state/project.js';
import { WIDTH, WORKER } from '../state/votes.js';
import { weigh } from './infer.js';
import type { Pass } from './pass.js';

const RETRAINING: Round = { batches: 40, replayVotes: 4096 };

/** The code of the answer that a task is taken to have, or NaN. */
export type Assumption = (task: number) => number;

/** The fewest events before training can be due. */
export function trainingWait(project: Project): number {
  return Math.max(0, Math.ceil(project.kind.learning.schedule.wait(progressOf(project))));
}

/** Takes steps on the tasks that changed since the last round, and on some remembered ones. */
export function* train(pass: Pass): Work {
  const { kind, counters, untrained } = pass.project;
  yield* takeSteps(pass, kind.learning.schedule.round(progressOf(pass.project)));
  counters.rounds += 1;
  untrained.empty((counters.lastRound = counters.events));
}

/** Forgets what was learnt of some workers, or all that was learnt, and trains on the window: first as `assumed`. */
export function* retrain(pass: Pass, some?: readonly number[], assumed?: Assumption): Work {
  const { kind, workers } = pass.project;
  if (!some) kind.learning.loadShared([]);
  for (const worker of some ?? workers.all()) {
    kind.learning.loadWorker(worker, []);
    // The consensus that they were judged by has been overturned.
    workers.setTrust(worker);
    workers.drift.distrust(worker, true);
  }
  if (assumed) yield* takeSteps(pass, RETRAINING, assumed);
  yield* takeSteps(pass, RETRAINING);
}

function* takeSteps(pass: Pass, { batches, replayVotes }: Round, assumed?: Assumption): Work {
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
    addReplayed(project, replayVotes, random, chosen);
    let from = 0;
    do {
      from = fill(pass, batch, chosen, from, assumed);
      if (batch.votes() === 0) return;
      const done = pass.options.watchStep?.();
      const loss = batch.step(context);
      done?.(loss);
      yield;
    } while (from < chosen.length);
  }
}

/** Adds tasks from `from` on, until the batch is full. Returns where it stopped. */
function fill(
  pass: Pass,
  batch: TrainingBatch,
  chosen: number[],
  from: number,
  assumed?: Assumption,
): number {
  const { project } = pass;
  while (from < chosen.length && !batch.isFull()) {
    const task = chosen[from++];
    const evidence = weigh(project, task, 'train', pass.spare.evidence);
    // Lone votes teach nothing, and would flip the classes.
    if (evidence.weighed < (evidence.gold ? 1 : 2)) continue;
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

/** Draws remembered tasks. A stride that is coprime to the window's size never draws one twice. */
function addReplayed({ tasks, untrained }: Project, votes: number, random: Random, chosen: number[]): void {
  const { window } = tasks;
  let stride = 1 + random.below(window.length);
  while (greatestCommonDivisor(stride, window.length) > 1) stride++;
  let at = random.below(window.length);
  for (let draws = Math.min(window.length, 2 * votes), left = votes; draws > 0 && left > 0; draws--) {
    const task = window[(at = (at + stride) % window.length)];
    if (untrained.has(task) || !tasks.isComparable(task)) continue;
    chosen.push(task);
    left -= tasks.votes.standing[task];
  }
}

function progressOf({ counters: { rounds, events, lastRound }, untrained, classes }: Project): Progress {
  return {
    rounds,
    events,
    freshEvents: events - lastRound,
    freshTasks: untrained.tasks.length,
    freshVotes: untrained.votes,
    classes: classes.names.length,
  };
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
