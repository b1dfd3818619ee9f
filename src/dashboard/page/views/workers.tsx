import type { VNode } from 'preact';
import {
  profileOf,
  WORKER_FILTERS,
  WORKER_SORTS,
  type WorkerPage,
  type WorkerQuery,
  type WorkerRow,
} from '../../tables.js';
import { type Habit, isHabit } from '../../answers/habits.js';
import type { OfKind } from '../../source.js';
import { useAnswer } from '../answers.js';
import { count, decimal, percent, titled } from '../figures.js';
import { habitsIn, KINDS } from '../kinds.js';
import { Await } from '../parts/await.js';
import { Interval } from '../parts/bars.js';
import { DownloadButton } from '../parts/download.js';
import { Icon } from '../parts/icon.js';
import { Heading, Nothing, Scroller } from '../parts/layout.js';
import { Pager, SearchBox } from '../parts/listing.js';
import { Badges, IdLink, TONES } from '../parts/names.js';
import { adjust, pageNumber, type Place } from '../place.js';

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
    title: 'Quality',
    kind: 'estimate',
    hint: '0 if the answers ignore the task, 1 if they reveal its truth',
  },
  recent: { title: 'Recent', kind: 'number', hint: 'Accuracy over about the last fifty votes' },
  bits: { title: 'Bits a vote', kind: 'number', hint: "What one vote says of a task's class" },
};

export function WorkersView({ project, place }: { project: string; place: Place }): VNode {
  const query: WorkerQuery = {
    search: place.search ?? '',
    filter: WORKER_FILTERS.find((name) => name === place.filter) ?? 'all',
    sort: WORKER_SORTS.find((name) => name === place.sort) ?? 'status',
    descending: place.order === 'descending',
    page: pageNumber(place),
  };
  const answer = useAnswer((source) => source.workers(project, query), Object.values(query));
  return (
    <Await answer={answer}>
      {(found) => (
        <>
          <Heading title="Workers" actions={<DownloadButton project={project} table="workers" />}>
            Each is judged against labels that leave out their own vote. Bands are 95% intervals
            {found.calibrated > 0
              ? `, and known answers stand behind ${count(found.calibrated)} of them.`
              : ', which gold or audits would narrow.'}
          </Heading>
          <div class="card listing">
            <div class="toolbar">
              <SearchBox label="Search workers" search={query.search} />
              <Filters counts={found.counts} chosen={query.filter} />
            </div>
            <Scroller label="Workers">
              <table class="rows">
                <thead>
                  <tr>{columnsOf(found).map(([sort, column]) => header(sort, column, query))}</tr>
                </thead>
                <tbody>
                  {found.rows.map((row) => (
                    <Row key={row.worker} project={project} answer={found.answer} {...row} />
                  ))}
                </tbody>
              </table>
            </Scroller>
            {found.matches === 0 && <Nothing>No worker matches.</Nothing>}
            <Pager {...found} />
          </div>
        </>
      )}
    </Await>
  );
}

function Filters({ counts, chosen }: { counts: WorkerPage['counts']; chosen: WorkerQuery['filter'] }): VNode {
  return (
    <div class="filters" role="group" aria-label="Show">
      {WORKER_FILTERS.filter((filter) => counts[filter] > 0 || filter === chosen).map((filter) => (
        <button key={filter} aria-pressed={filter === chosen} onClick={() => adjust({ filter, page: '' })}>
          {titled(filter)} <span>{count(counts[filter])}</span>
        </button>
      ))}
    </div>
  );
}

function columnsOf({ answer }: OfKind): [WorkerQuery['sort'], Column][] {
  const shared = WORKER_SORTS.flatMap((sort): [WorkerQuery['sort'], Column][] =>
    isHabit(sort) || (sort === 'bits' && !KINDS[answer].isClass) ? [] : [[sort, COLUMNS[sort]]],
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

function Row({ project, answer, ...row }: WorkerRow & OfKind & { project: string }): VNode {
  const known = row.status !== 'unknown';
  // The badges of the others say it already.
  const profile = known && row.status !== 'swapped' && profileOf(row);
  const estimate = (value: number, low: number, high: number, write: (value: number) => string): VNode => (
    <td class="estimate">
      <div>
        <b>{known ? write(value) : '–'}</b>
        <Interval value={known ? value : undefined} low={low} high={high} />
        <small class="quiet">
          {write(low).replace('%', '')}–{write(high)}
        </small>
      </div>
    </td>
  );
  return (
    <tr data-tone={TONES[row.tags[0]]}>
      <th scope="row">
        <IdLink project={project} worker={row.worker} />
      </th>
      <td>
        <Badges words={row.tags} /> {profile && <span class="quiet aside">{profile}</span>}
      </td>
      <td class="number">{count(row.votes)}</td>
      {estimate(row.accuracy, row.accuracyLow, row.accuracyHigh, percent)}
      {estimate(row.quality, row.qualityLow, row.qualityHigh, decimal)}
      <td class="number">{row.recentAccuracy === null ? '–' : percent(row.recentAccuracy)}</td>
      {KINDS[answer].isClass && <td class="number">{known ? decimal(row.bits) : '–'}</td>}
      {habitsIn(answer).map(([habit, { write }]) => (
        <td class="number">{known && row[habit] !== undefined ? write(row[habit]) : '–'}</td>
      ))}
    </tr>
  );
}
