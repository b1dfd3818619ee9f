import type { Store } from '../messages/store.js';

/** New values by key. `undefined` deletes the key. */
export type Changes = Map<string, Uint8Array | undefined>;

/** Holds puts back from a store until they are known to be committed. Reads see them at once. */
export class Overlay implements Store {
  readonly #base: Store;
  #changes: Changes = new Map();

  constructor(base: Store) {
    this.#base = base;
  }

  get(key: string): Uint8Array | undefined {
    return this.#changes.has(key) ? this.#changes.get(key) : this.#base.get(key);
  }

  put(key: string, value: Uint8Array | undefined): void {
    this.#changes.set(key, value);
  }

  *keys(prefix: string): Iterable<string> {
    for (const key of this.#base.keys(prefix)) {
      if (!this.#changes.has(key)) yield key;
    }
    for (const [key, value] of this.#changes) {
      if (value !== undefined && key.startsWith(prefix)) yield key;
    }
  }

  /** Hands over the puts so far and forgets them: write them to the base before reading again. */
  take(): Changes {
    const changes = this.#changes;
    this.#changes = new Map();
    return changes;
  }
}
