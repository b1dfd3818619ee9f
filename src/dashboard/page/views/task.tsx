import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { AnswerName } from '../../../messages/answers.js';
import type { TaskPage } from '../../source.js';
import { useAnswer } from '../answers.js';
import { ClassBars, OrderedBars } from '../drawings/class-bars.js';
import { BriefAnswer, type Drawing } from '../drawings/drawing.js';
import { Highlights, SpansAnswer } from '../drawings/highlights.js';
import { LabelGrid } from '../drawings/label-grid.js';
import { NumberLine } from '../drawings/number-line.js';
import { Comparison, Rivals } from '../drawings/ranking.js';
import { Overlap, Shapes } from '../drawings/shapes.js';
import { Transcript, WordDiff } from '../drawings/word-diff.js';
import { counted } from '../figures.js';
import { KINDS } from '../kinds.js';
import { Await, Notice } from '../parts/await.js';
import { Card, Heading, Scroller } from '../parts/layout.js';
import { Badges } from '../parts/names.js';
import { Votes } from '../parts/votes.js';

const MOST_CHARACTERS = 5000;

const DRAWINGS: Record<AnswerName, Drawing> = {
  class: { Label: ClassBars, layout: 'split narrow-first' },
  ordinal: { Label: OrderedBars, layout: 'split narrow-first' },
  number: { Label: NumberLine, Answer: BriefAnswer, layout: 'stack', canSingleOut: true },
  labels: { Label: LabelGrid, Answer: BriefAnswer, layout: 'split even' },
  pair: { Label: Rivals, Answer: Comparison, layout: 'split even' },
  spans: { Label: Highlights, Answer: SpansAnswer, layout: 'stack', canSingleOut: true },
  text: { Label: Transcript, Answer: WordDiff, layout: 'stack' },
  boxes: { Label: Shapes, Answer: BriefAnswer, layout: 'split even', canSingleOut: true },
  mask: { Label: Shapes, Answer: Overlap, layout: 'split even', canSingleOut: true },
};

export function TaskView({ project, task }: { project: string; task: string }): VNode {
  const answer = useAnswer((source) => source.task(project, task), []);
  return <Await answer={answer}>{(detail) => <Panels {...detail} />}</Await>;
}

function Panels(page: TaskPage): VNode {
  const { answer, record, votes, reason } = page;
  const { project, task, status, tie, certified, calibrated, revision } = record;
  const { Label, Answer, layout, canSingleOut } = DRAWINGS[answer];
  const [focus, setFocus] = useState<string>();
  const undrawn = Answer ? votes.filter(({ answer, given }) => answer.length > 0 && !given).length : 0;
  return (
    <>
      <Heading
        title={<bdi>{task}</bdi>}
        badges={
          <Badges
            words={[
              status,
              ...(tie ? (['tie'] as const) : []),
              ...(certified ? (['certified'] as const) : []),
            ]}
          />
        }
        back={{ name: KINDS[answer].list, place: { project, view: 'tasks' } }}
      >
        {counted(record.votes, 'vote')} · revision {revision}
      </Heading>
      {reason && <Notice>{reason}</Notice>}
      {undrawn > 0 && (
        <Notice>These answers are large, so the drawing leaves out {counted(undrawn, 'vote')}.</Notice>
      )}
      <Content {...page} />
      <div class={layout}>
        <Card
          title={answer === 'pair' ? 'Score' : 'Label'}
          note={
            answer === 'pair'
              ? 'among the items that it met most'
              : calibrated
                ? 'calibrated by audits'
                : 'not calibrated by audits'
          }
        >
          <Label {...page} focus={focus} />
        </Card>
        <Votes {...page} {...{ Answer, focus }} onFocus={canSingleOut ? setFocus : undefined} />
      </div>
    </>
  );
}

/** Its address is shown, and never loaded or linked. */
function Content({ answer, content: { text, url } = {} }: TaskPage): VNode | null {
  const shown = answer === 'spans' ? undefined : text;
  if (!shown && !url) return null;
  return (
    <Card title="Task">
      <Scroller label="What the task is">
        {shown && (
          <p class="passage" dir="auto">
            {shown.length > MOST_CHARACTERS ? `${shown.slice(0, MOST_CHARACTERS)}…` : shown}
          </p>
        )}
        {url && <p class="quiet address">{url}</p>}
      </Scroller>
    </Card>
  );
}
