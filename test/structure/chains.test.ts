import { describe, expect, test } from 'vitest';
import { chained, thinned, tokens, type StructuredJob } from '../../benchmarks/cases/structure-jobs.js';
import { bare, run, scored, scoreOf } from '../../benchmarks/cases/structure.js';
import type { TaskItem } from '../../src/messages/chunk.js';
import { lacks } from '../support/needs.js';
import { begun, earnedBy, SOME_WAYS } from './support.js';

const frames = chained({ seed: 2, size: 2000 });
const changed = (job: StructuredJob, change: (task: TaskItem) => Partial<TaskItem>): StructuredJob => ({
  ...job,
  tasks: job.tasks.map((task) => ({ ...task, ...change(task) })),
});

test.each(SOME_WAYS)('a chain gains 12 points, and learns how often it stays: %s', (_, way) => {
  const engine = run(frames, way);
  const { accuracy } = scoreOf(frames, engine.labels());
  expect(accuracy).toBeGreaterThanOrEqual(Math.max(0.88, scored(bare(frames), way).accuracy + 0.12));
  expect(Math.abs(earnedBy(engine, 'chain').agreement! - 0.9)).toBeLessThanOrEqual(0.03);
});

test('a chain with no memory changes nothing', () => {
  const job = chained({ seed: 2, size: 1000, stay: 0.25 });
  expect([...run(job).labels()]).toEqual([...run(bare(job)).labels()]);
});

test('classes that never stay, but follow each other, are learnt', () => {
  const job = chained({ seed: 2, size: 1000, classes: 2, stay: 0.05, accuracy: [0.65, 0.75] });
  expect(scored(job).accuracy).toBeGreaterThan(scored(bare(job)).accuracy + 0.08);
});

test('only the order and the relative gaps of positions matter', () => {
  const timed = changed(frames, ({ position }) => ({ position: 0.04 * position! - 1 }));
  expect([...run(timed).labels()]).toEqual([...run(frames).labels()]);
});

test('a wide gap parts neighbours, and a tie does not', () => {
  const job = begun(frames);
  const tasks = [0, 0, 500].map((position, at) => ({ task: `n${at}`, group: 'new', position }));
  job.push({ tasks: [...tasks, { task: 'unplaced', group: 'new' }], gold: [{ task: 'n0', label: 'c2' }] });
  expect(job.label('n1')).toMatchObject({ label: 'c2', inferred: true, movedBy: ['chain'] });
  expect(job.label('n1').confidence).toBeGreaterThan(0.8);
  expect(job.label('n2').confidence).toBeLessThan(0.4);
  expect(job.label('unplaced')).toBeUndefined();
  job.push({ tasks: [{ task: 'n0', group: '' }] });
  expect(job.label('n1')).toBeUndefined();
});

test('frames between voted ones are labelled, in one long chain', () => {
  const job = chained({ seed: 2, size: 3000, length: 3000, stay: 0.97, voted: 0.25, isMixed: true });
  expect(scored(job, { isShuffled: true }).unvoted).toBeGreaterThan(0.75);
});

test('a chain shows lone votes to be worth less than is assumed', () => {
  const job = chained({ seed: 2, size: 2000, votes: 1, isMixed: true });
  const { accuracy, confidence } = scored(job);
  expect(accuracy).toBeGreaterThan(scored(bare(job)).accuracy + 0.12);
  expect(confidence).toBeLessThan(accuracy + 0.08);
});

test('it settles tasks only if their neighbours have other voters', () => {
  expect(scored(frames).settled).toBeLessThanOrEqual(scored(bare(frames)).settled);
  const { settled, settledRight } = scored(chained({ seed: 2, size: 2000, isMixed: true }));
  expect(settled).toBeGreaterThan(0.2);
  expect(settledRight).toBeGreaterThanOrEqual(0.9);
});

test('links along a chain leave it little to earn', () => {
  const both = changed(frames, ({ task, position }) => ({
    links: position ? [`t${Number(task.slice(1)) - 1}`] : [],
  }));
  const engine = run(both);
  expect(earnedBy(engine, 'chain').bits).toBeLessThan(earnedBy(engine, 'links').bits / 4);
  const { accuracy, confidence } = scoreOf(both, engine.labels());
  expect(accuracy).toBeGreaterThanOrEqual(0.88);
  expect(confidence).toBeLessThan(accuracy + 0.03);
});

describe.skipIf(lacks('datasets'))('on real votes', () => {
  test("a sentence's tokens lose at most half a point with all votes, and gain with two", () => {
    const job = tokens('spans/conll_ner', 300, 'val');
    expect(scored(job).accuracy).toBeGreaterThan(scored(bare(job)).accuracy - 0.005);
    expect(scored(thinned(job, 2)).accuracy).toBeGreaterThan(scored(bare(thinned(job, 2))).accuracy);
  });
});
