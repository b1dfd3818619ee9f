import { expect, test } from 'vitest';
import { rareClassAccuracy } from '../../benchmarks/cases/permuted.js';
import { Crowd } from '../../src/evaluation/simulation/crowd.js';
import { sinkhorn } from '../../src/model/counting/pica.js';
import { Job, range, sum } from '../engine/support.js';

test('balancing makes rows and columns sum to 1, and keeps cross ratios', () => {
  const matrix = Float32Array.of(9, 1, 2, 4, 30, 1, 1, 2, 3);
  sinkhorn(matrix, 3);
  for (const line of range(3)) {
    expect(sum(range(3).map((i) => matrix[3 * line + i]))).toBeCloseTo(1, 3);
    expect(sum(range(3).map((i) => matrix[3 * i + line]))).toBeCloseTo(1, 3);
  }
  expect((matrix[0] * matrix[4]) / (matrix[1] * matrix[3])).toBeCloseTo((9 * 30) / (1 * 4), 2);
});

test.each(['task', 'shuffled', 'worker'] as const)(
  'one pass in %s order labels a crowd in which everyone permutes the classes',
  (order) => {
    const accuracies = range(10).map((seed) => rareClassAccuracy('pica', 500 + seed, order));
    expect(sum(accuracies) / 10).toBeGreaterThanOrEqual(0.88);
  },
);

test.each([150_000, 100])(
  'four swappers among twenty are named, and only they, with a window of %i',
  (window) => {
    const crowd = new Crowd({
      ...{ tasks: 800, votesPerTask: 5, classes: 3 },
      workers: [
        { kind: 'honest', count: 16, accuracy: 0.85 },
        { kind: 'swapper', count: 4, accuracy: 0.85 },
      ],
    });
    const job = new Job({ model: 'pica', window });
    job.push({ votes: [...crowd.votes()], flush: true });
    for (const { worker, swap } of crowd.workers) {
      const { status, swaps } = job.worker(worker);
      expect([status, swaps.map(({ truth }) => truth).sort()]).toEqual(swap ? ['swapped', swap] : ['ok', []]);
    }
  },
);
