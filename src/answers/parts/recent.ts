/** Remembers what was lately worked out, within so many bytes. A value must follow from its key alone. */
export class Recent<V extends { readonly bytes: number }> {
  readonly #mostBytes: number;
  /** When the newer half is full, the older is dropped. */
  #newer = new Map<number, V>();
  #older = new Map<number, V>();
  #bytes = 0;

  constructor(mostBytes: number) {
    this.#mostBytes = mostBytes;
  }

  get(key: number, make: () => V): V {
    const held = this.#newer.get(key);
    if (held) return held;
    const value = this.#older.get(key) ?? make();
    if (2 * (this.#bytes += value.bytes) > this.#mostBytes)
      [this.#older, this.#newer, this.#bytes] = [this.#newer, new Map<number, V>(), value.bytes];
    this.#newer.set(key, value);
    return value;
  }
}
