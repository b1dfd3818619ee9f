import type { Fields } from '../checks/field.js';
import type { VotePlaces } from '../reading/chunker.js';
import type { Header } from './header.js';

/** Takes one row of a table, or the values of one flat JSON object. */
export interface RowReader {
  (cells: readonly unknown[]): void;
  /** Set if a row that is clean may go straight to the sink's `addCells`. */
  plain?: PlainColumns;
}

export interface PlainColumns {
  places: VotePlaces;
  /** Whether the table has columns that are not used, which the check on the reading may want to see. */
  hasUnused: boolean;
}

/** A row of a table of tasks, whose features are not yet read. */
export interface TaskRow {
  fields: Fields;
  project: unknown;
  header: Header;
  cells: readonly unknown[];
}
