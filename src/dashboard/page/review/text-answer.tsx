import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { differences } from '../drawings/word-diff.js';
import { type AskingProps, Panes } from './asking.js';
import { Candidates } from './candidates.js';

export function AskText({ content, media, crowd, onAnswer }: AskingProps): VNode {
  const [start, setStart] = useState(crowd ? undefined : '');
  const label = crowd?.label?.text ?? '';
  const draw = ({ text = '' }: { text?: string }): VNode => (
    <span class="diff" dir="auto">
      {text === '' ? 'nothing' : text === label ? text : differences(label, text)}
    </span>
  );
  return (
    <Panes content={content} media={media}>
      {start === undefined ? (
        <Candidates crowd={crowd!} draw={draw} onTake={onAnswer} onEdit={() => setStart(label)} />
      ) : (
        <Typing
          start={start}
          onSave={(text) => onAnswer({ text })}
          onCancel={crowd && (() => setStart(undefined))}
        />
      )}
    </Panes>
  );
}

function Typing({
  start,
  onSave,
  onCancel,
}: {
  start: string;
  onSave: (text: string) => void;
  onCancel?: () => void;
}): VNode {
  const field = useRef<HTMLTextAreaElement>(null);
  const [text, setText] = useState(start);
  useLayoutEffect(() => field.current!.focus(), []);
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Escape') field.current!.blur();
    if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    // An empty answer takes a click, or a second Enter would give it to the next task.
    const { value } = field.current!;
    if (value.trim() !== '' && !event.repeat) onSave(value);
  };
  return (
    <>
      <label class="field">
        The right text
        <textarea
          ref={field}
          rows={5}
          dir="auto"
          value={text}
          onInput={({ currentTarget }) => setText(currentTarget.value)}
          onKeyDown={onKeyDown}
        />
      </label>
      <div class="inline">
        <button class="primary" onClick={() => onSave(text)}>
          {text.trim() === '' ? 'Save: there is no text' : [<kbd aria-hidden="true">Enter</kbd>, 'Save']}
        </button>
        {onCancel && <button onClick={onCancel}>Back to their answers</button>}
      </div>
      <p class="footnote">Shift+Enter begins a new line. Esc leaves the field, so that U and S work.</p>
    </>
  );
}
