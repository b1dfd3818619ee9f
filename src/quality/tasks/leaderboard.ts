import { Cholesky } from '../../maths/cholesky.js';

/** Up to this many items, the scores that are published are solved for together. */
export const BOARD = 128;

/** By item: the mean and the variance of its strength, less the mean of all. */
export interface Strengths {
  means: Float64Array;
  variances: Float64Array;
}

/**
 * The exact Gaussian posterior of some standard normal items. `leadOf(i, j)`, for j < i, gives what is known of
 * s[i] - s[j]: a precision, and that times a mean. Passing messages would take long to carry a new link between two
 * groups of items to all of their members, and would not widen their intervals for a link that is weak.
 */
export function solveBoard(
  size: number,
  leadOf: (i: number, j: number) => [precision: number, pull: number],
): Strengths {
  const [matrix, pulls] = [new Float64Array(size * size), new Float64Array(size)];
  for (let i = 0; i < size; i++) {
    matrix[i * size + i] += 1;
    for (let j = 0; j < i; j++) {
      const [precision, pull] = leadOf(i, j);
      matrix[i * size + i] += precision;
      matrix[j * size + j] += precision;
      matrix[i * size + j] = -precision;
      pulls[i] += pull;
      pulls[j] -= pull;
    }
  }
  const factor = new Cholesky(matrix, size);
  const unit = new Float64Array(size);
  // Leads say nothing of the mean of all, which keeps its prior: 0, with a variance of 1 / size.
  const variances = unit.map((_, i) =>
    Math.max(1e-12, factor.solve(unit.fill(0).fill(1, i, i + 1))[i] - 1 / size),
  );
  return { means: factor.solve(pulls), variances };
}
