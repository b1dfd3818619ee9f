import { Packr } from 'msgpackr';
import { StopError } from '../../messages/errors.js';
import type { Store } from '../../messages/store.js';
import { inSlices, SLICE, type Work } from '../../messages/work.js';
import { fromFormat1 } from './format-1.js';

/** The version of every state record. A record is the MessagePack array `[FORMAT, value]`. */
export const FORMAT = 2;

/** A project's own record lies under this prefix, so that projects can be listed without reading their tasks. */
export const PROJECT_PREFIX = 'project/';

/** Records of one thing each, and pages of lists of ids. */
export type RecordType =
  | (
      | 'agreement'
      | 'task'
      | 'votes'
      | 'worker'
      | 'alert'
      | 'gold'
      | 'audit'
      | 'prediction'
      | 'content'
      | 'features'
      | 'learners'
      | 'item'
      | 'answer'
      | 'model'
    )
  | ('links' | 'link-field' | 'group' | 'group-solution')
  | ('ref' | 'ref-of' | 'gold-ref' | 'gold-ref-of')
  | ('order' | 'window' | 'segments' | 'classifiers' | 'gold-order' | 'audit-order' | 'prediction-order');

/** Well within what a broker takes by default. */
const PAGE_BYTES = 256 * 1024;

const packr = new Packr({ useRecords: false, moreTypes: true, copyBuffers: true });

/** One project's part of a store, and the one codec of state records. */
export class ProjectStore {
  readonly #store: Store;
  readonly #project: string;
  /** The name in JSON's quotes, so that no project's prefix begins another's. */
  readonly #prefix: string;

  constructor(store: Store, project: string) {
    this.#store = store;
    this.#project = project;
    this.#prefix = `${JSON.stringify(project)}/`;
  }

  get<T>(type: RecordType, id: string | number): T | undefined {
    return this.#read(type, `${this.#prefix}${type}/${id}`);
  }

  /** `undefined` deletes the record. */
  put(type: RecordType, id: string | number, value: unknown): void {
    this.#store.put(
      `${this.#prefix}${type}/${id}`,
      value === undefined ? undefined : packr.pack([FORMAT, value]),
    );
  }

  /** For a value that may outgrow one record. It replaces one of `before` pages, and returns how many it takes itself. */
  putLarge(type: RecordType, value: unknown, before: number): number {
    const bytes = value === undefined ? new Uint8Array(0) : new Uint8Array(packr.pack(value));
    const pages = Math.ceil(bytes.length / PAGE_BYTES);
    for (let page = 0; page < Math.max(pages, before); page++)
      this.put(
        type,
        page,
        page < pages ? bytes.subarray(page * PAGE_BYTES, (page + 1) * PAGE_BYTES) : undefined,
      );
    return pages;
  }

  getLarge<T>(type: RecordType, pages: number): T {
    return packr.unpack(
      Buffer.concat(Array.from({ length: pages }, (_, page) => this.need<Uint8Array>(type, page))),
    ) as T;
  }

  *ids(type: RecordType): Work<string[]> {
    const prefix = `${this.#prefix}${type}/`;
    const ids: string[] = [];
    for (const key of this.#store.keys(prefix)) if (ids.push(key.slice(prefix.length)) % SLICE === 0) yield;
    return ids;
  }

  getProject<T>(): T | undefined {
    return this.#read('project', PROJECT_PREFIX + this.#project);
  }

  putProject(value: unknown): void {
    this.#store.put(PROJECT_PREFIX + this.#project, packr.pack([FORMAT, value]));
  }

  /** Deletes every record of the project. */
  *clear(): Work {
    const keys: string[] = [];
    for (const key of this.#store.keys(this.#prefix)) if (keys.push(key) % SLICE === 0) yield;
    yield* inSlices(keys, (key) => this.#store.put(key, undefined));
    this.#store.put(PROJECT_PREFIX + this.#project, undefined);
  }

  /** For a record that another record refers to. */
  need<T>(type: RecordType, id: string | number): T {
    const value = this.get<T>(type, id);
    if (value !== undefined) return value;
    throw new StopError(
      `The state of project ${JSON.stringify(this.#project)} lacks the record ${type}/${id}. ` +
        'Restore the state from a backup, or reprocess the votes into new state.',
    );
  }

  #read<T>(type: RecordType | 'project', key: string): T | undefined {
    const bytes = this.#store.get(key);
    if (bytes === undefined) return undefined;
    const [format, value] = unpack(key, bytes);
    if (format > FORMAT) {
      throw new StopError(
        `The state record ${key} has format ${format}, and this version of bila-stream reads up to ${FORMAT}. ` +
          'Upgrade bila-stream.',
      );
    }
    return (format === 1 ? fromFormat1(type, value) : value) as T;
  }
}

function unpack(key: string, bytes: Uint8Array): [number, unknown] {
  let cause: unknown;
  try {
    const record: unknown = packr.unpack(bytes);
    if (Array.isArray(record) && typeof record[0] === 'number') return record as [number, unknown];
  } catch (error) {
    cause = error;
  }
  throw new StopError(
    `The state record ${key} is damaged. Restore the state from a backup, or reprocess the votes into new state.`,
    { cause },
  );
}
