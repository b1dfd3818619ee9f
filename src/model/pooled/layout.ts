import { cellOf } from '../parameters.js';
import { POOLED } from './constants.js';

/**
 * Where each parameter lies in the crowd's row (A, then P) and in a worker's (a, then b and D). A new class only
 * appends to both, so that what was learnt stays in place.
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

  constructor(readonly classes: number) {
    const deviations = [POOLED.widths.a];
    const pairs: number[] = [];
    this.bias = new Int32Array(classes);
    this.pattern = new Int32Array(classes * classes);
    for (let c = 0; c < classes; c++) {
      this.bias[c] = deviations.push(POOLED.widths.b) - 1;
      for (let other = 0; other < c; other++) {
        pairs.push(c, other, deviations.push(POOLED.widths.D) - 1);
      }
      for (let z = 0; z < classes; z++) this.pattern[c * classes + z] = 1 + cellOf(c, z);
    }
    this.pairs = Int32Array.from(pairs);
    this.precision = Float64Array.from(deviations, (deviation) => deviation ** -2);
    this.workerWidth = deviations.length;
    this.crowdWidth = 1 + classes * classes;
    this.learnsPattern = classes > 2;
  }
}
