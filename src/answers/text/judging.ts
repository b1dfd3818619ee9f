import { clamp } from '../../maths/numbers.js';
import { rounded } from '../../maths/rounding.js';
import { skillByAgreement, statusByAgreement, type Skill } from '../../quality/workers/skill.js';
import { ownSumsOf } from '../../quality/workers/tallies.js';
import type { Judging } from '../kind.js';
import { agreementIn, type TextBelief } from './belief.js';
import type { TextLearning } from './learning.js';

/** The keys of a tally: mistakes, and the words that they were made in. */
const [MISTAKES, WORDS, KEYS] = [0, 1, 2];
/** The weight of other votes at which their word is worth half of gold's. */
const HALF_SURE = 0.5;

export interface TextSkill extends Skill {
  /** None until a vote has been judged. */
  errorRate: number | undefined;
}

/** A vote's agreement is the share of its words that are right. */
export function textJudging(learning: TextLearning): Judging<TextBelief, TextSkill> {
  return {
    judge(_, belief, vote, worker, __, out, detail): void {
      const amounts = (out.amounts = out.roomFor(KEYS).fill(0));
      const others = belief.voiceBeside(vote);
      out.chance = learning.chanceOf(worker);
      out.agreement = 1 - learning.rateOf(worker);
      out.sureness = out.lift = 0;
      if (others < 1e-9) return;
      const difference = belief.differenceOf(vote, detail as string);
      const { mistakes, words, places } = difference;
      const blame = belief.blameOf(vote) ?? mistakes;
      out.agreement = agreementIn(difference);
      out.lift = clamp(1 - blame / Math.max(1, places)) - out.agreement;
      out.sureness = 1 / (1 + HALF_SURE / others);
      // Against one other vote, about half of the differences are that one's mistakes.
      amounts[MISTAKES] = mistakes + (blame - mistakes) / Math.max(1, others);
      amounts[WORDS] = Math.max(1, words);
    },
    skillOf(tally) {
      const sums = ownSumsOf(tally, KEYS);
      const errorRate = sums[WORDS] > 0 ? rounded(sums[MISTAKES] / sums[WORDS]) : undefined;
      return Object.assign(skillByAgreement(tally), { errorRate });
    },
    statusOf: statusByAgreement,
    figuresOf:
      ({ errorRate }) =>
      () => ({ own: errorRate === undefined ? {} : { errorRate } }),
    chanceOfAgreeing: (one, other) => Math.min(one.guess, other.guess),
  };
}
