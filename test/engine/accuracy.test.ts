// Floors for the default model on real crowds, in one pass and without gold.
import { describe, expect, test } from 'vitest';
import type { Vote } from '../../src/messages/chunk.js';
import { batches } from '../../src/evaluation/order.js';
import { accuracyOf, readDataset } from '../support/datasets.js';
import { lacks } from '../support/needs.js';
import { Job, shuffled } from './support.js';

/** The last label published for each task. */
function published(votes: Vote[], flush: boolean): Map<string, string> {
  const job = new Job();
  for (const chunk of batches(votes, 200)) job.push({ votes: chunk });
  job.push({ flush });
  return new Map(
    job.records.flatMap((record) => (record.type === 'label' ? [[record.task, record.label]] : [])),
  );
}

describe.skipIf(lacks('datasets'))('accuracy', () => {
  test.each([
    { name: 'standard/rte', order: 'in file order', flush: false, floor: 0.925 },
    { name: 'standard/rte', order: 'in file order', flush: true, floor: 0.925 },
    { name: 'standard/rte', order: 'shuffled', flush: true, floor: 0.92 },
    { name: 'standard/dog', order: 'in file order', flush: true, floor: 0.825 },
    { name: 'standard/bluebird', order: 'shuffled', flush: true, floor: 0.86 },
    { name: 'standard/web', order: 'in file order', flush: true, floor: 0.86 },
    { name: 'extra/quiz_pokemon', order: 'in file order', flush: true, floor: 0.9 },
  ])('$name $order (flush: $flush) reaches $floor', ({ name, order, flush, floor }) => {
    const { votes, truth } = readDataset(name);
    const labels = published(order === 'shuffled' ? shuffled(votes, 1) : votes, flush);
    expect(accuracyOf(labels, truth)).toBeGreaterThanOrEqual(floor);
  });
});
