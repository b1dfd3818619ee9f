import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { numberLoss } from '../../src/answers/number/learning.js';
import { numberTrial } from '../../src/evaluation/answers/number.js';
import { Aggregator } from '../../src/library.js';
import { Random } from '../../src/model/random.js';
import { Job, nonFinite, range, sum } from '../engine/support.js';
import { lacks } from '../support/needs.js';
import { expectGradient, tableIn } from './values.js';

const [RMSE, MAE, COVERAGE] = numberTrial.measures;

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

const project = () => new Aggregator({ settings: { answer: 'number' } });

/** Each worker gives what `answer` does, on each task. */
function run(
  truths: number[],
  workers: number,
  answer: (truth: number, worker: number, task: number) => number,
) {
  const aggregator = project();
  const votes = truths.flatMap((truth, task) =>
    range(workers).map((worker) => ({ task, worker, value: answer(truth, worker, task) })),
  );
  aggregator.push({ votes, flush: true });
  const cases = (from = 0) =>
    truths.map((value, task) => ({ truth: { value }, found: aggregator.label(task)! })).slice(from);
  const known = (count: number) => truths.slice(0, count).map((value, task) => ({ task, value }));
  return { aggregator, cases, known };
}

test('where errors are a share of the value, tasks of every size are found as well, and their intervals scale', () => {
  const random = new Random(1);
  const truths = range(600).map(() => 10 ** (9 * random.next() - 3));
  const { cases } = run(truths, 4, (truth, worker) =>
    random.next() < 0.03 ? 1000 * truth : truth * ([1.2, 0.8, 1, 1][worker] + 0.05 * random.normal()),
  );
  for (const part of [
    cases().filter(({ truth }) => truth.value < 1),
    cases().filter(({ truth }) => truth.value > 1000),
  ]) {
    const near = part.filter(
      ({ truth: { value }, found }) =>
        Math.abs(found.value! / value - 1) < 0.1 && found.high! - found.low! < 0.5 * value,
    );
    expect(near.length / part.length).toBeGreaterThan(0.9);
  }
});

test('an amount that most voters read alike is the label, to its last digit', () => {
  const random = new Random(1);
  const truths = range(200).map(() => (10_000 + random.below(90_000)) / 100);
  const { cases } = run(truths, 3, (truth, worker, task) =>
    task % 3 === worker ? truth + 40 * random.normal() : truth,
  );
  expect(cases().filter(({ truth, found }) => found.value === truth.value).length).toBeGreaterThan(195);
});

test('a range counts for less the wider it is, and ranges that agree leave their width in doubt', () => {
  const { aggregator } = crowd(1);
  const vote = (task: string, answers: object[]) => {
    aggregator.push({ votes: answers.map((answer, at) => ({ task, worker: `${task} ${at}`, ...answer })) });
    return aggregator.label(task)!;
  };
  expect(vote('mixed', [{ value: 1 }, { low: 0, high: 20 }]).value).toBeCloseTo(1.5, 0);
  const { value, low, high } = vote(
    'wide',
    range(8).map(() => ({ low: 20, high: 40 })),
  );
  expect([value, low! <= 20, high! >= 40]).toEqual([30, true, true]);
  expect(aggregator.explain('wide')![0]).toMatchObject({
    answer: ['20 to 40'],
    given: { low: 20, high: 40 },
  });
  aggregator.push({ gold: [{ task: 'wide', low: 21, high: 23 }] });
  expect(aggregator.label('wide')).toMatchObject({ value: 22, low: 21, high: 23, status: 'gold' });
});

describe('known answers', () => {
  const random = new Random(1);
  const truths = range(1200).map(() => 50 + 10 * random.normal());
  const widthOf = ({ low, high }: { low?: number; high?: number }) => high! - low!;

  test.each([0, 3])(
    'as audits, set the intervals right when voters share an error of %d, and move no value',
    (shared) => {
      const errors = truths.map(() => shared * random.normal());
      const { aggregator, cases, known } = run(
        truths,
        5,
        (truth, _, task) => truth + errors[task] + random.normal(),
      );
      const before = cases(300);
      aggregator.push({ audits: known(300), flush: true });
      const after = cases(300);
      expect(Math.abs(COVERAGE.of(after) - 0.95)).toBeLessThan(0.03);
      expect(widthOf(after[0].found) > widthOf(before[0].found)).toBe(shared > 0);
      expect(after.map(({ found }) => found.value)).toEqual(before.map(({ found }) => found.value));
      expect(after[0].found.calibrated).toBe(true);
    },
  );

  test('as gold, undo a bias and a timidity that the whole crowd has', () => {
    const { aggregator, cases, known } = run(
      truths,
      5,
      (truth) => 47 + 0.8 * (truth - 50) + 3 * random.normal(),
    );
    const before = RMSE.of(cases(50));
    aggregator.push({ gold: known(50), flush: true });
    expect(RMSE.of(cases(50))).toBeLessThan(0.55 * before);
  });
});

describe('on a scale of stars', () => {
  const random = new Random(1);
  const truths = range(1000).map(() => 1 + 4 * random.next());
  const stars = (value: number) => Math.min(Math.max(Math.round(value), 1), 5);
  const alertsOf = (aggregator: Aggregator) =>
    [...aggregator.alerts()].map(({ kind, workers }) => `${kind} ${workers}`);

  test('two who are equally harsh are not taken for copiers or spammers, and no label leaves the scale', () => {
    const { aggregator, cases } = run(truths, 7, (truth, worker) =>
      stars(truth - (worker < 2 ? 1.3 : 0) + 0.3 * random.normal()),
    );
    expect(alertsOf(aggregator)).toEqual([]);
    expect(aggregator.worker(0)!.bias! - aggregator.worker(6)!.bias!).toBeLessThan(-0.8);
    expect(aggregator.worker(0)!.accuracy).toBeLessThan(aggregator.worker(6)!.accuracy - 0.1);
    expect(cases().filter(({ found }) => found.value! < 1 || found.value! > 5)).toEqual([]);
  });

  test('one who always gives three is named, and so are two who copy', () => {
    const copied = truths.map((truth) => stars(truth + 1.2 * random.normal()));
    const { aggregator } = run(truths, 8, (truth, worker, task) =>
      worker === 0 ? 3 : worker < 3 ? copied[task] : stars(truth + 0.4 * random.normal()),
    );
    expect(alertsOf(aggregator).sort()).toEqual(['correlated 1,2', 'spammer 0']);
  });
});

test('any values that are allowed give finite figures, and a label inside its interval', () => {
  const value = fc.oneof(
    fc.constantFrom(0, 1, 5e-324, 1e100, -1e100),
    fc.double({ min: -1e100, max: 1e100, noNaN: true }),
  );
  const answer = fc.oneof(
    fc.record({ value }),
    fc.tuple(value, value).map((ends) => ({ low: Math.min(...ends), high: Math.max(...ends) })),
  );
  const vote = fc.tuple(
    fc.nat(7),
    fc.nat(4),
    fc.oneof({ arbitrary: answer, weight: 9 }, fc.constant({ abstain: true })),
  );
  fc.assert(
    fc.property(
      fc.array(vote, { size: 'medium' }),
      fc.array(answer, { maxLength: 6 }),
      fc.boolean(),
      (votes, known, isGold) => {
        const aggregator = project();
        aggregator.push({ [isGold ? 'gold' : 'audits']: known.map((fields, task) => ({ task, ...fields })) });
        aggregator.push({
          votes: votes.map(([task, worker, fields]) => ({ task, worker, ...fields })),
          flush: true,
        });
        const labels = [...aggregator.labels()];
        expect(nonFinite([labels, [...aggregator.workers()], aggregator.report()])).toEqual([]);
        expect(labels.filter(({ low, value, high }) => !(low! <= value! && value! <= high!))).toEqual([]);
      },
    ),
    { seed: 1, endOnFailure: true },
  );
});

test('the gradient is that of the loss', () => expectGradient(numberLoss, [0.3, -0.4], [12, 5, 19, 0.7]));

test.skipIf(lacks('datasets')).each([
  { name: 'movies', measure: RMSE, most: 0.55 },
  { name: 'emotion', measure: RMSE, most: 18 },
  { name: 'population', measure: MAE, most: 3700 },
])('$name has an error under $most, and intervals that hold', ({ name, measure, most }) => {
  const aggregator = project();
  const votes = tableIn(`number/${name}`, 'votes.csv').map(([task, worker, value]) => ({
    task,
    worker,
    value: Number(value),
  }));
  aggregator.push({ votes, flush: true });
  const cases = tableIn(`number/${name}`, 'truth.csv').map(([task, value]) => ({
    truth: { value: Number(value) },
    found: aggregator.label(task)!,
  }));
  expect(measure.of(cases)).toBeLessThan(most);
  expect(COVERAGE.of(cases)).toBeGreaterThan(0.9);
});

test('when a worker of wild values comes first, and the rest come one by one, nobody else is accused and the intervals hold', () => {
  const random = new Random(1);
  const truths = range(500).map(() => 100 + 20 * random.normal());
  const votes = range(5).flatMap((worker) =>
    truths.map((truth, task) => ({
      task,
      worker,
      value: worker === 0 ? 1e6 * random.next() : truth + random.normal(),
    })),
  );
  const aggregator = project();
  aggregator.push({ votes, flush: true });
  const cases = truths.map((value, task) => ({ truth: { value }, found: aggregator.label(task)! }));
  expect(RMSE.of(cases)).toBeLessThan(3);
  expect(COVERAGE.of(cases)).toBeGreaterThan(0.9);
  expect(
    [...aggregator.alerts()].filter(({ kind }) => kind === 'spammer').map(({ workers }) => workers),
  ).toEqual([['0']]);
});

test("a wild worker who comes first does not shift the others' values", () => {
  const random = new Random(2);
  const truths = range(300).map(() => 100 + 10 * random.normal());
  const votes = [20, 1, 1].flatMap((noise, worker) =>
    truths.map((truth, task) => ({
      task: `t${task}`,
      worker: `w${worker}`,
      value: truth + noise * random.normal(),
    })),
  );
  const job = new Job({ answer: 'number' });
  job.push({ votes, flush: true });
  const squares = truths.map((truth, task) => (job.label(`t${task}`).value! - truth) ** 2);
  // The median of the three has .99, and the mean of the two sound workers .71.
  expect(Math.sqrt(squares.reduce((all, square) => all + square) / 300)).toBeLessThan(0.85);
});

describe.each([
  ['in the wrong unit', (truth: number) => 1000 * truth],
  ['far off', (truth: number) => truth + 500],
])('of workers who come one by one, one whose values are %s', (_, wild) => {
  test.each([
    [30, 'wild a b'],
    [2500, 'wild a b'],
    [2500, 'a wild b'],
    [300, 'wild a b c d'],
  ])('spoils none of %i tasks and wrongs nobody, in the order %s', (tasks, order) => {
    const random = new Random(5);
    const truths = range(tasks).map(() => 20 + 60 * random.next());
    const votes = order.split(' ').flatMap((worker) =>
      truths.map((truth, task) => ({
        task,
        worker,
        value: worker === 'wild' ? wild(truth) : truth + random.normal(),
      })),
    );
    const aggregator = project();
    aggregator.push({ votes, flush: true });
    // The median of three has about 1.
    const cases = truths.map((value, task) => ({ truth: { value }, found: aggregator.label(task)! }));
    expect(RMSE.of(cases)).toBeLessThan(2);
    const accused = [...aggregator.workers()].filter(({ status }) => status === 'spammer');
    expect(accused.filter(({ worker }) => worker !== 'wild')).toEqual([]);
  });
});
