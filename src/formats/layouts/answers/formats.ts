import type { AnswerName } from '../../../messages/answers.js';
import { boxesFormat, isBox } from './boxes.js';
import type { AnswerFormat } from './format.js';
import { labelsFormat } from './labels.js';
import { isOutline, maskFormat } from './mask.js';
import { numberFormat } from './number.js';
import { pairFormat } from './pair.js';
import { areTags, isSpan, spansFormat } from './spans.js';
import { textFormat } from './text.js';
import type { Fields } from '../../checks/field.js';
import type { OtherKind } from '../../files/options.js';

/** A file is of the first that its columns name: `tags` may be labels too, and a span's row may have its `text`. */
export const FORMATS: Record<OtherKind, AnswerFormat> = {
  pair: pairFormat,
  boxes: boxesFormat,
  mask: maskFormat,
  spans: spansFormat,
  labels: labelsFormat,
  number: numberFormat,
  text: textFormat,
};

export const OTHER_KINDS = Object.keys(FORMATS) as OtherKind[];

export function formatOf(kind: AnswerName | undefined): AnswerFormat | undefined {
  return kind === undefined || kind === 'class' || kind === 'ordinal' ? undefined : FORMATS[kind];
}

/** The kind of an answer that came as a list, unless it has one class or none. */
export function listKind(list: unknown[]): OtherKind | undefined {
  const [first] = list;
  if (typeof first !== 'object' || first === null)
    return list.length > 1 ? (areTags(list) ? 'spans' : 'labels') : undefined;
  return regionKind(first) ?? 'labels';
}

/** The kind of answer that this is a part of, if it marks a part of its task. */
export function regionKind(part: unknown): OtherKind | undefined {
  // Prodigy gives a box its corners too, and an outline the box around it.
  const isDrawn = isOutline(part) && (part as Fields).type !== 'rect';
  return isDrawn ? 'mask' : isBox(part) ? 'boxes' : isSpan(part) ? 'spans' : undefined;
}
