// kafkajs's own encoder takes time that grows with the square of a send, and half a kilobyte for each record.
import { gzipSync } from 'node:zlib';
import type { NewRecord } from '../../transport.js';
import { AT, ATTRIBUTE, crc32c, MAGIC } from './batch.js';

const GZIP = 1;
/**
 * Records of this mean size are compressed. They are tables of many classes, whose cells mostly repeat, and kafkajs
 * copies a request three times. With small records, compression would cost more time than it saves.
 */
const LARGE_RECORD_BYTES = 16_384;

/** Where records lie before they are compressed. */
let uncompressed = Buffer.alloc(0);

/** What lets a broker fence a batch, and tell a retry from a new one. */
export interface ProducerSequence {
  producerId: string;
  producerEpoch: number;
  sequence: number;
}

export function encodeBatch(
  records: NewRecord[],
  { producerId, producerEpoch, sequence }: ProducerSequence,
): Buffer {
  const sizes = records.map(bodySize);
  const bytes = sizes.reduce((sum, size) => sum + varintSize(size) + size, 0);
  const packed = bytes >= LARGE_RECORD_BYTES * records.length ? compressed(records, sizes, bytes) : undefined;
  const batch = Buffer.allocUnsafe(AT.records + (packed?.length ?? bytes));
  if (packed) packed.copy(batch, AT.records);
  else writeRecords(batch, AT.records, records, sizes);
  const now = BigInt(Date.now());
  // The offset and the leader's epoch are the broker's to set.
  batch.writeBigInt64BE(0n, AT.offset);
  batch.writeInt32BE(-1, AT.leaderEpoch);
  batch.writeInt32BE(batch.length - AT.leaderEpoch, AT.length);
  batch.writeInt8(MAGIC, AT.magic);
  batch.writeInt16BE(ATTRIBUTE.transactional | (packed ? GZIP : 0), AT.attributes);
  batch.writeInt32BE(records.length - 1, AT.lastOffsetDelta);
  batch.writeBigInt64BE(now, AT.firstTimestamp);
  batch.writeBigInt64BE(now, AT.maxTimestamp);
  batch.writeBigInt64BE(BigInt(producerId), AT.producerId);
  batch.writeInt16BE(producerEpoch, AT.producerEpoch);
  batch.writeInt32BE(sequence, AT.sequence);
  batch.writeInt32BE(records.length, AT.count);
  batch.writeUInt32BE(crc32c(batch.subarray(AT.attributes)), AT.crc);
  return batch;
}

/** Undefined unless it is smaller, since the batch was sized for its topic as it is. */
function compressed(records: NewRecord[], sizes: number[], bytes: number): Buffer | undefined {
  if (uncompressed.length < bytes) uncompressed = Buffer.allocUnsafe(2 * bytes);
  writeRecords(uncompressed, 0, records, sizes);
  const packed = gzipSync(uncompressed.subarray(0, bytes), { level: 1 });
  return packed.length < bytes ? packed : undefined;
}

function writeRecords(batch: Buffer, at: number, records: NewRecord[], sizes: number[]): void {
  for (let index = 0; index < records.length; index++) {
    const { key, value } = records[index];
    const headers = headersOf(records[index]);
    at = writeVarint(batch, at, sizes[index]);
    at = batch.writeInt16BE(0, at); // No attributes, and the batch's own timestamp.
    at = writeVarint(batch, at, index);
    at = writeBytes(batch, writeBytes(batch, at, key), value);
    at = writeVarint(batch, at, headers.length / 2);
    for (const text of headers) at = writeBytes(batch, at, text);
  }
}

function bodySize(record: NewRecord, index: number): number {
  const headers = headersOf(record);
  let size = 2 + varintSize(index) + bytesSize(record.key) + bytesSize(record.value);
  for (const text of headers) size += bytesSize(text);
  return size + varintSize(headers.length / 2);
}

/** Names and values, in turn. */
function headersOf({ headers }: NewRecord): Buffer[] {
  return headers ? Object.entries(headers).flatMap((pair) => pair.map((text) => Buffer.from(text))) : [];
}

function bytesSize(bytes: Buffer | null): number {
  return bytes ? varintSize(bytes.length) + bytes.length : varintSize(-1);
}

function writeBytes(batch: Buffer, at: number, bytes: Buffer | null): number {
  if (!bytes) return writeVarint(batch, at, -1);
  const start = writeVarint(batch, at, bytes.length);
  batch.set(bytes, start);
  return start + bytes.length;
}

function zigzag(value: number): number {
  return (value << 1) ^ (value >> 31);
}

function varintSize(value: number): number {
  return Math.ceil((32 - Math.clz32(zigzag(value) | 1)) / 7);
}

function writeVarint(batch: Buffer, at: number, value: number): number {
  let rest = zigzag(value);
  for (; rest > 0x7f; rest >>>= 7) batch[at++] = rest | 0x80;
  batch[at] = rest;
  return at + 1;
}
