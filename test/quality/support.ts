import { Cells, type Confusion } from '../../src/quality/classes/confusion.js';

/** A matrix all of whose cells were shown. */
export function confusionOf(rows: number[][], rowEvidence = rows.map(() => 1)): Confusion {
  const cells = new Cells(rows.length);
  const extra: number[] = [];
  rows.forEach((_, z) => rows.forEach((row, c) => (extra[cells.add(c, z)] = row[z])));
  return { cells, extra, spread: rows.map(() => 0), habit: rows.map(() => 1 / rows.length), rowEvidence };
}
