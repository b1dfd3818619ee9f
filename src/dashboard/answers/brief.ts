// An answer in a few words, for a table. The page runs this too.
import { NO_CLASS, TIE, type AnswerFields } from '../../messages/answers.js';
import type { LabelRecord } from '../../messages/records.js';

const MOST_CHARACTERS = 90;
const MOST_NAMED = 3;
const NOTHING = 'nothing';
const PLAIN = new Intl.NumberFormat('en', { maximumSignificantDigits: 15 });

/** To three digits of `scale`, such as the width of an interval, or of the number itself. */
export function amount(value: number, scale = value): string {
  const sizeOf = (number: number): number => Math.floor(Math.log10(Math.abs(number)));
  const digits = value === 0 || scale === 0 ? 15 : Math.min(15, sizeOf(value) - sizeOf(scale) + 3);
  const near = digits < 1 ? 0 : Number(value.toPrecision(digits));
  const text =
    near !== 0 && (sizeOf(near) < -5 || sizeOf(near) > 14) ? near.toExponential() : PLAIN.format(near);
  return text.replace(/^-/, '−');
}

/** Nothing for a class, which is brief as it is. */
export function briefOf(answer: AnswerFields & Pick<LabelRecord, 'score'>): string | undefined {
  const { label, value, score, low, high, labels, text, spans, boxes, polygons, left, right, winner } =
    answer;
  const estimate = score ?? value;
  if (low !== undefined && high !== undefined)
    return estimate === undefined ? `${amount(low, 0)} to ${amount(high, 0)}` : amount(estimate, high - low);
  if (value !== undefined && label === undefined) return amount(value, 0);
  if (labels) return shortened(labels.join(', ')) || NOTHING;
  if (text !== undefined) return shortened(text) || NOTHING;
  if (spans) return tallied(spans, 'span', 'spans');
  if (boxes) return tallied(boxes, 'box', 'boxes');
  if (polygons)
    return tallied(
      polygons.map(() => ({})),
      'outline',
      'outlines',
    );
  if (winner === undefined) return undefined;
  const [one, other] = (winner === right ? [right, left!] : [left!, right!]).map(shortened);
  return winner === TIE && left !== TIE && right !== TIE
    ? `${one} ties with ${other}`
    : `${one} over ${other}`;
}

/** The part of a label that is least sure, with the chance that it belongs there. */
export function weakestOf(record: LabelRecord): { label: string; probability: number } | undefined {
  const { labels, probabilities, text = '', doubtfulWords, spans, boxes } = record;
  const parts = labels
    ? Object.entries(probabilities).map(([label, confidence]) => ({ label, confidence }))
    : (doubtfulWords ?? spans ?? boxes ?? []);
  const doubt = ({ confidence }: { confidence: number }): number =>
    labels ? -Math.abs(confidence - 0.5) : -confidence;
  if (parts.length === 0) return undefined;
  const weakest = [...parts].reduce((worst, part) => (doubt(part) > doubt(worst) ? part : worst));
  const label =
    'label' in weakest
      ? weakest.label
      : [...text].slice(weakest.start, weakest.end).join('') || weakest.other;
  return { label: shortened(label), probability: weakest.confidence };
}

export function shortened(text: string): string {
  const start = [...text.slice(0, 2 * MOST_CHARACTERS + 1)];
  return start.length > MOST_CHARACTERS ? `${start.slice(0, MOST_CHARACTERS).join('')}…` : text;
}

/** Such as `2 PER, 1 LOC`, or `3 boxes` where classes say nothing or too much. */
function tallied(parts: { label?: string }[], one: string, many: string): string {
  const counts = new Map<string, number>();
  for (const { label = NO_CLASS } of parts) counts.set(label, (counts.get(label) ?? 0) + 1);
  if (parts.length === 0) return NOTHING;
  if (counts.size > MOST_NAMED || counts.has(NO_CLASS))
    return `${parts.length} ${parts.length === 1 ? one : many}`;
  return shortened(
    [...counts]
      .sort(([first], [second]) => (first < second ? -1 : 1))
      .map(([label, count]) => `${count} × ${label}`)
      .join(', '),
  );
}
