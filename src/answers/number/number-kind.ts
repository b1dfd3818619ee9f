import type { AnswerFields } from '../../messages/answers.js';
import { LIMITS } from '../../messages/limits.js';
import type { Rejection } from '../../messages/outcome.js';
import { clamp, Z } from '../../quality/estimate.js';
import { skillByAgreement, statusByAgreement, type Skill } from '../../quality/skill.js';
import type { Answer } from '../evidence.js';
import { UNIT, type Advice, type AnswerKind, type Belief, type Judging, type Labels } from '../kind.js';
import { NumberLearning } from './learning.js';
import { BIAS, chanceWithin, LOG_NOISE, Posterior, WIDTH } from './model.js';

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** The keys of the sums of agreement: values, their sum, that of their squares, and the disagreement within tasks. */
const [VALUES, SUM, SQUARES, WITHIN] = [0, 1, 2, 3];

class NumberBelief extends Posterior implements Belief {
  answer = 0;
  confidence = 0;
  likeliest = 0;
  isDecided = false;
}

/**
 * One number a task. An answer's code is its value, and a prior's term is [precision x mean, precision]. A value is
 * right if it lies within the crowd's usual error of the truth: confidence and accuracy are chances of that.
 */
export function numberKind(): AnswerKind<NumberBelief, Skill> {
  const learning = new NumberLearning();
  const differ = (one: number, other: number): boolean => Math.abs(one - other) > learning.unit;
  return {
    answers: {
      maxClasses: 0,
      encode: valueOf,
      find: valueOf,
      describe: ({ code }) => [String(code)],
      differ,
    },
    labels: labelsOf(learning),
    learning,
    judging: judgingOf(learning),
    advice: adviceOf(learning),
  };
}

/** A table has only text, and gives the number as a label. */
function valueOf({ value, label }: AnswerFields): Answer | Rejection {
  const code = value ?? (label !== undefined && DECIMAL.test(label) ? Number(label) : NaN);
  if (Math.abs(code) <= LIMITS.value) return { code: code + 0 };
  if (!Number.isNaN(code))
    return { reason: 'limit', message: `a value must lie within ${LIMITS.value} of 0` };
  const given = label === undefined ? 'value is missing' : `${JSON.stringify(label)} is not one`;
  return { reason: 'invalid', message: `this project's answers are numbers, and ${given}` };
}

/** A label's one figure is the deviation of its value. */
function labelsOf(learning: NumberLearning): Labels<NumberBelief> {
  const chanceOf = ({ unit, mean, precision }: NumberBelief, answer: number): number =>
    chanceWithin(unit, answer - mean, precision);
  return {
    newBelief: () => new NumberBelief(),
    infer(evidence, out): void {
      learning.infer(evidence, out);
      out.answer = out.likeliest = evidence.gold?.code ?? toDecimals(out.mean, out.unit);
      out.confidence = chanceOf(out, out.mean);
      out.isDecided = out.precision > 0;
    },
    labelOf: ({ answer, confidence, precision, unit }) => ({
      answer,
      confidence: Math.round(confidence * UNIT),
      figures: [toDecimals(precision ** -0.5, unit)],
    }),
    fieldsOf({ answer: value, figures: [deviation] }) {
      const [low, high] = [-Z, Z].map((z) =>
        deviation > 0 ? toDecimals(value + z * deviation, deviation) : value,
      );
      return {
        label: String(value),
        probabilities: {},
        tie: false,
        plausible: [],
        own: { value, low, high },
      };
    },
    chanceOf: (belief, { answer }) => chanceOf(belief, answer),
    isRight: ({ answer }, { code }) => Math.abs(answer - code) <= learning.unit,
  };
}

function judgingOf(learning: NumberLearning): Judging<NumberBelief, Skill> {
  return {
    judge(_, { mean, precision, unit, value, given }, vote, worker, answer, out): void {
      const own = vote < 0 ? answer - unit * learning.workers.values[WIDTH * worker + BIAS] : value[vote];
      const left = vote < 0 ? 0 : given[vote];
      const others = Math.max(precision - left, 1e-9 / unit ** 2);
      out.agreement = chanceWithin(unit, (own - mean) * (1 + left / others), others);
      // A guess is as near to this task's truth as the same value would be to another's.
      const ofAnyTask = 1 / (learning.spread ** 2 + 1 / others);
      out.chance = clamp(chanceWithin(unit, own - learning.centre, ofAnyTask), 0.01, 0.99);
      out.sureness = 1 / (1 + 1 / (others * unit ** 2));
    },
    skillOf: skillByAgreement,
    statusOf: statusByAgreement,
    figuresOf(_, worker) {
      const { unit, workers } = learning;
      const bias = toDecimals(unit * workers.values[WIDTH * worker + BIAS], unit);
      const noise = toDecimals(unit * Math.exp(workers.values[WIDTH * worker + LOG_NOISE]), unit);
      return () => ({ own: { bias, noise } });
    },
  };
}

function adviceOf(learning: NumberLearning): Advice<NumberBelief, Skill> {
  return {
    addAgreement(sums, values, sign): void {
      const { length } = values;
      if (length < 2) return;
      const mean = values.reduce((sum, value) => sum + value) / length;
      const within = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
      const amounts = [length, length * mean, within + length * mean ** 2, (within * length) / (length - 1)];
      amounts.forEach((amount, key) => sums.set(key, (sums.get(key) ?? 0) + sign * amount));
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
      const deviation = label ? label.figures[0] : learning.spread;
      return (accuracy * Math.log2(1 + (deviation / (learning.unit || deviation || 1)) ** 2)) / 2;
    },
  };
}

/** To a ten-thousandth of `unit`, which hides the noise of the last bits. */
function toDecimals(value: number, unit: number): number {
  if (value === 0 || unit === 0) return value;
  const digits = Math.ceil(Math.log10(Math.abs(value))) - Math.floor(Math.log10(unit)) + 4;
  return digits < 1 ? 0 : Number(value.toPrecision(Math.min(digits, 17)));
}
