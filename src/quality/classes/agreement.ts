import { addTo } from '../../maths/numbers.js';

/** Krippendorff's coincidences, for the pairs of classes that have met. The key of a <= b is a KEY + b. */
export type Coincidences = Map<number, number>;

const KEY = 4096;
/** Room for one task: the classes that were given, and by class how often, which is 0 between tasks. */
const [given, counts] = [new Int32Array(KEY), new Int32Array(KEY)];

/** Within a task of m votes, each ordered pair of votes counts 1 / (m - 1). */
export function addCoincidences(table: Coincidences, answers: readonly number[], sign: number): void {
  if (answers.length < 2) return;
  let distinct = 0;
  for (let vote = 0; vote < answers.length; vote++)
    if (counts[answers[vote] | 0]++ === 0) given[distinct++] = answers[vote];
  for (let i = 0; i < distinct; i++) {
    const a = given[i];
    for (let j = counts[a] > 1 ? i : i + 1; j < distinct; j++) {
      const b = given[j];
      const pairs = (sign * counts[a] * (a === b ? counts[b] - 1 : counts[b])) / (answers.length - 1);
      const key = a < b ? a * KEY + b : b * KEY + a;
      addTo(table, key, pairs);
    }
    counts[a] = 0;
  }
}

/** Krippendorff's alpha for nominal data. Null when no task has two votes, or when all of those are of one class. */
export function alphaOf(table: Coincidences): number | null {
  const totals = new Map<number, number>();
  let agreed = 0;
  for (const { classes, count } of entriesOf(table)) {
    if (classes[0] === classes[1]) agreed += count;
    for (const c of new Set(classes)) addTo(totals, c, count);
  }
  let all = 0;
  let squares = 0;
  for (const total of totals.values()) {
    all += total;
    squares += total ** 2;
  }
  return all ** 2 - squares < 0.5 ? null : 1 - ((all - 1) * (all - agreed)) / (all ** 2 - squares);
}

/** Pairs of classes by their share of all disagreement, largest first. */
export function confusedPairs(table: Coincidences): { classes: [number, number]; share: number }[] {
  const pairs = entriesOf(table).filter(({ classes: [a, b], count }) => a !== b && count > 1e-6);
  const total = pairs.reduce((sum, { count }) => sum + count, 0);
  return pairs
    .map(({ classes, count }) => ({ classes, share: count / total }))
    .sort((a, b) => b.share - a.share);
}

/** In the order of their keys, so that no result depends on when two classes first met. */
export function entriesOf(table: Coincidences): { classes: [number, number]; count: number }[] {
  return Array.from(Int32Array.from(table.keys()).sort(), (key) => ({
    classes: [Math.floor(key / KEY), key % KEY],
    count: table.get(key)!,
  }));
}
