import { addTo, sumOf } from '../../maths/numbers.js';
import { Z } from '../../quality/estimate.js';
import type { Advice } from '../kind.js';
import type { NumberBelief } from './belief.js';
import { NUMBER } from './constants.js';
import type { NumberSkill } from './judging.js';
import { HIGH, LOW, REACH } from './labels.js';

/**
 * The keys of the sums of agreement: values, their sum, that of their squares, and the disagreement within tasks. They are
 * measured from the first value, or large ones that differ little would lose their differences.
 */
const [VALUES, SUM, SQUARES, WITHIN, ORIGIN] = [0, 1, 2, 3, 4];

export const NUMBER_ADVICE: Advice<NumberBelief, NumberSkill> = {
  addAgreement(sums, values, weight): void {
    const { length } = values;
    if (length < 2) return;
    if (!sums.has(ORIGIN)) sums.set(ORIGIN, values[0]);
    const mean = sumOf(values) / length;
    const within = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
    const offset = mean - sums.get(ORIGIN)!;
    const amounts = [
      length,
      length * offset,
      within + length * offset ** 2,
      (within * length) / (length - 1),
    ];
    amounts.forEach((amount, key) => addTo(sums, key, weight * amount));
  },
  /** Krippendorff's alpha for interval data: 1 less the variance within tasks over that of all values. */
  agreementOf(sums) {
    const [values, sum, squares, within] = [VALUES, SUM, SQUARES, WITHIN].map((key) => sums.get(key) ?? 0);
    const total = squares - sum ** 2 / values;
    return {
      alpha: values >= 2 && total > 1e-12 * squares ? 1 - (within * (values - 1)) / (values * total) : null,
      alphaDistance: 'interval',
      confused: [],
    };
  },
  /** That of a Gaussian channel, whose noise is the crowd's usual error. */
  bitsOf(label, accuracy) {
    const { figures } = label ?? {};
    const deviation = figures
      ? (NUMBER.reach.deviations * (figures[HIGH] - figures[LOW])) / (2 * Z * figures[REACH])
      : NUMBER.unknown;
    return (accuracy * Math.log2(1 + deviation ** 2)) / 2;
  },
};
