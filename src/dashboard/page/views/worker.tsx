import type { VNode } from 'preact';
import type { WorkerRecord } from '../../../messages/records.js';
import type { OfKind, WorkerProfile } from '../../source.js';
import { isFlagged, profileOf, tagsOf } from '../../tables.js';
import { useAnswer } from '../answers.js';
import { counted, decimal, percent } from '../figures.js';
import { KINDS } from '../kinds.js';
import { Alerts, WorkerLinks } from '../parts/alerts.js';
import { Await } from '../parts/await.js';
import { Bar, BarList, type BarRow, Interval } from '../parts/bars.js';
import { Habits } from '../parts/habits.js';
import { HeatMap } from '../parts/heat-map.js';
import { Card, Heading, Nothing, Tile } from '../parts/layout.js';
import { Badges, Name, TONES } from '../parts/names.js';

const MOST_SEGMENTS = 12;
const MOST_MISTAKES = 5;

const PROFILES: Record<WorkerRecord['profile'], string> = {
  unknown: 'too little evidence to judge',
  reliable: 'reliable',
  noisy: 'noisy',
  biased: 'leans towards some classes',
  random: 'answers look random',
  'one-answer': 'nearly always gives the same answer',
  swapper: 'has classes mixed up',
};

export function WorkerView({ project, worker }: { project: string; worker: string }): VNode {
  const answer = useAnswer((source) => source.worker(project, worker), []);
  return <Await answer={answer}>{(detail) => <Panels {...detail} />}</Await>;
}

function Panels({ answer, record, alerts, crowd = {} }: WorkerProfile): VNode {
  const { project, worker, votes, kind, group, status, segments } = record;
  const tags = tagsOf(record);
  const profile = profileOf({ ...record, tags });
  const flagged = isFlagged({ tags });
  const habits = <Habits answer={answer} crowd={crowd} worker={record} />;
  return (
    <div class="stack" data-tone={flagged ? TONES[tags[0]] : undefined}>
      <Heading
        title={<bdi>{worker}</bdi>}
        badges={<Badges words={tags} />}
        back={{ name: 'Workers', place: { project, view: 'workers' } }}
      >
        {counted(votes, 'vote')}
        {profile && ` · ${profile === 'biased' && answer !== 'class' ? 'leans one way' : PROFILES[profile]}`}
        {kind !== 'person' && ` · a ${kind}`}
        {group !== null && [' · in the group ', <Name text={group} />]}
      </Heading>
      <Figures answer={answer} {...record} />
      <p class="footnote">
        {KINDS[answer].vote && `${KINDS[answer].vote} `}
        {record.calibrated
          ? 'Known answers stand behind these figures.'
          : 'No known answers stand behind these figures, so the intervals allow for a mistake that the whole crowd shares.'}
      </p>
      {(flagged || alerts.length > 0) && (
        <Card title={flagged ? 'Why they are flagged' : 'Earlier alerts'}>
          <Findings {...record} />
          <Alerts alerts={alerts} about={worker} />
        </Card>
      )}
      <div class="split">
        {!KINDS[answer].isClass && habits}
        {KINDS[answer].isClass && record.classes.length > 0 && (
          <Card title="Confusion matrix" note="a row for each true class, a column for each answer">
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
          <Card title="Reach" note="share of the project's tasks">
            <BarList
              rows={[
                { name: 'Voted on', share: record.coverage, tone: 'blue' },
                { name: 'Shared with another worker', share: record.overlap, tone: 'blue' },
                { name: 'In conflict with another', share: record.conflict, tone: 'blue' },
              ]}
            />
          </Card>
        </div>
      </div>
    </div>
  );
}

function Figures(record: WorkerRecord & OfKind): VNode {
  const { accuracy, accuracyLow, accuracyHigh, quality, qualityLow, qualityHigh, goldAccuracy, bits } =
    record;
  const known = record.status !== 'unknown';
  return (
    <div class="tiles">
      <Tile
        title="Accuracy"
        value={known ? percent(accuracy, 1) : null}
        chart={<Interval value={known ? accuracy : undefined} low={accuracyLow} high={accuracyHigh} />}
      >
        95% interval: {percent(accuracyLow, 1)} to {percent(accuracyHigh, 1)}
      </Tile>
      <Tile
        title="Quality"
        value={known ? decimal(quality) : null}
        chart={<Interval value={known ? quality : undefined} low={qualityLow} high={qualityHigh} />}
      >
        {decimal(qualityLow)} to {decimal(qualityHigh)}, where 0 ignores the task
      </Tile>
      {KINDS[record.answer].isClass && (
        <Tile
          title="Bits a vote"
          value={known ? decimal(bits) : null}
          chart={<Bar share={known ? bits / Math.log2(Math.max(2, record.classes.length)) : 0} />}
        >
          What one vote says of a task's class
        </Tile>
      )}
      <Tile
        title="Accuracy on gold"
        value={goldAccuracy === null ? null : percent(goldAccuracy, 1)}
        chart={<Bar share={goldAccuracy ?? 0} />}
      >
        {counted(record.goldVotes, 'vote')} on gold tasks
      </Tile>
    </div>
  );
}

/** What holds now. The alerts below it say what was seen at the time. */
function Findings({ project, banned, status, degraded, swaps, correlatedWith }: WorkerRecord): VNode {
  return (
    <ul class="findings">
      {banned && <li>An operator has banned this worker, so their votes do not count.</li>}
      {status === 'spammer' && (
        <li>Their answers say next to nothing about the task, so their votes are muted.</li>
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
    rows.push({ name: 'With swaps undone', share: correctedAccuracy, tone: 'good' });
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

function Segments({ segments }: WorkerRecord): VNode {
  const rows = segments
    .toSorted((first, second) => second.votes - first.votes)
    .slice(0, MOST_SEGMENTS)
    .map(({ segment, votes, accuracy }) => ({
      name: <Name text={segment} />,
      note: counted(votes, 'vote'),
      share: accuracy,
    }));
  const which = rows.length < segments.length ? `the busiest of ${segments.length}` : 'each kind of task';
  return (
    <Card title="Segments" note={`accuracy on ${which}`}>
      <BarList rows={rows} />
    </Card>
  );
}
