import { expect, test } from 'vitest';
import {
  chained,
  clips,
  linked,
  oneOfEach,
  type StructuredJob,
} from '../../benchmarks/cases/structure-jobs.js';
import { bare, chunksOf, run, scored } from '../../benchmarks/cases/structure.js';
import { Groups, type Place } from '../../src/engine/outside/structure/groups.js';
import { ProjectStore } from '../../src/engine/state/codec.js';
import { LIMITS } from '../../src/messages/limits.js';
import { Random } from '../../src/model/random.js';
import { MemoryStore } from '../../src/store/memory-store.js';
import { answersOf, Job, range, shuffled } from '../engine/support.js';
import { begun } from './support.js';

const JOBS: [string, StructuredJob][] = [
  ['links', linked({ seed: 3, size: 500, same: 0.9, voted: 0.8 })],
  ['chains', chained({ seed: 3, size: 600, length: 150, voted: 0.8, isMixed: true })],
  ['small groups', clips({ seed: 3, size: 500, isPlaced: true })],
  ['large groups', oneOfEach({ seed: 3, size: 600, members: 200 })],
];

test.each(JOBS)(
  'a project of %s that is restored after every chunk continues identically',
  (_, structured) => {
    const [steady, restored] = [new Job({ window: 250 }), new Job({ window: 250 })];
    for (const chunk of chunksOf(structured, { isShuffled: true, chunk: 150 })) {
      steady.push(chunk);
      restored.push(chunk);
      restored.restart();
    }
    expect(steady.records.some((record) => record.type === 'label' && record.movedBy?.length)).toBe(true);
    expect(restored.records).toEqual(steady.records);
    expect(answersOf(restored.engine)).toEqual(answersOf(steady.engine));
    expect(restored.state()).toEqual(steady.state());
  },
);

test.each(JOBS)('%s give the same labels at a flush, wherever chunks and flushes fell', (_, structured) => {
  const job = new Job();
  for (const [at, chunk] of chunksOf(structured, { areTasksLast: true, chunk: 170 }).entries())
    job.push({ flush: at % 4 === 0, ...chunk });
  const [streamed, whole] = [job.engine, run(structured)].map(
    (engine) => new Map([...engine.labels()].map((label) => [label.task, { ...label, revision: 0 }])),
  );
  expect(streamed).toEqual(whole);
});

test.each(JOBS)('a deleted project of %s leaves nothing', (_, structured) => {
  const job = begun(structured);
  job.engine.save();
  job.push({ tasks: [{ task: 'late', links: ['t1'], group: 'g0', position: 0.5 }] });
  const labels = [...job.engine.labels()].length;
  expect(job.push({ delete: true }).removed.filter(([type]) => type === 'label')).toHaveLength(labels);
  expect(job.state()).toEqual({});
});

test('links and chains gain in a window that is a fraction of the job', () => {
  for (const job of [linked({ seed: 3, size: 1500, same: 0.8 }), chained({ seed: 3, size: 1500 })])
    expect(scored(job, { chunk: 300 }, { window: 300 }).accuracy).toBeGreaterThan(
      scored(bare(job)).accuracy + 0.1,
    );
});

test('no record is large, with the longest ids in one group and on one hub', () => {
  const id = (at: number): string => String(at).padEnd(LIMITS.idBytes, '-');
  const job = new Job();
  const tasks = range(700).map((at) => ({ task: id(at), group: 'g', position: at, links: [id(0)] }));
  job.push({ tasks: [...tasks, { task: id(0), links: range(LIMITS.links).map((at) => id(at + 1000)) }] });
  const sizes = Object.values(job.state()).map((hex) => hex.length / 2);
  expect(Math.max(...sizes)).toBeLessThan(900_000);
});

test('a group keeps its order as members come and go, and leaves no record behind', () => {
  const store = new MemoryStore();
  const groups = new Groups(new ProjectStore(store, 'p'));
  const random = new Random(1);
  const places = range(6000).map((at): Place => [at % 50 === 0 ? -Infinity : random.below(2000), `t${at}`]);
  const sorted = (some: Place[]): string[] =>
    some.toSorted((a, b) => a[0] - b[0] || (a[1] < b[1] ? -1 : 1)).map(([, task]) => task);
  for (const place of places) groups.add('g', place);
  const [gone, kept] = [
    places.filter(([position]) => position < 1200),
    places.filter(([position]) => position >= 1200),
  ];
  for (const place of gone) groups.remove('g', place);
  for (const place of gone.slice(0, 500)) groups.add('g', place);
  const left = [...kept, ...gone.slice(0, 500)];
  const order = sorted(left);
  expect(groups.membersOf('g')).toEqual(order);
  for (const place of shuffled(left, 1).slice(0, 50)) {
    const before: string[] = [];
    groups.walk('g', place, -1, ([, task]) => before.unshift(task) < 100);
    const at = order.indexOf(place[1]);
    expect(before).toEqual(order.slice(Math.max(0, at - 100), at));
  }
  for (const place of left) groups.remove('g', place);
  groups.save();
  expect([...store.keys('')]).toEqual([]);
});
