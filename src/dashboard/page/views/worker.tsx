import type { VNode } from 'preact';
import type { WorkerRecord } from '../../../messages/records.js';
import type { WorkerProfile } from '../../source.js';
import type { Baseline } from '../../tables/baseline.js';
import { heldAgainst, isFlagged, workerRow } from '../../tables/workers.js';
import { useAnswer, useConnection } from '../answers.js';
import { counted, outOf100, percent } from '../figures.js';
import { KINDS } from '../kinds.js';
import { Ban } from '../manage/ban.js';
import { Work } from '../manage/work.js';
import { Alerts, WorkerLinks } from '../parts/alerts.js';
import { Await } from '../parts/await.js';
import { Bar, BarList, type BarRow, Interval } from '../charts/bars.js';
import { Glossary } from '../parts/glossary.js';
import { Habits } from '../charts/habits.js';
import { HeatMap } from '../charts/heat-map.js';
import { Card, Heading, Nothing, Tile } from '../parts/layout.js';
import { Badges, Name } from '../parts/names.js';
import { baselineText, remarkOn, toneOf, USEFULNESS } from '../words.js';

const MOST_SEGMENTS = 12;
const MOST_MISTAKES = 5;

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
  const answer = useAnswer((source) => source.worker(project, worker), []);
  return <Await answer={answer}>{(detail) => <Panels {...detail} atWork={atWork} />}</Await>;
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

function Figures(record: WorkerRecord & { baseline?: Baseline }): VNode {
  const { accuracy, accuracyLow, accuracyHigh, quality, qualityLow, qualityHigh, goldAccuracy } = record;
  const known = record.status !== 'unknown';
  return (
    <div class="tiles">
      <Tile
        title="Accuracy"
        value={known ? percent(accuracy, 1) : null}
        chart={
          <Interval
            value={known ? accuracy : undefined}
            low={accuracyLow}
            high={accuracyHigh}
            baseline={record.baseline?.accuracy}
          />
        }
      >
        Likely {percent(accuracyLow, 1)} to {percent(accuracyHigh, 1)}
      </Tile>
      <Tile
        title="Usefulness"
        value={known ? `${outOf100(quality)} of 100` : null}
        chart={<Interval value={known ? quality : undefined} low={qualityLow} high={qualityHigh} />}
      >
        Likely {outOf100(qualityLow)} to {outOf100(qualityHigh)}, where 0 ignores the task
      </Tile>
      <Tile
        title="Accuracy on gold"
        value={goldAccuracy === null ? null : percent(goldAccuracy, 1)}
        chart={<Bar share={goldAccuracy ?? 0} />}
      >
        {counted(record.goldVotes, 'vote')} on tasks whose answer you gave
      </Tile>
    </div>
  );
}

/** What holds now. The alerts below it say what was seen at the time. */
function Findings({ project, banned, status, degraded, swaps, correlatedWith }: WorkerRecord): VNode {
  return (
    <ul class="findings">
      {banned && <li>This worker is banned, so their votes do not count.</li>}
      {status === 'spammer' && (
        <li>
          Their answers say next to nothing about the task, so their votes are not counted. One answer given
          to everything can still be right often.
        </li>
      )}
      {degraded && <li>Their recent votes are worse than their record.</li>}
      {swaps.map(({ truth, answer }) => (
        <li>
          They answer <Name text={answer} /> when the truth is <Name text={truth} />.
        </li>
      ))}
      {correlatedWith.length > 0 && (
        <li>
          They share mistakes with <WorkerLinks project={project} workers={correlatedWith} />
        </li>
      )}
    </ul>
  );
}

function Trend({ accuracy, recentAccuracy, correctedAccuracy }: WorkerRecord): VNode {
  const rows: BarRow[] = [{ name: 'Long run', share: accuracy, tone: 'plain' }];
  if (recentAccuracy !== null) {
    rows.push({
      name: 'Recent',
      note: 'about 50 votes',
      share: recentAccuracy,
    });
  }
  if (correctedAccuracy !== null)
    rows.push({ name: 'Without the mix-up', share: correctedAccuracy, tone: 'good' });
  return (
    <Card title="Recent and long-run accuracy">
      {recentAccuracy === null ? (
        <Nothing>Too few of their votes can be checked yet.</Nothing>
      ) : (
        <BarList rows={rows} />
      )}
    </Card>
  );
}

/** They are hard to pick out of a large heat map. */
function Mistakes({ classes, confusion, mistakes }: WorkerRecord): VNode {
  const cells = confusion.flatMap((row, c) =>
    row.map((chance, z) => ({ truth: classes[c], answer: classes[z], chance })),
  );
  const rows = (mistakes ?? cells)
    .filter(({ truth, answer }) => truth !== answer)
    .sort((first, second) => second.chance - first.chance)
    .slice(0, MOST_MISTAKES)
    .map(({ truth, answer, chance: share }) => ({
      name: [<Name text={truth} />, <span class="quiet">is called</span>, <Name text={answer} />],
      share,
      tone: 'bad',
    }));
  return (
    <Card title="Likeliest mistakes" note="share of the true class">
      <BarList rows={rows} />
    </Card>
  );
}

function Reviewing({ reviews = 0, acceptance = 0, rubberStamping }: WorkerRecord): VNode {
  const rows: BarRow[] = [{ name: 'They kept that answer', share: acceptance, tone: 'blue' }];
  if (rubberStamping !== undefined)
    rows.push({ name: 'They seem to keep it without looking', share: rubberStamping, tone: 'amber' });
  return (
    <Card title="When shown an earlier answer" note={counted(reviews, 'vote')}>
      <BarList rows={rows} />
    </Card>
  );
}

function Segments({ segments }: WorkerRecord): VNode {
  const rows = segments
    .toSorted((first, second) => second.votes - first.votes)
    .slice(0, MOST_SEGMENTS)
    .map(({ segment, votes, accuracy }) => ({
      name: <Name text={segment} />,
      note: counted(votes, 'vote'),
      share: accuracy,
    }));
  const which = rows.length < segments.length ? `the busiest of ${segments.length}` : 'each';
  return (
    <Card title="By kind of task" note={`accuracy on ${which}`}>
      <BarList rows={rows} />
    </Card>
  );
}
