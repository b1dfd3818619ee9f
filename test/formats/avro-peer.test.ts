import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Decoder } from '../../src/formats/decoder.js';
import { Encoder } from '../../src/formats/encoder.js';
import { lacks } from '../support/needs.js';
import { runPython } from '../support/python.js';
import { FULL_CHUNK, recordsOut, withoutNullFields } from './samples.js';

test.skipIf(lacks('python'))('fastavro reads what we write, and we read what it writes', async () => {
  const encoder = new Encoder('avro');
  const records = recordsOut();
  const wireChunk = { ...FULL_CHUNK, settings: JSON.stringify(FULL_CHUNK.settings) };
  const work = {
    read: [encoder.chunk(FULL_CHUNK), ...records.map((record) => encoder.record(record))].map((message) =>
      message.toString('hex'),
    ),
    write: [wireChunk, {}],
  };
  const args = ['avro-peer.py', '../../config'].map((path) => join(import.meta.dirname, path));
  const { read, written } = JSON.parse(await runPython(args, { input: JSON.stringify(work) }));

  expect(read[0]).toMatchObject(wireChunk);
  expect(read.slice(1).map(withoutNullFields)).toEqual(records);
  const decoded = await Promise.all(written.map((hex) => new Decoder().chunk(Buffer.from(hex, 'hex'))));
  expect(decoded.map(({ chunk }) => chunk)).toEqual([FULL_CHUNK, { project: 'default' }]);
});
