import type { Span } from '../../../messages/answers.js';
import type { TaskPage } from '../../source.js';
import { coloursOf } from './drawing.js';

/** What a task's spans count: tokens or characters. Without the task's text, numbers or dots stand for them. */
interface Passage {
  length: number;
  isKnown: boolean;
  textOf: (start: number, end: number) => string;
  colours: Map<string, string>;
}

/** By label record, since each row of the table of votes asks. */
const passages = new WeakMap<object, Passage>();

export function passageOf(page: TaskPage): Passage {
  if (!passages.has(page.record)) passages.set(page.record, read(page));
  return passages.get(page.record)!;
}

function read({ record, votes, content = {}, tokens }: TaskPage): Passage {
  const isOfTokens = tokens !== undefined;
  const spans = [record, ...votes.map(({ given }) => given)].flatMap((answer) => answer?.spans ?? []);
  const least = tokens ?? spans.reduce((most, { end }) => Math.max(most, end), 0);
  const given = isOfTokens
    ? (content.tokens ?? content.text?.match(/\S+/g) ?? [])
    : [...(content.text ?? '')];
  const isKnown = given.length > 0 && (isOfTokens ? given.length === least : given.length >= least);
  const unitAt = (at: number): string => (isKnown ? given[at] : isOfTokens ? String(at + 1) : '·');
  return {
    length: isKnown ? given.length : least,
    isKnown,
    textOf: (start, end) =>
      Array.from({ length: end - start }, (_, at) => unitAt(start + at)).join(isOfTokens ? ' ' : ''),
    colours: coloursOf(spans),
  };
}

interface Piece<S> {
  start: number;
  end: number;
  /** By layer: the span that covers it, and whether that goes on past its end. */
  spans: (S | undefined)[];
  goesOn: boolean[];
}

/** Cuts a stretch wherever a span of any layer starts or ends. */
export function piecesOf<S extends Span>(layers: S[][], from: number, to: number): Piece<S>[] {
  const within = layers.map((spans) => spans.filter(({ start, end }) => start < to && end > from));
  const edges = within.flat().flatMap(({ start, end }) => [Math.max(from, start), Math.min(to, end)]);
  const cuts = [...new Set([from, to, ...edges])].sort((first, second) => first - second);
  return cuts.slice(1).map((end, at) => {
    // Of spans that nest, the inner one is seen.
    const spans = within.map((layer) => layer.findLast((span) => span.start <= cuts[at] && span.end >= end));
    return { start: cuts[at], end, spans, goesOn: spans.map((span) => span !== undefined && span.end > end) };
  });
}
