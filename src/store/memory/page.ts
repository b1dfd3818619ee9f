import { keyLength, prefixEnd, readKey, writeKey } from './key.js';
import { readVarint, varintLength, writeVarint } from './varint.js';

/** Added to twice the key's length, so that setting it changes only a record's first byte. */
const DEAD = 1;

export function recordLength(key: string, value: Uint8Array): number {
  const keyBytes = keyLength(key);
  return varintLength(2 * keyBytes) + varintLength(value.length) + keyBytes + value.length;
}

/** Records, one after another: the key's length, the value's length, the key and the value. Each is known by its offset. */
export class Page {
  readonly #bytes: Buffer;
  #usedBytes = 0;
  #deadBytes = 0;

  constructor(capacity: number) {
    this.#bytes = Buffer.allocUnsafeSlow(capacity);
  }

  get capacity(): number {
    return this.#bytes.length;
  }

  get freeBytes(): number {
    return this.#bytes.length - this.#usedBytes;
  }

  get deadShare(): number {
    return this.#deadBytes / this.#usedBytes;
  }

  append(key: string, value: Uint8Array): number {
    const bytes = this.#bytes;
    const record = this.#usedBytes;
    const keyBytes = keyLength(key);
    const keyStart = writeVarint(bytes, writeVarint(bytes, record, 2 * keyBytes), value.length);
    writeKey(bytes, keyStart, key);
    bytes.set(value, keyStart + keyBytes);
    this.#usedBytes = keyStart + keyBytes + value.length;
    return record;
  }

  remove(record: number): void {
    this.#bytes[record] |= DEAD;
    this.#deadBytes += this.#end(record) - record;
  }

  hasKey(record: number, key: string): boolean {
    const end = this.#keyEnd(record);
    return prefixEnd(this.#bytes, this.#keyStart(record), end, key) === end;
  }

  key(record: number): string {
    return readKey(this.#bytes, this.#keyStart(record), this.#keyEnd(record));
  }

  /** A view of the page. */
  value(record: number): Uint8Array {
    return this.#bytes.subarray(this.#keyEnd(record), this.#end(record));
  }

  /** The live records whose keys start with `prefix`. */
  *records(prefix: string): Generator<number> {
    const bytes = this.#bytes;
    for (let record = 0; record < this.#usedBytes; record = this.#end(record)) {
      if (bytes[record] & DEAD) continue;
      if (prefixEnd(bytes, this.#keyStart(record), this.#keyEnd(record), prefix) >= 0) yield record;
    }
  }

  #keyStart(record: number): number {
    return this.#afterVarint(this.#afterVarint(record));
  }

  #keyEnd(record: number): number {
    return this.#keyStart(record) + (readVarint(this.#bytes, record) >>> 1);
  }

  #end(record: number): number {
    return this.#keyEnd(record) + readVarint(this.#bytes, this.#afterVarint(record));
  }

  #afterVarint(offset: number): number {
    while (this.#bytes[offset] >= 0x80) offset++;
    return offset + 1;
  }
}
