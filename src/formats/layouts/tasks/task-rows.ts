import { LIMITS } from '../../../messages/limits.js';
import { counted, listed, quote } from '../../../messages/wording.js';
import { isUnclear } from '../decimals.js';
import { UNUSED } from '../column-roles.js';
import type { Header } from '../header.js';
import type { Reading } from '../../reading/reading.js';
import type { TaskRow } from '../row-reader.js';
import {
  type Choice,
  chooseFeatures,
  type FeatureColumn,
  featureNames,
  isNumber,
  vectorLength,
} from './feature-choice.js';
import { featureIn, isGap, itemsIn } from './numbers.js';

/** The rows, and the numbers in them, that are held to see which columns are features. */
const SAMPLE_ROWS = 2000;
const SAMPLE_CELLS = 200_000;

/** Where a header has each feature, and the columns that are neither features nor known to be something else. */
interface Places {
  features: (number | undefined)[];
  watched: number[];
}

/**
 * The rows of one file of tasks, which get their features here. A feature is known by its name, since each JSON object
 * has its own keys in its own order, and so may each file.
 */
export class TaskRows {
  readonly #reading: Reading;
  readonly #waiting: (TaskRow & { line: number })[] = [];
  readonly #places = new WeakMap<Header, Places>();
  #cells = 0;
  #choice: Choice | undefined;

  constructor(reading: Reading) {
    this.#reading = reading;
  }

  add(row: TaskRow): void {
    if (this.#choice) return this.#read(row, this.#choice);
    for (const cell of row.cells) this.#cells += Array.isArray(cell) ? cell.length : 1;
    const rows = this.#waiting.push({ ...row, line: this.#reading.line });
    if (rows >= SAMPLE_ROWS || this.#cells >= SAMPLE_CELLS) this.release();
  }

  /** Chooses the features by the rows that wait, and reads those. */
  release(): void {
    const [reading, rows] = [this.#reading, this.#waiting.splice(0)];
    if (rows.length === 0) return;
    const { line } = reading;
    const choice = (this.#choice = chooseFeatures(this.#sampleOf(rows), reading.options.decimal));
    this.#matchEarlierFile(choice);
    this.#describe(choice);
    for (const row of rows) {
      reading.line = row.line;
      this.#read(row, choice);
    }
    reading.line = line;
  }

  #sampleOf(rows: TaskRow[]): Map<string, unknown[]> {
    const sample = new Map<string, unknown[]>();
    const unused = new Map(
      [...new Set(rows.map(({ header }) => header))].map((header) => [header, header.unused]),
    );
    for (const [{ names }, columns] of unused) {
      const seen = new Set<string>();
      for (const column of columns) {
        const name = names[column];
        if (seen.has(name) && rows.some(({ cells }) => isNumber(cells[column])))
          throw this.#reading.report.error(`two columns are called ${quote(name)}; rename one`);
        seen.add(name);
        sample.set(name, []);
      }
    }
    for (const { header, cells } of rows) {
      for (const column of unused.get(header)!)
        if (!isGap(cells[column])) sample.get(header.names[column])!.push(cells[column]);
    }
    return sample;
  }

  /** A task has one vector, so a second file cannot add to it, and has to put each number in the same place. */
  #matchEarlierFile(choice: Choice): void {
    const { report, earlierFeatures: earlier } = this.#reading;
    if (choice.features.length === 0) return;
    if (!earlier.file) return void Object.assign(earlier, { file: report.name, columns: choice.features });
    const keyOf = ({ name, length }: FeatureColumn): string => `${length ?? 1} ${name}`;
    const [own, theirs] = [choice.features, earlier.columns].map((columns) => new Set(columns.map(keyOf)));
    const odd =
      choice.features.find((column) => !theirs.has(keyOf(column))) ??
      earlier.columns.find((column) => !own.has(keyOf(column)) && !choice.empty.includes(column.name));
    if (odd) {
      throw report.error(
        `its features differ from those of ${earlier.file}, as in ${quote(odd.name)}; give all of a task's features in one row`,
      );
    }
    choice.features = earlier.columns;
    choice.empty = choice.empty.filter((name) => !theirs.has(keyOf({ name })));
  }

  #describe({ features, empty, others, ids, warnings }: Choice): void {
    const { report } = this.#reading;
    const count = features.reduce((sum, { length = 1 }) => sum + length, 0);
    if (count > LIMITS.features)
      throw report.error(`it has ${count} features, and a task takes ${LIMITS.features}`);
    const known = [...report.roles].flatMap(([name, role]) =>
      role === UNUSED || role === 'task' ? [] : [name === role ? role : `${role} from ${quote(name)}`],
    );
    const numbers =
      count > 0 ? [`${counted(count, 'feature')} from ${listed(featureNames(features), 12)}`] : [];
    report.layout = [...known, ...numbers].join(', ');
    for (const { name } of features) report.roles.set(name, 'feature');
    for (const warning of warnings) report.warn(warning);
    const notUsed = (names: string[], reason: string): void => {
      if (names.length > 0) report.note(`not used: ${listed(names.map(quote), 12)}; ${reason}`);
    };
    notUsed(
      others,
      'a task has text, tokens, url, segment, links, group, position, and features, which are numbers',
    );
    notUsed(ids, 'an id or an index is no feature');
    notUsed(empty, 'the first rows have nothing there');
  }

  #read({ fields, project, header, cells }: TaskRow, choice: Choice): void {
    const reading = this.#reading;
    const { features, watched } = this.#places.get(header) ?? this.#place(header, choice);
    const vector: (number | null)[] = [];
    for (let at = 0; at < features.length; at++) {
      const [{ name, length }, column] = [choice.features[at], features[at]];
      const cell = column === undefined ? undefined : cells[column];
      if (length === undefined) vector.push(this.#number(cell, name, choice.decimal));
      else this.#addVector(vector, cell, name, length);
    }
    for (const column of watched) {
      if (isNumber(cells[column]) || vectorLength(header.names[column], [cells[column]])) {
        const message = `${quote(header.names[column])} is no feature, as the first rows have no number there; put a row that has one first`;
        reading.report.warn(message, reading.line);
      }
    }
    if (vector.some((value) => value !== null)) fields.features = vector;
    reading.add('tasks', fields, project);
  }

  #place(header: Header, choice: Choice): Places {
    const columns = new Map(header.unused.map((column) => [header.names[column], column]));
    const features = choice.features.map(({ name }) => columns.get(name));
    for (const { name } of choice.features) this.#reading.report.roles.set(name, 'feature');
    const isWatched = (name: string): boolean => !choice.filled.has(name);
    const taken = new Set(features);
    const watched = header.where(isWatched, header.unused).filter((column) => !taken.has(column));
    this.#places.set(header, { features, watched });
    return { features, watched };
  }

  #addVector(vector: (number | null)[], cell: unknown, name: string, length: number): void {
    const { report, line } = this.#reading;
    const items = itemsIn(cell);
    if (items.some((item) => typeof item === 'string' && item.endsWith('...')))
      throw report.error(
        `${quote(name)} was cut short with "..." when it was printed; save it with .tolist()`,
        line,
      );
    if (items.length > 0 && items.length !== length)
      throw report.error(
        `${quote(name)} has ${counted(items.length, 'number')}, and other rows have ${length}`,
        line,
      );
    // A vector has no marks of thousands.
    for (let at = 0; at < length; at++) {
      const item = items[at];
      vector.push(this.#number(item, name, typeof item === 'string' && item.includes(',') ? ',' : '.'));
    }
  }

  #number(cell: unknown, name: string, decimal: Choice['decimal']): number | null {
    const number = featureIn(cell, decimal);
    if (number !== undefined) return number;
    const { report, line } = this.#reading;
    const shown = `${quote(name)} has ${quote(typeof cell === 'string' ? cell : JSON.stringify(cell))}`;
    throw report.error(
      decimal === undefined && isUnclear(cell)
        ? `${shown}, whose comma may mark decimals or thousands; say which with --decimal`
        : `${shown} among its numbers; mend it, leave it empty, or pass --ignore-column ${quote(name)}`,
      line,
    );
  }
}
