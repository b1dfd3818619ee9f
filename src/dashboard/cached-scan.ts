import { setTimeout as sleep } from 'node:timers/promises';
import type { Slice } from '../server/long-answers/slices.js';

/** A reading is reused for this many times as long as it took, however many people are watching. */
const REST_FACTOR = 20;
/** Well under the time that an instance waits for a query that it has forwarded. */
const WAIT_MS = 1000;
/** A result that nobody asks for is let go. */
const KEEP_MS = 60_000;

export interface Collector<Item, Result> {
  add(item: Item): void;
  result(): Result;
}

export interface ScanResult<Result> {
  result: Result;
  /** The first reading is still under way. */
  partial: boolean;
  /** Since the reading began. */
  ageSeconds: number;
}

/** What was last gathered from one long list. It is read again only when asked for, and after a rest. */
export class CachedScan<Item, Result> {
  readonly #read: () => AsyncIterable<Slice<Item>>;
  readonly #begin: () => Collector<Item, Result>;
  #latest?: { result: Result; began: number; freshUntil: number };
  #running?: { collector: Collector<Item, Result>; done: Promise<void> };
  #expiry?: NodeJS.Timeout;

  constructor(read: () => AsyncIterable<Slice<Item>>, begin: () => Collector<Item, Result>) {
    this.#read = read;
    this.#begin = begin;
  }

  async get(): Promise<ScanResult<Result>> {
    this.#keep();
    if (!this.#latest || (!this.#running && performance.now() >= this.#latest.freshUntil)) {
      const { collector, done } = (this.#running ??= this.#start());
      await Promise.race([done, sleep(WAIT_MS, undefined, { ref: false })]);
      if (!this.#latest) return { result: collector.result(), partial: true, ageSeconds: 0 };
    }
    const { result, began } = this.#latest;
    return { result, partial: false, ageSeconds: Math.round((performance.now() - began) / 1000) };
  }

  #start(): { collector: Collector<Item, Result>; done: Promise<void> } {
    const collector = this.#begin();
    const done = this.#gather(collector).finally(() => (this.#running = undefined));
    // Nobody may be waiting by now. The next caller starts again, and meets the error if it lasts.
    done.catch(() => (this.#latest = undefined));
    return { collector, done };
  }

  async #gather(collector: Collector<Item, Result>): Promise<void> {
    const began = performance.now();
    let busy = 0;
    for await (const { items, milliseconds } of this.#read()) {
      const adding = performance.now();
      for (const item of items) collector.add(item);
      busy += milliseconds + performance.now() - adding;
    }
    this.#latest = { result: collector.result(), began, freshUntil: performance.now() + REST_FACTOR * busy };
    this.#keep();
  }

  #keep(): void {
    clearTimeout(this.#expiry);
    this.#expiry = setTimeout(() => (this.#latest = undefined), KEEP_MS).unref();
  }
}
