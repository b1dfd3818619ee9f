import { quote } from '../decode-error.js';
import { listed } from '../files/file-report.js';
import { composed, detached } from '../files/text.js';
import { bareName, COLUMN_NAMES } from './column-names.js';
import type { ColumnRole } from './column-names.js';
import type { Reading } from './reading.js';

export const NO_COLUMN = -1;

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
  readonly sample: readonly string[][] | undefined;
  /** The columns that have a name and are not ignored. */
  readonly columns: number[];
  readonly #bare: string[];
  readonly #reading: Reading;

  constructor(names: readonly string[], reading: Reading, sample?: string[][]) {
    const ignored = reading.options.ignoreColumn?.map(bareName) ?? [];
    this.names = names.map((name) => name.trim());
    this.#bare = names.map(bareName);
    this.columns = this.names.flatMap((name, at) =>
      name === '' || ignored.includes(this.#bare[at]) ? [] : [at],
    );
    this.#reading = reading;
    this.sample = sample;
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
    return this.columns.filter((column) => this.names[column].toLowerCase().startsWith(prefix.toLowerCase()));
  }

  /** The columns that a flag names for `role`, or else those of the best rank of its usual names. */
  candidates(role: ColumnRole): number[] {
    const flagged = this.#flagged(role);
    // The flags are about the votes, so a file of known answers may use the usual names instead.
    if (flagged && (flagged.length > 0 || this.#reading.role === 'votes')) return flagged;
    const taken = (['task', 'worker', 'label'] as const).flatMap((other) => this.#flagged(other) ?? []);
    for (const rank of COLUMN_NAMES[role]) {
      const columns = this.#having(rank).filter((column) => !taken.includes(column));
      if (columns.length > 0) return columns;
    }
    return [];
  }

  /** The one column for `role`, or `NO_COLUMN`. Throws if there are several, or if a flag names none. */
  find(role: ColumnRole): number {
    const { report, line } = this.#reading;
    const columns = this.candidates(role);
    const flag = flagOf(role) ?? '--ignore-column';
    if (columns.length > 1) {
      throw report.error(
        `${this.list(columns)} could each be the ${role}; settle it with ${flag}, by name or number`,
        line,
      );
    }
    const given = this.given(role);
    const isOptionalField = !this.sample && !['task', 'worker'].includes(role);
    if (columns.length === 0 && given !== undefined && this.#reading.role === 'votes' && !isOptionalField) {
      throw report.error(`${flag} names ${quote(given)}, but the columns are ${this.list()}`, line);
    }
    return columns[0] ?? NO_COLUMN;
  }

  /** The column that a flag names, or else the one that a platform uses. */
  findOr(role: ColumnRole, usual: number): number {
    return this.given(role) === undefined ? usual : this.find(role);
  }

  given(role: ColumnRole): string | undefined {
    return role in FLAGGED
      ? this.#reading.options[`${FLAGGED[role as keyof typeof FLAGGED]}Column`]
      : undefined;
  }

  /** A cell's value without its padding, or undefined if it is empty. */
  value(cells: readonly unknown[], column: number): unknown {
    const cell = column === NO_COLUMN ? undefined : cells[column];
    if (typeof cell !== 'string') return cell ?? undefined;
    const text = this.sample ? cell.trim() : composed(cell);
    return text === '' ? undefined : detached(text);
  }

  /** A cell as text, for a status or a flag. */
  text(cells: readonly unknown[], column: number): string {
    const value = this.value(cells, column) ?? '';
    return typeof value === 'string' ? value : JSON.stringify(value);
  }

  /** The cells of the sample that are not empty. */
  sampled(column: number): string[] {
    return (this.sample ?? []).map((cells) => cells[column]?.trim()).filter(Boolean);
  }

  list(columns = this.columns): string {
    return listed(
      columns.map((column) => quote(this.names[column])),
      12,
    );
  }

  #having(names: string[]): number[] {
    return this.columns.filter((column) => names.includes(this.#bare[column]));
  }

  #flagged(role: ColumnRole): number[] | undefined {
    const given = this.given(role);
    if (given === undefined) return undefined;
    const exact = this.columns.filter((column) => this.names[column] === given.trim());
    const named = exact.length > 0 ? exact : this.#having([bareName(given)]);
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
