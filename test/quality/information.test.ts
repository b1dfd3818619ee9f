import { describe, expect, test } from 'vitest';
import * as information from '../../src/quality/classes/information.js';
import { confusionOf } from './support.js';

const { evenBits } = information;
const bitsOf = (shares: number[], rows: number[][]) => information.bitsOf(shares, confusionOf(rows));
const plannedAccuracies = (shares: number[], crowd: number[][][], wanted: number) =>
  information.plannedAccuracies(
    shares,
    crowd.map((rows) => (c, z) => rows[c][z]),
    wanted,
  );

function even(classes: number, accuracy: number): number[][] {
  return Array.from({ length: classes }, (_, c) =>
    Array.from({ length: classes }, (_, z) => (c === z ? accuracy : (1 - accuracy) / (classes - 1))),
  );
}

/** The chance of each number of wrong answers. */
function binomial(trials: number, error: number): number[] {
  const chances = [(1 - error) ** trials];
  for (let m = 0; m < trials; m++)
    chances.push((chances[m] * (trials - m) * error) / ((m + 1) * (1 - error)));
  return chances;
}

describe('bits', () => {
  /** Equal workers are one worker whose answer is their count. Classes that never occur make the matrix square. */
  function bitsOfTeam(workers: number, error: number): number {
    const counts = binomial(workers, error);
    const shares = counts.map((_, c) => [0.641, 0.359][c] ?? 0);
    return bitsOf(
      shares,
      counts.map((_, c) => (c === 1 ? counts.toReversed() : counts)),
    );
  }

  test.each([
    { workers: 1, error: 0.05, bits: 0.667 },
    { workers: 9, error: 0.25, bits: 0.758 },
    { workers: 1, error: 0.01, bits: 0.863 },
    { workers: 399, error: 0.45, bits: 0.859 },
  ])(
    '$workers at an error of $error give $bits, as in Su\'s "On Truthing Issues"',
    ({ workers, error, bits }) => {
      expect(bitsOfTeam(workers, error)).toBeCloseTo(bits, 3);
    },
  );

  test('seven workers who err on a quarter are the fewest to match one who errs on a twentieth', () => {
    expect([6, 7].map((workers) => bitsOfTeam(workers, 0.25) > bitsOfTeam(1, 0.05))).toEqual([false, true]);
  });

  test('are all that there is to know for right or swapped answers, and none for a habit', () => {
    expect(bitsOf([0.5, 0.25, 0.25], even(3, 1))).toBeCloseTo(1.5, 12);
    expect(bitsOf([0.5, 0.5], even(2, 0))).toBeCloseTo(1, 12);
    expect(
      bitsOf(
        [0.3, 0.7],
        [
          [0.9, 0.1],
          [0.9, 0.1],
        ],
      ),
    ).toBeCloseTo(0, 12);
  });

  test.each([[[0.641, 0.359]], [[0.7, 0.2, 0.1, 0]]])(
    'of an even worker have a short form, for the shares %j',
    (shares) => {
      for (const accuracy of [0, 0.25, 0.8, 1]) {
        expect(evenBits(shares, accuracy)).toBeCloseTo(bitsOf(shares, even(shares.length, accuracy)), 12);
      }
    },
  );
});

describe('a plan', () => {
  test('for equal workers follows the binomial, and ends where it reaches the wanted accuracy', () => {
    const majority = (votes: number) =>
      binomial(votes, 0.25).reduce(
        (sum, chance, wrong) => sum + (chance * (1 + Math.sign(votes - 2 * wrong))) / 2,
        0,
      );
    const wanted = [1, 2, 3, 4, 5, 6, 7].map((votes) => expect.closeTo(majority(votes), 1.7));
    expect(plannedAccuracies([0.5, 0.5], [even(2, 0.75)], 0.915)).toEqual(wanted);
  });

  test('for guessers stays at the share of the commonest class, and ends', () => {
    const accuracies = plannedAccuracies([0.7, 0.3], [even(2, 0.5)], 0.9);
    expect(accuracies.at(-1)).toBeCloseTo(0.7, 6);
  });
});
