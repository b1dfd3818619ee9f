import { Random } from '../model/random.js';
import { clamp, rounded } from '../quality/estimate.js';
import { bitsOf, evenBits, plannedAccuracies } from '../quality/information.js';
import type { Skill } from '../quality/skill.js';
import { UNTRIED } from '../quality/trust.js';
import { UNIT } from './label.js';
import { segmentOf } from './marks.js';
import type { Plan, TaskOffer, WorkerOffer } from '../messages/project-view.js';
import type { Project } from './project.js';
import type { Task } from './task.js';
import { RETRACTED } from './votes.js';
import { classShares } from './worker-record.js';
import type { Worker } from './worker.js';

/** Candidates are first ranked by accuracy alone. This many for each place are then weighed in full. */
const SHORTLIST = 4;
/** One place in this many goes to a worker who is still unknown, so that newcomers can earn a record. */
const NEWCOMER_EVERY = 5;
/** Workers that stand for the crowd in a plan. */
const PLAN_SAMPLE = 200;
/** The evidence at which a row of a worker's matrix counts for half in a plan. */
const PLAN_EVIDENCE = 30;

/** The open tasks on which one more vote is expected to bring the most information. */
export function nextTasks(project: Project, limit: number, id?: string): TaskOffer[] {
  const worker = id === undefined ? undefined : project.roster.get(id);
  if (worker?.banned) return [];
  const { names } = project.classes;
  const accuracy = worker && isKnown(worker) ? worker.published!.accuracy : crowdAccuracy(project);
  const shares = new Float64Array(names.length);
  const open = project.tasks.window.filter(
    (task) => task.published?.status === 'open' && !(worker && hasSeen(worker, task)),
  );
  let ranked = best(open, SHORTLIST * limit, (task) =>
    evenBits(sharesOf(task, shares), accuracy + segmentShift(worker, task)),
  );
  if (worker && isKnown(worker)) {
    const { confusion } = worker.skill(names.length);
    const shortlist = ranked.map(([task]) => task);
    ranked = best(shortlist, limit, (task) => bitsFrom(worker, confusion, task, sharesOf(task, shares)));
  }
  return ranked.slice(0, limit).map(([{ id, published }, bits]) => ({
    task: id,
    label: names[published!.label],
    confidence: published!.shares[published!.label] / UNIT,
    votes: published!.votes,
    bits: rounded(bits),
  }));
}

/** Spammers, the banned and the degraded are left out. */
export function bestWorkers(project: Project, id: string, limit: number): WorkerOffer[] {
  const task = project.tasks.peek(id);
  const classes = project.classes.names.length;
  const shares = task?.published ? sharesOf(task, new Float64Array(classes)) : classShares(project);
  const free = [...project.roster.all()].filter(
    (worker) =>
      !worker.banned &&
      !worker.drift.degraded &&
      worker.published?.status !== 'spammer' &&
      !hasSeen(worker, task),
  );
  const shortlist = best(free.filter(isKnown), SHORTLIST * limit, (worker) =>
    worker.published!.status === 'swapped' ? 1 : worker.published!.accuracy + segmentShift(worker, task),
  ).map(([worker]) => worker);
  const known = best(shortlist, limit, (worker) =>
    bitsFrom(worker, worker.skill(classes).confusion, task, shares),
  );
  const strangers = free.filter((worker) => !isKnown(worker));
  const newcomers = best(strangers, limit, (worker) => -worker.votes);
  const average = evenBits(shares, crowdAccuracy(project));
  // The newcomers' places differ from task to task, so that a caller who takes only the first still meets them.
  let turn = [...id].reduce(
    (hash, letter) => (31 * hash + letter.codePointAt(0)!) % 1_000_003,
    task?.length ?? 0,
  );
  const offers: WorkerOffer[] = [];
  while (offers.length < limit && known.length + newcomers.length > 0) {
    const isNewcomer = newcomers.length > 0 && (turn++ % NEWCOMER_EVERY === 0 || known.length === 0);
    const [worker, bits] = (isNewcomer ? newcomers : known).shift()!;
    const status = worker.published?.status ?? 'unknown';
    offers.push({ worker: worker.id, status, bits: rounded(isNewcomer ? average : bits) });
  }
  return offers;
}

/** The crowd is the known workers, each as often as they have voted. */
export function plan(project: Project, accuracy: number): Plan {
  const known = [...project.roster.all()].filter((worker) => isKnown(worker) && !worker.banned);
  const step = known.reduce((sum, worker) => sum + worker.votes, 0) / PLAN_SAMPLE;
  if (step === 0) return { votes: null, accuracies: [] };
  const crowd: number[][][] = [];
  let due = step * new Random(1).next();
  for (const worker of known) {
    let confusion: number[][] | undefined;
    for (due -= worker.votes; due < 0; due += step) {
      crowd.push((confusion ??= smoothed(worker.skill(project.classes.names.length))));
    }
  }
  const accuracies = plannedAccuracies(classShares(project), crowd, accuracy);
  return {
    votes: accuracies.at(-1)! >= accuracy ? accuracies.length : null,
    accuracies: accuracies.map(rounded),
  };
}

/** A plan takes each matrix for the truth, and would read skill into its noise. So thin rows are made even. */
function smoothed({ confusion, rowEvidence, accuracy: { value } }: Skill): number[][] {
  return confusion.map((row, c) => {
    const own = rowEvidence[c] / (rowEvidence[c] + PLAN_EVIDENCE);
    return row.map(
      (chance, z) => own * chance + (1 - own) * (z === c ? value : (1 - value) / (row.length - 1)),
    );
  });
}

function isKnown({ published }: Worker): boolean {
  return published !== undefined && published.status !== 'unknown';
}

/** An abstention counts: the worker has already declined the task. */
function hasSeen(worker: Worker, task: Task | undefined): boolean {
  const place = task?.find(worker.index) ?? -1;
  return place >= 0 && task!.answer(place) !== RETRACTED;
}

function crowdAccuracy({ roster }: Project): number {
  let right = UNTRIED.accuracy;
  let votes = 1;
  for (const worker of roster.all()) {
    if (worker.published?.status !== 'ok') continue;
    right += worker.votes * worker.published.accuracy;
    votes += worker.votes;
  }
  return right / votes;
}

/** A task's segment is that of its first vote. */
function segmentShift(worker: Worker | undefined, task: Task | undefined): number {
  return task?.length ? (worker?.trust.segments?.[segmentOf(task.marks(0))] ?? 0) : 0;
}

function bitsFrom(
  worker: Worker,
  confusion: number[][],
  task: Task | undefined,
  shares: ArrayLike<number>,
): number {
  const shift = segmentShift(worker, task);
  if (shift === 0 || worker.published!.status !== 'ok') return bitsOf(shares, confusion);
  return evenBits(shares, clamp(worker.published!.accuracy + shift, 1 / shares.length, 0.99));
}

function sharesOf({ published }: Task, out: Float64Array): Float64Array {
  for (let c = 0; c < out.length; c++) out[c] = (published!.shares[c] ?? 0) / UNIT;
  return out;
}

/** The items of highest value, with their values. Equals keep their order. */
function best<T>(items: T[], limit: number, valueOf: (item: T) => number): [T, number][] {
  const values = Float64Array.from(items, valueOf);
  const least = values.slice().sort()[Math.max(0, items.length - limit)];
  const chosen: [T, number][] = [];
  values.forEach((value, i) => value >= least && chosen.push([items[i], value]));
  return chosen.sort((a, b) => b[1] - a[1]).slice(0, limit);
}
