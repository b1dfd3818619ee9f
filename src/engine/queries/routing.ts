import type { Label } from '../../answers/kind.js';
import type { Plan, TaskOffer, WorkerOffer } from '../../messages/project-view.js';
import { Random } from '../../model/random.js';
import { clamp } from '../../maths/numbers.js';
import { rounded } from '../../maths/rounding.js';
import type { Skill } from '../../quality/workers/skill.js';
import { UNTRIED_ACCURACY } from '../../quality/workers/trust.js';
import { RETRACTED, segmentOf, stands } from '../state/tasks/marks.js';
import type { Project } from '../state/project.js';
import { segmentByContent } from '../steps/segments/inherit.js';
import { labelRecord } from './label-record.js';

/** Candidates are first ranked by accuracy alone. This many for each place are then weighed in full. */
const SHORTLIST = 4;
/** Tasks with no votes that are weighed, oldest first. */
const MOST_WAITING = 1000;
/** One place in this many goes to a worker who is still unknown, so that newcomers can earn a record. */
const NEWCOMER_EVERY = 5;
/** Workers that stand for the crowd in a plan. */
const PLAN_SAMPLE = 200;

/** The open tasks on which one more vote is expected to bring the most information. */
export function nextTasks(project: Project, limit: number, id?: string): TaskOffer[] {
  const { tasks, workers, kind, outside } = project;
  const worker = id === undefined ? undefined : workers.indexOf(id);
  if (worker !== undefined && workers.banned.has(worker)) return [];
  const isRated = worker !== undefined && isKnown(project, worker);
  const accuracy = isRated ? workers.columns.reportAccuracy[worker] : crowdAccuracy(project);
  const open = tasks.window.filter(
    (task) =>
      (tasks.labels.statusOf(task) ?? 'open') === 'open' &&
      !hasSeen(project, worker, task) &&
      isListed(project, task),
  );
  const roughly = (task: number): number =>
    kind.advice.bitsOf(labelOf(project, task), accuracy + segmentShift(project, worker, task));
  const skill = isRated && skillOf(project, worker);
  const worthOf = (task: number): number =>
    (skill ? bitsFrom(project, worker, skill, task) : roughly(task)) *
    (1 + (outside.doubtOf(tasks.ids[task]) ?? 0));
  const shortlist = best(open, SHORTLIST * limit, roughly).map(([task]) => tasks.ids[task]);
  const candidates = [...shortlist, ...waitingTasks(project, Math.max(MOST_WAITING, limit))];
  return best(candidates, limit, (task) => tasks.peek(task, worthOf)!).map(([task, bits]) => {
    const {
      label = '',
      confidence = 0,
      votes = 0,
    } = tasks.peek(task, (row) => labelRecord(project, row)) ?? {};
    return { task, label, confidence, votes, bits: rounded(bits) };
  });
}

/** No task before this place waits for its first vote, and none ever will again. */
const firstWaiting = new WeakMap<Project, number>();

/** The oldest of the registered tasks that have had no vote. */
function waitingTasks(project: Project, most: number): string[] {
  const { tasks } = project;
  const found: string[] = [];
  let place = firstWaiting.get(project) ?? 0;
  if (tasks.waiting === 0) return found;
  for (const id of tasks.idsFrom(place)) {
    if (tasks.peek(id, (task) => tasks.isWaiting(task))) found.push(id);
    if (found.length === 0) place += 1;
    if (found.length === Math.min(most, tasks.waiting)) break;
  }
  firstWaiting.set(project, place);
  return found;
}

/** Whether a task is one of the project's. One whose only trace is gold that was taken back is not. */
export function isListed({ tasks }: Project, task: number): boolean {
  return (
    tasks.votes.lengthOf(task) > 0 ||
    tasks.labels.statusOf(task) !== undefined ||
    tasks.isWaiting(task) ||
    tasks.contents.get(tasks.ids[task]) !== undefined
  );
}

/** Spammers, the banned and the degraded are left out. */
export function bestWorkers(project: Project, id: string, limit: number): WorkerOffer[] {
  return (
    project.tasks.peek(id, (task) => offersFor(project, id, task, limit)) ??
    offersFor(project, id, undefined, limit)
  );
}

function offersFor(project: Project, id: string, task: number | undefined, limit: number): WorkerOffer[] {
  const { tasks, workers, kind } = project;
  const { votes, reportAccuracy } = workers.columns;
  const free = [...workers.all()].filter(
    (worker) =>
      !workers.banned.has(worker) &&
      !workers.drift.columns.degraded[worker] &&
      workers.reportStatusOf(worker) !== 'spammer' &&
      !hasSeen(project, worker, task),
  );
  const rated = free.filter((worker) => isKnown(project, worker));
  const shortlist = best(rated, SHORTLIST * limit, (worker) =>
    workers.reportStatusOf(worker) === 'swapped'
      ? 1
      : reportAccuracy[worker] + segmentShift(project, worker, task),
  ).map(([worker]) => worker);
  const known = best(shortlist, limit, (worker) => bitsFrom(project, worker, skillOf(project, worker), task));
  const strangers = free.filter((worker) => !isKnown(project, worker));
  const newcomers = best(strangers, limit, (worker) => -votes[worker]);
  const average = kind.advice.bitsOf(labelOf(project, task), crowdAccuracy(project));
  // The newcomers' places differ from task to task, so that a caller who takes only the first still meets them.
  let turn = [...id].reduce(
    (hash, letter) => (31 * hash + letter.codePointAt(0)!) % 1_000_003,
    task === undefined ? 0 : tasks.votes.lengthOf(task),
  );
  const offers: WorkerOffer[] = [];
  while (offers.length < limit && known.length + newcomers.length > 0) {
    const isNewcomer = newcomers.length > 0 && (turn++ % NEWCOMER_EVERY === 0 || known.length === 0);
    const [worker, bits] = (isNewcomer ? newcomers : known).shift()!;
    const status = workers.reportStatusOf(worker) ?? 'unknown';
    offers.push({ worker: workers.ids[worker], status, bits: rounded(isNewcomer ? average : bits) });
  }
  return offers;
}

/** The crowd is the known workers, each as often as they have voted. */
export function plan(project: Project, accuracy: number): Plan {
  const { workers, kind } = project;
  const { votes } = workers.columns;
  const known = [...workers.all()].filter(
    (worker) => isKnown(project, worker) && !workers.banned.has(worker),
  );
  const step = known.reduce((sum, worker) => sum + votes[worker], 0) / PLAN_SAMPLE;
  if (step === 0 || !kind.advice.plan) return { votes: null, accuracies: [] };
  const crowd: Skill[] = [];
  let due = step * new Random(1).next();
  for (const worker of known) {
    let skill: Skill | undefined;
    for (due -= votes[worker]; due < 0; due += step) crowd.push((skill ??= skillOf(project, worker)));
  }
  const accuracies = kind.advice.plan(crowd, accuracy);
  return {
    votes: accuracies.at(-1)! >= accuracy ? accuracies.length : null,
    accuracies: accuracies.map(rounded),
  };
}

function skillOf({ workers, kind }: Project, worker: number): Skill {
  return kind.judging.skillOf(workers.reportedFor(worker).read(worker));
}

function labelOf({ tasks }: Project, task: number | undefined): Label | undefined {
  return task === undefined ? undefined : tasks.labels.get(task)?.label;
}

function isKnown({ workers }: Project, worker: number): boolean {
  return (workers.reportStatusOf(worker) ?? 'unknown') !== 'unknown';
}

/** An abstention counts: the worker has already declined the task. */
function hasSeen(
  { tasks: { votes } }: Project,
  worker: number | undefined,
  task: number | undefined,
): boolean {
  if (worker === undefined || task === undefined) return false;
  const place = votes.find(task, worker);
  return place >= 0 && votes.marks(task, place) !== RETRACTED;
}

function crowdAccuracy({ workers }: Project): number {
  const { votes, reportAccuracy } = workers.columns;
  let right = UNTRIED_ACCURACY;
  let all = 1;
  for (const worker of workers.all()) {
    if (workers.reportStatusOf(worker) !== 'ok') continue;
    right += votes[worker] * reportAccuracy[worker];
    all += votes[worker];
  }
  return right / all;
}

/** A task's segment is that of its first vote, or until then that of its content. */
function segmentShift(project: Project, worker: number | undefined, task: number | undefined): number {
  const { tasks, workers } = project;
  const shifts = worker === undefined ? undefined : workers.traitsOf(worker)?.weighting?.segments;
  if (!shifts || task === undefined) return 0;
  const marks = tasks.votes.lengthOf(task) > 0 ? tasks.votes.marks(task, 0) : RETRACTED;
  return shifts[stands(marks) ? segmentOf(marks) : segmentByContent(project, tasks.ids[task])] ?? 0;
}

function bitsFrom(project: Project, worker: number, skill: Skill, task: number | undefined): number {
  const { workers, kind } = project;
  const label = labelOf(project, task);
  const accuracy = workers.columns.reportAccuracy[worker];
  const shift = segmentShift(project, worker, task);
  if (shift === 0 || workers.reportStatusOf(worker) !== 'ok')
    return kind.advice.bitsOf(label, accuracy, skill);
  return kind.advice.bitsOf(label, clamp(accuracy + shift, skill.guess, 0.99));
}

/** The items of highest value, with their values. Equals keep their order. */
export function best<T>(items: T[], limit: number, valueOf: (item: T) => number): [T, number][] {
  const values = Float64Array.from(items, valueOf);
  const least = values.slice().sort()[Math.max(0, items.length - limit)];
  const chosen: [T, number][] = [];
  values.forEach((value, i) => value >= least && chosen.push([items[i], value]));
  return chosen.sort((a, b) => b[1] - a[1]).slice(0, limit);
}
