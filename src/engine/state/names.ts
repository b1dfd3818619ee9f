import { IdLog, type SavedIdLog } from './id-log.js';
import type { RecordType, ProjectStore } from './codec.js';
import { detached } from '../../columns/columns.js';

/** A bounded list of names, such as segments, so that other records can hold a number in place of each. */
export class Names {
  readonly list: string[];
  readonly #indices: Map<string, number>;
  readonly #log: IdLog;
  readonly #most: number;

  constructor(store: ProjectStore, type: RecordType, most: number, saved?: SavedIdLog) {
    this.#log = new IdLog(store, type, saved);
    this.#most = most;
    this.list = [...this.#log];
    this.#indices = new Map(this.list.map((name, index) => [name, index]));
  }

  hasRoomFor(name: string): boolean {
    return this.list.length < this.#most || this.#indices.has(name);
  }

  find(name: string): number | undefined {
    return this.#indices.get(name);
  }

  /** Adds the name if it is new. */
  indexOf(name: string): number {
    let index = this.#indices.get(name);
    if (index === undefined) {
      index = this.list.push(detached(name)) - 1;
      this.#indices.set(this.list[index], index);
      this.#log.push(this.list[index]);
    }
    return index;
  }

  save(): SavedIdLog {
    return this.#log.save();
  }
}
