import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import lz4 from 'lz4js';
import snappy from 'snappyjs';
import { describe, expect, it } from 'vitest';
import { decompress } from '../../../src/kafka/client/codecs/decompress.js';
import { TooBigError } from '../../../src/kafka/client/codecs/output.js';
import { OVERRUNNING_ZSTD } from '../../fuzz/found.js';

const [GZIP, SNAPPY, LZ4, ZSTD] = [1, 2, 3, 4];
const LIMIT = 1 << 20;

/** This text, as the reference command-line tools compressed it. */
const TEXT = Array.from({ length: 60 }, (_, i) =>
  JSON.stringify({ task: `t${(i * 7) % 31}`, worker: `w${(i * i) % 13}`, label: i % 3 ? 'yes' : 'no' }),
).join('\n');
const SAMPLES = Object.entries<string>(
  JSON.parse(readFileSync(new URL('compressed-samples.json', import.meta.url), 'utf8')),
).map(([tool, base64]) => ({
  tool,
  codec: tool.startsWith('lz4') ? LZ4 : ZSTD,
  bytes: Buffer.from(base64, 'base64'),
}));

function xerial(bytes: Buffer) {
  const parts = [Buffer.from('82534e41505059000000000100000001', 'hex')];
  for (let at = 0; at < bytes.length; at += 1000) {
    const block = snappy.compress(bytes.subarray(at, at + 1000));
    const length = Buffer.alloc(4);
    length.writeUInt32BE(block.length);
    parts.push(length, block);
  }
  return Buffer.concat(parts);
}

/** A zstd frame that asks for a window of 1 GiB, and whose blocks each repeat one byte. */
function zstdRuns(blocks: number, length: number) {
  const body = Buffer.alloc(4 * blocks);
  for (let i = 0; i < blocks; i++) body.writeUIntLE((length << 3) | 2 | Number(i === blocks - 1), 4 * i, 3);
  return Buffer.concat([Buffer.from('28b52ffd00a0', 'hex'), body]);
}

const WRITERS = [
  { name: 'gzip', codec: GZIP, compress: (bytes: Buffer) => gzipSync(bytes) },
  { name: 'raw snappy', codec: SNAPPY, compress: (bytes: Buffer) => snappy.compress(bytes) },
  { name: 'framed snappy', codec: SNAPPY, compress: xerial },
  { name: 'lz4', codec: LZ4, compress: (bytes: Buffer) => Buffer.from(lz4.compress(bytes)) },
];

const repetitive = fc
  .array(fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 400, size: 'max' }), fc.nat(40)), { minLength: 1 })
  .map((runs) => Buffer.concat(runs.flatMap(([bytes, times]) => Array(times + 1).fill(bytes))));

describe.each(WRITERS)('$name', ({ codec, compress }) => {
  it('gives back what another library compressed', () => {
    const restores = (bytes: Buffer) => decompress(codec, compress(bytes), LIMIT).equals(bytes);
    fc.assert(fc.property(repetitive, restores), { seed: 1 });
  });

  it('takes exactly the limit, and no more', () => {
    expect(decompress(codec, compress(Buffer.alloc(LIMIT)), LIMIT)).toHaveLength(LIMIT);
    expect(() => decompress(codec, compress(Buffer.alloc(LIMIT + 1)), LIMIT)).toThrow(TooBigError);
  });
});

it.each(SAMPLES)('reads one frame of $tool, and two in a row', ({ codec, bytes }) => {
  expect(decompress(codec, bytes, LIMIT).toString()).toBe(TEXT);
  expect(decompress(codec, Buffer.concat([bytes, bytes]), LIMIT).toString()).toBe(TEXT + TEXT);
});

it('stops a zstd frame of 30 GB at the limit', () => {
  expect(decompress(ZSTD, zstdRuns(8, 1 << 17), LIMIT)).toHaveLength(LIMIT);
  expect(() => decompress(ZSTD, zstdRuns(250_000, 1 << 17), LIMIT)).toThrow(TooBigError);
});

it('refuses a zstd frame whose tiny blocks would each shift a huge window', () => {
  expect(() => decompress(ZSTD, zstdRuns(250_000, 1), 64 * LIMIT)).toThrow(/too many zstd blocks/);
});

it('refuses a snappy literal whose length would overflow and move backwards', () => {
  expect(() => decompress(SNAPPY, Buffer.from('05fcfaffffff00', 'hex'), LIMIT)).toThrow(/past the end/);
});

it('ends on damaged and truncated input, within the limit', () => {
  const valid = [
    ...SAMPLES,
    ...WRITERS.map(({ codec, compress }) => ({ codec, bytes: compress(Buffer.from(TEXT)) })),
  ];
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
  let refused = 0;
  const staysBounded = ({ codec, bytes }, changes: number[][], cut: number | null) => {
    const damaged = Buffer.from(bytes.subarray(0, cut === null ? undefined : cut % bytes.length));
    for (const [at, byte] of changes) damaged[at % damaged.length] = byte;
    try {
      return decompress(codec, damaged, LIMIT).length <= LIMIT;
    } catch (error) {
      refused++;
      return error instanceof Error;
    }
  };
  const cuts = fc.option(fc.nat(), { freq: 2 });
  fc.assert(fc.property(fc.constantFrom(...valid), edits, cuts, staysBounded), { seed: 2, numRuns: 3000 });
  expect(refused).toBeGreaterThan(1500);
});

it('refuses at once a zstd block whose matches overrun it, which the fuzzer found', () => {
  expect(() => decompress(ZSTD, OVERRUNNING_ZSTD, LIMIT)).toThrow('overruns');
});
