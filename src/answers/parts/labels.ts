import type { OwnLabelFields } from '../../messages/records.js';
import { UNIT, type Belief, type Label, type LabelFields } from '../kind.js';

/** For a kind that gives no class a probability. The record still has every field that a consumer of classes reads. */
export function fieldsWithoutClasses(label: string, own: OwnLabelFields): LabelFields {
  return { label, probabilities: {}, tie: false, plausible: [], own };
}

/** `Labels.chanceOf`, for a kind whose labels are too costly to compare. Another label is no surer than this one, or than it was. */
export function chanceByCode({ answer, confidence }: Belief, label: Label): number {
  return label.answer === answer ? confidence : Math.min(confidence, label.confidence / UNIT);
}
