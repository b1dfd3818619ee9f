// What the tests of labels and of spans share.
import { readFileSync } from 'node:fs';
import Papa from 'papaparse';
import { expect } from 'vitest';
import { Classes } from '../../src/answers/classes.js';
import { Evidence, type Answer } from '../../src/answers/evidence.js';
import type { TermLearning, Terms } from '../../src/answers/parts/term-learning.js';
import type { Trial } from '../../src/evaluation/answers/trial.js';
import type { AnswerFields } from '../../src/messages/answers.js';
import { Random } from '../../src/model/random.js';
import { range } from '../engine/support.js';
import { datasetPath } from '../support/datasets.js';

export function rowsOf(name: string, file: string): string[][] {
  return Papa.parse<string[]>(readFileSync(datasetPath(name, file), 'utf8'), {
    skipEmptyLines: true,
  }).data.slice(1);
}

export function classesOf(count: number): Classes {
  return new Classes(() => ({ ofModel: count, ofSettings: count }), {
    names: range(count).map((c) => `c${c}`),
    declared: false,
  });
}

/** Worker i gives answer i. The second vote counts for half. */
export function evidenceOf(details: unknown[], gold?: Answer): Evidence {
  const evidence = Object.assign(new Evidence(), {
    details: new Map(details.entries()),
    votes: details.length,
    gold,
  });
  details.forEach((_, at) => evidence.add(at, at, at, at === 1 ? 0.5 : 1, 1));
  return evidence;
}

/** Three workers of usual skill vote on each task, and so does each of `others`. */
export function crowdOf(
  trial: Trial,
  size: number,
  others: Record<string, (truth: AnswerFields) => AnswerFields> = {},
) {
  const random = new Random(1);
  const workers = range(9).map(() => trial.worker(0.8, random));
  const tasks = range(size).map((at) => ({ task: `t${at}`, ...trial.task(random) }));
  const votes = tasks.flatMap(({ task, truth }) => [
    ...range(3)
      .map((third) => 3 * third + random.below(3))
      .map((at) => ({ task, worker: `w${at}`, ...workers[at](truth, random) })),
    ...Object.entries(others).map(([worker, answer]) => ({ task, worker, ...answer(truth) })),
  ]);
  return { tasks, votes };
}

/** At random values of `tables`, holds their gradient against the slope of the task's loss. `cells` picks from each. */
export function expectGradient(
  learning: TermLearning,
  tables: Terms[],
  evidence: Evidence,
  cells = ({ rows, width }: Terms) => range(rows * width),
): void {
  const random = new Random(2);
  for (const { values } of tables) values.forEach((_, at) => (values[at] = 0.3 * random.normal()));
  const loss = (): number => {
    // A load makes it work out anew what it keeps of the terms.
    learning.loadShared(learning.saveShared());
    const value = learning.observe(evidence);
    learning.finishBatch();
    return value;
  };
  loss();
  const gradients = tables.map(({ gradient }) => gradient.slice());
  tables.forEach((table, which) => {
    expect(cells(table).some((at) => Math.abs(gradients[which][at]) > 0.01)).toBe(true);
    for (const at of cells(table)) {
      const value = table.values[at];
      const [above, below] = [1 / 256, -1 / 256].map((step) => {
        table.values[at] = value + step;
        return loss();
      });
      table.values[at] = value;
      expect(gradients[which][at]).toBeCloseTo(128 * (above - below), 3);
    }
  });
}
