import type { VNode } from 'preact';
import type { WorkerProfile } from '../../source.js';
import { heldAgainst, isFlagged, workerRow } from '../../tables/workers.js';
import { useQuery, useConnection } from '../data/queries.js';
import { counted } from '../figures.js';
import { KINDS } from '../kinds.js';
import { Ban } from '../manage/ban.js';
import { Work } from '../manage/work.js';
import { Alerts } from '../parts/alerts.js';
import { Await } from '../parts/await.js';
import { BarList } from '../charts/bars.js';
import { Glossary } from '../parts/glossary.js';
import { Habits } from '../charts/habits.js';
import { HeatMap } from '../charts/heat-map.js';
import { Card, Heading, Nothing } from '../parts/layout.js';
import { Badges, Name } from '../parts/names.js';
import { baselineText, remarkOn, toneOf, USEFULNESS } from '../words.js';
import { Figures, Findings, MOST_MISTAKES, Mistakes, Reviewing, Segments, Trend } from './worker-cards.js';

/** `atWork` puts their votes first, for a reader whom an alert has sent to look at them. */
export function WorkerView({
  project,
  worker,
  atWork,
}: {
  project: string;
  worker: string;
  atWork: boolean;
}): VNode {
  const result = useQuery((source) => source.worker(project, worker), []);
  return <Await result={result}>{(detail) => <Panels {...detail} atWork={atWork} />}</Await>;
}

function Panels({
  answer,
  record,
  alerts,
  baseline,
  atWork,
  crowd = {},
}: WorkerProfile & { atWork: boolean }): VNode {
  const { project, worker, votes, kind, group, status, segments } = record;
  const { source, canManage } = useConnection();
  const row = heldAgainst(baseline, workerRow(record));
  const { tags } = row;
  const remark = remarkOn(row, baseline);
  const flagged = isFlagged({ tags });
  const work = !source.savedAt && <Work key="work" project={project} worker={worker} />;
  const habits = <Habits answer={answer} crowd={crowd} worker={record} />;
  return (
    <div class="stack" data-tone={flagged || tags.includes('weak') ? toneOf(tags[0]) : undefined}>
      <Heading
        title={<bdi>{worker}</bdi>}
        badges={<Badges words={tags} />}
        back={{ name: 'Workers', place: { project, view: 'workers' } }}
        actions={canManage && <Ban {...record} />}
      >
        {counted(votes, 'vote')}
        {remark && ` · ${remark}`}
        {kind !== 'person' && ` · a ${kind}`}
        {group !== null && [' · in the group ', <Name text={group} />]}
      </Heading>
      <Figures baseline={baseline} {...record} />
      <p class="footnote meaning">
        {KINDS[answer].vote} {baseline && `${baselineText(baseline)} `}
        {record.byFeatures &&
          'Few of their tasks have a second voter, so they are judged by what the tasks contain, which is less certain. '}
        {record.calibrated
          ? 'Your own answers stand behind these figures.'
          : 'Too little gold and too few audits stand behind these figures, so the ranges allow for a mistake that the whole crowd shares.'}
      </p>
      {atWork && work}
      {(flagged || alerts.length > 0) && (
        <Card title={flagged ? 'Why they are flagged' : 'Earlier alerts'}>
          <Findings {...record} />
          <Alerts alerts={alerts} about={worker} />
        </Card>
      )}
      <div class="split">
        {!KINDS[answer].isClass && habits}
        {KINDS[answer].isClass && record.classes.length > 0 && (
          <Card title="What they answer" note="a row for each true class, a column for each answer">
            {status === 'unknown' ? (
              <Nothing>Unknown, until more of their votes can be checked against others.</Nothing>
            ) : (
              <HeatMap {...record} />
            )}
          </Card>
        )}
        {status !== 'unknown' && record.mistakes && <Mistakes {...record} />}
        <div class="stack">
          {answer === 'ordinal' && habits}
          <Trend {...record} />
          {status !== 'unknown' && record.confusion.length > MOST_MISTAKES && <Mistakes {...record} />}
          {segments.length > 0 && <Segments {...record} />}
          {record.reviews !== undefined && <Reviewing {...record} />}
          <Card title="How much they did" note="share of the project's tasks">
            <BarList
              rows={[
                { name: 'They voted', share: record.coverage, tone: 'blue' },
                { name: 'Someone else voted too', share: record.overlap, tone: 'blue' },
                { name: 'Someone disagreed with them', share: record.conflict, tone: 'blue' },
              ]}
            />
          </Card>
        </div>
      </div>
      {!atWork && work}
      <Glossary words={[...tags, 'gold']} terms={[['Usefulness', USEFULNESS]]} />
    </div>
  );
}
