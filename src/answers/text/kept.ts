/** What an entry takes beside its own size. */
const OVERHEAD = 80;

/** The latest results of a pure function. When their sizes pass `room`, all are dropped. */
export class Kept<K, V> {
  readonly #values = new Map<K, V>();
  #size = 0;

  constructor(readonly room: number) {}

  get(key: K): V | undefined {
    return this.#values.get(key);
  }

  set(key: K, value: V, size: number): V {
    if (this.#size + size > this.room) {
      this.#values.clear();
      this.#size = 0;
    }
    this.#size += size + OVERHEAD;
    this.#values.set(key, value);
    return value;
  }
}
