import { LIMITS } from '../../../messages/limits.js';
import type { StoredRecord } from '../../transport.js';
import { decompress } from '../codecs/decompress.js';
import { TooBigError } from '../codecs/output.js';
import type { RecordBatch } from './batch.js';

/** Well above the limit on a message, so that one which is too big is refused without its neighbours. */
export const BATCH_BYTES = 4 * LIMITS.messageBytes;

/** Records and headers in one batch. Seven bytes make a record, and hundreds are needed to hold it. */
export const BATCH_ITEMS = 500_000;

/** What decoding has used so far. */
export interface Usage {
  bytes: number;
  items: number;
}

/** Throws `TooBigError`, or another error if the batch is corrupt. */
export function decodeRecords(batch: RecordBatch, usage: Usage): StoredRecord[] {
  if (batch.damage) throw new Error(batch.damage);
  if (batch.count === 0) return [];
  let items = 0;
  const take = (count: number): number => {
    if (count < 0) throw new Error('a count is negative');
    if ((items += count) > BATCH_ITEMS)
      throw new TooBigError(`it has over ${BATCH_ITEMS} records and headers`);
    return count;
  };
  take(batch.count);
  const bytes = decompress(batch.codec, batch.records, BATCH_BYTES);
  const reader = new Reader(bytes);
  const records: StoredRecord[] = [];
  for (let previous = batch.firstOffset - 1; records.length < batch.count;) {
    const end = reader.varint() + reader.at;
    reader.at++;
    const created = batch.firstTimestamp + reader.varint();
    const offset = batch.firstOffset + reader.varint();
    if (!(offset > previous && offset <= batch.lastOffset)) throw new Error('an offset is out of order');
    previous = offset;
    const key = reader.bytes();
    const value = reader.bytes();
    const headers = readHeaders(reader, take(reader.varint()));
    if (reader.at !== end) throw new Error('a record is not as long as it says');
    records.push({ offset: BigInt(offset), timestamp: batch.appendTime ?? created, key, value, headers });
  }
  if (reader.at !== bytes.length) throw new Error('bytes follow the last record');
  usage.bytes += bytes.length;
  usage.items += items;
  return records;
}

/** Of several headers with one name, the last stands. */
function readHeaders(reader: Reader, count: number): Record<string, string> | undefined {
  if (count === 0) return undefined;
  const headers = Object.create(null) as Record<string, string>;
  for (let i = 0; i < count; i++) headers[String(reader.bytes())] = reader.bytes()?.toString('latin1') ?? '';
  return headers;
}

class Reader {
  readonly #bytes: Buffer;
  at = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  /** Zigzag. Exact up to 2^52, and only a timestamp can be larger. */
  varint(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 70; scale *= 0x80) {
      const byte = this.#bytes.readUInt8(this.at++);
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
    }
    throw new Error('a number is too long');
  }

  bytes(): Buffer | null {
    const length = this.varint();
    return length < 0 ? null : this.#bytes.subarray(this.at, (this.at += length));
  }
}
