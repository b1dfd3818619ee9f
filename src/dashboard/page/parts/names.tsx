import type { VNode } from 'preact';
import type { AlertKind, LabelStatus } from '../../../messages/records.js';
import type { Tag } from '../../tables.js';
import { linkTo, type Place } from '../place.js';

const KEPT_AT_EACH_END = 20;

/** An id or a class. Ids are often URLs that differ only at the end, so a long one loses its middle. */
export function Name({ text }: { text: string }): VNode {
  const characters = [...text];
  const shown =
    characters.length > 2 * KEPT_AT_EACH_END + 4
      ? [...characters.slice(0, KEPT_AT_EACH_END), '…', ...characters.slice(-KEPT_AT_EACH_END)].join('')
      : text;
  return (
    <bdi class="name" title={text}>
      {shown}
    </bdi>
  );
}

/** A link to the page of a worker or of a task. */
export function IdLink(place: Pick<Place, 'project' | 'worker' | 'task'>): VNode {
  return (
    <a class="id" href={linkTo(place)}>
      <Name text={place.worker ?? place.task ?? ''} />
    </a>
  );
}

type Word = Tag | LabelStatus | AlertKind | 'tie' | 'certified' | 'muted';

/** One colour for a word, wherever it appears. */
export const TONES: Record<Word, string> = {
  ok: 'good',
  settled: 'good',
  certified: 'good',
  cleared: 'good',
  recovered: 'good',
  open: 'blue',
  swapped: 'violet',
  gold: 'amber',
  degraded: 'amber',
  tie: 'amber',
  correlated: 'blue',
  exhausted: 'bad',
  spammer: 'bad',
  banned: 'bad',
  unknown: 'plain',
  muted: 'plain',
};

export function Badge({ word }: { word: Word }): VNode {
  return (
    <span class="badge" data-tone={TONES[word]}>
      {word}
    </span>
  );
}

export function Badges({ words }: { words: Word[] }): VNode {
  return (
    <span class="badges">
      {words.map((word) => (
        <Badge key={word} word={word} />
      ))}
    </span>
  );
}
