// What ordinary producers send: a vote a record, lists, envelopes, and their own registered schemas.
import avro from 'avsc';
import { describe, expect, test } from 'vitest';
import { confluentHeader } from '../../src/formats/avro/framing.js';
import { allRejections } from '../../src/formats/checks/chunk.js';
import { Decoder } from '../../src/formats/decoder.js';
import { partsOf } from '../../src/formats/stream/check-message.js';

const VOTE = { task: 't', worker: 'w', label: 'cat' };
const GONE = { task: 't', worker: 'w', retract: true };
const NOON = Date.UTC(2025, 0, 1, 12);
const json = (value, options?) => new Decoder(options).chunk(Buffer.from(JSON.stringify(value)));
const chunksOf = (checked) => partsOf(checked).map(({ chunk }) => chunk);
const debezium = (op, before, after) => ({ before, after, op, source: { table: 'votes' }, ts_ms: NOON });

describe('a vote as a message', () => {
  test.each([
    ['with our names', VOTE, VOTE],
    ['with the names of columns', { id: 9, item_id: 't', Annotator: 'w', answer: 'cat', score: 3 }, VOTE],
    ['that has a label, whatever else it has', { ...VOTE, answer: 'dog', task_id: 4, notes: 'x' }, VOTE],
    ['with flags as numbers', { ...GONE, label: null, retract: 1, abstain: 0 }, GONE],
    ['that is marked as retracted', { task: 't', worker: 'w', answer: 'cat', retracted: true }, GONE],
    [
      'that abstains',
      { task: 't', worker: 'w', abstain: true, score: 3 },
      { task: 't', worker: 'w', abstain: true },
    ],
    ['that is a number', { task: 't', worker: 'w', value: 3 }, { task: 't', worker: 'w', value: 3 }],
    ['with its label as its value', { task: 't', worker: 'w', value: 'cat' }, VOTE],
    ['in microseconds', { ...VOTE, timestamp: NOON * 1000 }, { ...VOTE, time: NOON }],
    ["in Connect's envelope", { schema: { type: 'struct' }, payload: VOTE }, VOTE],
    ['in an envelope with no schema', { schema: null, payload: VOTE }, VOTE],
    ['that Debezium saw inserted', debezium('c', null, VOTE), VOTE],
    ['in a snapshot', { schema: {}, payload: debezium('r', null, VOTE) }, VOTE],
    ['that was updated', debezium('u', { ...VOTE, label: 'dog' }, VOTE), VOTE],
    [
      'that was updated, with only its key before',
      debezium('u', { id: 1, task: '', worker: '', label: '' }, VOTE),
      VOTE,
    ],
    ['that was deleted', debezium('d', VOTE, null), GONE],
    ['that was deleted, and flattened', { ...VOTE, __deleted: 'true' }, GONE],
    ['that was not deleted', { ...VOTE, __deleted: 'false' }, VOTE],
  ])('%s counts', async (_, message, vote) => {
    const { chunk, rejected, warning } = await json(message);
    expect([chunk, rejected, warning]).toEqual([{ project: 'default', votes: [vote] }, [], undefined]);
  });

  test.each([
    [{ item: 'a', image: 'b', worker: 'w', label: 'x' }, '"item" and "image" could each be the task'],
    [{ id: 1, task_id: null, worker: 'w', label: 'x' }, 'task is missing'],
    [{ ...VOTE, delete: true }, 'a vote and not a chunk'],
    [debezium('d', { id: 1, task: null, worker: null, label: null }, null), 'REPLICA IDENTITY FULL'],
    [debezium('d', { id: 1, task: 0, worker: 0, label: '' }, null), 'REPLICA IDENTITY FULL'],
    [debezium('t', null, null), 'operation "t"'],
    ['cat', 'a chunk, a vote or a list'],
  ])('%j is refused whole', async (message, why) => {
    expect(await json(message)).toMatchObject({
      chunk: undefined,
      rejected: [{ reason: 'invalid', message: expect.stringContaining(why) }],
    });
  });

  test('that an update moves is retracted where it was', async () => {
    const moved = debezium('u', { ...VOTE, project: 'a' }, { ...VOTE, project: 'b' });
    expect(chunksOf(await json(moved))).toEqual([
      { project: 'a', votes: [GONE] },
      { project: 'b', votes: [VOTE] },
    ]);
  });

  test("has Connect's decimals read by their schema", async () => {
    const name = 'org.apache.kafka.connect.data.Decimal';
    const row = { fields: [{ field: 'confidence', type: 'bytes', name, parameters: { scale: '3' } }] };
    const payload = debezium('c', null, { ...VOTE, confidence: Buffer.of(3, 107).toString('base64') });
    const { chunk } = await json({ schema: { fields: [{ field: 'after', ...row }] }, payload });
    expect(chunk.votes).toEqual([{ ...VOTE, confidence: 0.875 }]);
  });

  test('is nothing if it is a tombstone in an envelope', async () => {
    expect(await json({ schema: null, payload: null })).toMatchObject({ chunk: undefined, rejected: [] });
  });

  test('of a list goes to its own project, and is rejected at its own place', async () => {
    const parts = partsOf(await json([{ ...VOTE, project: 'a' }, 7, VOTE, { ...GONE, project: 'a' }, VOTE]));
    expect(parts.map(({ chunk }) => chunk)).toEqual([
      { project: 'a', votes: [VOTE, GONE] },
      { project: 'default', votes: [VOTE, VOTE] },
    ]);
    const second = [{ reason: 'unknown_class', message: '', list: 'votes', index: 1 }] as const;
    expect(parts.map((part) => allRejections(part, second).map(({ index }) => index))).toEqual([[1, 3], [4]]);
  });
});

describe('a project in the wrong place', () => {
  const misplaced = [
    [{ project_id: 'a', votes: [VOTE] }, '"project_id"'],
    [{ projectId: 7, votes: [VOTE] }, '"projectId"'],
    [{ votes: [VOTE, { ...VOTE, project: 'a' }] }, 'inside the votes'],
    [{ votes: [{ ...VOTE, project_id: 'a' }] }, '"project_id"'],
    [{ ...VOTE, projectName: 'a' }, '"projectName"'],
  ];

  test.each(misplaced)('%j counts in the default project, with a warning', async (message, text) => {
    expect(await json(message)).toMatchObject({
      chunk: { project: 'default' },
      warning: expect.stringContaining(text),
    });
  });

  test.each(misplaced)('%j is refused where a project is required', async (message) => {
    const { chunk, rejected } = await json(message, { requireProject: true });
    expect([chunk, rejected[0].message]).toEqual([undefined, expect.stringContaining('--require-project')]);
  });

  test('is no matter beside the right one', async () => {
    const checked = await json(
      { project: 7, project_id: 1, votes: [{ ...VOTE, project: 7 }] },
      { requireProject: true },
    );
    expect([checked.chunk.project, checked.warning]).toEqual(['7', undefined]);
  });
});

describe('a registered schema', () => {
  const recordOf = (name, fields) => ({
    type: 'record',
    name,
    fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
  });
  const strings = { task: 'string', worker: 'string', label: 'string' };
  const bodyOf = (schema, value) => avro.Type.forSchema(schema).toBuffer(value);
  const read = (schema, value, text = JSON.stringify(schema)) =>
    new Decoder({ lookup: async () => text }).chunk(
      Buffer.concat([confluentHeader(1), bodyOf(schema, value)]),
    );

  test('may have the defaults that Java allows', async () => {
    const schema = recordOf('V', { ...strings, segment: ['string', 'null'], serial: 'long' });
    const text = JSON.stringify(schema)
      .replace('["string","null"]', '$&,"default":null')
      .replace('"long"', '$&,"default":9223372036854775807');
    expect((await read(schema, { ...VOTE, segment: null, serial: 1 }, text)).chunk.votes).toEqual([VOTE]);
  });

  test.each([
    ['time', { type: 'long', logicalType: 'timestamp-micros' }, NOON * 1000, NOON],
    ['time', ['null', { type: 'long', logicalType: 'local-timestamp-nanos' }], 5e15, 5e9],
    ['time', { type: 'int', logicalType: 'date' }, 2, 2 * 86_400_000],
    ['time', { type: 'long', logicalType: 'unheard-of' }, 5, 5],
    ['confidence', { type: 'bytes', logicalType: 'decimal', precision: 3, scale: 2 }, Buffer.of(5), 0.05],
    [
      'task',
      { type: 'fixed', name: 'D', size: 2, logicalType: 'decimal', precision: 4 },
      Buffer.of(255, 0),
      '-256',
    ],
    [
      'task',
      { type: 'fixed', name: 'U', size: 16, logicalType: 'uuid' },
      Buffer.alloc(16, 0xab),
      'abababab-abab-abab-abab-abababababab',
    ],
    ['task', { type: 'long', logicalType: 'timestamp-micros' }, 1234, '1234'],
  ])('has its logical types applied: %s as %j', async (field, type, value, expected) => {
    const items = recordOf('V', { ...strings, [field]: type, weight: 'long' });
    const schema = recordOf('C', { votes: { type: 'array', items } });
    const { chunk } = await read(schema, { votes: [{ ...VOTE, [field]: value, weight: 1 }] });
    expect(chunk.votes).toEqual([{ ...VOTE, [field]: expected }]);
  });

  test('may have fields that are nearly ours', async () => {
    const votes = { type: 'array', items: recordOf('V', strings) };
    const schema = recordOf('C', { votes, notes: 'string', deleted: 'boolean' });
    const { chunk } = await read(schema, { votes: [VOTE], notes: 'x', deleted: true });
    expect(chunk).toEqual({ project: 'default', votes: [VOTE] });
  });

  test("may be Debezium's, and a null task is not filled from another column", async () => {
    const row = recordOf('Row', { id: 'long', ...strings, task: ['null', 'string'] });
    const schema = recordOf('Envelope', { before: ['null', row], after: ['null', 'Row'], op: 'string' });
    const deleted = await read(schema, { before: { id: 1, ...VOTE }, after: null, op: 'd' });
    expect(deleted.chunk.votes).toEqual([GONE]);
    const nameless = await read(schema, { before: null, after: { id: 1, ...VOTE, task: null }, op: 'c' });
    expect(nameless.rejected).toMatchObject([{ message: 'task is missing' }]);
  });

  test('may be a JSON Schema, which needs no registry', async () => {
    const body = Buffer.from(JSON.stringify({ votes: [VOTE], notes: 'x' }));
    expect((await new Decoder().chunk(Buffer.concat([confluentHeader(3), body]))).chunk.votes).toEqual([
      VOTE,
    ]);
  });

  test('may be named by its GUID', async () => {
    const schema = recordOf('V', strings);
    const lookup = async (id) =>
      id === '07070707-0707-0707-0707-070707070707' ? JSON.stringify(schema) : undefined;
    const message = Buffer.concat([Buffer.of(1), Buffer.alloc(16, 7), bodyOf(schema, VOTE)]);
    expect((await new Decoder({ lookup }).chunk(message)).chunk.votes).toEqual([VOTE]);
  });
});
