import type { RecordType, ProjectStore } from './codec.js';

const PAGE = 128;

/** A stored queue of ids, in pages, so that adding one rewrites little. Only the last page is held in memory. */
export class IdLog {
  readonly #store: ProjectStore;
  readonly #type: RecordType;
  #head: number;
  #tail: number;
  #last: string[];
  #changed = false;

  constructor(store: ProjectStore, type: RecordType, [head, tail]: SavedIdLog = [0, 0]) {
    this.#store = store;
    this.#type = type;
    this.#head = head;
    this.#tail = tail;
    this.#last = tail % PAGE === 0 ? [] : store.need(type, pageOf(tail));
  }

  push(id: string): void {
    this.#last.push(id);
    this.#changed = this.#last.length < PAGE;
    if (!this.#changed) {
      this.#store.put(this.#type, pageOf(this.#tail), this.#last);
      this.#last = [];
    }
    this.#tail += 1;
  }

  /** Forgets the oldest ids. */
  drop(count: number): void {
    for (let page = pageOf(this.#head); page < pageOf(this.#head + count); page++) {
      this.#store.put(this.#type, page, undefined);
    }
    this.#head += count;
  }

  [Symbol.iterator](): Iterator<string> {
    return this.from(0);
  }

  /** The ids from a place on, which is 0 for the oldest. */
  *from(place: number): Generator<string> {
    const first = this.#head + place;
    for (let page = pageOf(first); page <= pageOf(this.#tail); page++) {
      yield* this.#read(page).slice(Math.max(0, first - page * PAGE));
    }
  }

  get length(): number {
    return this.#tail - this.#head;
  }

  /** The ids at some places, which rise from 0 for the oldest. */
  at(places: readonly number[]): string[] {
    let page = -1;
    let ids: string[] = [];
    return places.map((place) => {
      const position = this.#head + place;
      if (pageOf(position) !== page) ids = this.#read((page = pageOf(position)));
      return ids[position % PAGE];
    });
  }

  save(): SavedIdLog {
    if (this.#changed) this.#store.put(this.#type, pageOf(this.#tail), this.#last);
    this.#changed = false;
    return [this.#head, this.#tail];
  }

  #read(page: number): string[] {
    return page === pageOf(this.#tail) ? this.#last : this.#store.need<string[]>(this.#type, page);
  }
}

export type SavedIdLog = [head: number, tail: number];

function pageOf(position: number): number {
  return Math.floor(position / PAGE);
}
