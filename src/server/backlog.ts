import { keyOf, type OutputRecord, type RecordKey } from '../messages/records.js';
import type { Published } from '../service/service.js';

export type Entry = OutputRecord | { type: 'removed'; key: RecordKey };

/** In labels of a few classes: some 50 MB, most of which all readers share. */
export const BACKLOG_LIMIT = 100_000;

/** What one reader has yet to be sent. A newer value replaces the one that waits under its key. */
export class Backlog {
  readonly #entries = new Map<string, Entry>();
  readonly #project: string | undefined;
  #weight = 0;
  #overflowed = false;

  /** With a project, the records of all others are left out. */
  constructor(project?: string) {
    this.#project = project;
  }

  /** The reader fell too far behind, and records were dropped. */
  get overflowed(): boolean {
    return this.#overflowed;
  }

  add({ removed, records }: Published): void {
    // Judged before adding, so that one huge commit does not cut off a reader who keeps up.
    this.#overflowed ||= this.#weight > BACKLOG_LIMIT;
    if (this.#overflowed) return this.#entries.clear();
    for (const key of removed) this.#set(key, { type: 'removed', key });
    for (const record of records) this.#set(keyOf(record), record);
  }

  /** Forgets what waits under a key, because the reader has had its current value. */
  drop(key: RecordKey): void {
    if (this.#entries.size > 0) this.#delete(JSON.stringify(key));
  }

  /** Removes the entries as it yields them, oldest first. */
  *drain(): Generator<Entry> {
    for (const [key, entry] of this.#entries) {
      this.#delete(key);
      yield entry;
    }
  }

  #set(key: RecordKey, entry: Entry): void {
    if (this.#project !== undefined && key[1] !== this.#project) return;
    const text = JSON.stringify(key);
    this.#delete(text);
    this.#entries.set(text, entry);
    this.#weight += weightOf(entry);
  }

  #delete(key: string): void {
    const entry = this.#entries.get(key);
    if (!entry) return;
    this.#entries.delete(key);
    this.#weight -= weightOf(entry);
  }
}

function weightOf(entry: Entry): number {
  if (entry.type === 'worker') return 1 + ((entry.classes.length ** 2) >> 6);
  return entry.type === 'label'
    ? 1 + (Object.keys(entry.probabilities).length >> 4) + (entry.task.length >> 8)
    : 1;
}
