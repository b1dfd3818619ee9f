// fzstd allocates the window that a frame asks for, up to 2 GB, and shifts all of it after every block.
// So each frame (RFC 8878) is measured first, and handed over with no larger a window than it can fill.
import { Decompress } from '../../../formats/codecs/fzstd.js';
import { Output, TooBigError } from './output.js';

const MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a5;
const SINGLE_SEGMENT = 0x20;
const CHECKSUM = 0x04;
const BLOCK_LOG = 17;
const RUN_BLOCK = 1;

/** Bytes shifted for one batch, a few seconds' work. 64 MiB in full blocks and an 8 MiB window takes a quarter. */
const MAX_SHIFTED = 2 ** 34;

interface Frame {
  window: number;
  blocks: Buffer;
  blockCount: number;
}

export function unzstd(input: Buffer, limit: number): Buffer {
  const output = new Output(limit);
  let shifted = 0;
  for (const { window, blocks, blockCount } of frames(input)) {
    const reach = Math.min(window, limit, blockCount * 2 ** BLOCK_LOG);
    const windowLog = Math.max(BLOCK_LOG, Math.ceil(Math.log2(reach)));
    shifted += blockCount * 2 ** windowLog;
    if (shifted > MAX_SHIFTED)
      throw new TooBigError('it has too many zstd blocks for the size of its window');
    const header = Buffer.from([0, 0, 0, 0, 0, (windowLog - 10) << 3]);
    header.writeUInt32LE(MAGIC);
    const stream = new Decompress((block) => output.literal(block, 0, block.length));
    stream.push(Buffer.concat([header, blocks]), true);
  }
  return output.finish();
}

function* frames(input: Buffer): Generator<Frame> {
  for (let at = 0; at < input.length;) {
    const magic = input.readUInt32LE(at);
    if (magic >>> 4 === SKIPPABLE_MAGIC) {
      at += 8 + input.readUInt32LE(at + 4);
      continue;
    }
    if (magic !== MAGIC) throw new Error('not a zstd frame');
    const flags = input.readUInt8(at + 4);
    at += 5;
    let window = Infinity;
    if (!(flags & SINGLE_SEGMENT)) {
      const descriptor = input.readUInt8(at++);
      window = 2 ** (10 + (descriptor >> 3)) * (1 + (descriptor & 7) / 8);
    }
    const dictionaryIdBytes = [0, 1, 2, 4][flags & 3];
    const contentSizeBytes = [flags & SINGLE_SEGMENT ? 1 : 0, 2, 4, 8][flags >> 6];
    const start = (at += dictionaryIdBytes + contentSizeBytes);
    let blockCount = 0;
    for (let header = 0; !(header & 1); blockCount++) {
      header = input.readUIntLE(at, 3);
      at += 3 + (((header >> 1) & 3) === RUN_BLOCK ? 1 : header >> 3);
    }
    yield { window, blocks: input.subarray(start, at), blockCount };
    if (flags & CHECKSUM) at += 4;
  }
}
