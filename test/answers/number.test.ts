import { expect, test } from 'vitest';
import { Aggregator } from '../../src/library.js';
import { Random } from '../../src/model/random.js';
import { range, sum } from '../engine/support.js';

/** Rodrigues's five simulated workers: a bias and a precision. */
const WORKERS = [
  [0.1, 10],
  [-0.3, 3],
  [-2.5, 10],
  [0.1, 0.5],
  [1, 0.25],
];

function crowd(scale: number) {
  const random = new Random(1);
  const truths = range(2000).map(() => 1.35 * random.normal());
  const votes = truths.flatMap((truth, task) =>
    WORKERS.map(([bias, precision], worker) => ({
      task,
      worker,
      value: scale * (truth + bias + random.normal() / Math.sqrt(precision)),
    })),
  );
  const aggregator = new Aggregator({ settings: { answer: 'number' } });
  expect(aggregator.push({ votes, flush: true }).rejected).toEqual([]);
  return { aggregator, truths, votes };
}

test.each([1, 1e-6, 1e9])(
  'on a scale of %d, biased and noisy workers are found out, and the plain mean is beaten',
  (scale) => {
    const { aggregator, truths, votes } = crowd(scale);
    const errorOf = (estimate: (task: number) => number) =>
      Math.sqrt(sum(truths.map((truth, task) => (estimate(task) / scale - truth) ** 2)) / truths.length);
    const ofMean = errorOf((task) => sum(votes.slice(5 * task, 5 * task + 5).map(({ value }) => value)) / 5);
    expect(errorOf((task) => aggregator.label(task)!.value!)).toBeLessThan(0.75 * ofMean);
    const reports = [...aggregator.workers()];
    expect((reports[2].bias! - reports[0].bias!) / scale).toBeCloseTo(-2.6, 0);
    expect(reports[4].noise).toBeGreaterThan(3 * reports[0].noise!);
  },
);

test('one wild value hardly moves a label, whose interval narrows with more votes', () => {
  const { aggregator } = crowd(1);
  const vote = (task: string, values: number[]) => {
    aggregator.push({ votes: values.map((value, i) => ({ task, worker: `new ${i}`, value })) });
    return aggregator.label(task)!;
  };
  const [one, three, wild] = [
    vote('one', [3]),
    vote('three', [3, 3.2, 2.8]),
    vote('wild', [3, 3.2, 2.8, 1e6]),
  ];
  expect([three.value, wild.value]).toEqual([expect.closeTo(3, 2), expect.closeTo(3, 2)]);
  expect(three.high! - three.low!).toBeLessThan(0.7 * (one.high! - one.low!));
  expect(three).toMatchObject({ label: String(three.value), probabilities: {}, plausible: [] });
});

test("agreement is Krippendorff's alpha for interval data, by its definition", () => {
  const tasks = [[1, 2, 2], [5, 4], [9], [7, 7, 6, 9], [3, 1]];
  const aggregator = new Aggregator({ settings: { answer: 'number', window: 2 } });
  aggregator.push({
    votes: tasks.flatMap((values, task) => values.map((value, worker) => ({ task, worker, value }))),
  });
  const paired = tasks.filter(({ length }) => length > 1);
  const disagreement = (values: number[]) =>
    sum(values.flatMap((a) => values.map((b) => (a - b) ** 2))) / (values.length - 1);
  expect(aggregator.report().alpha).toBeCloseTo(
    1 - sum(paired.map(disagreement)) / disagreement(paired.flat()),
    9,
  );
});

test('what is no number is rejected alone, and a project keeps its kind', () => {
  const aggregator = new Aggregator({ settings: { answer: 'number' } });
  const answers = [
    { value: '2.5' },
    { label: '3.5' },
    { label: 'cat' },
    { value: 'x' },
    { value: 1e200 },
    { oneOf: [1, 2] },
  ];
  const { rejected } = aggregator.push({
    votes: answers.map((answer, worker) => ({ task: 't', worker, ...answer })),
  });
  expect(rejected.map(({ index, reason }) => `${index} ${reason}`)).toEqual([
    '2 invalid',
    '3 invalid',
    '4 limit',
    '5 invalid',
  ]);
  expect(aggregator.label('t')).toMatchObject({ value: 3, votes: 2 });
  expect(aggregator.push({ settings: { answer: 'class' } }).rejected[0].message).toMatch(
    /began with answer "number"/,
  );
});

test('in a project of classes, a value is no answer, and beside a label it is ignored', () => {
  const aggregator = new Aggregator();
  const votes = [
    { task: 't', worker: 'a', value: 3 },
    { task: 't', worker: 'b', label: 'X', value: 'mine' },
  ];
  expect(aggregator.push({ votes }).rejected).toMatchObject([{ index: 0, message: 'label is missing' }]);
  expect(aggregator.label('t')).toMatchObject({ label: 'X', votes: 1 });
});
