import { CHUNK_LISTS, rejectionOf } from '../../checks/chunk.js';
import { isFields } from '../../checks/field.js';
import type { Fields } from '../../checks/field.js';
import { parseJson } from '../../json.js';
import { objectsIn } from '../../platforms/platform.js';
import { OBJECT_PLATFORMS } from '../../platforms/platforms.js';
import { findLayout } from '../choose.js';
import { Header } from '../header.js';
import { whyNoLayout } from '../missing.js';
import type { Reading } from '../../reading/reading.js';
import type { RowReader } from '../row-reader.js';
import { keyedTasks, withNamedFeatures } from '../tasks/json-tasks.js';
import { answerMap } from './answer-map.js';
import { answerSheet } from './answer-sheet.js';
import { byColumn } from './by-column.js';
import { holder, sharedTask } from './holder.js';
import { keyed } from './keyed.js';
import { ObjectTable } from './object-table.js';
import { addChunk } from './whole-chunk.js';

const LAYOUTS_KEPT = 1000;
const ORDERS = ['classes', 'settings', 'delete', 'undoRefs', 'withdraw', 'flush'];

/** Gives the objects that `value` holds, or undefined if it has another shape. Throws if in doubt. */
export type Shape = (value: Fields, reading: Reading) => Iterable<unknown> | undefined;

/** For an object that is no row of a known layout. The first that fits unpacks it. */
const SHAPES: Shape[] = [holder, answerMap, answerSheet];
/** The same, for an object that is all that its file holds. */
const WHOLE_SHAPES: Shape[] = [keyedTasks, byColumn, keyed];

/** Reads the objects of a file: votes, chunks, a platform's tasks, objects that hold those, or the rows of a table. */
export class ObjectReader {
  readonly #reading: Reading;
  /** A flat object is a row under the header of its keys. */
  readonly #layouts = new Map<string, RowReader | undefined>();
  #last: { keys: string[]; layout: RowReader | undefined } | undefined;
  /** Objects whose keys do not say how to read them. */
  readonly #table: ObjectTable;
  #hasKnownObjects = false;

  constructor(reading: Reading) {
    this.#reading = reading;
    this.#table = new ObjectTable(reading);
  }

  read(text: string, line: number): void {
    this.#reading.line = line;
    let value: unknown;
    try {
      value = parseJson(text.includes('NaN') ? withoutNaN(text) : text, { anySize: true });
    } catch (error) {
      // The parser counts characters from the start of the value, and people count lines.
      const { message } = rejectionOf(error);
      const position = Number(/position (\d+)/.exec(message)?.[1] ?? 0);
      this.#reading.line += text.slice(0, position).split('\n').length - 1;
      const reason = message.replace(/( in JSON)? at position.*|, \\?\.*\\?".*/, '');
      // A value of many lines may be the whole file, which is too much to skip.
      if (text.includes('\n')) throw this.#reading.report.error(reason, this.#reading.line);
      return this.#reading.fault(reason);
    }
    this.readValue(value, line);
  }

  readValue(value: unknown, line: number): void {
    const reading = this.#reading;
    reading.line = line;
    if (Array.isArray(value) && !this.#hasKnownObjects) {
      for (const item of isFields(value[0]) ? value : []) this.readValue(item, line);
      if (!isFields(value[0]))
        this.#table.add(Object.fromEntries(value.map((cell, at) => [`column ${at + 1}`, cell])));
    } else if (!isFields(value)) reading.fault('not a JSON object');
    else if (this.#table.isOpen) this.#table.add(value);
    else if (this.#readKnown(value)) this.#skipWaiting();
    else if (this.#unpack(value, SHAPES)) return;
    else if (this.#hasKnownObjects) this.#skip(value);
    else this.#table.add(value);
  }

  /** Reads the objects that waited for others to show their layout. */
  finish(): void {
    for (let depth = 0; this.#table.waiting.length === 1 && !this.#table.isPlatforms && depth < 4; depth++) {
      const [only] = this.#table.waiting.splice(0);
      this.#reading.line = only.line;
      if (this.#unpack(only.value, WHOLE_SHAPES)) continue;
      this.#table.waiting.push(only);
      break;
    }
    this.#table.finish();
  }

  #unpack(value: Fields, shapes: Shape[]): boolean {
    const { line } = this.#reading;
    for (const shape of shapes) {
      const items = shape(value, this.#reading);
      for (const item of items ?? []) this.readValue(item, line);
      if (items) return true;
    }
    return false;
  }

  /** Reads an object whose own keys say how, and says whether it was one. */
  #readKnown(value: Fields): boolean {
    const reading = this.#reading;
    const { report, role } = reading;
    const platform = role === 'votes' && OBJECT_PLATFORMS.find(({ wrote }) => wrote(value));
    reading.row++;
    if (platform) {
      if (report.layout !== platform.name) {
        report.layout = report.shape = platform.name;
        for (const [name, role] of Object.entries(platform.roles)) report.roles.set(name, role);
      }
      const row = platform.read(value, reading);
      report.isExport = !row;
      if (!row) return true;
      reading.row--;
      this.#table.add(row, true);
      return true;
    }
    if (isChunk(value) && !sharedTask(value, objectsIn(value.votes), reading)) {
      addChunk(value, reading);
      return true;
    }
    // A vote that was written by Avro's schema has the fields of every kind of answer, and fills only its own.
    const isFull = value.label === null && 'winner' in value && 'boxes' in value;
    const row = role === 'tasks' ? withNamedFeatures(value) : isFull ? withoutNulls(value) : value;
    const layout = this.#layoutOf(row);
    if (layout) layout(Object.values(row));
    else reading.row--;
    return layout !== undefined;
  }

  /** Beside objects that are understood, one that is not is a bad row, and no table's. */
  #skipWaiting(): void {
    this.#hasKnownObjects = true;
    if (this.#table.isPlatforms) return;
    for (const { value, line } of this.#table.waiting.splice(0)) {
      this.#reading.line = line;
      this.#skip(value);
    }
  }

  #skip(value: Fields): void {
    const reading = this.#reading;
    const isEmptyTask = Object.values(value).some((field) => Array.isArray(field) && field.length === 0);
    if (isEmptyTask) reading.skip('an empty list of votes');
    else reading.fault(whyNoLayout(new Header(Object.keys(value), reading), reading));
  }

  #layoutOf(value: Fields): RowReader | undefined {
    const keys = Object.keys(value);
    const last = this.#last;
    if (last?.keys.length === keys.length && keys.every((key, at) => key === last.keys[at]))
      return last.layout;
    const signature = JSON.stringify(keys);
    let layout = this.#layouts.get(signature);
    if (!this.#layouts.has(signature)) {
      const header = new Header(keys, this.#reading, undefined, Object.values(value));
      // `{"worker": [...], "label": [...]}` is several votes, whatever its keys are, and so for tasks.
      const isSeveral = header
        .where(() => true, header.candidates(this.#reading.role === 'tasks' ? 'task' : 'worker'))
        .some((column) => isNested(value[keys[column]]));
      layout = isSeveral && !this.#hasKnownObjects ? undefined : findLayout(header, this.#reading);
      if (isSeveral) return layout;
      if (this.#layouts.size < LAYOUTS_KEPT) this.#layouts.set(signature, layout);
    }
    this.#last = { keys, layout };
    return layout;
  }
}

function withoutNulls(value: Fields): Fields {
  return Object.fromEntries(Object.entries(value).filter(([, field]) => field !== null));
}

function isNested(value: unknown): boolean {
  return typeof value === 'object' && value !== null;
}

/** Python writes a missing value as NaN, which JSON does not have. */
function withoutNaN(text: string): string {
  return text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|NaN/g, (token) => (token === 'NaN' ? 'null' : token));
}

function isChunk(value: Fields): boolean {
  if (value.task !== undefined) return false;
  // Other people's files also have `votes` and `workers`, as lists of labels and names.
  const lists = CHUNK_LISTS.map((list) => value[list]).filter(Array.isArray);
  const areBare = lists.some((list) => list[0] != null) && !lists.some((list) => list.some(isFields));
  if (areBare && value.project == null) return false;
  return (
    lists.length > 0 ||
    ORDERS.some((order) => value[order] != null) ||
    (value.project != null && Object.values(value).some(Array.isArray))
  );
}
