import { grown } from './columns.js';

const SMALL = 32;

/**
 * A ragged array: a run of numbers for each row, all in one typed array. Row `r` is `lengthOf(r)` numbers of `values`
 * from `startOf(r)` on. Lengthening any row may move every row, and replace `values`.
 */
export class Ragged {
  values = new Float64Array(0);
  /** For each row: its start, its length and its room. They are read together, so they lie together. */
  #rows = new Int32Array(0);
  #end = 0;
  /** The summed room of the rows. The rest, up to `#end`, is what moved rows have left behind. */
  #held = 0;
  readonly #usual: number;

  /** @param usual The room that a row gets when it first has to move. */
  constructor(usual = 0) {
    this.#usual = usual;
  }

  startOf(row: number): number {
    return 3 * row < this.#rows.length ? this.#rows[3 * row] : 0;
  }

  lengthOf(row: number): number {
    return 3 * row < this.#rows.length ? this.#rows[3 * row + 1] : 0;
  }

  /** Keeps what fits, and fills the rest with zeros. Returns the row's start. */
  resize(row: number, length: number): number {
    if (3 * row >= this.#rows.length) this.#rows = grown(this.#rows, 3 * row + 3);
    const rows = this.#rows;
    if (length > rows[3 * row + 2]) this.#makeRoom(3 * row, length);
    const { values } = this;
    const start = rows[3 * row];
    for (let at = start + rows[3 * row + 1]; at < start + length; at++) values[at] = 0;
    rows[3 * row + 1] = length;
    return start;
  }

  /** Empties a row. A small one keeps its room, which its next use will mostly fit. */
  clear(row: number): void {
    if (3 * row >= this.#rows.length) return;
    this.#rows[3 * row + 1] = 0;
    if (this.#rows[3 * row + 2] <= SMALL) return;
    this.#held -= this.#rows[3 * row + 2];
    this.#rows[3 * row] = this.#rows[3 * row + 2] = 0;
  }

  read(row: number): number[] {
    const start = this.startOf(row);
    const numbers = new Array<number>(this.lengthOf(row));
    for (let i = 0; i < numbers.length; i++) numbers[i] = this.values[start + i];
    return numbers;
  }

  write(row: number, numbers: readonly number[]): void {
    if (numbers.length === 0) return this.clear(row);
    const start = this.resize(row, numbers.length);
    for (let i = 0; i < numbers.length; i++) this.values[start + i] = numbers[i];
  }

  /** Makes a row the same as that row of another array. */
  copy(row: number, source: Ragged): void {
    const length = source.lengthOf(row);
    if (length === 0 && this.lengthOf(row) === 0) return;
    const start = this.resize(row, length);
    const from = source.startOf(row);
    for (let i = 0; i < length; i++) this.values[start + i] = source.values[from + i];
  }

  holds(row: number, numbers: readonly number[]): boolean {
    if (this.lengthOf(row) !== numbers.length) return false;
    const start = this.startOf(row);
    for (let i = 0; i < numbers.length; i++) if (this.values[start + i] !== numbers[i]) return false;
    return true;
  }

  /** The last row grows in place, as a task's votes do when they come together. Any other moves, with room to spare. */
  #makeRoom(at: number, length: number): void {
    const rows = this.#rows;
    const had = rows[at + 2];
    if (rows[at] + had === this.#end && rows[at] + length <= this.values.length) {
      this.#end = rows[at] + length;
      this.#held += length - had;
      rows[at + 2] = length;
      return;
    }
    const room = had === 0 ? length : Math.max(length, 2 * had, this.#usual);
    if (this.#end + room > this.values.length) this.#compact(room);
    const { values } = this;
    for (let i = 0; i < rows[at + 1]; i++) values[this.#end + i] = values[rows[at] + i];
    rows[at] = this.#end;
    rows[at + 2] = room;
    this.#end += room;
    this.#held += room - had;
  }

  #compact(wanted: number): void {
    const old = this.values;
    const rows = this.#rows;
    // Room that is never touched costs nothing, and an array with nothing left behind in it is only growing.
    const isFull = this.#held === this.#end;
    const values = (this.values = new Float64Array(
      Math.ceil((isFull ? 3 : 1.75) * (this.#held + wanted)) + 64,
    ));
    if (isFull) return values.set(old.subarray(0, this.#end));
    let end = 0;
    for (let at = 0; at < rows.length; at += 3) {
      for (let i = 0, from = rows[at]; i < rows[at + 1]; i++) values[end + i] = old[from + i];
      rows[at] = end;
      end += rows[at + 2];
    }
    this.#end = end;
  }
}
