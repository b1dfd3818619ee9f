// Comparisons of items: simulated judges, the measures of a ranking, and the win rate.
import { TIE, type AnswerFields } from '../../messages/answers.js';
import { Random } from '../../model/random.js';
import { mean } from '../scores.js';
import type { Measure, Scored, Simulator } from './trial.js';

/** The deviation of the items' strengths, in log odds. */
const SPREAD = 1.5;
/** The widest gap, in log odds, that a judge calls a tie. Each has their own, from 0 up. */
const TIE_MARGIN = 0.5;

/** A task is two of the items, and its truth names the stronger. */
export interface PairSimulator extends Simulator {
  /** By item, `i1`, `i2` and so on. */
  readonly strengths: ReadonlyMap<string, number>;
}

/** A judge guesses with the chance 1 - skill, and otherwise sees the gap through logistic noise (Rao and Kupper). */
export function pairSimulator(items: number, seed: number): PairSimulator {
  const drawn = new Random(seed);
  const strengths = new Map(
    Array.from({ length: items }, (_, at) => [
      `i${at + 1}`,
      Math.round(1000 * SPREAD * drawn.normal()) / 1000,
    ]),
  );
  const guess: Simulator['guess'] = ({ left, right }, random) => ({
    left,
    right,
    winner: random.next() < 0.5 ? left : right,
  });
  return {
    strengths,
    guess,
    task(random) {
      const first = random.below(items);
      const [left, right] = [first, (first + 1 + random.below(items - 1)) % items].map((at) => `i${at + 1}`);
      return { truth: { left, right, winner: strengths.get(left)! > strengths.get(right)! ? left : right } };
    },
    worker(skill, habits) {
      const margin = TIE_MARGIN * habits.next();
      return (truth, random) => {
        if (random.next() >= skill) return guess(truth, random);
        const { left, right } = truth;
        const share = random.next();
        const gap = strengths.get(left!)! - strengths.get(right!)! + Math.log(share / (1 - share));
        return { left, right, winner: Math.abs(gap) < margin ? TIE : gap > 0 ? left : right };
      };
    },
  };
}

/** Each item's share of its comparisons that it won. A tie is half a win. */
export function winRates(votes: Iterable<AnswerFields>): Map<string, AnswerFields> {
  const tallies = new Map<string, [wins: number, games: number]>();
  for (const { left, right, winner } of votes) {
    if (winner === undefined) continue;
    for (const item of [left!, right!]) {
      const [wins, games] = tallies.get(item) ?? [0, 0];
      tallies.set(item, [
        wins + (winner === item ? 1 : winner === left || winner === right ? 0 : 0.5),
        games + 1,
      ]);
    }
  }
  return new Map([...tallies].map(([item, [wins, games]]) => [item, { value: wins / games }]));
}

/** A case is an item, and each `value` is its score. */
export const RANKING_MEASURES: readonly Measure[] = [
  { name: 'Spearman', isHigherBetter: true, of: spearman },
  { name: 'coverage', isHigherBetter: true, of: (cases) => coverage(cases, true) },
  { name: 'in log odds', isHigherBetter: true, of: (cases) => coverage(cases, false) },
];

function spearman(cases: readonly Scored[]): number {
  const [found, truths] = scoresOf(cases).map(ranksOf);
  return covariance(found, truths) / Math.sqrt(covariance(found, found) * covariance(truths, truths)) || 0;
}

/** Scores have no origin. Where true ones have a scale of their own too, the line of least squares leads to it. */
function coverage(cases: readonly Scored[], isRescaled: boolean): number {
  if (cases.every(({ found }) => found?.low === undefined)) return NaN;
  const [found, truths] = scoresOf(cases);
  const slope = isRescaled ? Math.max(0, covariance(found, truths) / covariance(found, found) || 0) : 1;
  const offset = mean(truths) - slope * mean(found);
  const placed = (score = NaN): number => offset + slope * score;
  const held = cases.filter(
    ({ found }, at) => placed(found?.low) <= truths[at] && truths[at] <= placed(found?.high),
  );
  return held.length / cases.length;
}

/** An item with no score is taken to be average. */
function scoresOf(cases: readonly Scored[]): [found: number[], truths: number[]] {
  const usual = mean(cases.flatMap(({ found }) => found?.value ?? [])) || 0;
  return [cases.map(({ found }) => found?.value ?? usual), cases.map(({ truth }) => truth.value!)];
}

/** Equal values share the mean of their places. */
function ranksOf(values: number[]): number[] {
  const sorted = values.toSorted((a, b) => a - b);
  const first = new Map(sorted.map((value, place) => [value, place] as const).reverse());
  const last = new Map(sorted.map((value, place) => [value, place]));
  return values.map((value) => (first.get(value)! + last.get(value)!) / 2);
}

function covariance(one: number[], other: number[]): number {
  const [first, second] = [mean(one), mean(other)];
  return mean(one.map((value, at) => (value - first) * (other[at] - second)));
}
