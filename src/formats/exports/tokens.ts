// Spans that count tokens, and spans that count characters, each as the other. Characters are code points.
import type { Span } from '../../messages/answers.js';
import type { TaskContent } from '../../messages/chunk.js';
import { InputError } from '../../messages/errors.js';
import { counted, quote } from '../../messages/wording.js';

/** A word, or one character: of punctuation, or of a script that has no spaces. */
const WORD = /(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{N}\p{M}_])+|\S\p{M}*/gu;

type Range = Pick<Span, 'start' | 'end'>;

/** The tokens that a task's tags are for. */
export function tokensOf(task: string, content: TaskContent | undefined, count: number): string[] {
  const tokens = content?.tokens ?? content?.text?.match(/\S+/g);
  if (tokens?.length === count) return tokens;
  if (count === 0) return [];
  throw new InputError(
    `Task ${quote(task)} has ${counted(count, 'tag')}, and ${tokens ? counted(tokens.length, 'token') : 'its tokens are not known'}. Give --tasks a file with the columns task and tokens.`,
  );
}

/** Where tokens lie: in the text if they are all there in order, and otherwise in one that joins them by spaces. */
export function placed(tokens: string[], given?: string): { text: string; ranges: Range[] } {
  const ranges = given === undefined ? undefined : rangesIn(given, tokens);
  if (ranges) return { text: given!, ranges };
  const text = tokens.join(' ');
  let end = -1;
  return { text, ranges: tokens.map((token) => ({ start: end + 1, end: (end += 1 + lengthOf(token)) })) };
}

/** Each word of a text, and then its BIO tag in each layer. A word is cut where a span starts or ends in it. */
export function tagged(text: string, layers: Span[][], tokens?: string[]): string[][] {
  const characters = [...text];
  const edges = new Set(layers.flat().flatMap(({ start, end }) => [start, end]));
  const pieces: Range[] = [];
  for (const word of (tokens && rangesIn(text, tokens)) ?? rangesIn(text, text.match(WORD) ?? [])!) {
    for (let start = word.start, end = start + 1; end <= word.end; end++) {
      if (end < word.end && !edges.has(end)) continue;
      pieces.push({ start, end });
      start = end;
    }
  }
  const columns = layers.map((spans) => {
    let [next, begun] = [0, -1];
    return pieces.map(({ start }) => {
      while (next < spans.length && spans[next].end <= start) next++;
      if (next === spans.length || spans[next].start > start) return 'O';
      const prefix = begun === next ? 'I' : 'B';
      begun = next;
      return `${prefix}-${spans[next].label}`;
    });
  });
  return pieces.map(({ start, end }, at) => [
    characters.slice(start, end).join(''),
    ...columns.map((tags) => tags[at]),
  ]);
}

export function checkWithin(task: string, spans: readonly Span[], length: number): void {
  const end = Math.max(0, ...spans.map((span) => span.end));
  if (end > length)
    throw new InputError(
      `Task ${quote(task)} has a span that ends at ${end}, and a text of ${length} characters.`,
    );
}

function rangesIn(text: string, tokens: string[]): Range[] | undefined {
  const ranges: Range[] = [];
  let [unit, end] = [0, 0];
  for (const token of tokens) {
    const found = text.indexOf(token, unit);
    if (found < 0) return undefined;
    const start = end + lengthOf(text.slice(unit, found));
    [unit, end] = [found + token.length, start + lengthOf(token)];
    ranges.push({ start, end });
  }
  return ranges;
}

function lengthOf(text: string): number {
  return [...text].length;
}
