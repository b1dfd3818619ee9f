// Spans as people write them: BIO tags, or characters with the names of their classes.
import { NO_CLASS, type Span } from '../../messages/answers.js';
import { IN_CHARACTERS, type Form, type Mark } from './marks.js';

/** The bytes that the spans may take in a label's record, which with its other tags must fit in one Kafka record. */
export const MOST_BYTES = 700_000;
/** Beside the name of its class: the bytes of a span as JSON, and of a tag in a list or in text. */
const BYTES = { span: 72, tag: 4 };

/** As CoNLL's scorer reads them: an I that continues no span of its class begins one. */
export function spansOfTags(tags: readonly string[]): Span[] {
  const spans: Span[] = [];
  for (let at = 0; at < tags.length; at++) {
    const tag = tags[at];
    if (tag === 'O') continue;
    const [last, label] = [spans.at(-1), tag.slice(2) || NO_CLASS];
    if (tag[0] === 'I' && last?.end === at && last.label === label) last.end += 1;
    else spans.push({ start: at, end: at + 1, label });
  }
  return spans;
}

export function tagsOf(spans: readonly Span[], { tokens, isBare }: Form): string[] {
  const tags = new Array<string>(tokens).fill('O');
  for (const { start, end, label } of spans) {
    const suffix = isBare && label === NO_CLASS ? '' : `-${label}`;
    tags.fill(`I${suffix}`, start, end)[start] = `B${suffix}`;
  }
  return tags;
}

export function named(marks: readonly Mark[], names: readonly string[]): Span[] {
  return marks.map(({ start, end, c }) => ({ start, end, label: names[c] }));
}

/** At most. A record has each span as a field and in its text, where JSON is escaped twice. */
export function bytesOf({ start, end, label }: Span, { tokens }: Form): number {
  const name = /^[\w -]*$/.test(label)
    ? label.length
    : Buffer.byteLength(JSON.stringify(JSON.stringify(label)));
  return (
    BYTES.span +
    name +
    (tokens === IN_CHARACTERS ? BYTES.span + name : 2 * (end - start) * (BYTES.tag + name))
  );
}
