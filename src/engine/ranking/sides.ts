// In a project that ranks items, a task is one comparison. Its id is the JSON list of its left item, its right item and
// any task that it was sent with. So the two orders of a pair are two tasks, as they are two questions to a judge.
import type { AnswerFields } from '../../messages/answers.js';

type Placed = AnswerFields & { task: string };
export type Sides = [left: string, right: string, task?: string];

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
