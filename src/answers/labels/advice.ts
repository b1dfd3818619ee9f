import { entropyTerm } from '../../maths/chances.js';
import { addTo, clamp, sumOf } from '../../maths/numbers.js';
import type { Advice } from '../kind.js';
import type { MarkingSkill } from '../parts/marking.js';
import { listedIn, type LabelsBelief } from './labels.js';
import type { LabelsLearning } from './learning.js';
import { labelsIn } from './model.js';

/** The keys of the sums of agreement: votes that were compared, and their distances within tasks. A class's own counts its votes. */
const [VOTES, WITHIN] = [-1, -2];
const MOST_PLANNED = 25;

export function labelsAdvice(learning: LabelsLearning): Advice<LabelsBelief, MarkingSkill> {
  return {
    addAgreement(sums, { length }, weight, details = []): void {
      if (length < 2) return;
      const counts = new Map<number, number>();
      for (const detail of details) for (const c of labelsIn(detail)) addTo(counts, c, 1);
      let within = 0;
      for (const [c, count] of counts) {
        addTo(sums, c, weight * count);
        within += (count * (length - count)) / (length - 1);
      }
      addTo(sums, VOTES, weight * length);
      addTo(sums, WITHIN, weight * within);
    },
    /** Krippendorff's alpha, where the distance of two answers is the number of labels that only one of them has. */
    agreementOf(sums) {
      const votes = sums.get(VOTES) ?? 0;
      let between = 0;
      for (const [c, count] of sums) if (c >= 0) between += (count * (votes - count)) / (votes - 1);
      return {
        alpha: between > 0 ? 1 - sums.get(WITHIN)! / between : null,
        alphaDistance: 'hamming',
        confused: [],
      };
    },
    /** What is left to learn of the labels, times the share of it that such a worker reveals. */
    bitsOf(label, accuracy) {
      const chances = label ? listedIn(label.figures).map(([, chance]) => chance) : [...learning.rates.share];
      return (
        accuracy ** 2 *
        chances.reduce((sum, chance) => sum + entropyTerm(chance) + entropyTerm(1 - chance), 0)
      );
    },
    plan: (crowd, wanted) => plan(learning.rates.share, crowd, wanted),
  };
}

/** The chance that every label is right, if all voters erred as the crowd does on average. */
function plan(shares: Float64Array, crowd: MarkingSkill[], wanted: number): number[] {
  const meanOf = (error: 'missed' | 'invented'): number =>
    clamp(crowd.reduce((sum, { errors }) => sum + (errors?.[error] ?? 0.5), 0) / crowd.length, 1e-3, 0.999);
  const [found, invented] = [1 - meanOf('missed'), meanOf('invented')];
  const there = sumOf(shares);
  const ifAbsent = clamp((there * found * invented) / (1 - invented) / (shares.length - there), 0, found);
  const accuracies: number[] = [];
  for (let votes = 1; votes <= MOST_PLANNED && !(accuracies.at(-1)! >= wanted); votes++) {
    const [ifThere, ifNot] = [binomial(votes, found), binomial(votes, ifAbsent)];
    const rightAt = (share: number): number =>
      ifThere.reduce((sum, chance, given) => sum + Math.max(share * chance, (1 - share) * ifNot[given]), 0);
    accuracies.push(shares.reduce((all, share) => all * rightAt(share), 1));
  }
  return accuracies;
}

function binomial(trials: number, chance: number): number[] {
  const chances = [(1 - chance) ** trials];
  for (let hits = 1; hits <= trials; hits++)
    chances.push((chances[hits - 1] * (trials - hits + 1) * chance) / (hits * (1 - chance)));
  return chances;
}
