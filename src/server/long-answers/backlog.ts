import type { Revision } from '../../messages/outcome.js';
import type { OutputRecord, RecordKey } from '../../messages/records.js';
import type { Work } from '../../messages/work.js';
import { keyText } from '../../service/latest-values.js';
import { each } from '../../service/scheduler.js';
import type { Published } from '../../service/service.js';

export type Entry = OutputRecord | { type: 'removed'; key: RecordKey };

/** In labels of a few classes: some 50 MB, most of which all readers share. */
export const BACKLOG_LIMIT = 100_000;
/** What a worker's report holds before it is built, in labels. */
const WORKER_WEIGHT = 8;

/** A key with no `record` is removed. */
type Change = Pick<Revision, 'key'> & Partial<Revision>;

/** What one reader has yet to be sent. A newer value replaces the one that waits under its key. */
export class Backlog {
  readonly #entries = new Map<string, Change>();
  readonly #projects: ReadonlySet<string> | undefined;
  #weight = 0;
  #overflowed = false;

  /** Given some projects, the records of all others are left out. */
  constructor(projects?: ReadonlySet<string>) {
    this.#projects = projects;
  }

  /** The reader fell too far behind, and records were dropped. */
  get overflowed(): boolean {
    return this.#overflowed;
  }

  *add({ removed, revisions }: Published): Work {
    // Judged before adding, so that one huge commit does not cut off a reader who keeps up.
    this.#overflowed ||= this.#weight > BACKLOG_LIMIT;
    if (this.#overflowed) return this.#entries.clear();
    yield* each(removed, (key) => this.#set({ key }));
    yield* each(revisions, (revision) => this.#set(revision));
  }

  /** Forgets what waits under a key, because the reader has had its current value. */
  drop(key: RecordKey): void {
    if (this.#entries.size > 0) this.#delete(keyText(key));
  }

  /** Builds and removes the entries as it yields them, oldest first. */
  *drain(): Generator<Entry> {
    for (const [text, change] of this.#entries) {
      this.#delete(text);
      yield change.record?.() ?? { type: 'removed', key: change.key };
    }
  }

  #set(entry: Change): void {
    if (this.#projects && !this.#projects.has(entry.key[1])) return;
    const text = keyText(entry.key);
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

function weightOf({ key: [type, , id], record }: Change): number {
  return (record && type === 'worker' ? WORKER_WEIGHT : 1) + (id.length >> 8);
}
