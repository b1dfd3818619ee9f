import type { VNode } from 'preact';
import { WORKER_SORTS, type WorkerPage, type WorkerQuery, type WorkerRow } from '../../tables/workers.js';
import type { Baseline } from '../../tables/baseline.js';
import { type Habit, isHabit } from '../../answers/habits.js';
import type { OfKind } from '../../source.js';
import { count, outOf100, percent } from '../figures.js';
import { habitsIn } from '../kinds.js';
import { Interval } from '../charts/bars.js';
import { Icon } from '../parts/icon.js';
import { Badges, IdLink } from '../parts/names.js';
import { adjust } from '../place.js';
import { remarkOn, toneOf, USEFULNESS } from '../words.js';

interface Column {
  title: string;
  hint?: string;
  /** A column of words starts from the lowest, and one of figures from the highest. */
  kind: 'words' | 'number' | 'estimate';
}

const COLUMNS: Record<Exclude<WorkerQuery['sort'], Habit>, Column> = {
  worker: { title: 'Worker', kind: 'words' },
  status: { title: 'Status', kind: 'words' },
  votes: { title: 'Votes', kind: 'number' },
  accuracy: { title: 'Accuracy', kind: 'estimate' },
  quality: {
    title: 'Usefulness',
    kind: 'estimate',
    hint: USEFULNESS,
  },
  recent: { title: 'Lately', kind: 'number', hint: 'Accuracy over about the last fifty votes' },
};

interface TableProps {
  project: string;
  query: WorkerQuery;
  found: WorkerPage & OfKind;
}

export function WorkersTable({ project, query, found }: TableProps): VNode {
  return (
    <table class="rows">
      <thead>
        <tr>{columnsOf(found).map(([sort, column]) => header(sort, column, query))}</tr>
      </thead>
      <tbody>
        {found.rows.map((row) => (
          <Row key={row.worker} project={project} answer={found.answer} baseline={found.baseline} {...row} />
        ))}
      </tbody>
    </table>
  );
}

function columnsOf({ answer }: OfKind): [WorkerQuery['sort'], Column][] {
  const shared = WORKER_SORTS.flatMap((sort): [WorkerQuery['sort'], Column][] =>
    isHabit(sort) ? [] : [[sort, COLUMNS[sort]]],
  );
  const own = habitsIn(answer).map(([habit, { title, meaning }]): [Habit, Column] => [
    habit,
    { title, hint: meaning, kind: 'number' },
  ]);
  return [...shared, ...own];
}

function header(sort: WorkerQuery['sort'], { title, hint, kind }: Column, query: WorkerQuery): VNode {
  const active = sort === query.sort;
  const nameOf = (descending: boolean): 'descending' | 'ascending' =>
    descending ? 'descending' : 'ascending';
  const order = nameOf(active ? !query.descending : kind !== 'words');
  return (
    <th class={kind} aria-sort={active ? nameOf(query.descending) : undefined}>
      <button class="plain" title={hint} onClick={() => adjust({ sort, order, page: '' })}>
        {title}
        {active && <Icon name={query.descending ? 'down' : 'up'} />}
      </button>
    </th>
  );
}

function Row({
  project,
  answer,
  baseline,
  ...row
}: WorkerRow & OfKind & { project: string; baseline?: Baseline }): VNode {
  const known = row.status !== 'unknown';
  const remark = remarkOn(row, baseline);
  const estimate = (
    value: number,
    low: number,
    high: number,
    write: (value: number) => string,
    mark?: number,
  ): VNode => (
    <td class="estimate">
      <div>
        <b>{known ? write(value) : '–'}</b>
        <Interval value={known ? value : undefined} low={low} high={high} baseline={mark} />
        <small class="quiet">
          {outOf100(low)}–{outOf100(high)}
        </small>
      </div>
    </td>
  );
  return (
    <tr data-tone={toneOf(row.tags[0])}>
      <th scope="row">
        <IdLink project={project} worker={row.worker} />
      </th>
      <td>
        <Badges words={row.tags} /> {remark && <span class="quiet aside remark">{remark}</span>}
      </td>
      <td class="number">{count(row.votes)}</td>
      {estimate(row.accuracy, row.accuracyLow, row.accuracyHigh, percent, baseline?.accuracy)}
      {estimate(row.quality, row.qualityLow, row.qualityHigh, outOf100)}
      <td class="number">{row.recentAccuracy === null ? '–' : percent(row.recentAccuracy)}</td>
      {habitsIn(answer).map(([habit, { write }]) => (
        <td class="number">{known && row[habit] !== undefined ? write(row[habit]) : '–'}</td>
      ))}
    </tr>
  );
}
