import { describe, expect, test } from 'vitest';
import { Aggregator } from '../../src/library.js';
import { addCoincidences, alphaOf, confusedPairs } from '../../src/quality/classes/agreement.js';

/** A row for each observer and a column for each unit. A dot is a missing value. */
const EXAMPLES = [
  { name: 'A, binary', rows: ['0100000010', '1110010000'], alpha: 0.095 },
  { name: 'B, nominal', rows: ['aabbdcccedda', 'babbbccceddd'], alpha: 0.692 },
  {
    name: 'C, with missing values',
    rows: ['123321412...', '1233224125.3', '.3332342251.', '12332441251.'],
    alpha: 0.743,
  },
];

function tableOf(tasks: number[][]) {
  const table = new Map<number, number>();
  for (const answers of tasks) addCoincidences(table, answers, 1);
  return table;
}

describe.each(EXAMPLES)(
  'example $name of Krippendorff\'s "Computing Krippendorff\'s Alpha-Reliability" (2011)',
  ({ rows, alpha }) => {
    const votes = rows
      .flatMap((row, worker) => [...row].map((label, task) => ({ task, worker, label })))
      .filter(({ label }) => label !== '.');

    test.each([100, 2])(`gives ${alpha} in the report, with a window of %i`, (window) => {
      const aggregator = new Aggregator({ settings: { window } });
      aggregator.push({ votes: votes.map((vote) => ({ ...vote, label: votes[0].label })) });
      aggregator.push({ votes });
      expect(aggregator.report().alpha).toBeCloseTo(alpha, 3);
    });
  },
);

test('alpha is 1 for full agreement, and below 0 for systematic disagreement', () => {
  expect(alphaOf(tableOf([[0, 0, 0], [2, 2], [1]]))).toBe(1);
  expect(
    alphaOf(
      tableOf([
        [0, 1],
        [1, 0],
      ]),
    ),
  ).toBeCloseTo(-0.5, 12);
});

test('alpha is null with nothing to compare, also when rounding is all that is left', () => {
  const table = tableOf([
    [0, 0],
    [0, 1, 1, 2],
    [0, 1, 2, 2, 2, 1, 1, 0],
  ]);
  addCoincidences(table, [0, 1, 1, 2], -1);
  addCoincidences(table, [0, 1, 2, 2, 2, 1, 1, 0], -1);
  expect([alphaOf(new Map()), alphaOf(tableOf([[0], [1]])), alphaOf(table)]).toEqual([null, null, null]);
  expect(confusedPairs(table)).toEqual([]);
});

test('confused pairs share out the disagreement, and a long task counts by its votes', () => {
  // The pair (0, 2) has 1 + 1, and the pair (1, 2) has 2 x 3 / 4.
  expect(
    confusedPairs(
      tableOf([
        [1, 1, 2, 2, 2],
        [0, 2],
        [2, 0],
        [1, 1],
      ]),
    ),
  ).toEqual([
    { classes: [0, 2], share: 2 / 3.5 },
    { classes: [1, 2], share: 1.5 / 3.5 },
  ]);
});
