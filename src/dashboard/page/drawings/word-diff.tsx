import { diffArrays } from 'diff';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { percent } from '../figures.js';
import { Scroller } from '../parts/layout.js';
import { type AnswerProps, BriefAnswer, Key, type LabelProps, Verdict } from './drawing.js';

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;
/** A word, or a character of a script that has no spaces, with the space after it. */
const WORD = new RegExp(String.raw`(?:[${UNSPACED}][\p{M}\p{P}]*|[^\s${UNSPACED}]+)\s*`, 'gu');
/** The cost of a diff grows with the square of its edits. */
const MOST_EDITS = 400;
/** Words kept at each end of a long stretch that is unchanged. */
const CONTEXT = 20;

/** The label's text, with each doubtful stretch and its other reading. */
export function Transcript({ record }: LabelProps): VNode {
  const { text = '', doubtfulWords = [], confidence } = record;
  const characters = [...text];
  let done = 0;
  const upTo = (end: number): string => characters.slice(done, (done = Math.max(done, end))).join('');
  const parts = doubtfulWords.map(({ start, end, confidence: chance, other }) => [
    upTo(start),
    <mark data-tone="amber">
      <span>{upTo(end) || '‸'}</span>
      <small>
        {percent(chance)}, or {other === '' ? 'nothing' : <q>{other}</q>}
      </small>
    </mark>,
  ]);
  return (
    <>
      <Scroller label="The text">
        <p class="passage transcript" dir="auto">
          {parts}
          {upTo(characters.length)}
          {text === '' && <span class="quiet">nothing</span>}
        </p>
      </Scroller>
      <Verdict confidence={confidence} />
      <Key
        marks={[
          ['wash amber', doubtfulWords.length > 0 && 'In doubt: its chance, and the next likeliest reading'],
          ['wash blue', 'Words of a vote that the label lacks'],
          ['wash bad', 'Words of the label that a vote lacks'],
        ]}
      />
    </>
  );
}

/** A vote against the label. Capitals and punctuation make no difference. */
export function WordDiff(props: AnswerProps): VNode {
  const [label, given] = [props.record.text ?? '', props.vote.given?.text];
  const parts = useMemo(() => given && differences(label, given), [label, given]);
  if (!parts) return <BriefAnswer {...props} />;
  return (
    <p class="diff" dir="auto">
      {parts}
    </p>
  );
}

export function differences(label: string, given: string): (VNode | string)[] {
  const wordsOf = (text: string): { text: string; plain: string }[] =>
    (text.match(WORD) ?? []).map((word) => ({
      text: word,
      plain: word
        .normalize('NFKC')
        .toLowerCase()
        .replace(/[\s\p{P}]/gu, ''),
    }));
  const words = wordsOf(given);
  const changes = diffArrays(wordsOf(label), words, {
    comparator: (one, other) => one.plain === other.plain,
    maxEditLength: MOST_EDITS,
  });
  const textOf = (some: typeof words): string => some.map(({ text }) => text).join('');
  const abridged = (some: typeof words): string =>
    some.length > 3 * CONTEXT
      ? `${textOf(some.slice(0, CONTEXT))}… ${textOf(some.slice(-CONTEXT))}`
      : textOf(some);
  if (!changes) return [abridged(words), <span class="quiet"> (too unlike the label to compare)</span>];
  return changes.flatMap(({ value, added, removed }) => {
    const text = abridged(value);
    if (!added && !removed) return /\s$/.test(text) || !/\s/.test(label) ? text : `${text} `;
    const Change = added ? 'ins' : 'del';
    return [
      <Change data-tone={added ? 'blue' : 'bad'}>{text.trimEnd()}</Change>,
      /\s/.test(label) ? ' ' : '',
    ];
  });
}
