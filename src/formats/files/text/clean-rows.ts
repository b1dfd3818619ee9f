import { endianness } from 'node:os';
import { LIMITS } from '../../../messages/limits.js';
import type { Reading } from '../../reading/reading.js';
import type { PlainColumns } from '../../layouts/row-reader.js';
import type { VotePlaces } from '../../reading/chunker.js';
import { hashed } from '../../reading/column-builder.js';
import type { PlainText } from './csv-rows.js';

const LINE_END = 0x0a;
const FULL_STOP = 0x2e;
const BRACKET = 0x5b;
const RUN_ROWS = 1024;
/** A character takes at most three bytes, so a cell this short is within its field's limit. */
const [LONGEST_ID, LONGEST_LABEL] = [LIMITS.idBytes, LIMITS.nameBytes].map((bytes) => Math.floor(bytes / 3));

/** Takes a row that is not clean. */
type ReadRow = (cells: string[], line: number) => void;

/**
 * Puts each clean row straight into the chunk's columns: a task, a worker and a label that need no trimming and no
 * check. Any other row goes to the ordinary reader in its turn. So does one that may be the header, or whose label may
 * be a list or a declared class in another form, or whose other cells the check on the reading wants.
 */
export class CleanRows {
  readonly #places: VotePlaces;
  readonly #hasUnused: boolean;
  readonly #width: number;
  readonly #headerLine: number;
  readonly #headerHash: number;
  readonly #reading: Reading;
  readonly #readRow: ReadRow;
  readonly #starts: Int32Array;
  readonly #hashes: Int32Array;
  #buffer = Buffer.alloc(0);

  constructor(
    { places, hasUnused }: PlainColumns,
    header: { line: number; names: string[] },
    reading: Reading,
    readRow: ReadRow,
  ) {
    this.#places = places;
    this.#hasUnused = hasUnused;
    this.#width = header.names.length;
    this.#starts = new Int32Array(this.#width * RUN_ROWS + 1);
    this.#hashes = new Int32Array(this.#width * RUN_ROWS);
    this.#headerLine = header.line;
    this.#headerHash = this.#unitsOf(header.names[places[2]].trim()).reduce(hashed, 0);
    this.#reading = reading;
    this.#readRow = readRow;
  }

  read(plain: PlainText): void {
    const { text, separator } = plain;
    const units = this.#unitsOf(text);
    const [starts, hashes, width] = [this.#starts, this.#hashes, this.#width];
    const { sink, evidence } = this.#reading;
    let line = plain.firstLine;
    for (let at = 0; at < units.length;) {
      const isChecked = line <= this.#headerLine || (width > 3 && !evidence.isHeadFull);
      const most = isChecked ? 0 : Math.min(RUN_ROWS, sink.chunker.room);
      const rows = this.#scan(units, at, separator.charCodeAt(0), most);
      if (rows > 0) {
        sink.addCells({ text, units, starts, hashes, width, rows }, this.#places, line);
        at = starts[width * rows];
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
    const [starts, hashes, headerHash, width] = [this.#starts, this.#hashes, this.#headerHash, this.#width];
    const [task, worker, label] = this.#places;
    const evidence = this.#hasUnused ? this.#reading.evidence : undefined;
    const hasClasses = this.#reading.options.classes !== undefined;
    let row = 0;
    for (starts[0] = at; row < most && at < units.length; row++) {
      const first = width * row;
      for (let column = 0; column < width; column++) {
        const start = at;
        let hash = 0;
        let unit = units[at];
        for (; unit !== mark && unit !== LINE_END; unit = units[++at]) hash = hashed(hash, unit);
        if ((unit === LINE_END) !== (column === width - 1)) return row;
        if (column === task || column === worker || column === label) {
          if (at === start || at - start > LONGEST_ID) return row;
          if (maybeSpace(units[start]) || maybeSpace(units[at - 1])) return row;
        }
        if (column === label) {
          if (at - start > LONGEST_LABEL || hash === headerHash || units[start] === BRACKET) return row;
          if (hasClasses && at - start > 2 && units[at - 2] === FULL_STOP) return row;
        }
        hashes[first + column] = hash;
        starts[first + column + 1] = ++at;
      }
      if (evidence?.samples(hashes[first + task], hashes[first + worker])) return row;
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
