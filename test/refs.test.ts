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

test('withdraw brings back no earlier vote, and leaves gold alone', () => {
  const { aggregator, refs } = project(vote('a'), vote('b', 'ann', 'dog'), vote('c'));
  aggregator.push({ gold: [{ task: 't1', label: 'dog', ref: 'c' }] });
  expect(aggregator.push({ withdraw: ['a'] }).accepted).toBe(0);
  expect(aggregator.push({ withdraw: ['c', 'b'] }).accepted).toBe(1);
  expect([aggregator.label('t1'), refs()]).toMatchObject([{ status: 'gold', votes: 1 }, []]);
});

test('an undone vote leaves the one that it replaced, with all that it said', () => {
  const older = { ...vote('a', 'ann', 'dog'), confidence: 0.5, segment: 'pets' };
  const { aggregator } = project(older, vote('b'));
  expect(aggregator.push({ undoRefs: ['b', 'b'] }).accepted).toBe(1);
  expect(aggregator.explain('t1').votes).toEqual(project(older).aggregator.explain('t1').votes);
});

test('a vote that one with no ref replaced does not come back', () => {
  const retraction = { task: 't1', worker: 'ann', retract: true };
  const { aggregator, refs } = project(vote('a'), retraction, vote('b', 'ann', 'dog'));
  aggregator.push({ undoRefs: ['b'] });
  expect([aggregator.label('t1').votes, refs()]).toEqual([1, []]);
});

test('a worker has eight refs on a task at most, and erasing them leaves none', () => {
  const { aggregator, refs } = project(...Array.from({ length: 20 }, (_, ref) => vote(ref)));
  expect(refs()).toHaveLength(8 + 1);
  aggregator.push({ workers: [{ worker: 'ann', erase: true }] });
  expect(refs()).toEqual([]);
});

test('gold that other gold has replaced is not undone, and a ref that is no id is ignored', () => {
  const { aggregator } = project();
  const gold = [
    { task: 't1', label: 'cat', ref: 'g' },
    { task: 't1', label: 'dog', ref: { row: 3 } },
  ];
  expect(aggregator.push({ gold, undoRefs: ['g'] }).rejected).toEqual([]);
  expect(aggregator.label('t1')).toMatchObject({ status: 'gold', label: 'dog' });
});

test("a retraction's ref does not withdraw a later abstention", () => {
  const place = { task: 't1', worker: 'ann' };
  const { aggregator } = project(
    vote('a'),
    { ...place, retract: true, ref: 'b' },
    { ...place, abstain: true },
  );
  expect(aggregator.push({ withdraw: ['b'] }).accepted).toBe(0);
});
