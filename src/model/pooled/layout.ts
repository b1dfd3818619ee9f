import { cellOf } from '../gradient/parameters.js';
import { ORDERED, POOLED } from './constants.js';

/**
 * Where each parameter lies in the crowd's row (A, then P) and in a worker's (a, then b and D). A new class only
 * appends to both, so that what was learnt stays in place. Ordered classes add the terms of distances.ts: G after A,
 * g and h after a, and each class's o and B after its part of P.
 */
export class Layout {
  readonly crowdWidth: number;
  readonly workerWidth: number;
  /** By answer: where b lies. */
  readonly bias: Int32Array;
  /** Triples: two classes, and where their D lies. */
  readonly pairs: Int32Array;
  /** classes x answers: where P lies. */
  readonly pattern: Int32Array;
  /** With two classes P cannot be told from the class prior, and it stays 0. */
  readonly learnsPattern: boolean;
  /** For each number of a worker's row, 1 / the variance of its prior. */
  readonly precision: Float64Array;
  /** The same, for the crowd's row. */
  readonly crowdPrecision: Float64Array;
  /** By ordered class: where o and B lie. */
  readonly onScale: Int32Array;
  readonly popularity: Int32Array;

  constructor(
    readonly classes: number,
    isOrdered = false,
  ) {
    const { widths } = isOrdered ? ORDERED : POOLED;
    const deviations = isOrdered ? [widths.a, ORDERED.widths.g, ORDERED.widths.h] : [widths.a];
    const pairs: number[] = [];
    this.bias = new Int32Array(classes);
    this.pattern = new Int32Array(classes * classes);
    for (let c = 0; c < classes; c++) {
      this.bias[c] = deviations.push(widths.b) - 1;
      for (let other = 0; other < c; other++) {
        pairs.push(c, other, deviations.push(widths.D) - 1);
      }
      for (let z = 0; z < classes; z++)
        this.pattern[c * classes + z] = 1 + cellOf(c, z) + (isOrdered ? 1 + 2 * Math.max(c, z) : 0);
    }
    this.pairs = Int32Array.from(pairs);
    this.precision = Float64Array.from(deviations, (deviation) => deviation ** -2);
    this.workerWidth = deviations.length;
    this.crowdWidth = 1 + classes * classes + (isOrdered ? 1 + 2 * classes : 0);
    this.onScale = Int32Array.from({ length: isOrdered ? classes : 0 }, (_, c) => 2 + (c + 1) ** 2 + 2 * c);
    this.popularity = this.onScale.map((at) => at + 1);
    this.crowdPrecision = new Float64Array(this.crowdWidth).fill(widths.P ** -2);
    this.crowdPrecision[0] = widths.A ** -2;
    if (isOrdered) this.crowdPrecision[1] = ORDERED.widths.G ** -2;
    for (const at of this.onScale) this.crowdPrecision[at] = ORDERED.widths.o ** -2;
    for (const at of this.popularity) this.crowdPrecision[at] = ORDERED.widths.B ** -2;
    this.learnsPattern = classes > 2;
  }
}
