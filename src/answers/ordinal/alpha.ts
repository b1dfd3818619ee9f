import { entriesOf, type Coincidences } from '../../quality/classes/agreement.js';

/**
 * Krippendorff's alpha for ordinal data, in which two classes are as far apart as the votes that lie between them.
 * Null when no task has two votes, or when all of those are of one class.
 */
export function ordinalAlpha(table: Coincidences, ranks: readonly number[]): number | null {
  const entries = entriesOf(table).map(({ classes, count }) => ({
    pair: classes.map((c) => ranks[c]),
    count,
  }));
  const totals = ranks.map(() => 0);
  for (const { pair, count } of entries) for (const rank of new Set(pair)) totals[rank] += count;
  let all = 0;
  const middles = totals.map((total) => (all += total) - total / 2);
  const variation = totals.reduce((sum, total, rank) => sum + total * (middles[rank] - all / 2) ** 2, 0);
  const within = entries.reduce(
    (sum, { pair: [a, b], count }) => sum + count * (middles[a] - middles[b]) ** 2,
    0,
  );
  return variation < 0.1 ? null : 1 - ((all - 1) * within) / (all * variation);
}
