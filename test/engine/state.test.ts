import { pack, unpack } from 'msgpackr';
import { describe, expect, test } from 'vitest';
import { Aggregator } from '../../src/engine/aggregator.js';
import { StopError } from '../../src/messages/errors.js';
import { Ledger } from '../../src/engine/state/ledger.js';
import { MemoryStore } from '../../src/store/memory-store.js';
import { Projects } from '../../src/engine/projects.js';
import { FORMAT, ProjectStore } from '../../src/engine/state/codec.js';
import { finish } from '../../src/messages/work.js';
import { answersOf, equals, history, Job, range, truthOf } from './support.js';
import { votesWeighed } from './work.js';

describe('state that cannot be trusted stops the engine', () => {
  const job = new Job({ window: 20 });
  job.push({
    votes: history(140, { ...equals('abcd', 0.9), z: 0 }).map((vote) => ({ ...vote, segment: 's' })),
    audits: truthOf(3),
    predictions: [{ task: 'h0', model: 'm', label: 'X' }],
  });
  const state = job.state();
  /** The first record of each kind. */
  const keys = [
    ...new Map(
      Object.keys(state)
        .toReversed()
        .map((key) => [key.replace(/[^/]*$/, ''), key]),
    ).values(),
  ];

  function readAll(key: string, change: (bytes: Buffer) => Uint8Array | undefined) {
    const store = new MemoryStore();
    for (const [other, hex] of Object.entries(state)) store.put(other, Buffer.from(hex, 'hex'));
    store.put(key, change(Buffer.from(state[key], 'hex')));
    return () => answersOf(new Aggregator({ store, settings: job.settings }));
  }

  test('but the same state, untouched, is read', () => {
    expect(keys.length).toBeGreaterThan(10);
    expect(readAll(keys[0], (bytes) => bytes)()).toEqual(answersOf(job.engine));
  });

  test.each(keys)('%s of a newer format, cut short, or of other bytes', (key) => {
    const newer = readAll(key, (bytes) => pack([FORMAT + 1, unpack(bytes)[1]]));
    expect(newer).toThrow(StopError);
    expect(newer).toThrow(`${key} has format ${FORMAT + 1}`);
    for (const damage of [
      (bytes: Buffer) => bytes.subarray(0, -1),
      () => Buffer.from('{}'),
      () => Buffer.of(),
    ]) {
      expect(readAll(key, damage)).toThrow(StopError);
      expect(readAll(key, damage)).toThrow(`${key} is damaged`);
    }
  });

  // A missing project has not begun, and a missing alert was erased.
  test.each(keys.filter((key) => !/^project\/|\/alert\//.test(key)))('%s missing', (key) => {
    expect(readAll(key, () => undefined)).toThrow(StopError);
  });

  test('a newer project is refused as the store opens, before any chunk names it', () => {
    const store = new MemoryStore();
    store.put('project/p', pack([FORMAT + 1, {}]));
    expect(() => new Projects({ store })).toThrow(/Upgrade/);
  });
});

test('a save writes only what changed', () => {
  const job = new Job();
  job.push({ votes: history(2000, equals('abc', 0.8)) });
  job.engine.save();
  const whole = job.store.written;
  const sizes = range(9).map((i) => {
    job.vote(`t${i}: a=X`);
    job.store.written = 0;
    job.engine.save();
    return job.store.written;
  });
  expect(sizes.sort((a, b) => a - b)[4]).toBeLessThan(whole / 20);
});

test('a ledger keeps its latest entries, in order, across restarts', () => {
  const store = new MemoryStore();
  const records = new ProjectStore(store, 'p');
  let ledger = new Ledger<number>(records, 'audit');
  for (const i of range(700)) {
    ledger.set(`t${i}`, i, 150);
    if (i % 97 === 0 || i === 699) ledger = new Ledger(records, 'audit', finish(ledger.save()));
  }
  expect([...ledger.entries]).toEqual(range(150).map((i) => [`t${550 + i}`, 550 + i]));
  expect([...store.keys('')].length).toBeLessThan(155);
});

describe('a hot task', () => {
  const votes = (from: number, count: number) =>
    range(count).map((i) => ({
      task: 'hot',
      worker: `w${from + i}`,
      label: (from + i) % 4 === 0 ? 'Y' : 'X',
    }));

  test('costs no more for a vote as it grows', () => {
    const job = new Job();
    const costs = [2000, 8000].map((size) => {
      const had = job.engine.totals().votes;
      job.push({ votes: votes(had, size - had) });
      job.engine.save();
      const each = range(9).map((i) => {
        job.store.written = 0;
        const weighed = votesWeighed(() => job.push({ votes: votes(size + i, 1) }));
        job.engine.save();
        return [weighed, job.store.written];
      });
      return [0, 1].map((column) => each.map((cost) => cost[column]).sort((a, b) => a - b)[4]);
    });
    expect(costs[0][0]).toBeGreaterThan(0);
    expect(costs[1][0]).toBeLessThanOrEqual(1.5 * costs[0][0]);
    expect(costs[1][1]).toBeLessThanOrEqual(1.5 * costs[0][1]);
    expect(job.label('hot')).toMatchObject({ label: 'X', votes: 8009 });
  });

  test('counts every replacement, ban and erasure exactly, across a restart', () => {
    const [steady, restarted] = [new Job(), new Job()];
    for (const job of [steady, restarted]) {
      job.push({ votes: votes(0, 2500) });
      job.engine.save();
      job.vote('hot: w5=Y w1500=- w2400=? w2100=X|Y');
      if (job === restarted) job.restart();
      job.vote('hot: w1100=Y w2499=Y w1500=X');
      job.push({
        workers: [
          { worker: 'w1200', banned: true },
          { worker: 'w2300', erase: true },
        ],
      });
      expect(job.label('hot')).toMatchObject({ label: 'X', votes: 2497 });
    }
    expect(restarted.state()).toEqual(steady.state());
  });
});
