// Goes back over the window with what is known now, a slice in each round. A lap judges every remembered vote anew,
// oldest first, into the workers' next tallies. Then it goes over the workers, and makes those their current ones.
import { LIMITS } from '../../messages/limits.js';
import { inSlices, type Work } from '../../messages/work.js';
import { clamp } from '../../maths/numbers.js';
import { Lap } from '../state/counters.js';
import type { Project } from '../state/project.js';
import { calibrate } from './known/calibrate.js';
import { addTo, judge } from './judge.js';
import { refit } from './outside/refit.js';
import type { Pass } from './pass.js';
import { revise } from './publish.js';
import { reconsider } from './settle.js';

/** The most votes that a round sweeps, and the most workers that it renews. A window within this is swept whole. */
const MOST = { votes: 16_384, workers: 4096 };
/**
 * Events from one lap to the next, for each vote of the window: few while there is much to learn, and more as less
 * changes. Past 1, a lap sweeps a vote for each event, and then rests.
 */
const PACE = { least: 0.5, most: 6, evenAt: 20_000 };
/** The window may outgrow its setting by this factor. Then at most this many tasks leave in a round. */
const OVERFLOW = { factor: 1.5, tasks: 2048 };
/** A window whose answers have outgrown their memory keeps this share of it. */
const LIGHTER = 0.95;

export interface Swept {
  /** The workers whose tallies were replaced. */
  renewed: number[];
  hasEnded: boolean;
}

/** Whether the lap has passed the task for this worker, so that it will not bring them a vote that comes now. */
export function isSwept({ counters: { lap }, tasks }: Project, task: number, worker: number): boolean {
  if (lap.worker >= 0) return worker >= lap.worker;
  const serial = tasks.columns.serial[task];
  return lap.end >= 0 && (serial < lap.task || serial >= lap.end);
}

/** As much as the events since the last round have paid for. It follows the judging of the new votes. */
export function* sweep(pass: Pass): Work<Swept> {
  const { tasks, counters } = pass.project;
  if (counters.events < counters.nextSweep) return { renewed: [], hasEnded: false };
  const size = tasks.places + tasks.window.length;
  const pace = clamp(Math.sqrt(size / PACE.evenAt), PACE.least, PACE.most);
  const paidFor = isSweptWhole(pass.project)
    ? size
    : Math.min(MOST.votes, counters.events - counters.nextSweep + 1);
  const swept = counters.lap.worker < 0 ? yield* sweepTasks(pass, paidFor) : 0;
  const renewed = counters.lap.worker < 0 ? [] : yield* renew(pass.project, MOST.workers);
  const hasEnded = counters.lap.end < 0;
  if (hasEnded)
    counters.nextSweep = counters.events + Math.ceil(size * (isSweptWhole(pass.project) ? pace : pace - 1));
  else counters.nextSweep = Math.min(counters.events, counters.nextSweep + swept);
  return { renewed, hasEnded };
}

/** A whole lap at once, for when the consensus that the workers were judged by has been overturned. Returns them. */
export function* sweepAnew(pass: Pass): Work<number[]> {
  const { workers, counters } = pass.project;
  yield* inSlices([...workers.all()], (worker) => workers.next.sums.copy(worker, workers.past.sums));
  counters.lap = new Lap();
  yield* sweepTasks(pass, Infinity);
  return yield* renew(pass.project, Infinity);
}

export function isSweptWhole({ tasks }: Project): boolean {
  return tasks.places + tasks.window.length <= MOST.votes;
}

/** Tasks that the window can still take. */
export function roomLeft({ tasks, settings }: Project): number {
  return Math.floor(OVERFLOW.factor * settings.window) - tasks.window.length;
}

export function isOverfull(project: Project): boolean {
  return roomLeft(project) < 0 || project.tasks.votes.details.bytes > LIMITS.windowBytes;
}

/** The oldest tasks leave the window, with a last revision and a last judgement of their votes. */
export function* evict(pass: Pass): Work {
  const { project } = pass;
  const { tasks, workers, settings } = project;
  const staying = Math.max(settings.window, Math.floor(OVERFLOW.factor * settings.window) - OVERFLOW.tasks);
  const { details } = tasks.votes;
  let count = roomLeft(project) < 0 ? tasks.window.length - staying : 0;
  const excess = details.bytes > LIMITS.windowBytes ? details.bytes - LIGHTER * LIMITS.windowBytes : 0;
  for (let at = 0, over = excess; over > 0; count = Math.max(count, ++at))
    over -= details.bytesOf(tasks.window[at]);
  // Nobody has needed the weights so far, and these labels are final.
  if (pass.options.quiet && tasks.first === 0) yield* refit(pass, 'change');
  const leaving = tasks.window.slice(0, count);
  yield* tasks.each(leaving, (task) => {
    const inference = judge(pass, task, tasks.columns.final[task], (vote) => {
      addTo(workers.past, vote);
      if (!isSwept(project, task, vote.worker)) addTo(workers.next, vote);
      workers.changed(vote.worker);
    });
    reconsider(pass, task, inference);
    if (tasks.stale.has(task)) revise(pass, task, inference, true);
  });
  yield* tasks.forget(leaving.length);
}

/** Returns the cost, in votes. The lap ends at the task that was the last when it began. */
function* sweepTasks(pass: Pass, budget: number): Work<number> {
  const { tasks, workers, counters } = pass.project;
  const { lap } = counters;
  if (lap.end < 0) {
    lap.end = tasks.first + tasks.window.length;
    if (!pass.options.quiet || tasks.first > 0) yield* refit(pass, 'lap');
    yield* calibrate(pass);
  }
  const slice: number[] = [];
  let cost = 0;
  for (lap.task = Math.max(lap.task, tasks.first); lap.task < lap.end && cost < budget; lap.task++) {
    const task = tasks.window[lap.task - tasks.first];
    cost += tasks.votes.lengthOf(task) + 1;
    slice.push(task);
  }
  yield* tasks.each(slice, (task) => {
    const inference = judge(pass, task, tasks.columns.final[task], (vote) => {
      addTo(workers.next, vote);
      workers.changed(vote.worker);
    });
    reconsider(pass, task, inference);
  });
  if (lap.task >= lap.end) lap.worker = 0;
  return cost;
}

function* renew({ workers, counters }: Project, most: number): Work<number[]> {
  const { lap } = counters;
  const renewed: number[] = [];
  for (; lap.worker < workers.ids.length && renewed.length < most; lap.worker++) {
    if (workers.current.has(lap.worker) || workers.flushed.has(lap.worker) || workers.next.has(lap.worker))
      renewed.push(lap.worker);
  }
  yield* inSlices(renewed, (worker) => {
    workers.current.sums.copy(worker, workers.next.sums);
    workers.next.sums.copy(worker, workers.past.sums);
    workers.flushed.sums.clear(worker);
    workers.announce(worker, 'rejudged');
  });
  if (lap.worker === workers.ids.length) counters.lap = new Lap();
  return renewed;
}
