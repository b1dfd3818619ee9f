import { inSlices, type Work } from '../../messages/work.js';
import { IdLog, type SavedIdLog } from './id-log.js';
import type { ProjectStore } from './codec.js';
import { detached } from '../../columns/columns.js';

/**
 * A value for each of the latest tasks that were given one. Audits and predictions are kept so, apart from the tasks
 * themselves, where they cannot change the window or anything else that training reads.
 */
export class Ledger<T> {
  /** Oldest first. */
  readonly entries = new Map<string, T>();
  readonly #store: ProjectStore;
  readonly #type: 'gold' | 'audit' | 'prediction';
  readonly #order: IdLog;
  readonly #unsaved = new Set<string>();
  /** One iterator serves for good. A new one would have to pass over all that was deleted. */
  #oldest: Iterator<string> | undefined;

  constructor(store: ProjectStore, type: 'gold' | 'audit' | 'prediction', saved?: SavedIdLog) {
    this.#store = store;
    this.#type = type;
    this.#order = new IdLog(store, `${type}-order`, saved);
    for (const task of this.#order) this.entries.set(task, store.need(type, task));
  }

  /** Past `most` tasks, the oldest leave. Returns those. */
  set(id: string, value: T, most: number): string[] {
    const gone: string[] = [];
    const task = detached(id);
    if (!this.entries.has(task)) this.#order.push(task);
    this.entries.set(task, value);
    this.#unsaved.add(task);
    while (this.entries.size > most) {
      const oldest = (this.#oldest ??= this.entries.keys()).next().value as string;
      this.entries.delete(oldest);
      this.#unsaved.delete(oldest);
      this.#store.put(this.#type, oldest, undefined);
      this.#order.drop(1);
      gone.push(oldest);
    }
    return gone;
  }

  *save(): Work<SavedIdLog> {
    yield* inSlices([...this.#unsaved], (task) => this.#store.put(this.#type, task, this.entries.get(task)));
    this.#unsaved.clear();
    return this.#order.save();
  }
}
