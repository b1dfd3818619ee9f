import type { ComponentChildren, VNode } from 'preact';
import type { ExplainedVote } from '../../../messages/project-view.js';
import type { TaskPage } from '../../source.js';
import { percent } from '../figures.js';
import type { Media } from '../parts/content.js';
import { Name } from '../parts/names.js';

export interface LabelProps extends TaskPage {
  /** The worker who is singled out. */
  focus?: string;
  media?: Media;
}

export interface AnswerProps extends TaskPage {
  vote: ExplainedVote;
}

/** How the page of a task shows one kind of answer. */
export interface Drawing {
  /** The label, with the votes drawn over it. */
  Label: (props: LabelProps) => VNode;
  /** One vote, in the table of votes. */
  Answer?: (props: AnswerProps) => VNode;
  /** The classes of the box that holds the two. */
  layout: string;
  /** The part of the task's content that the drawing has in it. */
  shows?: 'text' | 'picture';
  canSingleOut?: boolean;
}

export function Verdict({
  confidence,
  note,
  children,
}: {
  confidence: number;
  note?: string;
  children?: ComponentChildren;
}): VNode {
  return (
    <p class="verdict">
      {children && <span class="figure">{children}</span>}{' '}
      <span class="quiet">
        {note && `${note} · `}
        {percent(confidence, 1)} sure
      </span>
    </p>
  );
}

export function BriefAnswer({ vote }: AnswerProps): VNode {
  return <bdi class="brief">{vote.answer[0]}</bdi>;
}

/** What the marks of a drawing mean. */
export function Key({
  marks,
  classes,
}: {
  marks: [style: string, meaning: string | false][];
  classes?: Map<string, string>;
}): VNode {
  return (
    <ul class="key">
      {[...(classes ?? [])].slice(0, MOST_IN_KEY).map(([name, colour]) => (
        <li class="class" style={{ '--tone': colour }}>
          <Name text={name} />
        </li>
      ))}
      {marks.map(([style, meaning]) => meaning && <li class={style}>{meaning}</li>)}
    </ul>
  );
}

const COLOURS = 8;
const MOST_IN_KEY = 16;

/** By class, in the order of their names. Past eight they repeat, and a mark's own title tells them apart. */
export function coloursOf(marks: { label: string }[]): Map<string, string> {
  const names = [...new Set(marks.map(({ label }) => label))].sort();
  return new Map(names.map((name, at) => [name, `var(--class-${at % COLOURS})`]));
}
