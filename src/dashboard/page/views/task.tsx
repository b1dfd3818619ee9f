import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { TaskPage } from '../../source.js';
import { useQuery, useConnection } from '../data/queries.js';
import { DRAWINGS } from '../drawings/drawings.js';
import { counted } from '../figures.js';
import { KINDS } from '../kinds.js';
import { Correction } from '../manage/correction.js';
import { Await, Notice } from '../parts/await.js';
import { Content, hasContent, useMedia } from '../parts/content.js';
import { Glossary } from '../parts/glossary.js';
import { Card, Heading } from '../parts/layout.js';
import { Badges } from '../parts/names.js';
import { Outside, Similar } from '../parts/outside.js';
import { Votes } from '../parts/votes.js';
import { wordsOfLabel } from '../words.js';

const WITHOUT: [string, string] = [
  'Without this vote',
  'How sure the same label would be if this one vote were left out. Where many agree, no single one matters much.',
];

export function TaskView({ project, task }: { project: string; task: string }): VNode {
  const result = useQuery((source) => source.task(project, task), []);
  return <Await result={result}>{(detail) => <Panels {...detail} />}</Await>;
}

function Panels(page: TaskPage): VNode {
  const { answer, record, votes, voters, reason, content, hasShifts } = page;
  const { project, task, calibrated } = record;
  const { Label, Answer, layout, canSingleOut, shows } = DRAWINGS[answer];
  const { canManage } = useConnection();
  const [focus, setFocus] = useState<string>();
  const media = useMedia(task, content);
  const shown = { content, media, without: shows };
  const undrawn = Answer ? votes.filter(({ answer, given }) => answer.length > 0 && !given).length : 0;
  return (
    <>
      <Heading
        title={<bdi>{task}</bdi>}
        badges={<Badges words={wordsOfLabel(record)} />}
        back={{ name: KINDS[answer].list, place: { project, view: 'tasks' } }}
        actions={canManage && answer !== 'pair' && <Correction {...record} />}
      >
        {counted(record.votes, 'vote')}
      </Heading>
      {reason && <Notice>{reason}</Notice>}
      {undrawn > 0 && (
        <Notice>These answers are large, so the drawing leaves out {counted(undrawn, 'vote')}.</Notice>
      )}
      {hasContent(shown) && (
        <Card title="Task">
          <Content {...shown} />
        </Card>
      )}
      <div class={layout}>
        <Card
          title={answer === 'pair' ? 'Score' : 'Label'}
          note={
            answer === 'pair'
              ? 'among the items that it met most'
              : calibrated && 'how sure it is was checked by audits'
          }
        >
          <Label {...page} focus={focus} media={media} />
          <Outside {...record} />
        </Card>
        <Votes {...page} {...{ Answer, focus }} onFocus={canSingleOut ? setFocus : undefined} />
      </div>
      {page.similar.length > 0 && <Similar project={project} similar={page.similar} />}
      <Glossary
        terms={hasShifts && votes.length > 0 ? [WITHOUT] : []}
        words={[...wordsOfLabel(record), ...voters.flatMap(({ tags }) => tags)]}
      />
    </>
  );
}
