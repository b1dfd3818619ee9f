import type { Store } from '../messages/store.js';
import { HashIndex } from './memory/hash-index.js';
import { hashOf } from './memory/key.js';
import { Page, recordLength } from './memory/page.js';

/** Pages grow with the store, so that a small store stays small. */
const PAGE_BYTES = { least: 1 << 10, most: 1 << 18 };
/** A longer record has a page to itself. */
const LONG_RECORD = PAGE_BYTES.most / 16;
/** Past this, a page's live records move on, and the page is dropped. */
const MOST_DEAD_SHARE = 1 / 3;

/**
 * State in memory, as a log of records in pages outside the JavaScript heap, and an index of their addresses. A small
 * record costs about 20 bytes beyond its key and value. Space is reclaimed a page at a time.
 */
export class MemoryStore implements Store {
  readonly #index = new HashIndex();
  /** An address is a page's number times the largest page, plus the record's offset. */
  readonly #pages: (Page | undefined)[] = [];
  readonly #freeNumbers: number[] = [];
  /** The number of the page that takes new records. */
  #tail: number | undefined;
  #pageBytes = 0;

  /** The size of its pages and its index. */
  get byteLength(): number {
    return this.#pageBytes + this.#index.byteLength;
  }

  get(key: string): Uint8Array | undefined {
    const slot = this.#slotOf(key, hashOf(key));
    if (slot < 0) return undefined;
    const address = this.#index.address(slot);
    // A copy, since what is decoded from it may keep a view of it and change that.
    return Buffer.from(this.#pageAt(address).value(offsetOf(address)));
  }

  put(key: string, value: Uint8Array | undefined): void {
    const hash = hashOf(key);
    const slot = this.#slotOf(key, hash);
    const tail = this.#tail;
    if (slot >= 0) {
      const old = this.#index.address(slot);
      if (value === undefined) this.#index.delete(slot);
      else this.#index.replace(slot, this.#append(key, value));
      this.#pageAt(old).remove(offsetOf(old));
      this.#reclaim(numberOf(old));
    } else if (value !== undefined) {
      this.#index.add(hash, this.#append(key, value));
    }
    if (tail !== undefined) this.#reclaim(tail);
  }

  *keys(prefix: string): Iterable<string> {
    for (const page of this.#pages) {
      if (page) for (const record of page.records(prefix)) yield page.key(record);
    }
  }

  #slotOf(key: string, hash: number): number {
    for (let slot = this.#index.find(hash); slot >= 0; slot = this.#index.find(hash, slot)) {
      const address = this.#index.address(slot);
      if (this.#pageAt(address).hasKey(offsetOf(address), key)) return slot;
    }
    return -1;
  }

  #pageAt(address: number): Page {
    return this.#pages[numberOf(address)]!;
  }

  #append(key: string, value: Uint8Array): number {
    const number = this.#pageWithRoom(recordLength(key, value));
    return number * PAGE_BYTES.most + this.#pages[number]!.append(key, value);
  }

  #pageWithRoom(length: number): number {
    if (length > LONG_RECORD) return this.#addPage(length);
    if (this.#tail === undefined || this.#pages[this.#tail]!.freeBytes < length) {
      const capacity = Math.max(PAGE_BYTES.least, 4 * length, this.#pageBytes / 4);
      this.#tail = this.#addPage(Math.ceil(Math.min(capacity, PAGE_BYTES.most)));
    }
    return this.#tail;
  }

  #addPage(capacity: number): number {
    const number = this.#freeNumbers.pop() ?? this.#pages.length;
    this.#pages[number] = new Page(capacity);
    this.#pageBytes += capacity;
    return number;
  }

  #reclaim(number: number): void {
    const page = this.#pages[number];
    if (number === this.#tail || !page || page.deadShare <= MOST_DEAD_SHARE) return;
    const tail = this.#tail;
    for (const record of page.records('')) {
      const key = page.key(record);
      this.#index.replace(this.#slotOf(key, hashOf(key)), this.#append(key, page.value(record)));
    }
    this.#pages[number] = undefined;
    this.#freeNumbers.push(number);
    this.#pageBytes -= page.capacity;
    // The records that moved may have filled it.
    if (tail !== undefined) this.#reclaim(tail);
  }
}

function numberOf(address: number): number {
  return Math.floor(address / PAGE_BYTES.most);
}

function offsetOf(address: number): number {
  return address & (PAGE_BYTES.most - 1);
}
