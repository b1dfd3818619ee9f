import type { VNode } from 'preact';
import { linkTo, type Place } from '../place.js';
import { textOf, toneOf, type Word, WORDS } from '../words.js';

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

export function Badge({ word }: { word: Word }): VNode {
  return (
    <span class="badge" data-tone={toneOf(word)} title={WORDS[word][2]}>
      {textOf(word)}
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
