import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { count } from '../figures.js';
import { Name } from '../parts/names.js';
import { CHOICE_KEYS, keysOf } from './key-names.js';
import { KeyButton, useKey } from './keys.js';

/** Of more classes than there are keys. */
const MOST_OFFERED = 9;

interface PickerProps {
  classes: string[];
  takesNewClasses: boolean;
  onPick: (name: string) => void;
  /** Those that are switched on, where a pick does not answer at once. */
  chosen?: string[];
  /** Those to offer first, where not all can be. */
  likeliest?: string[];
  noteOf?: (name: string) => string | undefined;
}

/** A key for each class, which is the same on every task. Too many classes for that are found by typing. */
export function ClassPicker({
  classes,
  takesNewClasses,
  onPick,
  chosen,
  likeliest = [],
  noteOf,
}: PickerProps): VNode {
  const [search, setSearch] = useState('');
  const field = useRef<HTMLInputElement>(null);
  useKey('/', () => field.current?.focus());
  const all = [...new Set([...classes, ...(chosen ?? [])])];
  const isMany = classes.length > CHOICE_KEYS.length;
  const typed = search.trim();
  const wanted = typed.toLowerCase();
  const matches = (isMany ? [...new Set([...likeliest, ...(chosen ?? []), ...all])] : all).filter((name) =>
    name.toLowerCase().includes(wanted),
  );
  const best =
    matches.find((name) => name === typed) ??
    matches.find((name) => name.toLowerCase() === wanted) ??
    matches.at(0);
  const shown = isMany
    ? matches.filter((name, at) => at < MOST_OFFERED || name === best || chosen?.includes(name))
    : matches;
  const keys = keysOf(isMany ? shown : all);
  const pick = (name: string): void => {
    setSearch('');
    field.current?.blur();
    onPick(name);
  };
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    if (key === 'Escape') field.current!.blur();
  };
  return (
    <>
      <div class={all.length > 6 ? 'choices many' : 'choices'}>
        {shown.map((name) => (
          <KeyButton
            key={name}
            shortcut={keys.get(name)}
            look={typed && name === best ? 'best' : undefined}
            isOn={chosen?.includes(name)}
            onPress={() => pick(name)}
          >
            <span class="choice">
              <Name text={name} /> <small class="quiet">{noteOf?.(name)}</small>
            </span>
          </KeyButton>
        ))}
        {takesNewClasses && typed && !all.includes(typed) && (
          <KeyButton onPress={() => pick(typed)}>
            A new class: <Name text={typed} />
          </KeyButton>
        )}
      </div>
      {(isMany || takesNewClasses) && (
        <form
          class="search"
          onSubmit={(event) => (event.preventDefault(), typed && best !== undefined && pick(best))}
        >
          <input
            ref={field}
            aria-label="Find a class"
            placeholder={isMany ? `Find one of ${count(classes.length)} classes` : 'Another class'}
            value={search}
            onInput={({ currentTarget }) => setSearch(currentTarget.value)}
            onKeyDown={onKeyDown}
          />
          <kbd aria-hidden="true">/</kbd>
        </form>
      )}
    </>
  );
}
