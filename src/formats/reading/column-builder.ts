import type { Column } from '../../messages/chunk.js';
import { detached } from '../../columns/columns.js';

const SLOT_BITS = 14;
const GOLDEN_RATIO = 0x9e3779b1 | 0;

/** Some rows of a text. Cell `i` is from `starts[i]` to the one character that parts it from cell `i + 1`. */
export interface Cells {
  text: string;
  /** The text's UTF-16 units, which a loop reads much faster than it does a string. */
  units: Uint16Array;
  starts: Int32Array;
  hashes: Int32Array;
  width: number;
  rows: number;
}

/** Builds one column of a chunk from cells of text, and makes a string only for a value that is new to it. */
export class ColumnBuilder {
  readonly #codes: Int32Array;
  /** By hash, the code of the last value with that hash. A collision only costs a second entry. */
  readonly #slots = new Int32Array(1 << SLOT_BITS);
  /** The units of value `code` are those of `#kept` from `#offsets[code]` to `#offsets[code + 1]`. */
  readonly #offsets: Int32Array;
  readonly #added = new Map<string, number>();
  #kept = new Uint16Array(0);
  #values: string[] = [];
  #rows = 0;

  constructor(mostRows: number) {
    this.#codes = new Int32Array(mostRows);
    this.#offsets = new Int32Array(mostRows + 1);
  }

  /** Adds one column of `cells`, and gives the values that needed a new entry. */
  add({ text, units, starts, hashes, width, rows }: Cells, column: number): string[] {
    const [codes, slots, offsets, values] = [this.#codes, this.#slots, this.#offsets, this.#values];
    const known = values.length;
    const kept = this.#withRoom(starts[rows * width] - starts[0]);
    for (let row = this.#rows, cell = column; cell < rows * width; row++, cell += width) {
      const start = starts[cell];
      const end = starts[cell + 1] - 1;
      const slot = Math.imul(hashes[cell], GOLDEN_RATIO) >>> (32 - SLOT_BITS);
      let code = slots[slot];
      let at = start;
      if (code < values.length && offsets[code + 1] - offsets[code] === end - start) {
        for (let from = offsets[code]; at < end && kept[from] === units[at]; from++) at++;
      }
      if (at < end) {
        slots[slot] = code = values.length;
        let to = offsets[code];
        for (at = start; at < end; at++) kept[to++] = units[at];
        offsets[code + 1] = to;
        values.push(detached(text.slice(start, end)));
      }
      codes[row] = code;
    }
    this.#rows += rows;
    return values.slice(known);
  }

  /** A row that the ordinary reader has read. */
  addValue(value: string): void {
    // A task's votes often stand together, and comparing costs less than hashing.
    const last = this.#rows > 0 ? this.#codes[this.#rows - 1] : -1;
    let code = last >= 0 && this.#values[last] === value ? last : this.#added.get(value);
    if (code === undefined) {
      this.#added.set(value, (code = this.#values.push(value) - 1));
      // With no units, it matches no cell.
      this.#offsets[code + 1] = this.#offsets[code];
    }
    this.#codes[this.#rows++] = code;
  }

  /** The builder then starts on the next chunk's column. */
  take(): Column {
    const column = { values: this.#values, codes: this.#codes.slice(0, this.#rows) };
    this.#values = [];
    this.#rows = 0;
    this.#added.clear();
    return column;
  }

  #withRoom(units: number): Uint16Array {
    const needed = this.#offsets[this.#values.length] + units;
    if (needed > this.#kept.length) {
      const larger = new Uint16Array(2 * needed);
      larger.set(this.#kept);
      this.#kept = larger;
    }
    return this.#kept;
  }
}

/** The hash of a text after one more unit. */
export function hashed(hash: number, unit: number): number {
  return (Math.imul(hash, 131) + unit) | 0;
}

export function hashOf(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = hashed(hash, text.charCodeAt(at));
  return hash;
}
