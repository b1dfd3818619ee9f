// Asking for a class, several labels, a number or the better of two items.
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { TIE } from '../../../messages/answers.js';
import type { Crowd } from '../../review/question.js';
import { NumberLine } from '../drawings/number-line.js';
import { counted, percent } from '../figures.js';
import { Content, useMedia } from '../parts/content.js';
import { Card } from '../parts/layout.js';
import { Name } from '../parts/names.js';
import { type AskingProps, Panes } from './asking.js';
import { ClassPicker } from './class-picker.js';
import { KeyButton } from './keys.js';

const FEW_CLASSES = 12;
/** With a point, and no other mark: 1,234 could be a thousand times too large. */
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** What the crowd says of each class. A blind question has no crowd. */
function hintsOf(crowd: Crowd | undefined): {
  likeliest?: string[];
  noteOf?: (name: string) => string | undefined;
} {
  if (!crowd) return {};
  const chances = new Map(Object.entries(crowd.detail!.record.probabilities).sort(([, a], [, b]) => b - a));
  const noteOf = (name: string): string | undefined => {
    const votes = crowd.votes.filter(({ answer, given }) => (given?.labels ?? answer).includes(name)).length;
    const chance = chances.get(name) ?? 0;
    return votes > 0 || chance >= 0.05 ? `${counted(votes, 'vote')} · ${percent(chance)} likely` : undefined;
  };
  return { likeliest: [...chances.keys()], noteOf };
}

export function AskClass(props: AskingProps): VNode {
  return (
    <Panes content={props.content} media={props.media} isWide={props.classes.length > FEW_CLASSES}>
      <ClassPicker
        {...props}
        {...hintsOf(props.crowd)}
        onPick={(label) => props.onAnswer({ label }, label)}
      />
    </Panes>
  );
}

export function AskLabels(props: AskingProps): VNode {
  const [labels, setLabels] = useState(props.crowd?.label?.labels ?? []);
  const toggle = (name: string): void =>
    setLabels((on) => (on.includes(name) ? on.filter((other) => other !== name) : [...on, name]));
  return (
    <Panes
      content={props.content}
      media={props.media}
      isWide={props.classes.length > FEW_CLASSES}
      title="Which labels apply?"
    >
      <ClassPicker {...props} {...hintsOf(props.crowd)} chosen={labels} onPick={toggle} />
      <KeyButton shortcut="Enter" look="primary" onPress={() => props.onAnswer({ labels })}>
        {labels.length > 0 ? `Save ${counted(labels.length, 'label')}` : 'Save: none applies'}
      </KeyButton>
    </Panes>
  );
}

export function AskNumber({ content, media, crowd, onAnswer }: AskingProps): VNode {
  const field = useRef<HTMLInputElement>(null);
  const [isWrong, setWrong] = useState(false);
  useLayoutEffect(() => (field.current!.focus(), field.current!.select()), []);
  const submit = (event: Event): void => {
    event.preventDefault();
    const text = field.current!.value.trim().replace('−', '-');
    setWrong(!NUMBER.test(text));
    if (NUMBER.test(text)) onAnswer({ value: Number(text) });
  };
  const value = crowd?.label?.value;
  return (
    <Panes
      content={content}
      media={media}
      drawing={crowd && <NumberLine {...crowd.detail!} votes={crowd.votes} voters={[]} />}
    >
      <form
        class="fields"
        onSubmit={submit}
        onKeyDown={(event) => event.key === 'Enter' && event.repeat && event.preventDefault()}
      >
        <label class="field">
          The right number
          <input
            ref={field}
            inputMode="decimal"
            autocomplete="off"
            defaultValue={
              value === undefined
                ? ''
                : String(Number(value.toPrecision(value > -1e4 && value < 1e4 ? 4 : 10)))
            }
          />
        </label>
        <button class="primary">
          <kbd aria-hidden="true">Enter</kbd>Save
        </button>
      </form>
      {isWrong && (
        <p class="failure" role="alert">
          Write a number such as 1250.5, with no commas.
        </p>
      )}
    </Panes>
  );
}

export function AskPair({ sides, content, media, crowd, onAnswer }: AskingProps): VNode {
  const [left, right] = sides!.map(({ item }) => item);
  const choice = (winner: string, shortcut: string, name: string): VNode => (
    <KeyButton shortcut={shortcut} onPress={() => onAnswer({ left, right, winner })}>
      {name}{' '}
      <small class="quiet">
        {crowd && counted(crowd.votes.filter(({ given }) => given?.winner === winner).length, 'vote')}
      </small>
    </KeyButton>
  );
  return (
    <>
      {content && (
        <Card title="The task">
          <Content content={content} media={media} />
        </Card>
      )}
      <div class="split even">
        {sides!.map((side, at) => (
          <Side title={at === 0 ? 'Left' : 'Right'} {...side} />
        ))}
      </div>
      <Card title="Which should rank higher?">
        <div class="choices three">
          {choice(left, 'ArrowLeft', 'The left one')}
          {choice(TIE, 't', 'A tie')}
          {choice(right, 'ArrowRight', 'The right one')}
        </div>
      </Card>
    </>
  );
}

function Side({
  title,
  item,
  content,
}: NonNullable<AskingProps['sides']>[number] & { title: string }): VNode {
  return (
    <Card title={title}>
      <p class="headline">
        <Name text={item} />
      </p>
      <Content content={content} media={useMedia(item, content)} />
    </Card>
  );
}
