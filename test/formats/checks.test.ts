import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../src/messages/limits.js';
import { MemoryStore } from '../../src/store/memory-store.js';
import { Projects } from '../../src/engine/projects.js';
import { checkChunk } from '../../src/formats/checks/chunk.js';
import { Decoder } from '../../src/formats/decoder.js';
import { Encoder, MESSAGE_FORMATS } from '../../src/formats/encoder.js';
import { rejectedRecord } from '../../src/formats/rejected.js';
import { FULL_CHUNK } from './samples.js';

const GOOD = { task: 't', worker: 'w', label: 'x' };

describe('a vote', () => {
  test('takes numbers and booleans as text, and drops fields of its own', () => {
    const { chunk } = checkChunk({
      votes: [
        { task: 0, worker: 7n, label: false },
        { ...GOOD, note: 1 },
      ],
    });
    expect(chunk).toEqual({ project: 'default', votes: [{ task: '0', worker: '7', label: 'false' }, GOOD] });
  });

  test.each([
    [{ task: '' }, 'invalid', 'task is empty'],
    [{ worker: null }, 'invalid', 'worker is missing'],
    [{ label: ['x'] }, 'invalid', 'label must be a string'],
    [{ task: '\ud800' }, 'invalid', 'not valid Unicode'],
    [{ task: 2 ** 60 }, 'invalid', 'too large to be exact'],
    [{ abstain: true }, 'invalid', 'exactly one of'],
    [{ retract: 'yes' }, 'invalid', 'true or false'],
    [{ confidence: 1.5 }, 'invalid', 'from 0 to 1, not 1.5'],
    [{ time: '1/2/2024' }, 'invalid', 'ISO 8601'],
    [{ task: 'é'.repeat(LIMITS.idBytes / 2 + 1) }, 'limit', 'task is longer'],
    [{ label: 'x'.repeat(LIMITS.nameBytes + 1) }, 'limit', 'label is longer'],
  ])('that is bad is rejected alone (%#)', (fields, reason, message) => {
    const { chunk, rejected } = checkChunk({ votes: [GOOD, { ...GOOD, ...fields }, GOOD] });
    expect(chunk.votes).toEqual([GOOD, GOOD]);
    expect(rejected).toEqual([
      { reason, message: expect.stringContaining(message), list: 'votes', index: 1 },
    ]);
  });
});

describe('a chunk', () => {
  test.each([
    [[GOOD], 'invalid', 'must be an object'],
    [GOOD, 'invalid', 'a vote and not a chunk'],
    [{ projet: 'p', votes: [GOOD] }, 'invalid', 'did you mean "project"'],
    [{ annotations: [GOOD] }, 'invalid', 'unknown field "annotations"'],
    [{ votes: GOOD }, 'invalid', 'must be a list'],
    [{ votes: Array(LIMITS.chunkItems + 1).fill(GOOD) }, 'limit', 'send several chunks'],
    [{ classes: [...Array(LIMITS.manyClasses + 1).keys()] }, 'limit', 'classes'],
  ])('that is bad is refused whole (%#)', (source, reason, message) => {
    expect(checkChunk(source)).toMatchObject({
      chunk: undefined,
      rejected: [{ reason, message: expect.stringContaining(message) }],
    });
  });

  test('at the limits is taken', () => {
    const vote = { ...GOOD, task: 'é'.repeat(LIMITS.idBytes / 2), label: 'x'.repeat(LIMITS.nameBytes) };
    const { chunk, rejected } = checkChunk({ votes: [vote, ...Array(LIMITS.chunkItems - 1).fill(GOOD)] });
    expect([chunk.votes.length, rejected]).toEqual([LIMITS.chunkItems, []]);
  });

  test('checks the classes in its settings as it does its own', () => {
    expect(checkChunk({ settings: { classes: [0, true] } }).chunk.settings).toEqual({
      classes: ['0', 'true'],
    });
    expect(checkChunk({ settings: { classes: ['\ud800'] } }).rejected).toMatchObject([
      { reason: 'settings' },
    ]);
  });

  test('keeps its votes beside bad settings and metadata of its own', () => {
    expect(checkChunk({ batch: 7, settings: { minVotes: 0 }, votes: [GOOD] })).toMatchObject({
      chunk: { votes: [GOOD] },
      rejected: [{ reason: 'settings', message: expect.stringContaining('settings.minVotes') }],
    });
  });
});

describe('whatever the bytes', () => {
  const decoder = new Decoder();
  const avro = new Encoder('avro');
  const projects = new Projects({ store: new MemoryStore() });
  const position = { topic: 'votes', partition: 0, offset: 0 };

  /** Either there is a chunk that the engine can take, or there is a reason that can be published. */
  async function survives(bytes) {
    const checked = await decoder.chunk(bytes);
    if (checked.chunk) projects.push(checked.chunk);
    else expect(checked.rejected).toHaveLength(1);
    for (const rejection of checked.rejected) {
      const record = rejectedRecord(rejection, checked, bytes, position);
      expect(avro.record(record).length).toBeLessThan(4096);
    }
  }

  describe.each(MESSAGE_FORMATS)('of %s', (format) => {
    const message = new Encoder(format).chunk(FULL_CHUNK);

    test('a message that is cut short is refused', async () => {
      for (let length = 0; length < message.length; length++) {
        expect(await decoder.chunk(message.subarray(0, length))).toMatchObject({
          chunk: undefined,
          rejected: [{ reason: 'undecodable' }],
        });
      }
    });

    test('a damaged message does no harm', async () => {
      const edits = fc.array(fc.tuple(fc.nat(message.length - 1), fc.nat(255)), {
        minLength: 1,
        maxLength: 3,
      });
      const property = fc.asyncProperty(edits, (edits) => {
        const bytes = Buffer.from(message);
        for (const [at, byte] of edits) bytes[at] = byte;
        return survives(bytes);
      });
      await fc.assert(property, { seed: 1, numRuns: 400 });
    });

    test('random bytes after a true start do no harm', async () => {
      const property = fc.asyncProperty(fc.nat(40), fc.uint8Array({ maxLength: 200 }), (kept, rest) =>
        survives(Buffer.concat([message.subarray(0, kept), rest])),
      );
      await fc.assert(property, { seed: 1, numRuns: 400 });
    });
  });

  test('any JSON value in any field does no harm', async () => {
    const anywhere = (example) =>
      fc.tuple(fc.constantFrom(...Object.keys(example)), fc.jsonValue({ maxDepth: 2 }));
    const vote = Object.assign({}, ...FULL_CHUNK.votes);
    const property = fc.asyncProperty(anywhere(FULL_CHUNK), anywhere(vote), (ofChunk, ofVote) => {
      const chunk = { votes: [{ ...GOOD, [ofVote[0]]: ofVote[1] }], [ofChunk[0]]: ofChunk[1] };
      return survives(Buffer.from(JSON.stringify(chunk)));
    });
    await fc.assert(property, { seed: 1, numRuns: 400 });
  });
});
