import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../src/messages/limits.js';
import { confluentHeader, singleObjectHeader } from '../../src/formats/avro/framing.js';
import { compileSchema } from '../../src/formats/avro/schema.js';
import { allRejections } from '../../src/formats/checks/chunk.js';
import { Decoder } from '../../src/formats/decoder.js';
import { Encoder, MESSAGE_FORMATS, recordKey } from '../../src/formats/encoder.js';
import { rejectedRecord } from '../../src/formats/rejected.js';
import { schemaText } from '../../src/formats/schemas.js';
import { FULL_CHUNK, recordsOut } from './samples.js';

const decoder = new Decoder();
const position = { topic: 'bila.votes', partition: 2, offset: 2 ** 40 };
const recordOf = (name, fields) => ({
  type: 'record',
  name,
  fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
});

describe.each(MESSAGE_FORMATS)('%s', (format) => {
  const encoder = new Encoder(format);

  test('a chunk with every field comes back the same', async () => {
    expect(await decoder.chunk(encoder.chunk(FULL_CHUNK))).toMatchObject({ chunk: FULL_CHUNK, rejected: [] });
  });

  test('a large chunk comes back the same, and a message is not overwritten by the next', async () => {
    const votes = Array.from({ length: 20_000 }, (_, n) => ({ task: `t${n}`, worker: 'é', label: 'x' }));
    const message = encoder.chunk({ project: 'p', votes });
    encoder.chunk(FULL_CHUNK);
    expect((await decoder.chunk(message)).chunk).toEqual({ project: 'p', votes });
  });

  test('every record comes back the same, with a class named __proto__', async () => {
    const records = recordsOut();
    for (const record of records) expect(await decoder.record(encoder.record(record))).toEqual(record);
    const label = await decoder.record(encoder.record(records.find(({ type }) => type === 'label')));
    expect(Object.keys(label.probabilities)).toContain('__proto__');
  });

  test('a chunk is not a record', async () => {
    await expect(decoder.record(encoder.chunk(FULL_CHUNK))).rejects.toThrow('not a label');
  });
});

describe('JSON', () => {
  const decode = (text) => decoder.chunk(Buffer.from(text));

  test('whole numbers too large for a double keep their digits', async () => {
    const { chunk } = await decode(`\ufeff {"votes": [
      {"task": 9007199254740993, "worker": -12345678901234567890123, "label": "1 9007199254740993"},
      {"task": 9007199254740992, "worker": "\\"[", "label": 0, "confidence": 0.12345678901234567890}]}`);
    expect(chunk.votes).toEqual([
      { task: '9007199254740993', worker: '-12345678901234567890123', label: '1 9007199254740993' },
      { task: '9007199254740992', worker: '"[', label: '0', confidence: 0.12345678901234568 },
    ]);
  });

  test.each([
    ['', 'undecodable', /empty/],
    ['{"votes": [', 'undecodable', /not valid JSON/],
    [Buffer.from('{"project": "\xff"}', 'latin1'), 'undecodable', /UTF-8/],
    ['Obj\x01', 'undecodable', /container file/],
    ['['.repeat(LIMITS.nesting + 1), 'limit', /nested/],
    [`{"note": [${'[],'.repeat(1_000_000)}[]]}`, 'limit', /too many values/],
    [' '.repeat(LIMITS.messageBytes + 1), 'limit', /larger than/],
  ])('bad message %# is refused', async (text, reason, message) => {
    const { chunk, rejected } = await decode(text);
    expect(chunk).toBeUndefined();
    expect(rejected).toEqual([{ reason, message: expect.stringMatching(message) }]);
  });
});

describe("a producer's own Avro schema", () => {
  const vote = recordOf('V', {
    label: { type: 'enum', name: 'L', symbols: ['no', 'yes'] },
    tags: { type: 'map', values: 'bytes' },
    worker: 'string',
    task: 'long',
  });
  const text = JSON.stringify(recordOf('C', { batch: 'float', votes: { type: 'array', items: vote } }));
  const type = compileSchema(text);
  const body = type.toBuffer({ batch: 1, votes: [{ label: 'yes', tags: {}, worker: 'w', task: 7 }] });
  const expected = { project: 'default', votes: [{ task: '7', worker: 'w', label: 'yes' }] };
  const framed = (bytes) => Buffer.concat([confluentHeader(9), Buffer.from(bytes)]);
  const withSchema = (schema) => new Decoder({ lookup: async () => JSON.stringify(schema) });

  test('needs a registry', async () => {
    const message = Buffer.concat([singleObjectHeader(type), body]);
    expect((await decoder.chunk(message)).rejected[0].message).toMatch(/fingerprint [0-9a-f]{16}/);
  });

  test('is fetched once, and a registry that is down rejects nothing', async () => {
    const outage = new Error('down');
    const asked = [];
    const lookup = async (id) => (asked.push(id) === 1 ? Promise.reject(outage) : text);
    const registered = new Decoder({ lookup });
    await expect(registered.chunk(framed(body))).rejects.toBe(outage);
    expect((await registered.chunk(framed(body))).chunk).toEqual(expected);
    expect((await registered.chunk(framed(body))).chunk).toEqual(expected);
    expect(asked).toEqual([9, 9]);
  });

  test('may refer to other schemas', async () => {
    const outer = recordOf('C', { batch: 'float', votes: { type: 'array', items: 'V' } });
    const lookup = async () => [JSON.stringify(vote), JSON.stringify(outer)];
    expect((await new Decoder({ lookup }).chunk(framed(body))).chunk).toEqual(expected);
  });

  test.each([
    [undefined, /no schema registry is set/],
    [async () => undefined, /has no Avro schema 9/],
    [async () => 'syntax = "proto3";', /not an Avro schema/],
  ])('that cannot be had is a rejection (%#)', async (lookup, message) => {
    expect((await new Decoder({ lookup }).chunk(framed(body))).rejected[0].message).toMatch(message);
  });

  test('keeps the digits of a 64-bit id, and rejects bad UTF-8 alone', async () => {
    const largest = [0xfe, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x01];
    const bytes = [0, 0, 0, 0, 4, ...[0, 0, 2, 0xff, 2], ...[0, 0, 2, 0x77, ...largest], 0];
    const { chunk, rejected } = await new Decoder({ lookup: async () => text }).chunk(framed(bytes));
    expect(chunk.votes).toEqual([{ task: '9223372036854775807', worker: 'w', label: 'no' }]);
    expect(rejected).toMatchObject([{ index: 0, message: 'worker is not valid UTF-8 text' }]);
  });

  test.each(['float', 'null', recordOf('Empty', {})])('cannot claim a huge list (%#)', async (items) => {
    const schema = recordOf('C', { note: { type: 'array', items } });
    const { rejected } = await withSchema(schema).chunk(framed([0x80, 0x88, 0xde, 0xbe, 0x01]));
    expect(rejected).toMatchObject([{ reason: 'limit' }]);
  });

  test('cannot recurse without end', async () => {
    const schema = recordOf('C', { next: ['null', 'C'] });
    const { rejected } = await withSchema(schema).chunk(framed(Buffer.alloc(100_000, 2)));
    expect(rejected[0].message).toMatch(/nested/);
  });

  test('frames our own output when it has an id', async () => {
    const message = new Encoder('avro', { chunk: 258 }).chunk(FULL_CHUNK);
    expect([...message.subarray(0, 5)]).toEqual([0, 0, 0, 1, 2]);
    const registered = new Decoder({ lookup: async () => schemaText('chunk') });
    expect((await registered.chunk(message)).chunk).toEqual(FULL_CHUNK);
  });
});

describe('rejected records', () => {
  test('hold the item and its place in the original message', async () => {
    const votes = [{ task: 't' }, { task: 't', worker: 'w', label: 'purple' }];
    const message = Buffer.from(JSON.stringify({ project: 'p', votes }));
    const checked = await decoder.chunk(message);
    const records = allRejections(checked, [
      { reason: 'unknown_class', message: '', list: 'votes', index: 0 },
    ]).map((rejection) => rejectedRecord(rejection, checked, message, position));
    expect(records.map(({ payload }) => JSON.parse(payload))).toEqual(votes);
    expect(recordKey(records[1])).toBe('["rejected","p","bila.votes/2/1099511627776/votes/1"]');
  });

  test('cut text between characters, and hold other bytes as base64', () => {
    const of = (message) =>
      rejectedRecord({ reason: 'undecodable', message: '' }, undefined, message, position);
    expect(of(Buffer.from('€'.repeat(1000)))).toMatchObject({ payload: '€'.repeat(341), truncated: true });
    expect(of(Buffer.from([255, 1]))).toMatchObject({
      payload: '/wE=',
      payloadEncoding: 'base64',
      truncated: false,
    });
  });
});

test('a key is [type, project, id]', () => {
  expect(recordKey({ type: 'label', project: 'p', task: 't"' })).toBe('["label","p","t\\""]');
});
