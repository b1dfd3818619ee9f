import type { AnswerName } from '../../messages/answers.js';
import { boxesTrial } from '../answers/boxes.js';
import { labelsTrial } from '../answers/labels.js';
import { maskTrial } from '../answers/mask.js';
import { numberTrial } from '../answers/number.js';
import { ordinalTrial } from '../answers/ordinal.js';
import { spansTrial } from '../answers/spans.js';
import { textTrial } from '../answers/text.js';
import type { Trial } from '../answers/trial.js';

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
