import { grown } from './columns.js';

/** A set of rows, in the order in which they were added. */
export class RowSet {
  /** A row that was deleted leaves -1 behind. */
  #list: number[] = [];
  /** For each row, its place in the list plus 1, or 0. */
  #places = new Int32Array(0);

  has(row: number): boolean {
    return row < this.#places.length && this.#places[row] > 0;
  }

  add(row: number): void {
    if (row >= this.#places.length) this.#places = grown(this.#places, row + 1);
    if (this.#places[row] === 0) this.#places[row] = this.#list.push(row);
  }

  delete(row: number): void {
    if (!this.has(row)) return;
    this.#list[this.#places[row] - 1] = -1;
    this.#places[row] = 0;
  }

  /** Empties the set, and returns what it held. */
  take(): number[] {
    const rows = this.#list.filter((row) => row >= 0);
    for (const row of rows) this.#places[row] = 0;
    this.#list = [];
    return rows;
  }
}
