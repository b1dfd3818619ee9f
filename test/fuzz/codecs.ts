import { ok } from 'node:assert';
import { gzipSync } from 'node:zlib';
import lz4 from 'lz4js';
import snappy from 'snappyjs';
import { decompress } from '../../src/kafka/client/codecs/decompress.js';
import samples from '../kafka/client/compressed-samples.json' with { type: 'json' };

const LIMIT = 1 << 20;
const TEXT = Buffer.from('{"task": "t", "worker": "w", "label": "yes"}'.repeat(9));
const JAVA_SNAPPY = Buffer.from('82534e41505059000000000100000001', 'hex');

/** The first byte picks the codec. */
export function seeds(): Buffer[] {
  const raw = snappy.compress(TEXT);
  const compressed = [
    [1, gzipSync(TEXT)],
    [2, raw],
    [2, Buffer.concat([JAVA_SNAPPY, Buffer.of(0, 0, 0, raw.length), raw])],
    [3, lz4.compress(TEXT)],
    ...Object.entries(samples).map(([tool, text]) => [
      tool.startsWith('lz4') ? 3 : 4,
      Buffer.from(text, 'base64'),
    ]),
  ];
  return compressed.map(([codec, bytes]) => Buffer.concat([Buffer.of(codec), bytes]));
}

/** A codec refuses its input or stays within the limit, and never shows memory that it did not write. */
export function fuzz(bytes: Buffer): void {
  const attempt = () => {
    try {
      return decompress(bytes[0] % 5, bytes.subarray(1), LIMIT);
    } catch (error) {
      // The reader takes such an error for the machine's, and would meet the batch again at every start.
      ok(!/allocat|insufficient memory/i.test(error.message), error);
      return undefined;
    }
  };
  const [first, second] = [attempt(), attempt()];
  ok(!first || (first.length <= LIMIT && first.equals(second)));
}
