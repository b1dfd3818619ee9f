import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import avro from 'avsc';
import { strToU8, unzipSync, Zip, ZipDeflate, zipSync } from 'fflate';
import { parquetWriteBuffer } from 'hyparquet-writer';
import snappy from 'snappyjs';
import { describe, expect, test } from 'vitest';
import { OVERRUNNING_ZSTD } from '../../fuzz/found.js';
import { fixture, readWith, refusal } from '../read.js';
import { ANSWERS, byVote, byWorker, panel, ROWS, TASKS } from './panel.js';

const BIG_IDS = ROWS.map((row) => 2n ** 60n + BigInt(row));
const parquet = (columns, options = {}) =>
  new Uint8Array(
    parquetWriteBuffer({
      columnData: Object.entries(columns).map(([name, data]) => ({ name, data })),
      rowGroupSize: 4,
      ...options,
    }),
  );

describe('Parquet', () => {
  const long = parquet({
    task: byVote(({ at }) => BIG_IDS[at]),
    worker: byVote(({ worker }) => worker),
    label: byVote(({ label }) => label),
  });

  test('keeps large ids exact, over several row groups, gzipped or not', async () => {
    for (const bytes of [long, gzipSync(long)])
      expect((await readWith(bytes)).said.sort()).toEqual(panel(BIG_IDS));
  });

  test('has the layouts of any table', async () => {
    const wide = parquet(Object.fromEntries(byWorker(({ worker, labels }) => [worker, labels])));
    expect((await readWith(wide)).said.sort()).toEqual(panel(ROWS));
  });

  test('is read with zstd, and refused at once if a block overruns its size', async () => {
    const columns = Object.fromEntries(byWorker(({ worker, labels }) => [worker, labels]));
    const packed = (ZSTD) => parquet(columns, { codec: 'ZSTD', compressors: { ZSTD } });
    // A frame of one raw block.
    const stored = (page) => {
      const head = Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, 0, 0, 0, 0]);
      head.writeUIntLE((page.length << 3) | 1, 6, 3);
      return Buffer.concat([head, page]);
    };
    expect((await readWith(packed(stored))).said.sort()).toEqual(panel(ROWS));
    expect((await refusal(packed(() => OVERRUNNING_ZSTD))).message).toContain('overruns');
  });

  test('that is cut short is refused', async () => {
    expect((await refusal(long.subarray(0, -20))).message).toContain('not a readable Parquet file');
  });
});

describe('an Avro container', () => {
  const schema = {
    type: 'record',
    name: 'Row',
    fields: [
      { name: 'task', type: 'string' },
      { name: 'worker', type: ['int', 'string'] },
      { name: 'label', type: ['null', { type: 'enum', name: 'Tree', symbols: ['oak', 'elm'] }] },
      { name: 'time', type: { type: 'long', logicalType: 'timestamp-micros' } },
    ],
  };
  const codecs = {
    ...avro.streams.BlockEncoder.getDefaultCodecs(),
    snappy: (data, done) => done(null, Buffer.concat([snappy.compress(data), Buffer.alloc(4)])),
    xz: (data, done) => done(null, data),
  };
  const container = (codec) => {
    const encoder = new avro.streams.BlockEncoder(schema, { codec, codecs, blockSize: 64 });
    for (const vote of byVote((vote) => vote)) encoder.write({ ...vote, time: 1_700_000_000_000_000 });
    return buffer(encoder.end());
  };

  test.each(['null', 'deflate', 'snappy'])('is read with the codec %s', async (codec) => {
    const { said, votes } = await readWith(await container(codec));
    expect([said.sort(), votes[0].time]).toEqual([panel(), 1_700_000_000_000]);
  });

  test('keeps apart ids that are long decimals, or bad UTF-8', async () => {
    const fields = [
      { name: 'task', type: { type: 'bytes', logicalType: 'decimal', precision: 30, scale: 1 } },
      ...['worker', 'label'].map((name) => ({ name, type: 'string' })),
    ];
    const encoder = new avro.streams.BlockEncoder({ ...schema, fields });
    for (const last of [0xfe, 0xff])
      encoder.write({
        task: Buffer.from([1, 0, 0, 0, 0, 0, 0, 0, 0, last]),
        worker: `w${last}`,
        label: 'oak',
      });
    const bytes = await buffer(encoder.end());
    for (const last of [0xfe, 0xff])
      bytes.fill(last, bytes.indexOf(`w${last}`), bytes.indexOf(`w${last}`) + 4);
    expect((await readWith(bytes)).said).toEqual([
      '472236648286964521395.0|fefefefe|oak',
      '472236648286964521395.1|ffffffff|oak',
    ]);
  });

  test('is refused if it is cut short, or has another codec', async () => {
    expect((await refusal((await container('null')).subarray(0, -3))).message).toContain('cut short');
    expect((await refusal(await container('xz'))).message).toContain('its codec is xz');
  });
});

describe('a workbook', () => {
  const PARTS = unzipSync(readFileSync(fixture('votes.xlsx')));
  const SHEETS = Object.keys(PARTS)
    .filter((name) => /worksheets\/\w+\.xml$/.test(name))
    .sort();
  const sheetOf = (rows) => strToU8(`<worksheet><sheetData>${rows}</sheetData></worksheet>`);
  const rowOf = (cells, row) =>
    `<row r="${row + 1}">${cells.map((text, at) => `<c r="${'AB'[at]}${row + 1}" t="inlineStr"><is><t>${text}</t></is></c>`).join('')}</row>`;

  test('may have a sheet for each worker', async () => {
    const sheets = SHEETS.map((name, place) => [
      name,
      sheetOf([['id', 'label'], ...TASKS.map((task, at) => [task, ANSWERS[at][place]])].map(rowOf).join('')),
    ]);
    expect((await readWith(zipSync({ ...PARTS, ...Object.fromEntries(sheets) }))).said.sort()).toEqual(
      panel(TASKS, ['Read me', 'Votes', 'Gold']),
    );
  });

  test('that unpacks very large is refused, even if its index says otherwise', async () => {
    const blocks = [];
    const zip = new Zip((_, block) => blocks.push(block));
    const part = new ZipDeflate(SHEETS[0], { level: 1 });
    zip.add(part);
    const spaces = new Uint8Array(1 << 20).fill(32);
    for (let megabytes = 0; megabytes <= 200; megabytes++) part.push(spaces, megabytes === 200);
    zip.end();
    const bytes = Buffer.concat(blocks);
    expect((await refusal(bytes)).message).toContain('more than the limit of 200 MB');
    bytes.writeUInt32LE(100, bytes.lastIndexOf('PK\x01\x02') + 24);
    expect((await refusal(bytes)).message).toContain('more than the limit of 200 MB');
  });

  test('with one cell very far out is refused', async () => {
    const far = sheetOf('<row r="1000000"><c r="XFD1000000"><v>1</v></c></row>');
    expect((await refusal(zipSync({ ...PARTS, [SHEETS[0]]: far }))).message).toContain(
      'limit of 30 million cells',
    );
  });
});
