import { entropyTerm, normalise } from '../../maths/chances.js';
import { zeros } from '../../maths/numbers.js';
import { Random } from '../../model/random.js';
import type { Confusion } from './confusion.js';

/** The planner simulates this many tasks, but no more than hold this many probabilities, with up to this many votes. */
const PLAN = { tasks: 4000, cells: 256_000, votes: 50 };

/** The chance that a worker gives an answer to a task of a class. */
export type ChanceOf = (truth: number, answer: number) => number;

/** The mutual information between a task's class and a worker's answer. */
export function bitsOf(shares: ArrayLike<number>, { cells, extra, spread, habit }: Confusion): number {
  let habitEntropy = 0;
  for (const share of habit) habitEntropy += entropyTerm(share);
  let bits = 0;
  let byHabit = 0;
  // Each row's entropy is that of its habitual part, corrected in the cells that hold more.
  spread.forEach((part, c) => {
    bits -= shares[c] * (part * habitEntropy + entropyTerm(part));
    byHabit += shares[c] * part;
  });
  const answers = habit.map((share) => byHabit * share);
  cells.answer.forEach((z, cell) => {
    const c = cells.truth[cell];
    const habitual = spread[c] * habit[z];
    bits -= shares[c] * (entropyTerm(habitual + extra[cell]) - entropyTerm(habitual));
    answers[z] += shares[c] * extra[cell];
  });
  for (const share of answers) bits += entropyTerm(share);
  return Math.max(0, bits);
}

/** The same for a worker of one accuracy whose mistakes are spread evenly, in time that is linear in the classes. */
export function evenBits(shares: ArrayLike<number>, accuracy: number): number {
  const others = shares.length - 1;
  if (others < 1) return 0;
  const wrong = (1 - accuracy) / others;
  let bits = -entropyTerm(accuracy) - others * entropyTerm(wrong);
  for (let z = 0; z <= others; z++) bits += entropyTerm(wrong + shares[z] * (accuracy - wrong));
  return Math.max(0, bits);
}

/**
 * The accuracy of 1, 2, 3... votes, each from a worker drawn from `crowd`, until it reaches `wanted`. The workers are
 * taken to err independently, so tasks that mislead them all make this too hopeful.
 */
export function plannedAccuracies(shares: readonly number[], crowd: ChanceOf[], wanted: number): number[] {
  const random = new Random(1);
  const draw = (chanceOf: (c: number) => number): number => {
    let left = random.next();
    const at = shares.findIndex((_, c) => (left -= chanceOf(c)) < 0);
    return at < 0 ? shares.length - 1 : at;
  };
  const tasks = zeros(Math.min(PLAN.tasks, PLAN.cells / shares.length)).map(() => ({
    truth: draw((c) => shares[c]),
    posterior: Float64Array.from(shares),
  }));
  const accuracies: number[] = [];
  while (accuracies.length < PLAN.votes && !((accuracies.at(-1) ?? 0) >= wanted)) {
    let expected = 0;
    for (const { truth, posterior } of tasks) {
      const chanceOf = crowd[random.below(crowd.length)];
      const answer = draw((z) => chanceOf(truth, z));
      for (let c = 0; c < shares.length; c++) posterior[c] *= chanceOf(c, answer);
      normalise(posterior, shares.length);
      // The chance that the likeliest class is right scatters far less than whether it is.
      expected += posterior.reduce((most, probability) => Math.max(most, probability)) / tasks.length;
    }
    accuracies.push(Math.max(expected, accuracies.at(-1) ?? 0));
  }
  return accuracies;
}
