import { grown } from '../../columns/columns.js';

/**
 * Rows of trainable numbers, each with the optimizer's memory of it. They live outside tfjs so that a step can
 * lift just the rows of its batch into a variable. New rows and new columns start at 0.
 */
export class Parameters {
  width = 0;
  values = new Float32Array(0);
  /** v of Algorithm 1, for each value. */
  meanSquares = new Float32Array(0);
  /** t of Algorithm 1, for each row. */
  steps = new Int32Array(0);

  /** @param rate mu of Algorithm 1. */
  constructor(readonly rate: number) {}

  grow(rows: number, width: number): void {
    if (rows <= this.steps.length && width === this.width) return;
    if (rows > this.steps.length) this.steps = grown(this.steps, rows);
    this.values = this.#relaid(this.values, width);
    this.meanSquares = this.#relaid(this.meanSquares, width);
    this.width = width;
  }

  gather(rows: readonly number[]): Float32Array {
    const { width, values } = this;
    const out = new Float32Array(rows.length * width);
    for (let i = 0; i < rows.length; i++) {
      const from = rows[i] * width;
      for (let j = 0; j < width; j++) out[i * width + j] = values[from + j];
    }
    return out;
  }

  /** The step count, the values, then the mean squares. A row that never trained is empty, unless `seeded`. */
  save(row: number, seeded = false): Float32Array {
    if (this.steps[row] === 0 && !seeded) return new Float32Array(0);
    const { width } = this;
    const saved = new Float32Array(1 + 2 * width);
    saved[0] = this.steps[row];
    saved.set(this.values.subarray(row * width, (row + 1) * width), 1);
    saved.set(this.meanSquares.subarray(row * width, (row + 1) * width), 1 + width);
    return saved;
  }

  load(row: number, saved: ArrayLike<number> = []): void {
    const savedWidth = (saved.length - 1) / 2;
    this.steps[row] = saved[0] ?? 0;
    for (let j = 0; j < this.width; j++) {
      this.values[row * this.width + j] = j < savedWidth ? saved[1 + j] : 0;
      this.meanSquares[row * this.width + j] = j < savedWidth ? saved[1 + savedWidth + j] : 0;
    }
  }

  /** The row is as if it had taken one step, which gave its first `kept` values. */
  restart(row: number, kept: number): void {
    const from = row * this.width;
    this.steps[row] = 1;
    this.values.fill(0, from + kept, from + this.width);
    this.meanSquares.fill(0, from, from + this.width);
  }

  #relaid(old: Float32Array<ArrayBuffer>, width: number): Float32Array<ArrayBuffer> {
    const laid = new Float32Array(this.steps.length * width);
    if (width === this.width) laid.set(old);
    else {
      for (let row = 0; row * this.width < old.length; row++) {
        laid.set(old.subarray(row * this.width, (row + 1) * this.width), row * width);
      }
    }
    return laid;
  }
}

/** Where cell (row, column) of a square matrix lies, in an order in which a new class only appends cells. */
export function cellOf(row: number, column: number): number {
  return row < column ? column * column + row : row * row + row + column;
}
