import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { tagsOf } from '../../../answers/spans/written.js';
import { NO_CLASS, type AnswerFields, type Span } from '../../../messages/answers.js';
import { briefOf } from '../../answers/brief.js';
import type { Question } from '../../review/question.js';
import { coloursOf } from '../drawings/drawing.js';
import { Highlights, SpansAnswer } from '../drawings/highlights.js';
import { counted } from '../figures.js';
import { type AskingProps, Panes } from './asking.js';
import { Candidates } from './candidates.js';
import { ClassPicker } from './class-picker.js';
import { KeyButton } from './keys.js';

/** A word that can be selected. Its ends count what the task's spans count: tokens or characters. */
interface Unit {
  text: string;
  start: number;
  end: number;
}

/** None if the task has no text that fits its spans. */
function unitsOf({ content = {}, tokens }: Question, granularity: 'word' | 'grapheme'): Unit[] {
  if (tokens !== undefined) {
    const words = content.tokens ?? content.text?.match(/\S+/g) ?? [];
    return words.length === tokens ? words.map((text, at) => ({ text, start: at, end: at + 1 })) : [];
  }
  let end = 0;
  return Array.from(
    new Intl.Segmenter(undefined, { granularity }).segment(content.text ?? ''),
    ({ segment: text }) => ({ text, start: end, end: (end += [...text].length) }),
  );
}

export function AskSpans(props: AskingProps): VNode {
  const { content, media, crowd, tokens, onAnswer } = props;
  const [start, setStart] = useState<Span[] | undefined>(crowd ? undefined : []);
  const [focus, setFocus] = useState<string>();
  const hasText = useMemo(() => unitsOf(props, 'word').length > 0, []);
  const save = ({ spans = [] }: AnswerFields): void =>
    onAnswer(
      tokens === undefined ? { spans } : { tags: tagsOf(spans, { tokens, isBare: false }) },
      briefOf({ spans }),
    );
  if (start && hasText)
    return <Marking {...props} start={start} onSave={save} onCancel={crowd && (() => setStart(undefined))} />;
  if (!crowd) {
    return (
      <Panes content={content} media={media}>
        <p>
          This task cannot be audited here. Marking spans needs its text, and choosing among the workers'
          spans would not be blind. Add a file of tasks, with the column “text” or “tokens”.
        </p>
      </Panes>
    );
  }
  const page = { ...crowd.detail!, content, votes: crowd.votes, voters: [] };
  const draw = (given: AnswerFields): VNode => (
    <SpansAnswer {...page} vote={{ worker: '', answer: [briefOf(given)!], given, weight: 1, shift: 0 }} />
  );
  return (
    <Panes content={content} media={media} without="text" drawing={<Highlights {...page} focus={focus} />}>
      <Candidates
        crowd={crowd}
        draw={draw}
        onTake={save}
        onLook={setFocus}
        onEdit={hasText ? ({ spans }) => setStart(spans) : undefined}
      />
    </Panes>
  );
}

interface MarkingProps extends AskingProps {
  start: Span[];
  onSave: (answer: AnswerFields) => void;
  onCancel?: () => void;
}

function Marking({ start, onSave, onCancel, ...question }: MarkingProps): VNode {
  const { content, media, tokens } = question;
  const [spans, setSpans] = useState(start);
  const [byLetter, setByLetter] = useState(false);
  const units = useMemo(() => unitsOf(question, byLetter ? 'grapheme' : 'word'), [byLetter]);
  const [[anchor, cursor], select] = useState([0, 0]);
  const [first, last] = [Math.min(anchor, cursor), Math.max(anchor, cursor)];
  const passage = useRef<HTMLParagraphElement>(null);
  useLayoutEffect(() => passage.current!.focus({ preventScroll: true }), []);

  const classes = question.classes.length > 0 ? question.classes : [NO_CLASS];
  const colours = coloursOf([...classes.map((label) => ({ label })), ...spans]);
  const range = { start: units[first].start, end: units[last].end };
  const others = spans.filter(({ start, end }) => end <= range.start || start >= range.end);
  const mark = (label: string): void =>
    setSpans([...others, { ...range, label }].sort((a, b) => a.start - b.start));
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    let to = cursor + step;
    while (units[to]?.text.trim() === '') to += step;
    if (units[to]) select([event.shiftKey ? anchor : to, to]);
  };
  const unit = ({ text, start, end }: Unit, at: number): VNode => {
    const span = spans.findLast((one) => one.start < end && one.end > start);
    // A finger cannot drag without scrolling, so its second tap ends the selection.
    const isExtending = (event: PointerEvent): boolean =>
      event.shiftKey || (event.pointerType === 'touch' && anchor === cursor && anchor > 0 && at > anchor);
    return (
      <>
        <span
          class={[span && 'marked', at >= first && at <= last && 'selected'].filter(Boolean).join(' ')}
          style={span && { '--tone': colours.get(span.label) }}
          onPointerDown={(event) => select([isExtending(event) ? anchor : at, at])}
          onPointerEnter={(event) =>
            event.buttons === 1 && event.pointerType !== 'touch' && select([anchor, at])
          }
        >
          {text}
        </span>
        {span && span.end <= end && (
          <small class="tag" style={{ '--tone': colours.get(span.label) }}>
            {span.label}
          </small>
        )}
        {tokens !== undefined && ' '}
      </>
    );
  };
  const drawing = (
    <p
      ref={passage}
      class="passage marking"
      dir="auto"
      role="application"
      aria-label="The text to mark"
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      {units.map(unit)}
    </p>
  );
  return (
    <Panes content={content} media={media} without="text" drawing={drawing} title="Mark the right spans">
      <p class="quiet">
        Drag over words, or use the arrow keys and Shift. Then press the key of their class.
      </p>
      <p class="unseen" aria-live="polite">
        {units
          .slice(first, last + 1)
          .map(({ text }) => text)
          .join(tokens === undefined ? '' : ' ')}
      </p>
      <ClassPicker {...question} classes={classes} onPick={mark} />
      {tokens === undefined && (
        <label class="switch">
          <input
            type="checkbox"
            checked={byLetter}
            onChange={() => (select([0, 0]), setByLetter(!byLetter))}
          />
          Select single letters
        </label>
      )}
      <div class="inline">
        <KeyButton shortcut="Enter" look="primary" onPress={() => onSave({ spans })}>
          {spans.length > 0 ? `Save ${counted(spans.length, 'span')}` : 'Save: nothing to mark'}
        </KeyButton>
        <KeyButton
          shortcut="Backspace"
          isOff={others.length === spans.length}
          onPress={() => setSpans(others)}
        >
          Unmark
        </KeyButton>
        {onCancel && <button onClick={onCancel}>Back to their answers</button>}
      </div>
    </Panes>
  );
}
