// What a worker's tally says goes back into the labels. When that happens depends on their own votes, not the project's.
import { SLICE, type Work } from '../../messages/work.js';
import { LEAST_TO_JUDGE } from '../../quality/workers/skill.js';
import { weightingOf } from '../../quality/workers/trust.js';
import { standingOf } from '../queries/worker-record.js';
import type { Project } from '../state/project.js';
import { infer } from './infer.js';
import type { JudgedVote } from './judge.js';
import { stands } from '../state/tasks/marks.js';
import type { Pass } from './pass.js';
import { reviseHabit } from './reviews/habits.js';
import { reconsider } from './settle.js';

/** A worker is assessed again when their judged votes have grown by this share, and by this many. */
const GROWTH = { share: 0.25, least: LEAST_TO_JUDGE };
/** Events that pay for looking at a place of the window, and for inferring a vote there. */
const RELABEL_COST = { looking: 1 / 32, inferring: 1 / 2 };

/** Whether the vote brings its worker's next assessment. One that a source of one answer was not known to give does. */
export function hasGrown({ workers, tasks }: Project, { task, place, worker }: JudgedVote): boolean {
  const only = workers.traitsOf(worker)?.only;
  if (only !== undefined && stands(tasks.votes.marks(task, place)) && tasks.votes.code(task, place) !== only)
    return true;
  const before = workers.columns.assessed[worker];
  return workers.current.countOf(worker) >= before + Math.max(GROWTH.least, GROWTH.share * before);
}

/** Sets how a worker's votes are weighed. It reads no tally that a flush writes, so a flush cannot change what is learnt. */
export function assess(project: Project, worker: number): void {
  const { workers, kind, counters } = project;
  const wasMuted = workers.statusOf(worker) === 'spammer';
  reviseHabit(project, worker);
  const judged = (workers.columns.assessed[worker] = workers.current.countOf(worker));
  if (judged < LEAST_TO_JUDGE / 2) workers.setTrust(worker);
  else {
    const tally = project.clusters.current(workers.current.read(worker));
    const skill = kind.judging.skillOf(tally);
    const status = kind.judging.statusOf(skill, standingOf(project, worker, workers.statusOf(worker)));
    const traits = {
      weighting: weightingOf(tally, skill),
      abstention: kind.judging.abstentionOf?.(skill),
      only: kind.judging.onlyAnswerOf?.(skill),
    };
    workers.setTrust(worker, status, skill.accuracy.value, traits);
    // One who always gives the commonest answer has a high accuracy, but no skill to lose.
    if (status !== 'ok') workers.drift.distrust(worker, false);
  }
  if (wasMuted !== (workers.statusOf(worker) === 'spammer') && !counters.moved.includes(worker))
    counters.moved.push(worker);
}

/** The tasks of workers who were muted or cleared do not wait for the sweep. */
export function* relabel(pass: Pass): Work {
  const { project } = pass;
  const { tasks, workers, counters } = project;
  if (counters.moved.length === 0 || counters.events < counters.nextRelabel) return;
  const moved = counters.moved.splice(0);
  const votes = moved.reduce((sum, worker) => sum + workers.columns.votes[worker], 0);
  const { found, looked } = tasks.latestOf(moved, tasks.window.length, { theirs: votes, all: Infinity });
  if (looked > SLICE) yield;
  let inferred = 0;
  yield* tasks.each(found, (task) => {
    inferred += tasks.votes.lengthOf(task);
    reconsider(pass, task, infer(project, task, pass.inference));
  });
  counters.nextRelabel =
    counters.events + Math.floor(RELABEL_COST.looking * looked + RELABEL_COST.inferring * inferred);
}
