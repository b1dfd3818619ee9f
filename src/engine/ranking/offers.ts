// Which comparisons to ask for: of workers, and of an expert.
import type { Strength } from '../../answers/kind.js';
import type { TaskOffer, TasksToCheck, TaskToCheck } from '../../messages/project-view.js';
import { rounded } from '../../maths/rounding.js';
import { best } from '../queries/routing.js';
import { luckOf } from '../queries/to-check.js';
import type { Project } from '../state/project.js';
import { RETRACTED } from '../state/tasks/marks.js';
import { truthOf } from '../steps/known/audit.js';
import { described, strengthOf } from './describe.js';
import type { Items } from './items.js';
import { comparisonId, mirrored } from './sides.js';

/** A doubtful item is tried against this many on each side of it, in the order of scores. */
const NEIGHBOURS = 12;

/** The pairs that would say most, whether or not anyone has compared them. No item comes again before the others have. */
export function nextPairs(project: Project, items: Items, limit: number, id?: string): TaskOffer[] {
  const { workers, kind } = project;
  const worker = id === undefined ? undefined : workers.indexOf(id);
  if (worker !== undefined && workers.banned.has(worker)) return [];
  const { answer, confidence } = items.labels.columns;
  const orZero = (column: ArrayLike<number>, item: number): number =>
    items.labels.statusOf(item) ? column[item] : 0;
  const order = [...items.ids.keys()].sort((a, b) => orZero(answer, a) - orZero(answer, b) || a - b);
  const open = [...order.keys()].filter((at) => (items.labels.statusOf(order[at]) ?? 'open') === 'open');
  const strengths = (at: number): Strength => strengthOf(project, items, order[at]);
  const pairs = new Map<string, [one: number, other: number, bits: number]>();
  for (const [at] of best(open, 4 * limit + NEIGHBOURS, (place) => -orZero(confidence, order[place]))) {
    const own = strengths(at);
    for (
      let near = Math.max(0, at - NEIGHBOURS);
      near <= Math.min(order.length - 1, at + NEIGHBOURS);
      near++
    ) {
      if (near === at) continue;
      const { mean, variance } = strengths(near);
      const [one, other] = [order[Math.min(at, near)], order[Math.max(at, near)]];
      pairs.set(`${one} ${other}`, [
        one,
        other,
        kind.ranking!.bitsOf(own.mean - mean, own.variance + variance),
      ]);
    }
  }
  let waiting = [...pairs.values()].sort((a, b) => b[2] - a[2]);
  const offers: TaskOffer[] = [];
  while (waiting.length > 0 && offers.length < limit) {
    const used = new Set<number>();
    waiting = waiting.filter(([one, other, bits]) => {
      if (used.has(one) || used.has(other) || offers.length === limit) return true;
      const task = presentation(project, items.ids[one], items.ids[other], worker);
      if (task === undefined) return false;
      offers.push({ ...described(project, items, task), bits: rounded(bits) });
      used.add(one).add(other);
      return false;
    });
  }
  return offers;
}

/** The order of a pair that has had fewer votes. None if the worker has seen either. */
function presentation(
  project: Project,
  one: string,
  other: string,
  worker: number | undefined,
): string | undefined {
  const { tasks } = project;
  const ids = [comparisonId(one, other), comparisonId(other, one)].sort();
  if (luckOf(project, ids[0]).next() < 0.5) ids.reverse();
  const [first, second] = ids.map(
    (id) =>
      tasks.peek(id, (task) => {
        const place = worker === undefined ? -1 : tasks.votes.find(task, worker);
        return place >= 0 && tasks.votes.marks(task, place) !== RETRACTED
          ? Infinity
          : tasks.votes.standing[task];
      }) ?? 0,
  );
  return first + second === Infinity ? undefined : ids[first <= second ? 0 : 1];
}

/** Audits are a random sample of the remembered comparisons. Gold goes to those that many have voted on, and are one-sided. */
export function pairsToCheck(project: Project, items: Items, limit: number): TasksToCheck {
  const { tasks } = project;
  const unchecked = tasks.window
    .filter(
      (task) =>
        tasks.votes.standing[task] > 0 &&
        !tasks.goldOf(task) &&
        [0, 1].every((side) => items.labels.statusOf(items.of(task, side))),
    )
    .filter((task) => !truthOf(project, tasks.ids[task]));
  const seen = new Set<string>();
  const take = (valueOf: (task: number) => number): TaskToCheck[] => {
    const chosen: TaskToCheck[] = [];
    for (const [task] of best(unchecked, 2 * limit + seen.size, valueOf)) {
      const id = tasks.ids[task];
      const mirror = mirrored({ task: id }).task;
      if (chosen.length === limit || seen.has(id) || truthOf(project, mirror)) continue;
      seen.add(id).add(mirror);
      chosen.push(described(project, items, id));
    }
    return chosen;
  };
  const luck = (task: number): number => luckOf(project, tasks.ids[task]).next();
  return { audit: take(luck), gold: take((task) => tasks.votes.standing[task] - luck(task)) };
}
