import { isFields } from '../check-field.js';

/** Answers that are not one class, by the name of their kind. */
const OTHER_KINDS = {
  labels: 'lists of several labels',
  spans: 'spans of text',
  boxes: 'regions of an image',
  text: 'free text',
  pair: 'comparisons of pairs',
};

export type OtherKind = keyof typeof OTHER_KINDS;

export function kindName(kind: OtherKind): string {
  return OTHER_KINDS[kind];
}

/** Why a file of this kind is refused. `seen` says what shows the kind. */
export function whyNotClasses(kind: OtherKind, seen: string): string {
  return `its answers are ${OTHER_KINDS[kind]} (${seen}), and only one class or one number for each task can be aggregated`;
}

export function isOtherKind(message: string): boolean {
  return message.includes(': its answers are ');
}

/** The kind of answer that has fields of these names, if it marks a part of its task. */
export function regionKind(names: readonly string[]): OtherKind | undefined {
  const has = (pattern: RegExp): boolean => names.some((name) => pattern.test(name));
  if (has(/^(span_?)?(start|begin)(_?(offset|char|token|index|idx))?$/i) && has(/^(span_?)?end/i))
    return 'spans';
  if (has(/^(points|rle|bbox|polygon)$/i) || (has(/^x_?(min|1)?$/i) && has(/^y_?(min|1)?$/i))) return 'boxes';
  return undefined;
}

/** The kind of an answer that came as a list, unless it has one class or none. */
export function listKind(list: unknown[]): OtherKind | undefined {
  const [first] = list;
  if (Array.isArray(first)) return typeof first[0] === 'number' && first.length === 3 ? 'spans' : 'labels';
  if (isFields(first)) return regionKind(Object.keys(first)) ?? 'labels';
  return list.length > 1 ? 'labels' : undefined;
}
