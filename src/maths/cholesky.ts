/** A symmetric, positive definite matrix H, as L L'. tfjs has no such op, and libraries of matrices want a copy as an array of rows. */
export class Cholesky {
  readonly #size: number;
  readonly #lower: Float64Array;

  /** Reads the lower triangle of `matrix`, which is laid out by rows, and writes over it. */
  constructor(matrix: Float64Array, size: number) {
    this.#size = size;
    this.#lower = matrix;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) {
        let rest = matrix[i * size + j];
        for (let k = 0; k < j; k++) rest -= matrix[i * size + k] * matrix[j * size + k];
        matrix[i * size + j] = i === j ? Math.sqrt(rest) : rest / matrix[j * size + j];
      }
    }
  }

  /** The x of H x = b. */
  solve(b: Float64Array): Float64Array {
    const [size, lower, y] = [this.#size, this.#lower, b.slice()];
    for (let i = 0; i < size; i++) {
      for (let k = 0; k < i; k++) y[i] -= lower[i * size + k] * y[k];
      y[i] /= lower[i * size + i];
    }
    return this.solveUpper(y);
  }

  /** The x of L' x = y. From standard normal numbers, it is a draw whose covariance is the inverse of H. */
  solveUpper(y: Float64Array): Float64Array {
    const [size, lower, x] = [this.#size, this.#lower, y.slice()];
    for (let i = size - 1; i >= 0; i--) {
      x[i] /= lower[i * size + i];
      for (let k = 0; k < i; k++) x[k] -= lower[i * size + k] * x[i];
    }
    return x;
  }
}
