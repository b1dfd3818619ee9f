import type { Store } from '../messages/store.js';

/** State in memory. Values are held as one-byte strings, which cost a third of what small buffers do. */
export class MemoryStore implements Store {
  readonly #values = new Map<string, string>();

  get(key: string): Uint8Array | undefined {
    const value = this.#values.get(key);
    return value === undefined ? undefined : Buffer.from(value, 'latin1');
  }

  put(key: string, value: Uint8Array | undefined): void {
    if (value === undefined) this.#values.delete(key);
    else this.#values.set(key, asBuffer(value).toString('latin1'));
  }

  *keys(prefix: string): Iterable<string> {
    for (const key of this.#values.keys()) if (key.startsWith(prefix)) yield key;
  }
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
