// The shape of each kind of answer, and of what a task is, as the edge checks it and as it travels.
import { describe, expect, test, vi } from 'vitest';
import { checkChunk } from '../../src/formats/checks/chunk.js';
import { Decoder } from '../../src/formats/decoder.js';
import { Encoder, MESSAGE_FORMATS } from '../../src/formats/encoder.js';
import { LIMITS } from '../../src/messages/limits.js';
import { Job } from '../engine/support.js';

const box = { x: 1, y: 2.5, width: 3, height: 4, label: 'cat' };
const ANSWERS = [
  { value: 0 },
  { low: 1, high: 2 },
  { labels: [] },
  { labels: ['a', '__proto__'] },
  { left: 'a', right: 'b', winner: 'tie' },
  { tags: ['B-PER', 'I-PER', 'O'] },
  { spans: [{ start: 0, end: 3, label: 'PER' }] },
  { text: '' },
  { boxes: [box] },
  { polygons: [[0, 0, 4, 0, 0, 4.5]] },
];
const check = (fields: object) => checkChunk({ votes: [{ task: 't', worker: 'w', ...fields }] });
const message = async (value: unknown) =>
  (await new Decoder().chunk(Buffer.from(JSON.stringify(value)))).chunk;

describe.each(MESSAGE_FORMATS)('%s', (format) => {
  test('every answer comes back the same, as a vote, gold and an audit', async () => {
    const known = ANSWERS.map((answer) => ({ task: 't', ...answer }));
    const chunk = {
      project: 'p',
      tasks: [{ task: 't', text: 'It purrs', tokens: ['It', 'purrs'], url: 'cat.jpg', width: 4, height: 3 }],
      gold: [...known, { task: '', left: 'a', right: 'b', retract: true }],
      votes: [...known, { task: '', left: 'a', right: 'b', winner: 'a' }].map((vote) => ({
        ...vote,
        worker: 'w',
      })),
      audits: known,
    };
    expect(await new Decoder().chunk(new Encoder(format).chunk(chunk))).toMatchObject({ rejected: [] });
    expect((await new Decoder().chunk(new Encoder(format).chunk(chunk))).chunk).toEqual(chunk);
  });
});

test.each([
  [{ low: 2, high: 1 }, 'low (2) is above high (1)'],
  [{ low: 2 }, 'a range has both low and high'],
  [{ labels: 'a|b' }, 'labels must be a list'],
  [{ tags: ['O', 'PER'] }, 'tag 2 is "PER", and must be O, B-class or I-class'],
  [{ spans: [{ start: 3, end: 3 }] }, 'span 1 runs from 3 to 3'],
  [{ spans: [{ start: 3 }], text: 'the sentence' }, 'the end of span 1 must be a number'],
  [{ text: '\ud800' }, 'text is not valid Unicode'],
  [{ boxes: [box, { ...box, width: -1 }] }, 'box 2 has a negative width or height'],
  [{ boxes: [{ ...box, x: 1e30 }] }, 'the x of box 1 must lie within'],
  [{ polygons: [[0, 0, 1, 1, 2]] }, 'polygon 1 has an x with no y'],
  [{ polygons: [0, 0, 1, 1, 2, 0] }, 'polygon 1 must be a list'],
])('%j is rejected', (fields, reason) => {
  expect(check(fields).rejected).toMatchObject([{ index: 0, message: expect.stringContaining(reason) }]);
});

test.each([
  ['tags', (size: number) => ({ tags: Array(size).fill('O') })],
  ['spans', (size: number) => ({ spans: Array(size).fill({ start: 0, end: 1 }) })],
  ['text', (size: number) => ({ text: 'x'.repeat(size) })],
  ['boxes', (size: number) => ({ boxes: Array(size).fill(box) })],
  ['points', (size: number) => ({ polygons: [[0, 0, 1, 1, 2, 0], Array(2 * size - 6).fill(1)] })],
] as const)('the limit of %s is exact', (limit, answerOf) => {
  const reasons = [0, 1].map((over) =>
    check(answerOf(LIMITS[limit] + over)).rejected.map(({ reason }) => reason),
  );
  expect(reasons).toEqual([[], ['limit']]);
});

test("beside a label, or an answer of its own, a field with such a name is the sender's", () => {
  const own = { text: { en: 'a' }, tags: ['urgent'], labels: { team: 'a' } };
  expect(check({ label: 'a', boxes: 7, ...own }).chunk!.votes).toEqual([
    { task: 't', worker: 'w', label: 'a' },
  ]);
  expect(check({ value: 1, ...own }).chunk!.votes).toEqual([{ task: 't', worker: 'w', value: 1 }]);
});

test.each([7, ['t1'], [{ id: 1 }], { task: 't' }, []])(
  'a `tasks` of %j is ignored, as it always was',
  (tasks) => {
    const checked = checkChunk({ tasks, task: 'batch 7', votes: [{ task: 't', worker: 'w', label: 'a' }] });
    expect([checked.rejected, checked.chunk!.tasks, checked.chunk!.votes!.length]).toEqual([
      [],
      undefined,
      1,
    ]);
  },
);

test('a row of a table may be a comparison with no task, or hold its list as JSON', async () => {
  const comparison = { worker: 'w', left: 'a', right: 'b', winner: 'a' };
  expect((await message({ ...comparison, category: 'maths' }))!.votes).toEqual([{ task: '', ...comparison }]);
  expect((await message({ op: 'd', before: comparison, after: null }))!.votes).toEqual([
    { task: '', worker: 'w', left: 'a', right: 'b', retract: true },
  ]);
  expect((await message({ task: 't', worker: 'w', boxes: JSON.stringify([box]) }))!.votes![0].boxes).toEqual([
    box,
  ]);
});

test('what a task is may come in parts, before or after its votes, and goes with its project', () => {
  const job = new Job();
  job.push({ tasks: [{ task: 't', text: 'It purrs' }] });
  job.vote('t: w=cat');
  job.restart();
  job.push({ tasks: [{ task: 't', url: 'cat.jpg' }] });
  expect([job.engine.content('t'), job.engine.content('u')]).toEqual([
    { text: 'It purrs', url: 'cat.jpg' },
    undefined,
  ]);
  job.push({ delete: true });
  expect(job.state()).toEqual({});
});

test('a large answer is written once, and leaves the state when it is taken back', () => {
  const job = new Job({ answer: 'text' });
  const text = 'a secret word '.repeat(100);
  const holders = () =>
    Object.entries(job.state())
      .filter(([key]) => key.includes('/answer/'))
      .map(([key]) => key);
  job.push({
    votes: [
      { task: 't', worker: 'w', text },
      { task: 't', worker: 'v', text: 'short' },
    ],
  });
  job.restart();
  expect([holders(), job.engine.explain('t')![0].given]).toEqual([
    ['"default"/answer/0/t'],
    { text: expect.stringContaining(text.trim()) },
  ]);
  job.push({ workers: [{ worker: 'w', erase: true }] });
  expect(holders()).toEqual([]);
});

test('a window of large answers is bounded by their size, and loses none', () => {
  const limit = vi.spyOn(LIMITS as { windowBytes: number }, 'windowBytes', 'get').mockReturnValue(100_000);
  const votes = Array.from({ length: 900 }, (_, at) => ({
    task: `t${at % 300}`,
    worker: `w${at % 7}`,
    text: `${'word '.repeat(200)}${at % 300}`,
  }));
  const [steady, restarted] = [false, true].map((restarts) => {
    const job = new Job({ answer: 'text' });
    for (let at = 0; at < votes.length; at += 100) {
      job.push({ votes: votes.slice(at, at + 100) });
      if (restarts) job.restart();
    }
    return job;
  });
  limit.mockRestore();
  expect(steady.engine.totals().remembered).toBeLessThan(200);
  expect([...steady.engine.labels()].map(({ votes }) => votes)).toEqual(Array(300).fill(3));
  expect(restarted.state()).toEqual(steady.state());
});
