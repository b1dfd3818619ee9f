import { expect, test } from 'vitest';
import { MemoryStore } from '../src/store/memory-store.js';
import { Aggregator } from '../src/index.js';

const vote = (ref, worker = 'ann', label = 'cat', task = 't1') => ({ task, worker, label, ref });

function project(...votes) {
  const store = new MemoryStore();
  const aggregator = new Aggregator({ store, classes: ['cat', 'dog'] });
  aggregator.push({ votes: [vote(undefined, 'bo'), ...votes] });
  return { aggregator, refs: () => [...store.keys('"default"/ref')] };
}

test('a vote is withdrawn by its ref, once', () => {
  const { aggregator, refs } = project(vote('a'));
  expect(aggregator.push({ withdraw: ['a', 'a', 'never sent'] })).toMatchObject({
    accepted: 1,
    rejected: [],
  });
  expect([aggregator.label('t1').votes, refs()]).toEqual([1, []]);
});

test('a vote that was rejected does not take the ref of the one that stands', () => {
  const { aggregator } = project(vote('a'), vote('b', 'ann', 'emu'));
  expect(aggregator.push({ withdraw: ['b'] }).accepted).toBe(0);
  expect(aggregator.push({ withdraw: ['a'] }).accepted).toBe(1);
});

test('a ref that is used again names the later vote alone', () => {
  const { aggregator, refs } = project(vote('a'), vote('a', 'ann', 'cat', 't2'));
  aggregator.push({ withdraw: ['a'] });
  expect([aggregator.label('t1').votes, aggregator.label('t2'), refs()]).toEqual([2, undefined, []]);
});

test("erasing a worker erases their refs, and no one else's", () => {
  const { aggregator, refs } = project(vote('a'), vote('c', 'cy'));
  aggregator.push({ workers: [{ worker: 'ann', erase: true }] });
  expect(refs()).toHaveLength(2);
  expect(aggregator.push({ withdraw: ['a', 'c'] }).accepted).toBe(1);
});

test('a chunk that deletes its project keeps its own refs, and none from before', () => {
  const { aggregator } = project(vote('a'));
  aggregator.push({ delete: true, votes: [vote('b')] });
  expect(aggregator.push({ withdraw: ['a'] }).accepted).toBe(0);
  expect(aggregator.push({ withdraw: ['b'] }).accepted).toBe(1);
});
