import type { AnswerName } from '../../messages/answers.js';
import { boxesTrial } from './boxes.js';
import { labelsTrial } from './labels.js';
import { maskTrial } from './mask.js';
import { numberTrial } from './number.js';
import { ordinalTrial } from './ordinal.js';
import { spansTrial } from './spans.js';
import { textTrial } from './text.js';
import type { Trial } from './trial.js';

export type OtherAnswer = Exclude<AnswerName, 'class'>;

/** Comparisons have none, since it is items that they rank, and not tasks that they label. */
export const TRIALS: Record<Exclude<OtherAnswer, 'pair'>, Trial> = {
  ordinal: ordinalTrial,
  number: numberTrial,
  labels: labelsTrial,
  spans: spansTrial,
  text: textTrial,
  boxes: boxesTrial,
  mask: maskTrial,
};
