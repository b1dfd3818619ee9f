import { describe, expect, test } from 'vitest';
import { ordinalTrial } from '../../src/evaluation/answers/ordinal.js';
import { Aggregator } from '../../src/library.js';
import type { SettingsInput } from '../../src/messages/settings.js';
import { Distances } from '../../src/model/pooled/distances.js';
import { Layout } from '../../src/model/pooled/layout.js';
import { Random } from '../../src/model/random.js';
import { Job, range, sum } from '../engine/support.js';
import { accuracyOf, readDataset } from '../support/datasets.js';
import { lacks } from '../support/needs.js';

type Votes = { task: string; worker: string; label: string }[];

function run(votes: Votes, settings: SettingsInput = {}): Aggregator {
  const aggregator = new Aggregator({ settings: { answer: 'ordinal', ...settings } });
  expect(aggregator.push({ votes, flush: true }).rejected).toEqual([]);
  return aggregator;
}

const labelsOf = (aggregator: Aggregator) =>
  new Map([...aggregator.labels()].map(({ task, label }) => [task, label]));

/** Four of thirty workers on each task. A share of the tasks is of a class that is off the scale. */
function crowd(classes: string[], offScale = 0): { votes: Votes; truth: Map<string, string> } {
  const random = new Random(1);
  const trial = ordinalTrial.withClasses!(classes);
  const workers = range(30).map(() => trial.worker(0.4 + 0.45 * random.next(), random));
  const truth = new Map<string, string>();
  const votes = range(1500).flatMap((task) => {
    const [rating, isOff, first] = [trial.task(random).truth, random.next() < offScale, random.below(30)];
    truth.set(`t${task}`, isOff ? 'unclear' : rating.label!);
    return range(4).map((at) => {
      const worker = (first + at * (1 + (task % 7))) % 30;
      const isUnclear = offScale > 0 && random.next() < (isOff ? 0.65 : 0.1);
      return {
        task: `t${task}`,
        worker: `w${worker}`,
        label: isUnclear ? 'unclear' : workers[worker](rating, random).label!,
      };
    });
  });
  return { votes, truth };
}

describe('the order', () => {
  test('of numbers is theirs, whichever came first, and knowing it pays', () => {
    const { votes, truth } = crowd(['-2', '0', '0.5', '2', '9', '10', '11', '100']);
    const [ordered, plain] = [run(votes), run(votes, { answer: 'class' })].map((each) =>
      accuracyOf(labelsOf(each), truth),
    );
    expect(ordered).toBeGreaterThan(plain + 0.015);
  });

  test('does no harm when one class is off the scale', () => {
    const classes = ['bad', 'poor', 'fair', 'good', 'great'];
    const { votes, truth } = crowd(classes, 0.15);
    const [ordered, plain] = (['ordinal', 'class'] as const).map((answer) =>
      accuracyOf(labelsOf(run(votes, { answer, classes: [...classes, 'unclear'] })), truth),
    );
    expect(ordered).toBeGreaterThan(plain - 0.01);
  });

  test('of words has to be declared, and a number has one class however it is written', () => {
    const aggregator = new Aggregator({ settings: { answer: 'ordinal' } });
    const labels = ['4', 'good', '4.0', '2', '1e999'];
    const { rejected } = aggregator.push({
      votes: labels.map((label, worker) => ({ task: 't', worker, label })),
    });
    expect(rejected).toMatchObject([
      { index: 1, message: expect.stringContaining('--classes') },
      { index: 4 },
    ]);
    const { probabilities, value } = aggregator.label('t')!;
    expect(Object.keys(probabilities)).toEqual(['2', '4']);
    expect(value).toBeCloseTo(2 * probabilities[2] + 4 * probabilities[4], 5);
  });

  test('follows a later declaration that puts a class in the middle, and is restored', () => {
    const job = new Job({ answer: 'ordinal' });
    job.push({ classes: ['low', 'high'], gold: [{ task: 'top', label: 'high' }] });
    job.push({ classes: ['low', 'mid', 'high'], gold: [{ task: 'middle', label: 'mid' }] });
    job.restart();
    expect(['middle', 'top'].map((task) => job.label(task).value)).toEqual([2, 3]);
  });

  test('takes a scale from 0 to 100, and says what to do with a finer one', () => {
    const aggregator = new Aggregator({ settings: { answer: 'ordinal' } });
    const { rejected } = aggregator.push({
      votes: range(102).map((at) => ({ task: at >> 1, worker: at % 2, label: String(at) })),
    });
    expect(rejected).toMatchObject([{ index: 101, message: expect.stringContaining('"number"') }]);
  });
});

test('a harsh worker and a lenient one have their biases', () => {
  const random = new Random(1);
  const leanings = Object.entries({ harsh: -1, lenient: 1, a: 0, b: 0, c: 0, d: 0 });
  const votes = range(300).flatMap((task) => {
    const truth = 2 + random.below(5);
    return leanings.map(([worker, leaning]) => ({
      task: `t${task}`,
      worker,
      label: String(Math.min(Math.max(Math.round(truth + leaning + 0.4 * random.normal()), 1), 7)),
    }));
  });
  const aggregator = run(votes);
  leanings.forEach(([worker, leaning]) =>
    expect(Math.abs(aggregator.worker(worker)!.bias! - leaning)).toBeLessThan(0.2),
  );
});

test("agreement is Krippendorff's alpha for ordinal data, by its definition", () => {
  const tasks = [[10, 2, 2], [5, 10], [9], [1, 1, 2, 5], [5, 5]];
  const paired = tasks.filter(({ length }) => length > 1);
  const all = paired.flat();
  const count = (least: number, most: number) =>
    all.filter((value) => value >= least && value <= most).length;
  const distance = (a: number, b: number) =>
    (count(Math.min(a, b), Math.max(a, b)) - (count(a, a) + count(b, b)) / 2) ** 2;
  const disagreement = (values: number[]) =>
    sum(values.flatMap((a) => values.map((b) => distance(a, b)))) / (values.length - 1);
  const votes = tasks.flatMap((values, task) =>
    values.map((value, worker) => ({ task: `t${task}`, worker: `w${worker}`, label: String(value) })),
  );
  expect(run(votes).report()).toMatchObject({
    alpha: expect.closeTo(1 - sum(paired.map(disagreement)) / disagreement(all), 6),
    alphaDistance: 'ordinal',
  });
});

test('a list of one label counts as that label, among classes with an order or none', () => {
  for (const answer of ['class', 'ordinal'] as const) {
    const aggregator = new Aggregator({ settings: { answer } });
    const votes = [['3'], ['3', '4'], []].map((labels, worker) => ({ task: 't', worker, labels }));
    const { rejected } = aggregator.push({ votes, audits: [{ task: 't', labels: ['3'] }] });
    expect(rejected.map(({ index }) => index)).toEqual([1, 2]);
    expect(aggregator.label('t')).toMatchObject({ label: '3', votes: 1 });
  }
});

test('the gradient through the terms for distance is that of central differences', () => {
  const random = new Random(1);
  const layout = new Layout(4, true);
  const distances = new Distances(layout, [2, 0, 3, 1]);
  const drawn = (draw: () => number) =>
    [layout.crowdWidth, 2 * layout.workerWidth].map((length) => Float32Array.from({ length }, draw));
  const [rows, weights, gradients] = [
    drawn(() => random.normal() / 2),
    drawn(() => random.normal()),
    drawn(() => 0),
  ];
  // The rest of the model reads neither g nor h.
  for (const from of [0, layout.workerWidth]) weights[1].fill(0, from + 1, from + 3);
  const lossAt = (table: number, at: number, step: number) => {
    const moved = rows.map((row) => row.slice());
    moved[table][at] += step;
    return sum(
      distances.spread(moved).flatMap((row, i) => Array.from(row, (value, j) => value * weights[i][j])),
    );
  };
  distances.spread(rows);
  distances.gather(rows, weights, gradients);
  gradients.forEach((gradient, table) =>
    gradient.forEach((value, at) =>
      expect(value).toBeCloseTo((lossAt(table, at, 0.005) - lossAt(table, at, -0.005)) / 0.01, 2),
    ),
  );
});

test.skipIf(lacks('datasets')).each([
  { name: 'standard/web', floor: 0.89 },
  { name: 'standard/adult', floor: 0.785 },
])('$name reaches $floor', ({ name, floor }) => {
  const { votes, truth } = readDataset(name);
  expect(accuracyOf(labelsOf(run(votes)), truth)).toBeGreaterThanOrEqual(floor);
});
