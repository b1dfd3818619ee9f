// T[j][k], the chance that a task has class k when the one before it, or one linked to it, has class j.
import { zeros } from '../maths/numbers.js';

export interface SavedTransitions {
  shares: number[];
  /** Potts's model: with this chance the class is copied, and otherwise it is drawn by `shares`. */
  strength: number;
  /** By rows, in place of that. */
  matrix?: number[];
}

export class Transitions {
  /** T, T^2, T^4 and so on, as far as they have been needed. */
  readonly #squares: number[][];

  constructor(readonly saved: SavedTransitions) {
    this.#squares = saved.matrix ? [saved.matrix] : [];
  }

  /** The chance that the next task has the same class, over all classes. */
  get stay(): number {
    const { shares } = this.saved;
    return shares.reduce((sum, share, c) => sum + share * this.chance(c, c), 0);
  }

  chance(from: number, to: number): number {
    const { shares, strength, matrix } = this.saved;
    if (matrix) return matrix[from * shares.length + to];
    return (from === to ? strength : 0) + (1 - strength) * shares[to];
  }

  /** Writes the chances of the next task's classes, given those of this one's: `from` T. */
  forward(from: number[], into: number[]): void {
    const { shares, strength, matrix } = this.saved;
    if (matrix) return times(from, matrix, shares.length, 1, into);
    for (let c = 0; c < shares.length; c++) into[c] = strength * from[c] + (1 - strength) * shares[c];
  }

  /** Writes the likelihood of this task's classes, given that of the next one's: T `next`. */
  backward(next: number[], into: number[]): void {
    const { shares, strength, matrix } = this.saved;
    if (matrix) return times(next, matrix, 1, shares.length, into);
    let mean = 0;
    for (let c = 0; c < shares.length; c++) mean += shares[c] * next[c];
    for (let c = 0; c < shares.length; c++) into[c] = strength * next[c] + (1 - strength) * mean;
  }

  /** Those over several steps. */
  over(steps: number): Transitions {
    if (steps === 1) return this;
    const { shares, strength, matrix } = this.saved;
    if (!matrix) return new Transitions({ shares, strength: strength ** steps });
    let power: number[] | undefined;
    for (let bit = 0; steps >> bit > 0; bit++) {
      this.#squares[bit] ??= product(this.#squares[bit - 1], this.#squares[bit - 1], shares.length);
      if ((steps >> bit) & 1)
        power = power ? product(power, this.#squares[bit], shares.length) : this.#squares[bit];
    }
    return new Transitions({ shares, strength, matrix: power });
  }
}

/** The strides say whether the vector stands on the matrix's left or on its right. */
function times(vector: number[], matrix: number[], inner: number, outer: number, into: number[]): void {
  for (let k = 0; k < vector.length; k++) {
    let sum = 0;
    for (let j = 0; j < vector.length; j++) sum += vector[j] * matrix[j * inner + k * outer];
    into[k] = sum;
  }
}

function product(left: number[], right: number[], size: number): number[] {
  const result = zeros(size * size);
  for (let i = 0; i < size; i++)
    for (let j = 0; j < size; j++)
      for (let k = 0; k < size; k++) result[i * size + k] += left[i * size + j] * right[j * size + k];
  return result;
}
