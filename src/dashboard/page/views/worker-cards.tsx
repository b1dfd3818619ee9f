import type { VNode } from 'preact';
import type { WorkerRecord } from '../../../messages/records.js';
import type { Baseline } from '../../tables/baseline.js';
import { counted, outOf100, percent } from '../figures.js';
import { WorkerLinks } from '../parts/alerts.js';
import { Bar, BarList, type BarRow, Interval } from '../charts/bars.js';
import { Card, Nothing, Tile } from '../parts/layout.js';
import { Name } from '../parts/names.js';

const MOST_SEGMENTS = 12;
export const MOST_MISTAKES = 5;

export function Figures(record: WorkerRecord & { baseline?: Baseline }): VNode {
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
export function Findings({ project, banned, status, degraded, swaps, correlatedWith }: WorkerRecord): VNode {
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

export function Trend({ accuracy, recentAccuracy, correctedAccuracy }: WorkerRecord): VNode {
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
export function Mistakes({ classes, confusion, mistakes }: WorkerRecord): VNode {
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

export function Reviewing({ reviews = 0, acceptance = 0, rubberStamping }: WorkerRecord): VNode {
  const rows: BarRow[] = [{ name: 'They kept that answer', share: acceptance, tone: 'blue' }];
  if (rubberStamping !== undefined)
    rows.push({ name: 'They seem to keep it without looking', share: rubberStamping, tone: 'amber' });
  return (
    <Card title="When shown an earlier answer" note={counted(reviews, 'vote')}>
      <BarList rows={rows} />
    </Card>
  );
}

export function Segments({ segments }: WorkerRecord): VNode {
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
