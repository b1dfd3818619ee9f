import { numberIn } from '../../maths/decimal.js';
import type { AnswerFields } from '../../messages/answers.js';
import { LIMITS } from '../../messages/limits.js';
import type { Rejection } from '../../messages/outcome.js';
import { quote } from '../../messages/wording.js';
import type { Answer } from '../evidence.js';
import type { AnswerKind } from '../kind.js';
import { NUMBER_ADVICE } from './advice.js';
import type { NumberBelief } from './belief.js';
import { numberJudging, type NumberSkill } from './judging.js';
import { NumberLabels } from './labels.js';
import { NumberLearning } from './learning.js';

/**
 * One number a task. An answer's code is its value. That of a range is its middle, and its detail has its two ends. An
 * outside term is [precision x mean, precision].
 */
export function numberKind(): AnswerKind<NumberBelief, NumberSkill> {
  const learning = new NumberLearning();
  return {
    answers: {
      maxClasses: 0,
      encode: answerOf,
      find: answerOf,
      describe: ({ code, detail }) => [detail ? (detail as number[]).join(' to ') : String(code)],
      fieldsOf({ code, detail }) {
        const range = detail as number[] | undefined;
        return range ? { low: range[0], high: range[1] } : { value: code };
      },
      differ: (one, other) =>
        one !== other &&
        !(
          Math.abs(one - other) <=
          learning.reach * learning.scale.unitAt(Math.max(Math.abs(one), Math.abs(other)))
        ),
    },
    labels: new NumberLabels(learning),
    learning,
    judging: numberJudging(learning),
    advice: NUMBER_ADVICE,
    outcome: {
      form: 'gaussian',
      of: ({ likeliest, variance, unit }) => Float64Array.of(likeliest, variance * unit ** 2),
    },
  };
}

/** A `value` goes before a range. A table may have only text, and gives the number as a label. */
function answerOf({ value, low, high, label }: AnswerFields): Answer | Rejection {
  const range =
    value === undefined && low !== undefined && high !== undefined ? [low + 0, high + 0] : undefined;
  const code = range ? (range[0] + range[1]) / 2 : (value ?? numberIn(label ?? ''));
  if (Number.isNaN(code)) {
    const given = label === undefined ? 'value is missing' : `${quote(label)} is not one`;
    return { reason: 'invalid', message: `this project's answers are numbers, and ${given}` };
  }
  if (Math.max(Math.abs(range?.[0] ?? code), Math.abs(range?.[1] ?? 0)) > LIMITS.value)
    return { reason: 'limit', message: `a value must lie within ${LIMITS.value} of 0` };
  return range && range[0] < range[1] ? { code, detail: range } : { code: code + 0 };
}
