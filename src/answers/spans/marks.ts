// Spans as the model holds them, whether they came as tags or in characters, and when two count as the same.

/** From `start` up to `end`, in tokens or characters. `c` is the index of its class. */
export interface Mark {
  start: number;
  end: number;
  c: number;
}

/** A span, with the chance that it is just so. */
export interface Candidate extends Mark {
  chance: number;
}

/** How a task's answers are written. */
export interface Form {
  /** The number of tags, or `IN_CHARACTERS`. */
  tokens: number;
  /** Whether tags are `B` and `I`, with no class. */
  isBare: boolean;
}

export const IN_CHARACTERS = -1;
/** Two spans of one class match if they share this much of what they cover. Up to three tokens long, they must be equal. */
const LEAST_OVERLAP = 0.8;

/** An answer's detail is its form, and then three numbers for each span, in order. */
export function packed({ tokens, isBare }: Form, marks: readonly Mark[]): number[] {
  const detail = [tokens, Number(isBare)];
  for (const { start, end, c } of marks) detail.push(start, end, c);
  return detail;
}

export function formIn(detail: unknown): Form {
  return { tokens: tokensIn(detail), isBare: (detail as number[])[1] === 1 };
}

export function tokensIn(detail: unknown): number {
  return (detail as number[])[0];
}

export function countIn(detail: unknown): number {
  return ((detail as number[]).length - 2) / 3;
}

export function marksIn(detail: unknown): Mark[] {
  const numbers = detail as number[];
  const marks: Mark[] = [];
  for (let at = 2; at < numbers.length; at += 3)
    marks.push({ start: numbers[at], end: numbers[at + 1], c: numbers[at + 2] });
  return marks;
}

/** By start, and an outer span before those inside it. */
export function inOrder(one: Mark, other: Mark): number {
  return one.start - other.start || other.end - one.end || one.c - other.c;
}

/** Sorts them, and drops repeats. */
export function distinct<M extends Mark>(marks: M[]): M[] {
  return marks.sort(inOrder).filter((mark, at) => at === 0 || inOrder(marks[at - 1], mark) !== 0);
}

/** The chance that one of the candidates, which are in order of their starts, is true and matches the mark. */
export function chanceOfMatch(mark: Mark, candidates: readonly Candidate[]): number {
  let chance = 0;
  for (let at = firstNear(mark, candidates); at < candidates.length && isNear(mark, candidates[at]); at++)
    if (matches(mark, candidates[at])) chance += candidates[at].chance;
  return Math.min(1, chance);
}

/** How many of `marks` match one of `others`, each of which is used once. Both are in order. */
export function matchesOf(marks: readonly Mark[], others: readonly Mark[]): number {
  const used = new Set<number>();
  for (const mark of marks) {
    for (let at = firstNear(mark, others); at < others.length && isNear(mark, others[at]); at++) {
      if (used.has(at) || !matches(mark, others[at])) continue;
      used.add(at);
      break;
    }
  }
  return used.size;
}

function matches(one: Mark, other: Mark): boolean {
  const shared = Math.min(one.end, other.end) - Math.max(one.start, other.start);
  const covered = Math.max(one.end, other.end) - Math.min(one.start, other.start);
  return one.c === other.c && shared / covered >= LEAST_OVERLAP;
}

/** A match starts within this distance of the mark's start. */
function reachOf({ start, end }: Mark): number {
  return (end - start) * (1 / LEAST_OVERLAP - 1);
}

function isNear(mark: Mark, other: Mark): boolean {
  return other.start <= mark.start + reachOf(mark);
}

function firstNear(mark: Mark, others: readonly Mark[]): number {
  return firstFrom(mark.start - reachOf(mark), others);
}

/** The first that starts at `least` or later. */
export function firstFrom(least: number, others: readonly { start: number }[]): number {
  let [from, to] = [0, others.length];
  while (from < to) {
    const middle = (from + to) >> 1;
    if (others[middle].start < least) from = middle + 1;
    else to = middle;
  }
  return from;
}
