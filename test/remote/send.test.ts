import fc from 'fast-check';
import { expect, it } from 'vitest';
import { CHUNK_LISTS } from '../../src/formats/checks/chunk.js';
import { Encoder } from '../../src/formats/encoder.js';
import { sendChunk } from '../../src/service/remote/send.js';

/** It takes messages of up to `limit` bytes, whatever it `claims`, and rejects each item whose task is "bad". */
function inletOf(claims: number, limit: number) {
  const taken = [];
  const send = async (_project, message) => {
    if (message.length > limit) return { tooLarge: true as const };
    const chunk = JSON.parse(message);
    taken.push(chunk);
    return { rejected: placesOf(chunk, 'bad') };
  };
  return {
    taken,
    producer: {
      name: 'the producer',
      encoder: new Encoder('json'),
      maxBytes: claims,
      send,
      close: async () => {},
    },
  };
}

const placesOf = (chunk, task: string) =>
  CHUNK_LISTS.flatMap((list) =>
    (chunk[list] ?? []).flatMap((item, index) => (item.task === task ? [{ list, index }] : [])),
  );

/** Everything that some chunks ask for, in the order in which an engine would do it. */
const stepsOf = (chunks) =>
  chunks.flatMap((chunk) =>
    ['delete', 'classes', 'gold', 'votes', 'undoRefs', 'withdraw', 'audits', 'flush'].flatMap((field) =>
      [chunk[field] ?? []].flat().map((step) => [chunk.project, field, step]),
    ),
  );

it('splits any chunk to fit, in order, and gives rejections their places in the whole', async () => {
  const items = fc.array(fc.record({ task: fc.constantFrom('a', 'bad', 'c'), label: fc.nat().map(String) }), {
    maxLength: 30,
  });
  const chunks = fc.record(
    {
      project: fc.constant('p'),
      delete: fc.constant(true),
      classes: fc.constant(['x', 'y']),
      gold: items,
      votes: items,
      undoRefs: fc.array(fc.nat().map(String), { maxLength: 30 }),
      withdraw: fc.array(fc.nat().map(String), { maxLength: 30 }),
      audits: items,
      flush: fc.constant(true),
    },
    { requiredKeys: ['project'] },
  );
  const sizes = fc.integer({ min: 170, max: 1500 });
  const holds = async (chunk, claims: number, limit: number) => {
    const { producer, taken } = inletOf(claims, limit);
    expect(await sendChunk(producer, chunk)).toEqual(placesOf(chunk, 'bad'));
    expect(stepsOf(taken)).toEqual(stepsOf([chunk]));
    for (const part of taken) expect(JSON.stringify(part).length).toBeLessThanOrEqual(claims);
  };
  await fc.assert(fc.asyncProperty(chunks, sizes, sizes, holds), { seed: 1, numRuns: 300 });
});

it('rejects an item that is too large alone, and sends its neighbours', async () => {
  const { producer, taken } = inletOf(200, 200);
  const votes = ['a', 'b'.repeat(300), 'c'].map((task) => ({ task, worker: 'w', label: 'x' }));
  expect(await sendChunk(producer, { project: 'p', votes })).toMatchObject([
    { reason: 'limit', list: 'votes', index: 1 },
  ]);
  expect(taken.flatMap((chunk) => chunk.votes ?? [])).toEqual([votes[0], votes[2]]);
});

it('keeps what a chunk declares when its first item is too large', async () => {
  const { producer, taken } = inletOf(200, 200);
  const votes = [{ task: 'b'.repeat(300), worker: 'w', label: 'x' }];
  expect(await sendChunk(producer, { project: 'p', classes: ['x', 'y'], votes })).toMatchObject([
    { list: 'votes' },
  ]);
  expect(taken).toEqual([{ project: 'p', classes: ['x', 'y'] }]);
});

it('stops when a chunk with items is refused as a whole', async () => {
  const refused = { reason: 'limit' as const, message: 'too many projects' };
  const producer = { ...inletOf(1000, 1000).producer, send: async () => ({ refused }) };
  await expect(sendChunk(producer, { project: 'p', gold: [{ task: 't', label: 'x' }] })).rejects.toThrow(
    refused.message,
  );
  expect(await sendChunk(producer, { project: 'p', flush: true })).toEqual([refused]);
});
