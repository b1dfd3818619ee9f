import { clamp } from '../../maths/numbers.js';
import { TIE, type AnswerFields } from '../../messages/answers.js';
import type { Rejection } from '../../messages/outcome.js';
import { addCoincidences, alphaOf } from '../../quality/classes/agreement.js';
import type { Answer } from '../evidence.js';
import type { Advice, AnswerKind, Host, Labels } from '../kind.js';
import { PairJudging, type PairSkill } from './judging.js';
import { inferLead, Lead } from './lead.js';
import { PairLearning } from './learning.js';
import { LEFT, RIGHT, TIED } from './model.js';
import { itemFieldsOf, rankingOf } from './ranking.js';

const ANSWERS: Answer[] = [LEFT, RIGHT, TIED].map((code) => ({ code }));
const NO_WINNER: Rejection = {
  reason: 'invalid',
  message: "this project's answers are comparisons, and winner is missing",
};

/** Which of two items is the better. A task is one comparison, and labels are published for the items. */
export function pairKind(host: Host): AnswerKind<Lead, PairSkill> {
  const learning = new PairLearning(host);
  return {
    answers: {
      maxClasses: 0,
      encode: answerOf,
      find: answerOf,
      describe: ({ code }) => [['left', 'right', TIE][code]],
      differ: (one, other) => one !== other,
    },
    labels: labelsOf(learning),
    learning: learning.pooled,
    judging: new PairJudging(learning),
    advice: ADVICE,
    ranking: rankingOf(learning),
  };
}

function answerOf({ left, right, winner }: AnswerFields): Answer | Rejection {
  if (winner === undefined || (winner !== left && winner !== right && winner !== TIE)) return NO_WINNER;
  return ANSWERS[winner === left ? LEFT : winner === right ? RIGHT : TIED];
}

/** The engine asks these of items' labels alone. */
function labelsOf(learning: PairLearning): Labels<Lead> {
  return {
    newBelief: () => new Lead(),
    infer: (evidence, out) => inferLead(evidence, learning, out),
    labelOf: ({ answer }) => ({ answer, confidence: 0, figures: [] }),
    fieldsOf: itemFieldsOf,
    chanceOf: ({ answer }, label) => Number(answer === label.answer),
  };
}

const ADVICE: Advice<Lead, PairSkill> = {
  addAgreement: addCoincidences,
  agreementOf: (sums) => ({ alpha: alphaOf(sums), alphaDistance: 'nominal', confused: [] }),
  /** That of a binary channel. */
  bitsOf(_, accuracy) {
    const right = clamp(accuracy, 0.5, 0.999);
    return 1 + right * Math.log2(right) + (1 - right) * Math.log2(1 - right);
  },
};
