import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { AnswerName } from '../../../messages/answers.js';
import type { Question } from '../../review/question.js';
import { type Queue, type QueueName, type Reason, REASONS } from '../../review/reasons.js';
import { useQuery } from '../data/queries.js';
import { count, counted, sum } from '../figures.js';
import { Await, Notice } from '../parts/await.js';
import { useMedia } from '../parts/content.js';
import { Heading, Nothing } from '../parts/layout.js';
import { IdLink, Name } from '../parts/names.js';
import { Outcome } from '../parts/outcome.js';
import { Outside } from '../parts/outside.js';
import { adjust, linkTo, type Place } from '../place.js';
import { json } from '../data/service.js';
import type { AskingProps } from './asking.js';
import { KeyButton } from './keys.js';
import { type Session, useSession } from './session.js';
import { AskShapes } from './shapes-answer.js';
import { AskClass, AskLabels, AskNumber, AskPair } from './simple-answers.js';
import { AskSpans } from './spans-answer.js';
import { AskText } from './text-answer.js';

const ASKING: Record<AnswerName, (props: AskingProps) => VNode> = {
  class: AskClass,
  ordinal: AskClass,
  labels: AskLabels,
  number: AskNumber,
  pair: AskPair,
  text: AskText,
  spans: AskSpans,
  boxes: AskShapes,
  mask: AskShapes,
};

const WHY: Record<Reason, [name: string, meaning: string]> = {
  contradicted: ['Votes look wrong', 'What the task contains speaks against the votes.'],
  exhausted: ['Out of votes', 'It has had all its votes, and is still unsure.'],
  disputed: ['Unsure', 'Its votes so far leave it unsure.'],
  early: ['Few votes', 'It has had few votes so far, and more may settle it.'],
};

export function ReviewView({ project, place }: { project: string; place: Place }): VNode {
  const queue: QueueName =
    place.view === 'audit' ? 'audit' : (REASONS.find((name) => name === place.filter) ?? 'review');
  const { task } = place;
  if (task !== undefined) return <Desk project={project} queue="review" tasks={[task]} chosen={task} />;
  return <Queued key={queue} project={project} queue={queue} />;
}

function Queued({ project, queue }: { project: string; queue: QueueName }): VNode {
  const result = useQuery(() => json<Queue>('dashboard/queue', { project, queue }), []);
  return <Await result={result}>{(found) => <Desk project={project} queue={queue} {...found} />}</Await>;
}

interface DeskProps extends Queue {
  project: string;
  queue: QueueName;
  /** The one task that the reader came to correct. */
  chosen?: string;
}

function Desk({ project, queue, tasks, waiting, audits = 0, partial, chosen }: DeskProps): VNode {
  const isBlind = queue === 'audit';
  const session = useSession(project, tasks, isBlind, chosen !== undefined);
  const { question, turn, isReady, isOver, error, action, answered, skipped } = session;
  return (
    <>
      <Heading
        title={isBlind ? 'Audit' : chosen ? 'Give the right answer' : 'Review'}
        back={chosen ? { name: 'The task', place: { project, task: chosen } } : undefined}
      >
        {isBlind
          ? `Answer tasks drawn at random, without seeing their labels or votes. This measures how accurate the labels really are, and changes none of them. About 100 give a useful figure, and the project has ${count(audits)}.`
          : 'Your answer becomes gold: it takes the place of the label, and tests the workers who voted on the task.'}
      </Heading>
      <div class="desk-bar">
        {waiting && <Reasons waiting={waiting} queue={queue} />}
        <Outcome {...action} />
        <div class="actions">
          {answered > 0 && <span class="quiet">{count(answered)} answered</span>}
          <KeyButton shortcut="u" isOff={answered + skipped === 0} onPress={session.undo}>
            Undo
          </KeyButton>
          {!chosen && (
            <KeyButton shortcut="s" isOff={isOver} onPress={session.skip}>
              Skip
            </KeyButton>
          )}
        </div>
      </div>
      {isBlind && skipped > 0 && (
        <Notice>
          You have skipped {counted(skipped, 'task')}. If those are the hard ones, the measured accuracy will
          be too high.
        </Notice>
      )}
      {error && (
        <p class="notice" role="alert">
          {error.message}
        </p>
      )}
      {isOver && !partial ? (
        <div class="card">
          <Nothing icon="tick">
            <b>{chosen ? 'Saved' : isBlind ? 'Nothing left to audit' : 'Nothing left to review'}</b>
            <a href={linkTo({ project, task: chosen })}>{chosen ? 'Back to the task' : 'See the overview'}</a>
          </Nothing>
          {skipped > 0 && (
            <button class="centred" onClick={session.revisit}>
              Go back to the {count(skipped)} that you skipped
            </button>
          )}
        </div>
      ) : (
        <div aria-busy={!isReady}>
          {question ? (
            <Asked key={turn} project={project} question={question} onAnswer={session.answer} />
          ) : (
            !error && <div class="loading" role="status" aria-label="Loading" />
          )}
        </div>
      )}
    </>
  );
}

function Reasons({ waiting, queue }: { waiting: Record<Reason, number>; queue: QueueName }): VNode {
  const option = (name: QueueName, title: string, size: number): VNode => (
    <button key={name} aria-pressed={name === queue} onClick={() => adjust({ filter: name })}>
      {title} <span>{count(size)}</span>
    </button>
  );
  return (
    <div class="filters" role="group" aria-label="Show">
      {option('review', 'All that wait', sum(Object.values(waiting)))}
      {REASONS.filter((name) => waiting[name] > 0 || name === queue).map((name) =>
        option(name, WHY[name][0], waiting[name]),
      )}
    </div>
  );
}

function Asked({
  project,
  question,
  onAnswer,
}: {
  project: string;
  question: Question;
  onAnswer: Session['answer'];
}): VNode {
  const { task, answer, content, sides, crowd } = question;
  const Ask = ASKING[answer];
  const box = useRef<HTMLElement>(null);
  // The button that had the focus went with the last task. A field of this one may have taken it already.
  useLayoutEffect(() => {
    if (!box.current!.contains(document.activeElement)) box.current!.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, []);
  return (
    <section class="stack asked" aria-labelledby="asked" ref={box} tabIndex={-1}>
      <div class="inline">
        <h2 id="asked">
          {sides
            ? 'Two items'
            : ['Task ', crowd ? <IdLink project={project} task={task} /> : <Name text={task} />]}
        </h2>
        {crowd?.reason && crowd.reason !== 'contradicted' && (
          <span class="quiet">{WHY[crowd.reason][1]}</span>
        )}
        {crowd?.detail && <Outside {...crowd.detail.record} />}
      </div>
      <Ask {...question} media={useMedia(task, content)} onAnswer={onAnswer} />
    </section>
  );
}
