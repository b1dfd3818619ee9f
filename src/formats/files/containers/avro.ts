import { inflateRawSync } from 'node:zlib';
import avro from 'avsc';
import { decompressSnappy } from 'hyparquet-compressors';
import { Cursor } from '../../avro/cursor.js';
import { nextValue } from '../../avro/read-value.js';
import { compileWriterSchema } from '../../avro/schema.js';
import { Decompress } from '../../codecs/fzstd.js';
import type { Reading } from '../../reading/reading.js';
import type { FileReport } from '../file-report.js';
import { readRecords, type RecordGroup } from './records.js';
import { MOST_UNPACKED, tooLarge } from './unpacked-size.js';

const SYNC = { type: 'fixed', name: 'Sync', size: 16 } as const;
const HEADER = avro.Type.forSchema({
  type: 'record',
  name: 'Header',
  fields: [
    { name: 'magic', type: { type: 'fixed', name: 'Magic', size: 4 } },
    { name: 'meta', type: { type: 'map', values: 'bytes' } },
    { name: 'sync', type: SYNC },
  ],
});
const BLOCK = avro.Type.forSchema({
  type: 'record',
  name: 'Block',
  fields: [
    { name: 'count', type: 'long' },
    { name: 'data', type: 'bytes' },
    { name: 'sync', type: SYNC },
  ],
});

/** Each gives undefined for a block that unpacks past the limit. */
const CODECS = new Map<string, (data: Buffer) => Uint8Array | undefined>([
  ['null', (data) => data],
  ['deflate', inflated],
  ['snappy', unsnapped],
  ['zstandard', unzstd],
]);

/** An Avro object container file, block by block. avsc's own stream would not say that a file is cut short. */
export function readAvro(blocks: AsyncIterable<Buffer>, reading: Reading): AsyncGenerator<void> {
  return readRecords(recordBlocks(blocks, reading.report), 'Avro', reading);
}

async function* recordBlocks(blocks: AsyncIterable<Buffer>, report: FileReport): AsyncGenerator<RecordGroup> {
  let readBlock: ((block: Block) => unknown[]) | undefined;
  let rest: Buffer[] = [];
  let [held, tried] = [0, 0];
  function* whole(): Generator<RecordGroup> {
    let bytes = Buffer.concat(rest);
    for (;;) {
      const { value, offset } = decoded(readBlock ? BLOCK : HEADER, bytes);
      if (offset < 0) break;
      if (readBlock) yield { records: readBlock(value as Block) };
      else readBlock = blockReader(value as FileHeader, report);
      bytes = bytes.subarray(offset);
    }
    rest = [bytes];
    held = tried = bytes.length;
  }
  for await (const bytes of blocks) {
    rest.push(bytes);
    held += bytes.length;
    // A large block is tried again only once twice as much has come, so that it is not copied over and over.
    if (held >= 2 * tried) yield* whole();
    if (tried > MOST_UNPACKED) throw tooLarge('a block', report);
  }
  yield* whole();
  if (held > 0) throw new Error('it is cut short');
}

/** The offset is negative if the bytes ran out. */
function decoded(type: avro.Type, bytes: Buffer): { value: unknown; offset: number } {
  return type.decode(bytes);
}

interface FileHeader {
  meta: Record<string, Buffer | undefined>;
  sync: Buffer;
}

interface Block {
  count: number;
  data: Buffer;
  sync: Buffer;
}

function blockReader({ meta, sync }: FileHeader, report: FileReport): (block: Block) => unknown[] {
  const codec = meta['avro.codec']?.toString() ?? 'null';
  const unpack = CODECS.get(codec);
  if (!unpack) throw new Error(`its codec is ${codec}, and not one of ${[...CODECS.keys()].join(', ')}`);
  const type = compileWriterSchema([String(meta['avro.schema'])]);
  return (block) => {
    if (!block.sync.equals(sync)) throw new Error('a block is damaged');
    const unpacked = unpack(block.data);
    if (!unpacked) throw tooLarge('a block', report);
    const data = Buffer.from(unpacked.buffer, unpacked.byteOffset, unpacked.length);
    if (block.count > data.length) throw new Error('a block is damaged');
    const cursor = new Cursor(data, 0);
    return Array.from({ length: block.count }, () => nextValue(type, cursor));
  };
}

function inflated(data: Buffer): Uint8Array | undefined {
  try {
    return inflateRawSync(data, { maxOutputLength: MOST_UNPACKED });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') return undefined;
    throw error;
  }
}

/** Snappy starts with the unpacked length, and Avro adds a checksum at the end. */
function unsnapped(data: Buffer): Uint8Array | undefined {
  let length = 0;
  for (let at = 0; at === 0 || data[at - 1] >= 0x80; at++) length += (data[at] & 0x7f) * 128 ** at;
  return length <= MOST_UNPACKED ? decompressSnappy(data.subarray(0, -4), length) : undefined;
}

function unzstd(data: Buffer): Uint8Array | undefined {
  const parts: Uint8Array[] = [];
  let length = 0;
  const stream = new Decompress(
    (part) => void ((length += part.length) <= MOST_UNPACKED && parts.push(part)),
  );
  for (let at = 0; at < data.length && length <= MOST_UNPACKED; at += 1024) {
    stream.push(data.subarray(at, at + 1024), at + 1024 >= data.length);
  }
  return length <= MOST_UNPACKED ? Buffer.concat(parts) : undefined;
}
