/** The bytes that an entry takes beside its own. */
const OVERHEAD = 200;

/**
 * Remembers what was lately worked out, within so many bytes. A value must follow from its key alone. A hit costs one
 * look-up, where a least-recently-used cache would also move the entry.
 */
export class Recent<K, V> {
  readonly #mostBytes: number;
  readonly #bytesOf: (value: V, key: K) => number;
  /** When the newer half is full, the older is dropped. */
  #newer = new Map<K, V>();
  #older = new Map<K, V>();
  #bytes = 0;

  constructor(mostBytes: number, bytesOf: (value: V, key: K) => number = () => 0) {
    this.#mostBytes = mostBytes;
    this.#bytesOf = bytesOf;
  }

  get(key: K, make: (key: K) => V): V {
    const held = this.#newer.get(key);
    if (held !== undefined || this.#newer.has(key)) return held as V;
    const value = this.#older.has(key) ? (this.#older.get(key) as V) : make(key);
    const bytes = OVERHEAD + this.#bytesOf(value, key);
    if (2 * (this.#bytes += bytes) > this.#mostBytes)
      [this.#older, this.#newer, this.#bytes] = [this.#newer, new Map<K, V>(), bytes];
    this.#newer.set(key, value);
    return value;
  }

  delete(key: K): void {
    this.#newer.delete(key);
    this.#older.delete(key);
  }

  clear(): void {
    [this.#older, this.#newer, this.#bytes] = [new Map<K, V>(), new Map<K, V>(), 0];
  }
}
