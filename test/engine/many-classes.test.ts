import { expect, test } from 'vitest';
import { batches } from '../../src/evaluation/order.js';
import { Aggregator } from '../../src/library.js';
import { LIMITS } from '../../src/messages/limits.js';
import { answersOf, equals, history, Job, nonFinite, range, sum, truthOf } from './support.js';

const classesOf = (count: number) => range(count).map((c) => `c${c}`);

test('what was learnt of the workers is kept as the classes become many, with or without a restart', () => {
  const crowd = { good: 0.97, ...equals('abc', 0.8), poor: 0.4 };
  const votes = [
    ...history(300, crowd, { classes: classesOf(10) }),
    ...history(40, equals('abc', 1), { classes: classesOf(30), from: 300 }),
  ];
  const [steady, restarted] = [new Job(), new Job()];
  for (const job of [steady, restarted]) {
    for (const part of batches(votes, 90)) {
      job.push({ votes: part });
      if (job === restarted) job.restart();
    }
    job.vote('one: good=c25 poor=c26; other: poor=c25 good=c26');
    expect([job.label('one').label, job.label('other').label]).toEqual(['c25', 'c26']);
    expect(job.label('one').confidence).toBeGreaterThan(2 * job.label('one').probabilities.c26);
  }
  expect([restarted.records, restarted.state()]).toEqual([steady.records, steady.state()]);
});

test("a report's matrix is whole, however it is read or copied, and can be replaced", () => {
  const job = new Job();
  job.push({ votes: history(300, equals('abc', 0.9), { classes: classesOf(30) }), flush: true });
  const [a, b] = [job.worker('a'), job.worker('b')];
  expect(a.confusion.map((row) => [row.length, sum(row)])).toEqual(
    range(30).map(() => [30, expect.closeTo(1, 9)]),
  );
  expect(a.confusion.map((row) => row.indexOf(Math.max(...row)))).toEqual(range(30));
  expect(b.confusion).not.toEqual(a.confusion);
  job.push({ votes: history(300, equals('a', 0), { classes: classesOf(31) }), flush: true });
  for (const copy of [JSON.parse(JSON.stringify(a)), structuredClone(a), { ...a }]) expect(copy).toEqual(a);
  expect([a.confusion.length, a.mistakes]).toEqual([30, null]);
  a.confusion = [[1]];
  expect(a.confusion).toEqual([[1]]);
});

test('with the setting, a report lists the commonest mistakes in place of the matrix', () => {
  const job = new Job({ confusion: 'mistakes' });
  const wrong = { c3: 'c4', c7: 'c1' };
  const votes = history(400, { ...equals('abc', 0.95), z: 1 }, { classes: classesOf(20) }).map((vote, i) =>
    vote.worker === 'z' && (vote.label === 'c3' || i < 800)
      ? { ...vote, label: wrong[vote.label] ?? vote.label }
      : vote,
  );
  job.push({ votes, flush: true });
  const { classes, confusion, mistakes } = job.worker('z');
  expect([classes, confusion]).toEqual([[], []]);
  expect(mistakes.slice(0, 2)).toEqual([
    { truth: 'c3', answer: 'c4', votes: expect.closeTo(20, -0.6), chance: expect.closeTo(0.9, 1) },
    { truth: 'c7', answer: 'c1', votes: expect.closeTo(10, -0.6), chance: expect.closeTo(0.45, 1) },
  ]);
});

test('only with that setting may a project have 2,000 classes, and its state then follows the votes', () => {
  const classes = classesOf(LIMITS.manyClasses);
  expect(new Aggregator().push({ classes }).rejected[0].message).toMatch(
    /256 classes, or 2000 with the setting confusion/,
  );
  const job = new Job();
  const votes = history(150, equals('abcd', 0.9), { classes });
  expect(job.push({ classes, settings: { confusion: 'mistakes' }, votes, flush: true }).rejected).toEqual([]);
  expect(job.push({ classes: ['one more'] }).rejected).toMatchObject([{ reason: 'limit' }]);
  job.restart();
  const right = truthOf(150, classes).filter(({ task, label }) => job.label(task).label === label);
  expect(right.length).toBeGreaterThan(145);
  expect(Object.keys(job.label('h0').probabilities)).toHaveLength(2000);
  expect(sum(Object.values(job.label('h0').probabilities))).toBeCloseTo(1, 9);
  const sizeOf = (part: string) =>
    Math.max(
      ...Object.entries(job.state()).flatMap(([key, hex]) => (key.includes(part) ? hex.length / 2 : [])),
    );
  // A share for each class would be 2,000 bytes or more, and a row for each answer 2,400,000.
  expect([sizeOf('/task/') < 300, sizeOf('/worker/') < 15_000]).toEqual([true, true]);
  expect(nonFinite(answersOf(job.engine).workers)).toEqual([]);
});
