import type { VNode } from 'preact';
import type { ProjectReport } from '../../../messages/project-view.js';
import type { OfKind, Overview } from '../../source.js';
import { useConnection } from '../data/queries.js';
import { counted, decimal, percent } from '../figures.js';
import { KINDS } from '../kinds.js';
import { Bar, BarList, Interval } from '../charts/bars.js';
import { Icon } from '../parts/icon.js';
import { Card, Nothing, Tile } from '../parts/layout.js';
import { Name } from '../parts/names.js';
import { linkTo } from '../place.js';

const MOST_BARS = 5;

export function Figures(report: ProjectReport & Overview['settings'] & OfKind): VNode {
  const { subject, isClass } = KINDS[report.answer];
  const { canManage } = useConnection();
  const { expectedAccuracy: expected, auditedAccuracy: audited, audits, alpha, votesPerTask } = report;
  return (
    <div class="tiles">
      <Tile
        title="Expected accuracy"
        value={expected === null ? null : percent(expected, 1)}
        chart={<Bar share={expected ?? 0} />}
      >
        {alpha === null && audits === 0
          ? 'Mostly an assumption, so far'
          : report.knownAnswers > 0
            ? `An estimate, corrected by ${counted(report.knownAnswers, 'answer')} of yours`
            : 'An estimate that nobody has checked, so it may run high'}
      </Tile>
      <Tile
        title="Audited accuracy"
        value={audited && percent(audited.value, 1)}
        chart={audited ? <Interval {...audited} /> : <Bar share={0} />}
      >
        {audited
          ? `Likely ${percent(audited.low, 1)} to ${percent(audited.high, 1)}, on ${counted(audits, 'audit')}`
          : [
              canManage ? (
                <a href={linkTo({ project: report.project, view: 'audit' })}>Audit some tasks</a>
              ) : (
                'It takes audits'
              ),
              ' to measure the real accuracy',
            ]}
      </Tile>
      <Tile
        title="Agreement"
        value={alpha === null ? null : decimal(alpha)}
        chart={<Bar share={alpha ?? 0} />}
      >
        {alpha === null
          ? `Needs shared tasks, and two ${isClass ? 'classes' : 'answers'}`
          : 'Between workers: 0 is no more than luck, and 1 is always'}
      </Tile>
      <Tile
        title={subject === 'item' ? 'Votes an item' : 'Votes a task'}
        value={votesPerTask?.toFixed(1) ?? null}
        chart={<Bar share={(votesPerTask ?? 0) / report.maxVotes} />}
      >
        Until {Number((100 * report.targetConfidence).toFixed(4))}% sure, or{' '}
        {counted(report.maxVotes, 'vote')}
        {subject === 'item' && ' a pair'}
      </Tile>
    </div>
  );
}

export function Classes({ answer, classes, differFromCount }: ProjectReport & OfKind): VNode {
  const kept = classes.toSorted((first, second) => second.share - first.share).slice(0, MOST_BARS);
  const largest = answer === 'ordinal' ? classes.filter((one) => kept.includes(one)) : kept;
  const note = largest.length < classes.length ? `the largest of ${classes.length}` : 'share of the labels';
  return (
    <Card title="Classes" note={note}>
      {classes.length > 0 ? (
        <BarList
          relative={classes.length > MOST_BARS}
          rows={largest.map(({ name, share }) => ({ name: <Name text={name} />, share }))}
        />
      ) : (
        <Nothing>None yet.</Nothing>
      )}
      {differFromCount !== null && (
        <p class="footnote">
          {percent(differFromCount, 1)} of the labels differ from the answer with the most votes.
        </p>
      )}
    </Card>
  );
}

export function Confused({ confused, classes }: ProjectReport): VNode {
  const rows = confused.slice(0, MOST_BARS).map(({ classes: [first, second], share }) => ({
    name: [<Name text={first} />, <Icon name="swap" />, <Name text={second} />],
    share,
    tone: 'amber',
  }));
  return (
    <Card title="Most confused" note="share of all disagreement">
      {rows.length > 0 ? (
        <BarList relative={classes.length > MOST_BARS} rows={rows} />
      ) : (
        <Nothing>No two workers have disagreed.</Nothing>
      )}
      {rows.length > 0 && classes.length === 2 && (
        <p class="footnote">With two classes, there is no other pair.</p>
      )}
    </Card>
  );
}
