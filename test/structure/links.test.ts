import { describe, expect, test } from 'vitest';
import { cliques, linked, songs } from '../../benchmarks/cases/structure-jobs.js';
import { bare, run, scored, scoreOf } from '../../benchmarks/cases/structure.js';
import { lacks } from '../support/needs.js';
import { begun, earnedBy, SOME_WAYS } from './support.js';

const good = linked({ seed: 2, size: 800, same: 0.8 });

test.each(SOME_WAYS)('a good graph gives 90% from votes that give under 80%: %s', (_, way) => {
  expect(scored(bare(good), way).accuracy).toBeLessThan(0.8);
  const engine = run(good, way);
  const { accuracy, settled, settledRight } = scoreOf(good, engine.labels());
  expect(accuracy).toBeGreaterThanOrEqual(0.9);
  expect(settled).toBeGreaterThan(0.2);
  expect(settledRight).toBeGreaterThanOrEqual(0.9);
  expect(earnedBy(engine, 'links').agreement).toBeCloseTo(0.8, 0.7);
});

test.each([2, 3, 4])('a random graph changes no label and no worker (seed %i)', (seed) => {
  const job = linked({ seed, size: 600 });
  const [engine, plain] = [run(job), run(bare(job))];
  expect(earnedBy(engine, 'links').weight).toBe(0);
  expect([...engine.labels()]).toEqual([...plain.labels()]);
  expect([...engine.workers()]).toEqual([...plain.workers()]);
});

test('links move labels, say so, and leave the workers alone', () => {
  const [engine, plain] = [run(good), run(bare(good))];
  const moved = [...engine.labels()].filter(({ task, label }) => plain.label(task)!.label !== label);
  expect(moved.length).toBeGreaterThan(100);
  for (const { task, movedBy, crowd } of moved) {
    expect(movedBy).toEqual(['links']);
    expect(crowd!.probabilities).toEqual(plain.label(task)!.probabilities);
  }
  const figures = (view: typeof engine) =>
    [...view.workers()].map(({ worker, votes, accuracy }) => [worker, votes, accuracy]);
  expect(figures(engine)).toEqual(figures(plain));
});

test('tasks several hops from any vote are labelled, and never settle', () => {
  const job = linked({ seed: 2, size: 1500, same: 0.85, voted: 0.1 });
  const engine = run(job);
  expect(scoreOf(job, engine.labels()).unvoted).toBeGreaterThan(0.85);
  for (const label of engine.labels())
    if (label.votes === 0)
      expect(label).toMatchObject({ inferred: true, status: 'open', movedBy: ['links'] });
});

test('a clique is not counted many times over', () => {
  const job = cliques({ seed: 2, size: 1200 });
  const { accuracy, confidence, settledRight } = scored(job);
  expect(accuracy).toBeGreaterThan(scored(bare(job)).accuracy + 0.05);
  expect(confidence).toBeLessThan(accuracy + 0.03);
  expect(settledRight).toBeGreaterThanOrEqual(0.9);
});

test('ordered classes are served too', () => {
  expect(
    scored(good, {}, { answer: 'ordinal', classes: ['c0', 'c1', 'c2', 'c3'] }).accuracy,
  ).toBeGreaterThanOrEqual(0.9);
});

test('a link holds both ways, may name a task that comes later or never, and may be replaced', () => {
  const job = begun(good);
  const gold = [0, 1, 2].map((c) => ({ task: `known${c}`, label: `c${c}` }));
  job.push({ gold, tasks: [{ task: 'known0', links: ['__proto__', 'never'] }] });
  expect(job.label('__proto__')).toBeUndefined();
  job.push({ tasks: [{ task: '__proto__' }, { task: 'new', links: ['known1', 'new', 'known1'] }] });
  expect(job.label('__proto__')).toMatchObject({ label: 'c0', inferred: true });
  expect(job.label('new').label).toBe('c1');
  job.push({ tasks: [{ task: 'new', links: ['known2'] }], flush: true });
  expect(job.label('new').label).toBe('c2');
  const { removed } = job.push({ tasks: [{ task: 'known0', links: [] }] });
  expect(removed).toEqual([['label', 'default', '__proto__']]);
  expect(job.label('never')).toBeUndefined();
});

test('a label that rested on far votes goes when they do', () => {
  const job = begun(good);
  const tasks = [1, 2].map((at) => ({ task: `far${at}`, links: [`far${at - 1}`] }));
  job.push({ tasks, gold: [{ task: 'far0', label: 'c3' }], flush: true });
  expect(job.label('far2').label).toBe('c3');
  job.push({ gold: [{ task: 'far0', retract: true }], flush: true });
  expect([job.label('far1'), job.label('far2')]).toEqual([undefined, undefined]);
});

test('a hub that says nothing does no harm, and a vote on it revises few labels', () => {
  const tasks = good.tasks.map((task) => ({ ...task, links: [...task.links!, 'hub'] }));
  const job = begun({ ...good, tasks });
  const { records } = job.vote('hub: w0=c1 w1=c1 w2=c1 w3=c1');
  expect(records.filter(({ type }) => type === 'label').length).toBeLessThanOrEqual(33);
  job.push({ flush: true });
  expect(scoreOf(good, job.engine.labels()).accuracy).toBeGreaterThan(scored(good).accuracy - 0.02);
});

describe.skipIf(lacks('datasets'))('on real votes', () => {
  test('songs that sound alike help each other', () => {
    const job = songs();
    const { accuracy, unvoted, settledRight } = scored(job);
    expect(accuracy).toBeGreaterThan(scored(bare(job)).accuracy);
    expect(unvoted).toBeGreaterThan(0.5);
    expect(settledRight).toBeGreaterThanOrEqual(0.9);
  });
});
