/** Where an engine keeps its state records. Reads see earlier writes at once. */
export interface Store {
  /** The bytes may be reused by the next call on the store: decode or copy them first. */
  get(key: string): Uint8Array | undefined;
  /** The store may keep `value`, so the caller must not change it. `undefined` deletes the key. */
  put(key: string, value: Uint8Array | undefined): void;
  /** The keys that start with `prefix`, in no promised order. Collect them before writing. */
  keys(prefix: string): Iterable<string>;
}
