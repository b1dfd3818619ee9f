import { expect, test } from 'vitest';
import { Aggregator } from '../../../src/engine/aggregator.js';
import { MemoryStore } from '../../../src/store/memory-store.js';
import { Crowd } from '../../../src/evaluation/simulation/crowd.js';

test('a class that the network has met but not trained on survives a restore', () => {
  const votesOf = (classes: number, prefix: string) =>
    [...new Crowd({ tasks: 40, workers: 6, votesPerTask: 4, classes }).votes()].map((vote) => ({
      ...vote,
      task: prefix + vote.task,
    }));
  const options = {
    settings: { model: 'bila-cm' as const, training: { chunkTasks: 30 } },
    store: new MemoryStore(),
  };
  const live = new Aggregator(options);
  live.push({ project: 'default', votes: [...votesOf(2, 'a'), { task: 'b', worker: 'w1', label: 'c3' }] });
  live.save();
  const restored = new Aggregator(options);
  const next = { project: 'default', votes: votesOf(3, 'c'), flush: true };
  expect(restored.push(next)).toEqual(live.push(next));
});
