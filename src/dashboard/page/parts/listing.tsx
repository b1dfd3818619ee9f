import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { type Page, PAGE_ROWS } from '../../tables/page.js';
import { count } from '../figures.js';
import { adjust } from '../place.js';
import { Icon } from './icon.js';

const TYPING_MS = 150;
/** A list of this age is no longer what a reader would take for live. */
const OLD_SECONDS = 10;

export function SearchBox({ label, search }: { label: string; search: string }): VNode {
  const input = useRef<HTMLInputElement>(null);
  const typing = useRef<number | undefined>(undefined);
  useLayoutEffect(() => {
    // The place lags behind the typist, and must not take back their last keys.
    if (document.activeElement !== input.current) input.current!.value = search;
  }, [search]);
  useLayoutEffect(() => {
    const jump = (event: KeyboardEvent): void => {
      if (event.key !== '/' || event.ctrlKey || event.metaKey || event.target === input.current) return;
      event.preventDefault();
      input.current!.select();
    };
    addEventListener('keydown', jump);
    return () => {
      removeEventListener('keydown', jump);
      clearTimeout(typing.current);
    };
  }, []);
  const typed = (): void => {
    clearTimeout(typing.current);
    typing.current = window.setTimeout(() => adjust({ search: input.current!.value, page: '' }), TYPING_MS);
  };
  return (
    <label class="search">
      <Icon name="search" />
      <input
        ref={input}
        type="search"
        aria-label={label}
        placeholder={label}
        spellcheck={false}
        onInput={typed}
      />
      <kbd aria-hidden="true">/</kbd>
    </label>
  );
}

interface PagerProps extends Omit<Page<unknown>, 'rows'> {
  onTurn?: (page: number) => void;
}

const turnInPlace = (page: number): void => adjust({ page: String(page) });

export function Pager({ page, matches, partial, ageSeconds = 0, onTurn = turnInPlace }: PagerProps): VNode {
  const last = Math.min(page * PAGE_ROWS, matches);
  // Not `disabled`, which would take the focus away from whoever has just reached the end.
  const turn = (label: string, icon: 'left' | 'right', to: number, possible: boolean): VNode => (
    <button
      class="square"
      aria-label={label}
      aria-disabled={!possible}
      onClick={() => possible && onTurn(to)}
    >
      <Icon name={icon} />
    </button>
  );
  return (
    <div class="pager">
      <span class="quiet" role="status">
        {matches > 0 && `${count((page - 1) * PAGE_ROWS + 1)}–${count(last)} of ${count(matches)}`}
        {partial && ' so far. Still reading the project…'}
      </span>
      {ageSeconds >= OLD_SECONDS && <small class="quiet">Read {count(ageSeconds)} seconds ago</small>}
      {matches > PAGE_ROWS && turn('Previous page', 'left', page - 1, page > 1)}
      {matches > PAGE_ROWS && turn('Next page', 'right', page + 1, last < matches)}
    </div>
  );
}
