import { listed, quote } from '../../messages/wording.js';
import type { ReadingState } from '../reading/reading-state.js';
import { bareName, COLUMN_NAMES, type ColumnRole } from './column-names.js';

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

/** The names of a table's columns, and what each is read as: by the flags, or else by its name. */
export class ColumnRoles {
  readonly names: string[];
  /** The columns that have a name and are not ignored. */
  readonly columns: number[];
  /** The roles that none of them has, and where each comes from. */
  readonly madeUp: [role: string, source: string][] = [];
  readonly #bare: string[];
  readonly #reading: ReadingState;
  readonly #areKeys: boolean;
  readonly #parts = new Map<number, number[]>();
  readonly #roles = new Map<number, string>();

  /** `areKeys` says that they are those of one JSON object, which may lack a field that others have. */
  constructor(names: readonly string[], reading: ReadingState, areKeys: boolean) {
    const ignored = reading.options.ignoreColumn?.map(bareName) ?? [];
    this.names = names.map((name) => name.trim());
    this.#bare = names.map(bareName);
    this.columns = this.names.flatMap((name, at) =>
      name === '' || ignored.includes(this.#bare[at]) ? [] : [at],
    );
    this.#reading = reading;
    this.#areKeys = areKeys;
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
    const isOptionalField = this.#areKeys && !['task', 'worker'].includes(role);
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
