import { clamp } from '../../maths/numbers.js';
import { toDecimals } from '../../maths/rounding.js';
import type { Work } from '../../messages/work.js';
import { Z } from '../../quality/estimate.js';
import type { Answer, Evidence } from '../evidence.js';
import {
  UNIT,
  type Calibrated,
  type KnownTasks,
  type Label,
  type LabelFields,
  type Labels,
} from '../kind.js';
import { fieldsWithoutClasses } from '../parts/labels.js';
import { chanceWithin, NumberBelief } from './belief.js';
import { calibrating, shiftOf, type Corrections } from './calibrating.js';
import type { NumberLearning } from './learning.js';
import { inferValue } from './model.js';

/** A label's figures: the ends of its interval, and how near to it a right value lies. */
export const [LOW, HIGH, REACH] = [0, 1, 2];
/** In units, the furthest from the usual value that a shared slope is followed. */
const MOST_LEVER = 4;

export class NumberLabels implements Labels<NumberBelief> {
  readonly #learning: NumberLearning;
  #corrections: Corrections = {};

  constructor(learning: NumberLearning) {
    this.#learning = learning;
  }

  newBelief(): NumberBelief {
    return new NumberBelief();
  }

  infer(evidence: Evidence, out: NumberBelief): void {
    const { scale } = this.#learning;
    const { gold } = evidence;
    const { shift, widths } = this.#corrections;
    inferValue(evidence, this.#learning, out);
    out.gold = gold;
    out.reach = this.#learning.reach;
    out.lever = clamp((out.mean - scale.centre) / out.unit, -MOST_LEVER, MOST_LEVER);
    // Undoing a bias must not give six stars of five.
    const bounded =
      out.precision === 0
        ? out.mean
        : clamp(out.mean, Math.min(scale.least, out.least), Math.max(scale.greatest, out.greatest));
    out.likeliest = gold?.code ?? out.exact ?? bounded;
    out.answer = out.likeliest + (shift && !gold ? shiftOf(shift, out) : 0);
    out.unaudited = chanceWithin(out.reach, 0, out.variance);
    out.confidence = widths
      ? chanceWithin(out.reach, 0, out.variance * widths.confidence ** 2)
      : out.unaudited;
    out.isDecided = out.precision > 0;
  }

  labelOf({ answer, confidence, variance, unit, reach, gold, exact, least, greatest }: NumberBelief): Label {
    const deviation = Math.sqrt(variance) * unit;
    const half = Z * deviation * (this.#corrections.widths?.interval ?? 1);
    const isAsGiven = gold !== undefined || answer === exact || answer === least || answer === greatest;
    const value = isAsGiven ? answer : toDecimals(answer, Math.min(unit, deviation));
    const ends = gold
      ? ((gold.detail as number[] | undefined) ?? [value, value])
      : [
          Math.min(value, toDecimals(value - half, deviation)),
          Math.max(value, toDecimals(value + half, deviation)),
        ];
    return {
      answer: value,
      confidence: Math.round(confidence * UNIT),
      figures: [ends[0], ends[1], toDecimals(reach * unit, unit)],
    };
  }

  fieldsOf({ answer: value, figures }: Label): LabelFields {
    const own = { value, low: figures[LOW], high: figures[HIGH] };
    return fieldsWithoutClasses(String(value), own);
  }

  chanceOf({ answer, variance, unit, reach }: NumberBelief, label: Label): number {
    const width = this.#corrections.widths?.confidence ?? 1;
    return chanceWithin(reach, (label.answer - answer) / unit, variance * width ** 2);
  }

  isRight({ answer, figures }: Label, { code, detail }: Answer): boolean {
    const [low, high] = (detail as number[] | undefined) ?? [code, code];
    return Math.abs(answer - clamp(answer, low, high)) <= figures[REACH];
  }

  calibrate(known: KnownTasks<NumberBelief>): Work<Calibrated<NumberBelief> | undefined> {
    return calibrating(known, this.#corrections);
  }

  adopt(calibration: unknown): boolean {
    this.#corrections = (calibration as Corrections | undefined) ?? {};
    return this.#corrections.isAudited === true;
  }
}
