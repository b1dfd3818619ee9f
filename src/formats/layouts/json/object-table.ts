import { quote } from '../../../messages/wording.js';
import { type Fields, isFields } from '../../checks/field.js';
import { SAMPLE_ROWS } from '../../files/table.js';
import { composed } from '../../files/text/text.js';
import { chooseLayout } from '../choose.js';
import { Header } from '../header.js';
import { namesAnswer, namesAnswers, namesWorker } from '../hints.js';
import type { Reading } from '../../reading/reading.js';
import type { RowReader } from '../row-reader.js';

const DEEPEST = 4;
const MOST_COLUMNS = 5000;

/** Reads objects as the rows of a table, whose columns are the keys of the first of them, and then has any table's layouts. */
export class ObjectTable {
  readonly waiting: { value: Fields; line: number }[] = [];
  /** Whether a platform made the rows. */
  isPlatforms = false;
  readonly #reading: Reading;
  /** By the path of a field, its column. */
  readonly #columns = new Map<string, number>();
  #read: RowReader | undefined;

  constructor(reading: Reading) {
    this.#reading = reading;
  }

  /** Whether the layout is chosen, and takes every further object. */
  get isOpen(): boolean {
    return this.#read !== undefined && !this.isPlatforms;
  }

  add(value: Fields, isPlatforms = false): void {
    this.isPlatforms ||= isPlatforms;
    if (this.#read) return this.#readRow(this.#cellsOf(value));
    if (this.waiting.push({ value, line: this.#reading.line }) >= SAMPLE_ROWS) this.finish();
  }

  finish(): void {
    const reading = this.#reading;
    const rows = this.waiting.splice(0).map(({ value, line }) => ({ cells: this.#cellsOf(value), line }));
    if (rows.length === 0) return;
    const paths = [...this.#columns.keys()];
    const leaves = paths.map((path) => path.slice(path.lastIndexOf('\0') + 1));
    const counts = new Map<string, number>();
    for (const leaf of leaves) counts.set(leaf, (counts.get(leaf) ?? 0) + 1);
    const names = leaves.map((leaf, at) => (counts.get(leaf) === 1 ? leaf : paths[at].replaceAll('\0', '.')));
    reading.line = rows[0].line;
    this.#read = chooseLayout(
      new Header(
        names,
        reading,
        rows.map(({ cells }) => cells),
      ),
      reading,
    );
    for (const { cells, line } of rows) {
      reading.line = line;
      this.#readRow(cells);
    }
  }

  #readRow(cells: string[]): void {
    this.#reading.row++;
    this.#read!(cells);
  }

  #cellsOf(value: Fields, cells: string[] = [], prefix = '', depth = 1): string[] {
    for (const [key, field] of Object.entries(value)) {
      const path = prefix + key;
      if (field === null || field === undefined) continue;
      if (isFields(field) && depth < DEEPEST && !holdsVotes(key, field)) {
        this.#cellsOf(field, cells, `${path}\0`, depth + 1);
        continue;
      }
      if (!this.#columns.has(path) && !this.#read && this.#columns.size < MOST_COLUMNS)
        this.#columns.set(path, this.#columns.size);
      const column = this.#columns.get(path);
      if (column !== undefined)
        cells[column] = composed(typeof field === 'string' ? field : JSON.stringify(field));
      else
        this.#reading.report.warn(
          `the key ${quote(key)} was not read, as the first objects lack it`,
          this.#reading.line,
        );
    }
    return cells;
  }
}

/** Such an object stays whole in one cell, since its keys are workers or classes, and not columns. */
function holdsVotes(key: string, field: Fields): boolean {
  const values = Object.values(field);
  if (values.length > 0 && values.every(Array.isArray)) return true;
  if (
    values.some(
      (inner) =>
        isFields(inner) && Object.values(inner).some(Array.isArray) && !Object.keys(inner).some(namesAnswer),
    )
  )
    return false;
  const isOne = Object.keys(field).some((inner) => /^(id|name|label|value)$/.test(inner));
  return (
    !isOne && (namesAnswers(key) || namesAnswer(key) || namesWorker(key) || /dist|count|prob/i.test(key))
  );
}
