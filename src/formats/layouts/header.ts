import { listed, quote } from '../../messages/wording.js';
import { briefly, type Others } from '../doubts/evidence.js';
import { detached } from '../../columns/columns.js';
import { composed } from '../files/text/text.js';
import { joinedId } from './cells.js';
import { bareName, COLUMN_NAMES } from './column-names.js';
import type { ColumnRole } from './column-names.js';
import type { ReadingState } from '../reading/reading-state.js';

export const NO_COLUMN = -1;
/** Columns that are not in the table, and are read like those that are. */
export const [FILE_NAME, ROW_NUMBER] = [-2, -3];
const JOINED = { task: -4, worker: -5 };

export const UNUSED = 'not used';

const FLAGGED = {
  task: 'task',
  worker: 'worker',
  label: 'label',
  truth: 'label',
  prediction: 'label',
  gold: 'gold',
  confidence: 'confidence',
  segment: 'segment',
} as const;

/** A table's columns, and the first rows below them. */
export class Header {
  readonly names: string[];
  /** Undefined for JSON, whose strings are exact and whose objects are read one by one. */
  sample: readonly string[][] | undefined;
  /** The columns that have a name and are not ignored. */
  readonly columns: number[];
  /** The roles that none of them has, and where each comes from. */
  readonly madeUp: [role: string, source: string][] = [];
  readonly #bare: string[];
  readonly #reading: ReadingState;
  readonly #first: unknown[] | undefined;
  readonly #parts = new Map<number, number[]>();
  readonly #roles = new Map<number, string>();
  readonly #sampled = new Map<number, string[]>();

  /** `first` has the values of the JSON object whose keys are `names`. */
  constructor(names: readonly string[], reading: ReadingState, sample?: string[][], first?: unknown[]) {
    const ignored = reading.options.ignoreColumn?.map(bareName) ?? [];
    this.names = names.map((name) => name.trim());
    this.#bare = names.map(bareName);
    this.columns = this.names.flatMap((name, at) =>
      name === '' || ignored.includes(this.#bare[at]) ? [] : [at],
    );
    this.#reading = reading;
    this.sample = sample;
    this.#first = first;
  }

  /** The column of exactly this name, as a platform writes it, in any case. */
  named(name: string): number {
    return (
      this.columns.find((column) => this.names[column].toLowerCase() === name.toLowerCase()) ?? NO_COLUMN
    );
  }

  has(...names: string[]): boolean {
    return names.every((name) => this.named(name) !== NO_COLUMN);
  }

  startingWith(prefix: string): number[] {
    return this.where((name) => name.toLowerCase().startsWith(prefix.toLowerCase()));
  }

  where(test: (name: string) => boolean, columns = this.columns): number[] {
    return columns.filter((column) => column >= 0 && test(this.names[column]));
  }

  /** The columns that a flag names for `role`, or else those of the best rank of its usual names. */
  candidates(role: ColumnRole): number[] {
    const flagged = this.#flagged(role);
    const isVotes = this.#reading.role === 'votes';
    // The flags are about the votes, so a file of known answers may use the usual names instead.
    if (flagged && (isVotes || (flagged.length > 0 && flagged[0] !== ROW_NUMBER))) return flagged;
    const taken = (['task', 'worker', 'label'] as const).flatMap((other) => this.#flagged(other) ?? []);
    const parts = taken.flatMap((column) => this.partsOf(column));
    for (const rank of COLUMN_NAMES[role]) {
      const columns = this.#having(rank).filter((column) => !parts.includes(column));
      if (columns.length > 0) return columns;
    }
    return flagged ?? [];
  }

  /** The one column for `role`, or `NO_COLUMN`. Throws if there are several, or if a flag names none. */
  find(role: ColumnRole): number {
    const { report, line } = this.#reading;
    const columns = this.candidates(role);
    if (columns.length > 1) throw this.#ambiguous(role, columns);
    const given = this.given(role);
    const isOptionalField = !this.sample && !['task', 'worker'].includes(role);
    if (columns.length === 0 && given !== undefined && this.#reading.role === 'votes' && !isOptionalField) {
      throw report.error(`${flagOf(role)} names ${quote(given)}, but the columns are ${this.list()}`, line);
    }
    return columns[0] ?? NO_COLUMN;
  }

  /** Gives `role` to the column that a flag names, or else to the one that a platform uses. */
  findOr(role: ColumnRole, usual: number): number {
    return this.use(this.#flagged(role) ? this.find(role) : usual, role);
  }

  given(role: ColumnRole): string | undefined {
    return role in FLAGGED
      ? this.#reading.options[`${FLAGGED[role as keyof typeof FLAGGED]}Column`]
      : undefined;
  }

  /** Takes note of what a column is read as, and gives it back. */
  use(column: number, role: string): number {
    if (column === FILE_NAME || column === ROW_NUMBER) this.madeUp.push([role, this.describe(column)]);
    for (const part of this.partsOf(column)) this.#roles.set(part, role);
    return column;
  }

  /** The table's own columns that `column` is made of. */
  partsOf(column: number): number[] {
    return this.#parts.get(column) ?? (column >= 0 ? [column] : []);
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

  get unused(): number[] {
    return this.columns.filter((column) => !this.#roles.has(column));
  }

  /** What each column is read as, by the name that a flag would give it. */
  get roles(): [string, string][] {
    return this.names.flatMap((name, column): [string, string][] =>
      name !== '' || this.#roles.has(column)
        ? [[this.flagName(column), this.#roles.get(column) ?? UNUSED]]
        : [],
    );
  }

  flagName(column: number): string {
    const name = this.names[column];
    return name === '' ? String(column + 1) : name;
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

  list(columns = this.columns): string {
    return listed(
      columns.map((column) => this.describe(column)),
      12,
    );
  }

  describe(column: number): string {
    if (column === FILE_NAME) return "the file's name";
    if (column === ROW_NUMBER) return "the row's number";
    return this.partsOf(column)
      .map((part) => (this.names[part] === '' ? `column ${part + 1}` : quote(this.names[part])))
      .join(' and ');
  }

  #madeUpCell(cells: readonly unknown[], column: number): string | undefined {
    if (column === NO_COLUMN) return undefined;
    if (column === FILE_NAME) return this.#reading.file.worker;
    if (column === ROW_NUMBER) return String(this.#reading.row);
    const parts = this.partsOf(column).map((part) => this.text(cells, part));
    return parts.some(Boolean) ? joinedId(parts) : undefined;
  }

  #ambiguous(role: ColumnRole, columns: number[]): Error {
    const { report, line } = this.#reading;
    const flag = flagOf(role);
    const problem = `${this.list(columns)} could each be the ${role}`;
    if (!flag || this.#reading.role !== 'votes') {
      return report.error(`${problem}; settle it with ${flag ?? '--ignore-column'}, by name or number`, line);
    }
    const names = columns.map((column) =>
      this.names.indexOf(this.names[column]) === this.names.lastIndexOf(this.names[column])
        ? this.names[column]
        : String(column + 1),
    );
    const advice = [...names, ...(role === 'task' ? [names.join(',')] : [])].map((name, at) => ({
      options: { [`${role}Column`]: name },
      meaning: at < names.length ? '' : 'they identify a task together',
    }));
    return report.doubt(problem, advice, { line });
  }

  #having(names: string[]): number[] {
    return this.columns.filter((column) => names.includes(this.#bare[column]));
  }

  #flagged(role: ColumnRole): number[] | undefined {
    const { numberRows, filePerWorker } = this.#reading.options;
    if (role === 'task' && numberRows) return [ROW_NUMBER];
    if (role === 'worker' && filePerWorker) return [FILE_NAME];
    const given = this.given(role);
    if (given === undefined) return undefined;
    const one = this.#called(given);
    if (one.length > 0 || !given.includes(',') || (role !== 'task' && role !== 'worker')) return one;
    const parts = given.split(',').map((name) => this.#called(name.trim()));
    if (parts.some(({ length }) => length !== 1)) return [];
    this.#parts.set(JOINED[role], parts.flat());
    return [JOINED[role]];
  }

  #called(given: string): number[] {
    const exact = this.columns.filter((column) => this.names[column] === given.trim());
    const named = exact.length > 0 || given.includes(',') ? exact : this.#having([bareName(given)]);
    const isPosition = /^[1-9]\d*$/.test(given) && Number(given) <= this.names.length;
    return named.length === 0 && isPosition && this.#reading.role === 'votes' ? [Number(given) - 1] : named;
  }
}

export function flagOf(role: ColumnRole): string | undefined {
  return role in FLAGGED ? `--${FLAGGED[role as keyof typeof FLAGGED]}-column` : undefined;
}

export function isTrue(text: string): boolean {
  return /^(true|t|yes|y|x|1|1\.0)$/i.test(text);
}
