import type { ComponentChildren, VNode } from 'preact';
import type { AnswerFields } from '../../../messages/answers.js';
import type { Question } from '../../review/question.js';
import { Content, hasContent, type Media } from '../parts/content.js';
import { Card } from '../parts/layout.js';

/** What each kind of answer's way of asking is given. */
export interface AskingProps extends Question {
  media: Media;
  /** Takes the answer, and the few words in which to confirm it. */
  onAnswer: (answer: AnswerFields, brief?: string) => void;
}

interface PanesProps extends Pick<AskingProps, 'content' | 'media'> {
  /** A drawing or an editor, which shows this part of the content itself. */
  drawing?: VNode | false;
  without?: 'text' | 'picture';
  title?: string;
  /** The answers need more room than the task. */
  isWide?: boolean;
  children: ComponentChildren;
}

/** The task, and beside it the ways to answer. */
export function Panes({
  drawing,
  isWide,
  title = 'What is the right answer?',
  children,
  ...shown
}: PanesProps): VNode {
  const isKnown = hasContent({ ...shown, without: undefined });
  return (
    <div class={isWide ? 'split asking narrow-first' : 'split asking'}>
      <Card title="The task">
        {hasContent(shown) && <Content {...shown} />}
        {!isKnown && (
          <p class="quiet unloaded">
            Only its id is known, so look it up in your own tool. To see tasks here, add a file with the
            column “task”, and “text” or “url”.
          </p>
        )}
        {drawing}
      </Card>
      <Card title={title}>
        <div class="stack">{children}</div>
      </Card>
    </div>
  );
}
