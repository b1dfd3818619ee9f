import { describe, expect, test } from 'vitest';
import { LabelsLearning } from '../../src/answers/labels/learning.js';
import { labelsTrial } from '../../src/evaluation/answers/labels.js';
import { Aggregator } from '../../src/library.js';
import type { AnswerFields } from '../../src/messages/answers.js';
import type { Vote } from '../../src/messages/chunk.js';
import type { SettingsInput } from '../../src/messages/settings.js';
import { Random } from '../../src/model/random.js';
import { Job, nonFinite, range, shuffled, sum } from '../engine/support.js';
import { lacks } from '../support/needs.js';
import { classesOf, crowdOf, evidenceOf, expectGradient, rowsOf } from './marking.js';

function run(votes: Vote[], settings: SettingsInput = {}): Aggregator {
  const aggregator = new Aggregator({ settings: { answer: 'labels', ...settings } });
  expect(aggregator.push({ votes, flush: true }).rejected).toEqual([]);
  return aggregator;
}

const votesOn = (task: string, ...answers: string[][]) =>
  answers.map((labels, at) => ({ task, worker: `w${at}`, labels }));
const f1Of = (
  tasks: { task: string; truth: AnswerFields }[],
  found: (task: string) => AnswerFields | undefined,
) => labelsTrial.measures[0].of(tasks.map(({ task, truth }) => ({ truth, found: found(task) })));

test.each([
  ['votes alone', 5, undefined],
  ['gold', 5, { code: 1, detail: [0, 4] }],
  ['gold, among more classes than are listed', 24, { code: 1, detail: [0, 4, 20, 23] }],
])('the gradient is that of the loss, with %s', (_, classes, gold) => {
  const learning = new LabelsLearning(classesOf(classes));
  learning.grow(4);
  const evidence = evidenceOf([[0, 2], [0], undefined, [1, 2, 3]], gold);
  expectGradient(learning, [learning.crowd, learning.classes, learning.workers], evidence);
});

test('a record has each probability, and the chosen labels in the order of their names', () => {
  const aggregator = run(
    votesOn('t', ['dog', '__proto__'], ['__proto__', 'dog'], ['dog', 'car', '__proto__'], ['dog']),
  );
  const record = aggregator.label('t')!;
  expect(record).toMatchObject({ label: '__proto__|dog', labels: ['__proto__', 'dog'], votes: 4 });
  expect(Object.keys(record.probabilities)).toEqual(['dog', '__proto__', 'car']);
  expect(record.probabilities.car).toBeLessThan(0.5);
  expect(record.plausible.slice(0, 2)).toEqual(['dog', '__proto__']);
});

test('"nothing" is a vote, an abstention is none, and a label is read as a record writes it', () => {
  const aggregator = run([
    ...votesOn('empty', [], [], [], ['a']),
    { task: 'one', worker: 'x', label: 'a' },
    { task: 'one', worker: 'y', abstain: true },
    { task: 'two', worker: 'x', label: 'b|a' },
  ]);
  expect([...aggregator.labels()].map(({ labels, votes }) => [labels, votes])).toEqual([
    [[], 4],
    [['a'], 1],
    [['a', 'b'], 1],
  ]);
  const { rejected } = aggregator.push({ votes: [{ task: 't', worker: 'x', value: 3 }] });
  expect(rejected[0].message).toMatch(/labels is missing/);
});

test('a project of nothing but empty answers has finite figures', () => {
  const aggregator = run(range(60).flatMap((task) => votesOn(`t${task}`, [], [], [])));
  expect(aggregator.label('t0')).toMatchObject({ label: '', confidence: 1, status: 'settled' });
  expect(nonFinite([[...aggregator.workers()], aggregator.report(), aggregator.plan(0.9)])).toEqual([]);
  expect([...aggregator.alerts()]).toEqual([]);
});

test('declared classes refuse others, and an audit teaches none', () => {
  const declared = run([], { classes: ['a', 'b'] });
  expect(declared.push({ votes: votesOn('t', ['a', 'z']) }).rejected).toMatchObject([
    { reason: 'unknown_class' },
  ]);
  const open = run(votesOn('t', ['a'], ['a']));
  open.push({ audits: [{ task: 't', labels: ['a', 'z'] }], flush: true });
  expect(Object.keys(open.label('t')!.probabilities)).toEqual(['a']);
  expect(open.report()).toMatchObject({ audits: 1, auditedAccuracy: { value: 0 } });
});

test('costs lower the bar for a label that is dear to miss', () => {
  const votes = votesOn('t', ['safe', 'fire'], ['safe'], ['safe'], ['safe']);
  const [plain, careful] = [{}, { fire: { safe: 20 } }].map((costs) => run(votes, { costs }).label('t')!);
  expect([plain.label, careful.label]).toEqual(['safe', 'fire|safe']);
  expect(careful.probabilities).toEqual(plain.probabilities);
});

test('who misses and who invents are told apart, and neither silence nor marking everything passes as good', () => {
  const random = new Random(4);
  const all = ['traffic', 'voice', 'music', 'wind', 'birds', 'siren', 'dog', 'drill'];
  const { votes } = crowdOf(labelsTrial, 400, {
    misses: ({ labels }) => ({ labels: labels!.filter(() => random.next() < 0.5) }),
    invents: ({ labels }) => ({
      labels: all.filter((name) => labels!.includes(name) || random.next() < 0.2),
    }),
    silent: () => ({ labels: [] }),
    everything: () => ({ labels: all }),
  });
  const aggregator = run(votes);
  const [misses, invents] = [aggregator.worker('misses')!, aggregator.worker('invents')!];
  expect([misses.missed, misses.invented]).toEqual([expect.closeTo(0.5, 1), expect.closeTo(0, 1)]);
  // Of the 6.2 labels that a task lacks they give 1.24, beside the 1.83 that it has.
  expect([invents.missed, invents.invented]).toEqual([expect.closeTo(0, 1), expect.closeTo(0.4, 1)]);
  expect([...aggregator.alerts()].map(({ kind, workers }) => `${kind} ${workers}`).sort()).toEqual([
    'spammer everything',
    'spammer silent',
  ]);
});

test('a label that is first seen late is chosen, and survives a restart', () => {
  const { votes } = crowdOf(labelsTrial, 500);
  const late = range(100).flatMap((task) =>
    votesOn(`late${task}`, ['bell'], ['bell'], task % 2 ? [] : ['bell']),
  );
  const [steady, restarted] = [false, true].map((restarts) => {
    const job = new Job({ answer: 'labels' });
    for (const part of [votes, late.slice(0, 3), late.slice(3)]) {
      job.push({ votes: part });
      if (restarts) job.restart();
    }
    return job;
  });
  expect(range(100).filter((task) => steady.label(`late${task}`).label !== 'bell')).toEqual([]);
  expect(restarted.records).toEqual(steady.records);
});

test('with hundreds of classes it beats majority vote, and stores only those that matter', () => {
  const trial = labelsTrial.withClasses!(range(400).map((c) => `c${c}`));
  const { tasks, votes } = crowdOf(trial, 600);
  const job = new Job({ answer: 'labels' });
  job.push({ votes, flush: true });
  const majority = (task: string) =>
    trial.baselines['majority vote'](votes.filter((vote) => vote.task === task));
  expect(f1Of(tasks, (task) => job.label(task))).toBeGreaterThan(f1Of(tasks, majority));
  expect(Object.keys(job.label('t0').probabilities).length).toBeGreaterThan(350);
  job.state();
  expect(job.store.written / tasks.length).toBeLessThan(800);
});

test('an answer of every class makes a record that Kafka takes, and a larger one is refused', () => {
  const names = (bytes: number) => range(2000).map((c) => String(c).padEnd(bytes, '.'));
  const aggregator = run(votesOn('t', names(45), names(45)));
  expect(aggregator.label('t')!.labels).toHaveLength(2000);
  expect(JSON.stringify(aggregator.label('t')).length).toBeLessThan(900_000);
  expect(run([]).push({ votes: votesOn('t', names(60)) }).rejected).toMatchObject([{ reason: 'limit' }]);
});

test("agreement is Krippendorff's alpha by the number of labels that differ", () => {
  const tasks = [[['a'], ['a', 'b'], []], [['b'], ['b']], [['c']], [['a', 'c'], ['c'], ['c'], ['b']]];
  const aggregator = run(
    tasks.flatMap((answers, task) => votesOn(`t${task}`, ...answers)),
    { window: 2 },
  );
  const distance = (one: string[], other: string[]) =>
    2 * new Set([...one, ...other]).size - one.length - other.length;
  const disagreement = (answers: string[][]) =>
    sum(answers.flatMap((one) => answers.map((other) => distance(one, other)))) / (answers.length - 1);
  const paired = tasks.filter(({ length }) => length > 1);
  expect(aggregator.report().alpha).toBeCloseTo(
    1 - sum(paired.map(disagreement)) / disagreement(paired.flat()),
    9,
  );
});

test('a plan says how often so many votes get every label right', () => {
  const { tasks, votes } = crowdOf(labelsTrial, 800);
  const aggregator = run(votes);
  const right = labelsTrial.measures[2].of(
    tasks.map(({ task, truth }) => ({ truth, found: aggregator.label(task) })),
  );
  expect(aggregator.plan(0.99).accuracies[2]).toBeCloseTo(right, 1);
});

describe.skipIf(lacks('datasets'))('on real crowds', () => {
  test.each([
    ['sonyc_coarse', 'in file order', 0.82],
    ['sonyc_coarse', 'shuffled', 0.82],
    ['sonyc_fine', 'shuffled', 0.59],
    ['affect', 'in file order', 0.58],
  ])('%s %s reaches a micro F1 of %d', (name, order, floor) => {
    const listOf = (text: string) => (text === '' ? [] : text.split('|'));
    const votes = rowsOf(`labels/${name}`, 'votes.csv').map(([task, worker, text]) => ({
      task,
      worker,
      labels: listOf(text),
    }));
    const tasks = rowsOf(`labels/${name}`, 'truth.csv').map(([task, text]) => ({
      task,
      truth: { labels: listOf(text) },
    }));
    const aggregator = run(order === 'shuffled' ? shuffled(votes, 1) : votes);
    expect(f1Of(tasks, (task) => aggregator.label(task))).toBeGreaterThanOrEqual(floor);
  });
});
