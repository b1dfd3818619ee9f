import { TIE, type AnswerFields } from '../../messages/answers.js';
import { normalBelow } from '../../maths/chances.js';
import { Z } from '../../quality/estimate.js';
import type { Answer } from '../evidence.js';
import { UNIT, type Label, type LabelFields, type Ranking, type Strength } from '../kind.js';
import { fieldsWithoutClasses } from '../parts/labels.js';
import { termsOf, type Lead } from './lead.js';
import type { PairLearning } from './learning.js';
import { LEFT, RIGHT, TIED } from './model.js';

/** A score is right if it lies this near the truth, in deviations of the items' strengths. */
const NEAR = 0.5;

/** An item's label has its score for an answer, and for figures the score's deviation and its rank. */
export function rankingOf(learning: PairLearning): Ranking<Lead> {
  return {
    termsOf,
    labelOf({ mean, variance }: Strength, rank: number): Label {
      const { scale } = learning;
      const deviation = Math.sqrt(variance);
      return {
        answer: toDecimals(scale * mean),
        confidence: Math.round(UNIT * (2 * normalBelow(NEAR / deviation) - 1)),
        figures: [toDecimals(scale * deviation), rank],
      };
    },
    strengthOf: ({ answer, figures: [deviation] }) => ({
      mean: answer / learning.scale,
      variance: (deviation / learning.scale) ** 2 + 1e-12,
    }),
    hasMoved: ({ answer, figures: [deviation, rank] }, now, isRankWatched) =>
      Math.abs(now.answer - answer) > deviation / 4 || (isRankWatched && now.figures[1] !== rank),
    fieldsOf(answer, left, right): AnswerFields {
      return { left, right, winner: [left, right, TIE][answer] };
    },
    isRight({ code }: Answer, left: Label, right: Label): boolean {
      const lead = left.answer - right.answer;
      if (code === TIED) return Math.abs(lead) <= Z * Math.hypot(left.figures[0], right.figures[0]);
      return code === LEFT ? lead > 0 : code === RIGHT && lead < 0;
    },
    bitsOf(lead, variance): number {
      const judge = learning.typical();
      const damping = judge.damping(variance);
      judge.look(damping * lead);
      return -Math.log2(1 - variance * damping * damping * judge.information()) / 2;
    },
  };
}

export function itemFieldsOf({ answer: score, figures: [deviation, rank] }: Label): LabelFields {
  const [low, high] = [-Z, Z].map((z) => toDecimals(score + z * deviation));
  return fieldsWithoutClasses(String(score), { score, low, high, rank });
}

function toDecimals(value: number): number {
  return Math.round(value * 1e4) / 1e4 + 0;
}
