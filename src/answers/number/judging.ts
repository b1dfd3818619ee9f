import { normalBelow } from '../../maths/chances.js';
import { exp } from '../../maths/exp.js';
import { clamp } from '../../maths/numbers.js';
import { toDecimals } from '../../maths/rounding.js';
import { skillByAgreement, statusByAgreement, type Skill } from '../../quality/workers/skill.js';
import { ownSumsOf, type Tally } from '../../quality/workers/tallies.js';
import type { Judging } from '../kind.js';
import { chanceWithin, type NumberBelief } from './belief.js';
import type { NumberLearning } from './learning.js';
import { LOG_NOISE, varianceOf } from './model.js';
import { isRound } from './scale.js';

/**
 * The keys of a tally: the agreement of votes as they were given, less their worker's bias, and on any other task; round
 * answers; and errors and their squares, in units.
 */
const [AS_GIVEN, UNBIASED, BLIND, ROUND, ERRORS, SQUARES, KEYS] = [0, 1, 2, 3, 4, 5, 6];
/** In units, the most that one error adds to those. */
const WILD = 5;
/** The least chance that is granted to a worker of giving a round value on their own, however wrong it is. */
const COINCIDENCE = 0.35;

export interface NumberSkill extends Skill {
  /** The mean chance that a vote is right once the worker's bias is undone, and the share of round ones. */
  unbiased: number;
  round: number;
  /** The mean and the deviation of their errors, in units. */
  offset: number;
  scatter: number;
}

/** A vote is right if it lies as near to the truth as a right label does. */
export function numberJudging(learning: NumberLearning): Judging<NumberBelief, NumberSkill> {
  const { scale } = learning;
  return {
    judge(
      { gold },
      { mean, precision, looseness, exact, unit, reach, value, given },
      vote,
      worker,
      answer,
      out,
      range,
    ): void {
      const amounts = (out.amounts = out.roomFor(KEYS));
      const left = vote < 0 ? 0 : given[vote];
      const others = Math.max(precision - left, 1e-6);
      const without = left === 0 ? mean : mean - ((value[vote] - mean) * left) / others;
      const error = (answer - without) / unit;
      const bias = learning.biasOf(worker);
      const width = varianceOf(range, unit);
      amounts[AS_GIVEN] = chanceWithin(reach, error, looseness / others + width);
      amounts[UNBIASED] = chanceWithin(reach, error - bias, looseness / others + width);
      // Drift goes by the agreement, and must not take a steady bias for a lapse. Reports go by the vote as it stands.
      out.agreement = amounts[gold ? AS_GIVEN : UNBIASED];
      out.lift =
        chanceWithin(reach, (answer - (exact ?? mean)) / unit, looseness / precision + width) - out.agreement;
      // For drift, a guess is any task's value given on this one. For spam, it is this very answer given on any task.
      out.chance = scale.shareNear(without, reach * unit);
      const blind = scale.shareNear(answer - unit * bias, reach * unit);
      // Where most tasks are near the answer, the others' doubt takes as much from a guess as from a vote.
      amounts[BLIND] = blind * (1 - blind * (1 - chanceWithin(reach, 0, looseness / others)));
      out.sureness = 1 / (1 + looseness / (others * reach ** 2));
      amounts[ROUND] = Number(isRound(answer, unit));
      amounts[ERRORS] = clamp(error, -WILD, WILD);
      amounts[SQUARES] = amounts[ERRORS] ** 2;
    },
    skillOf,
    statusOf: statusByAgreement,
    figuresOf(_, worker) {
      const { unit } = scale;
      const bias = toDecimals(unit * learning.biasOf(worker), unit);
      const noise = toDecimals(unit * exp(learning.termOf(worker, LOG_NOISE)), unit);
      return () => ({ own: { bias, noise } });
    },
    /** On a scale of few values, two who have the same bias agree as often as they are right without it. */
    chanceOfAgreeing: (one, other) =>
      Math.min(one.round, other.round) * Math.max(one.unbiased, other.unbiased),
    /** The chance of being at least that far out, since the end of a scale takes all that lie beyond it. */
    chanceOfMistake({ offset, scatter, informedness }, truth, answer) {
      const unit = scale.unitAt(Math.abs(truth));
      if (!isRound(answer, unit)) return 0;
      const beyond = Math.sign(answer - truth) * ((answer - truth) / unit - offset) - learning.reach / 2;
      // Two who always give the same value have not copied it.
      return Math.max(COINCIDENCE, normalBelow(-beyond / scatter), clamp(1 - 2 * informedness));
    },
  };
}

/** A worker who is steadily off is inaccurate, but no spammer: their votes serve once that is undone. */
function skillOf(tally: Tally): NumberSkill {
  const means = ownSumsOf(tally, KEYS).map((sum) => sum / Math.max(1, tally.count));
  const skillBy = (agreement: number): Skill =>
    skillByAgreement({ ...tally, agreement: agreement * tally.count, chance: means[BLIND] * tally.count });
  const skill = skillBy(Math.max(means[AS_GIVEN], means[UNBIASED]));
  return {
    ...skill,
    accuracy: skillBy(means[AS_GIVEN]).accuracy,
    agreement: tally.count > 0 ? tally.agreement / tally.count : skill.agreement,
    unbiased: clamp(means[UNBIASED]),
    round: means[ROUND],
    offset: means[ERRORS],
    scatter: Math.sqrt(Math.max(0.01, means[SQUARES] - means[ERRORS] ** 2)),
  };
}
