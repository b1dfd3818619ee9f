// In a project that ranks items, a task is one comparison. Its id is the JSON list of its left item, its right item and
// any task that it was sent with. So the two orders of a pair are two tasks, as they are two questions to a judge.
import type { AnswerFields } from '../../../messages/answers.js';
import { LIMITS } from '../../../messages/limits.js';
import type { Rejection } from '../../../messages/outcome.js';
import type { Project } from '../../state/project.js';

type Placed = AnswerFields & { task: string };
export type Sides = [left: string, right: string, task?: string];

const NO_TASK: Rejection = { reason: 'invalid', message: 'task is missing' };
const NO_SIDES: Rejection = {
  reason: 'invalid',
  message: "this project's answers are comparisons, and left, right and winner are missing",
};
export const TOO_MANY: Rejection = { reason: 'limit', message: `a project ranks ${LIMITS.items} items` };

/** Hands on a vote or a known answer with the id of its task, which for most kinds it has. */
export function placing<Item extends Placed>(
  project: Project,
  take: (item: Item) => Rejection | undefined,
): (item: Item) => Rejection | undefined {
  const { items } = project;
  if (!items) return (item) => (item.task === '' ? NO_TASK : take(item));
  return (item) => {
    const sides = sidesIn(item);
    if (!sides) return NO_SIDES;
    const [left, right, task] = sides;
    const isFull = items.ids.length + 2 > LIMITS.items;
    if (isFull && [left, right].some((id) => items.indexOf(id) === undefined)) return TOO_MANY;
    return take({ ...item, left, right, task: comparisonId(left, right, task) });
  };
}

/** Of a vote or a known answer as it was sent. One that was offered may come back under its id. */
export function sidesIn(item: Placed): Sides | undefined {
  const offered = item.task.startsWith('["') ? sidesOf(item.task) : undefined;
  const { left = offered?.[0], right = offered?.[1] } = item;
  if (left === undefined || right === undefined) return undefined;
  const isOffered = offered?.includes(left) && offered.includes(right);
  return [left, right, isOffered ? offered![2] : item.task];
}

export function comparisonId(left: string, right: string, task?: string): string {
  return JSON.stringify(task ? [left, right, task] : [left, right]);
}

/** None if the id is not that of a comparison. */
export function sidesOf(id: string): Sides | undefined {
  try {
    const sides: unknown = JSON.parse(id);
    const isList = Array.isArray(sides) && (sides.length === 2 || sides.length === 3);
    return isList && sides.every((side) => typeof side === 'string') && sides[0] !== sides[1]
      ? (sides as Sides)
      : undefined;
  } catch {
    return undefined;
  }
}

/** The same of the pair in the other order. */
export function mirrored<Item extends Placed>(item: Item): Item {
  const [left, right, task] = sidesOf(item.task)!;
  return { ...item, left: right, right: left, task: comparisonId(right, left, task) };
}

/** A known answer is the same in both orders, and is kept under one of them. */
export function inOneOrder<Item extends Placed>({ items }: Project, known: Item): Item {
  return items && known.left! > known.right! ? mirrored(known) : known;
}
