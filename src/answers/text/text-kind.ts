import type { AnswerFields } from '../../messages/answers.js';
import type { Rejection } from '../../messages/outcome.js';
import type { Answer } from '../evidence.js';
import { UNIT, type AnswerKind, type Label, type Labels } from '../kind.js';
import { adviceByDistance } from '../parts/distance-advice.js';
import { fingerprint } from '../parts/fingerprint.js';
import { fieldsWithoutClasses } from '../parts/labels.js';
import { editsBetween } from './align.js';
import { agreementIn, differenceBetween, openingOf, TextBelief } from './belief.js';
import { textJudging, type TextSkill } from './judging.js';
import { TextLearning } from './learning.js';
import { mistakesAllowed } from './reading.js';
import { wordsOf, type Words } from './words.js';
import type { Written } from './writing.js';

/** One transcript or translation a task. An answer's code is a fingerprint of its words, and its detail is its text. */
export function textKind(): AnswerKind<TextBelief, TextSkill> {
  const learning = new TextLearning();
  return {
    answers: {
      maxClasses: 0,
      encode: answerOf,
      find: answerOf,
      describe: ({ detail }) => (detail === undefined ? [] : [detail as string]),
      fieldsOf: ({ detail }) => ({ text: detail as string }),
      differ: (one, other) => one !== other,
    },
    labels: labelsOf(learning),
    learning,
    judging: textJudging(learning),
    advice: adviceByDistance<string>(
      'word error rate',
      (one, other) => 1 - agreementIn(differenceBetween(openingOf(one), openingOf(other))),
    ),
  };
}

/** A table with a column of labels gives the text as one. */
function answerOf({ text, label }: AnswerFields): Answer | Rejection {
  const detail = text ?? label;
  if (detail !== undefined) return { code: fingerprint(wordsOf(detail)), detail };
  return { reason: 'invalid', message: "this project's answers are texts, and text is missing" };
}

/** A label's detail is what was `Written`. */
function labelsOf(learning: TextLearning): Labels<TextBelief> {
  return {
    newBelief: () => new TextBelief(),
    infer: (evidence, out) => void out.infer(evidence, learning.rateOf),
    labelOf: (belief) => ({
      answer: belief.answer,
      confidence: Math.round(belief.confidence * UNIT),
      figures: [],
      detail: belief.written(),
    }),
    fieldsOf({ detail }) {
      const { text, doubtfulWords } = detail as Written;
      const own = { text, doubtfulWords: doubtfulWords.map((word) => ({ ...word })) };
      return fieldsWithoutClasses(text, own);
    },
    chanceOf: ({ words, confidence }, label) => (isNear(label, words) ? confidence : 0),
    isRight: (label, { detail }) => detail !== undefined && isNear(label, wordsOf(detail as string)),
  };
}

function isNear({ detail }: Label, truth: Words): boolean {
  return editsBetween(wordsOf((detail as Written).text), truth) <= mistakesAllowed(truth.length);
}
