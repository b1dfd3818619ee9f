import { detached } from '../../columns/columns.js';
import { briefly, type Others } from '../doubts/evidence.js';
import { composed } from '../files/text/text.js';
import type { ReadingState } from '../reading/reading-state.js';
import { joinedId } from './cells.js';
import { ColumnRoles, FILE_NAME, NO_COLUMN, ROW_NUMBER } from './column-roles.js';

/** A table's columns, and the first rows below them. */
export class Header extends ColumnRoles {
  /** Undefined for JSON, whose strings are exact and whose objects are read one by one. */
  sample: readonly string[][] | undefined;
  readonly #reading: ReadingState;
  readonly #first: unknown[] | undefined;
  readonly #sampled = new Map<number, string[]>();

  /** `first` has the values of the JSON object whose keys are `names`. */
  constructor(names: readonly string[], reading: ReadingState, sample?: string[][], first?: unknown[]) {
    super(names, reading, sample === undefined);
    this.#reading = reading;
    this.sample = sample;
    this.#first = first;
  }

  /** Whether the answers are amounts, which two workers seldom give alike. */
  get wantsNumbers(): boolean {
    return this.#reading.options.answer === 'number';
  }

  /** Whether the answers are made of words or numbers that two workers share, and seldom all of them. */
  get wantsParts(): boolean {
    return this.#reading.format !== undefined && !this.wantsNumbers;
  }

  /** Those parts of a cell. Any two lists of numbers are alike. */
  partsIn(cell: string): string[] {
    const own = this.#reading.format?.partsIn?.(cell);
    return own ?? cell.replace(/\d+ /g, '0 ').match(/\p{sc=Han}|[\p{L}\p{N}]+|\[/gu) ?? [];
  }

  /** A cell's value without its padding, or undefined if it is empty. */
  value(cells: readonly unknown[], column: number): unknown {
    const cell = column >= 0 ? cells[column] : this.#madeUpCell(cells, column);
    if (typeof cell !== 'string') return cell ?? undefined;
    const text = this.sample ? cell.trim() : composed(cell);
    return text === '' ? undefined : detached(text);
  }

  /** A cell as text, for a status or a flag. */
  text(cells: readonly unknown[], column: number): string {
    const value = this.value(cells, column) ?? '';
    return typeof value === 'string' ? value : JSON.stringify(value);
  }

  others(cells: readonly unknown[], columns: number[]): Others {
    return new Map(columns.map((column) => [this.names[column], briefly(cells[column])]));
  }

  /** Leaves in the sample only the rows that hold answers. */
  narrow(isKept: (cells: string[]) => boolean): void {
    this.sample = this.sample?.filter(isKept);
    this.#sampled.clear();
  }

  /** A column of the sample, with its empty cells. */
  cellsOf(column: number): string[] {
    const cells =
      this.#sampled.get(column) ??
      (this.sample ?? []).map((row, at) => (column === ROW_NUMBER ? String(at + 1) : this.text(row, column)));
    this.#sampled.set(column, cells);
    return cells;
  }

  /** The cells of the sample that are not empty. */
  sampled(column: number): string[] {
    return this.cellsOf(column).filter(Boolean);
  }

  /** The same, and for JSON the one value that is at hand. */
  examples(column: number): string[] {
    return this.#first ? [this.text(this.#first, column)].filter(Boolean) : this.sampled(column);
  }

  /** How many different values some columns of the sample have together, as a share of the rows that have the first. */
  variety(first: number, ...others: number[]): number {
    const more = others.map((column) => this.cellsOf(column));
    const keys = this.cellsOf(first).flatMap((cell, row) =>
      cell ? [[cell, ...more.map((cells) => cells[row])].join('\0')] : [],
    );
    return keys.length === 0 ? 0 : new Set(keys).size / keys.length;
  }

  /** Whether rows with the same `key` ever differ in `column`. A task's data does not, and its answers do. */
  variesWithin(key: number, column: number): boolean {
    const keys = this.cellsOf(key);
    const firstSeen = new Map<string, string>();
    return this.cellsOf(column).some((value, row) => {
      if (!value) return false;
      if (!firstSeen.has(keys[row])) firstSeen.set(keys[row], value);
      return firstSeen.get(keys[row]) !== value;
    });
  }

  #madeUpCell(cells: readonly unknown[], column: number): string | undefined {
    if (column === NO_COLUMN) return undefined;
    if (column === FILE_NAME) return this.#reading.file.worker;
    if (column === ROW_NUMBER) return String(this.#reading.row);
    const parts = this.partsOf(column).map((part) => this.text(cells, part));
    return parts.some(Boolean) ? joinedId(parts) : undefined;
  }
}
