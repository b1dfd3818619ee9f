// What can be said of a vote's answer without knowing its kind.
import type { AnswerFields } from '../../../messages/answers.js';
import type { OtherKind } from '../../files/options.js';

/** By the field that marks each. */
const KINDS = {
  winner: 'pair',
  boxes: 'boxes',
  polygons: 'mask',
  spans: 'spans',
  value: 'number',
  low: 'number',
  high: 'number',
  labels: 'labels',
  tags: 'spans',
  text: 'text',
} as const satisfies Partial<Record<keyof AnswerFields, OtherKind>>;
const FIELDS = Object.keys(KINDS) as (keyof typeof KINDS)[];

type Answered = Partial<Record<keyof AnswerFields, unknown>>;

export function kindOfVote(vote: Answered): OtherKind | undefined {
  const field = FIELDS.find((field) => vote[field] !== undefined);
  return field && KINDS[field];
}

/** An answer that is no class, as text that differs where answers do. Undefined if the vote has none. */
export function answerText(vote: Answered): string | undefined {
  const values = FIELDS.flatMap((field) => (vote[field] === undefined ? [] : [vote[field]]));
  if (values.length === 0) return undefined;
  const text = values
    .map((value) => (typeof value === 'string' ? value : JSON.stringify(value)))
    .join(' to ');
  return vote.winner === undefined ? text : `${String(vote.left)} or ${String(vote.right)}: ${text}`;
}

/** Each class that a vote names, as often as it marks something with it. */
export function classesOf({ label, labels, tags, spans, boxes }: AnswerFields): string[] {
  if (label !== undefined) return [label];
  const begun = tags?.filter((tag) => tag.startsWith('B-')).map((tag) => tag.slice('B-'.length));
  return labels ?? begun ?? (spans ?? boxes ?? []).map((part) => part.label);
}
