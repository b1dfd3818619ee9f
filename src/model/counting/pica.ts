import { LEAST_LIKELIHOOD } from '../bayes.js';
import { DawidSkene } from './dawid-skene.js';

/** Imagined answers of a row: shared among all its cells, and added to the right one. Few, so that any order is soon learnt. */
const PRIOR = { any: 0.6, right: 0.6 };
/** The paper's rounds of balancing. They end sooner once every column's sum is this near to 1. */
const SINKHORN = { rounds: 25, tolerance: 1e-4 };

/**
 * PICA (Giancola, Paffenroth and Whitehill, "Permutation-Invariant Consensus over Crowdsourced Labels"): Dawid and Skene's
 * model in which each worker's matrix is doubly stochastic, a soft permutation. So the rows of the common classes imply
 * that of a rare one. The paper's M-step passes gradients through Sinkhorn's rounds; this one approximates it by
 *
 *   A = Sinkhorn(soft counts + prior)
 */
export class Pica extends DawidSkene {
  /** Old counts hold a worker to the first guess at their permutation, so they give way as far as the batch can replace them. */
  protected override readonly replacesCounts = true;

  protected override writeTable(worker: number, table: Float32Array, at: number): void {
    const { classes } = this;
    const matrix = table.subarray(at, at + classes * classes);
    for (let z = 0; z < classes; z++) {
      for (let c = 0; c < classes; c++)
        matrix[z * classes + c] =
          this.countOf(worker, c, z) + PRIOR.any / classes + (c === z ? PRIOR.right : 0);
    }
    sinkhorn(matrix, classes);
    for (let cell = 0; cell < matrix.length; cell++) matrix[cell] += LEAST_LIKELIHOOD;
  }
}

/** Scales a positive square matrix in place, by rows and by columns in turn, until all sum to 1. */
export function sinkhorn(matrix: Float32Array, size: number): void {
  for (let round = 0; round < SINKHORN.rounds; round++) {
    normaliseLines(matrix, size, size, 1);
    if (normaliseLines(matrix, size, 1, size) < SINKHORN.tolerance) return;
  }
}

/** Lines start `across` apart, and their cells lie `along` apart. Returns how far from 1 the worst one's sum was. */
function normaliseLines(matrix: Float32Array, size: number, across: number, along: number): number {
  let worst = 0;
  for (let line = 0; line < size; line++) {
    let total = 0;
    for (let i = 0; i < size; i++) total += matrix[line * across + i * along];
    for (let i = 0; i < size; i++) matrix[line * across + i * along] /= total;
    worst = Math.max(worst, Math.abs(total - 1));
  }
  return worst;
}
