import { endianness } from 'node:os';
import { LIMITS } from '../../../messages/limits.js';
import type { Reading } from '../../layouts/reading.js';
import type { VotePlaces } from '../chunker.js';
import { hashed } from '../column-builder.js';
import type { PlainText } from './csv-rows.js';

const LINE_END = 0x0a;
const FULL_STOP = 0x2e;
const BRACKET = 0x5b;
const WIDTH = 3;
const RUN_ROWS = 1024;
/** A character takes at most three bytes, so a cell this short is within its field's limit. */
const [LONGEST_ID, LONGEST_LABEL] = [LIMITS.idBytes, LIMITS.nameBytes].map((bytes) => Math.floor(bytes / 3));

/** Takes a row that is not clean. */
type ReadRow = (cells: string[], line: number) => void;

/**
 * Puts each clean row straight into the chunk's columns: three cells that need no trimming and no check. Any
 * other row goes to the ordinary reader in its turn. So does one that may be the header, or whose label may be a
 * list, or a declared class in another form.
 */
export class CleanRows {
  readonly #places: VotePlaces;
  readonly #headerLine: number;
  readonly #headerHash: number;
  readonly #reading: Reading;
  readonly #readRow: ReadRow;
  readonly #starts = new Int32Array(WIDTH * RUN_ROWS + 1);
  readonly #hashes = new Int32Array(WIDTH * RUN_ROWS);
  #buffer = Buffer.alloc(0);

  constructor(
    places: VotePlaces,
    header: { line: number; names: string[] },
    reading: Reading,
    readRow: ReadRow,
  ) {
    this.#places = places;
    this.#headerLine = header.line;
    this.#headerHash = this.#unitsOf(header.names[places[2]].trim()).reduce(hashed, 0);
    this.#reading = reading;
    this.#readRow = readRow;
  }

  read(plain: PlainText): void {
    const { text, separator } = plain;
    const units = this.#unitsOf(text);
    const [starts, hashes] = [this.#starts, this.#hashes];
    let line = plain.firstLine;
    for (let at = 0; at < units.length;) {
      const most = line > this.#headerLine ? Math.min(RUN_ROWS, this.#reading.room) : 0;
      const rows = this.#scan(units, at, separator.charCodeAt(0), most);
      if (rows > 0) {
        this.#reading.addCells({ text, units, starts, hashes, width: WIDTH, rows }, this.#places, line);
        at = starts[WIDTH * rows];
        line += rows;
      } else {
        const end = text.indexOf('\n', at);
        this.#readRow(text.slice(at, end).split(separator), line++);
        at = end + 1;
      }
    }
    plain.nextLine = line;
  }

  /** Finds the cells of the clean rows from `at` on, and gives how many rows they are. */
  #scan(units: Uint16Array, at: number, mark: number, most: number): number {
    const [starts, hashes, headerHash] = [this.#starts, this.#hashes, this.#headerHash];
    const label = this.#places[2];
    const hasClasses = this.#reading.options.classes !== undefined;
    let row = 0;
    for (starts[0] = at; row < most && at < units.length; row++) {
      for (let column = 0; column < WIDTH; column++) {
        const start = at;
        let hash = 0;
        let unit = units[at];
        if (maybeSpace(unit)) return row;
        for (; unit !== mark && unit !== LINE_END; unit = units[++at]) hash = hashed(hash, unit);
        if ((unit === LINE_END) !== (column === WIDTH - 1)) return row;
        if (at === start || at - start > LONGEST_ID || maybeSpace(units[at - 1])) return row;
        if (column === label) {
          if (at - start > LONGEST_LABEL || hash === headerHash || units[start] === BRACKET) return row;
          if (hasClasses && at - start > 2 && units[at - 2] === FULL_STOP) return row;
        }
        hashes[WIDTH * row + column] = hash;
        starts[WIDTH * row + column + 1] = ++at;
      }
    }
    return row;
  }

  #unitsOf(text: string): Uint16Array {
    if (this.#buffer.length < 2 * text.length) this.#buffer = Buffer.alloc(4 * text.length);
    this.#buffer.write(text, 'utf16le');
    if (endianness() === 'BE') this.#buffer.swap16();
    return new Uint16Array(this.#buffer.buffer, this.#buffer.byteOffset, text.length);
  }
}

function maybeSpace(unit: number): boolean {
  return unit <= 0x20 || (unit >= 0xa0 && /\s/.test(String.fromCharCode(unit)));
}
