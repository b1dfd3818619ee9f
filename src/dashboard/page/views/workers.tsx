import type { VNode } from 'preact';
import {
  WORKER_FILTERS,
  WORKER_SORTS,
  type WorkerPage,
  type WorkerQuery,
  type WorkerRow,
} from '../../tables/workers.js';
import type { Baseline } from '../../tables/baseline.js';
import { type Habit, isHabit } from '../../answers/habits.js';
import type { OfKind } from '../../source.js';
import { useAnswer } from '../answers.js';
import { count, outOf100, percent, titled } from '../figures.js';
import { habitsIn, KINDS } from '../kinds.js';
import { Await } from '../parts/await.js';
import { Interval } from '../charts/bars.js';
import { DownloadButton } from '../parts/download.js';
import { Glossary } from '../parts/glossary.js';
import { Icon } from '../parts/icon.js';
import { Heading, Nothing, Scroller } from '../parts/layout.js';
import { Pager, SearchBox } from '../parts/listing.js';
import { Badges, IdLink } from '../parts/names.js';
import { adjust, pageNumber, type Place } from '../place.js';
import { baselineText, remarkOn, textOf, toneOf, USEFULNESS } from '../words.js';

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
            Accuracy is how often they are right, and usefulness is how much their answers depend on the task.{' '}
            {found.baseline && [
              <b>{baselineText(found.baseline)}</b>,
              ' The grey line marks that score.',
              !found.baseline.isTypical && ' Someone can reach it without looking, so judge by both.',
            ]}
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
                    <Row
                      key={row.worker}
                      project={project}
                      answer={found.answer}
                      baseline={found.baseline}
                      {...row}
                    />
                  ))}
                </tbody>
              </table>
            </Scroller>
            {found.matches === 0 && <Nothing>No worker matches.</Nothing>}
            <Pager {...found} />
          </div>
          <Glossary
            terms={termsOf(found)}
            words={WORKER_FILTERS.flatMap((tag) =>
              tag !== 'all' && tag !== 'flagged' && found.counts[tag] > 0 ? tag : [],
            )}
          />
        </>
      )}
    </Await>
  );
}

function termsOf({ answer, calibrated }: WorkerPage & OfKind): [string, string][] {
  const narrowing =
    calibrated > 0
      ? `Your own answers stand behind ${count(calibrated)} of them.`
      : 'Gold or audits would narrow it.';
  return [
    [
      'Accuracy',
      `${KINDS[answer].vote ?? 'How often they are right.'} Each vote is held against the other workers' and any gold.`,
    ],
    ['Usefulness', USEFULNESS],
    ['The shaded band', `The range that the true figure is in, 19 times in 20. ${narrowing}`],
    ['Lately', 'Accuracy over about their last fifty votes.'],
    ...habitsIn(answer).map(([, { title, meaning }]): [string, string] => [title, `${meaning}.`]),
  ];
}

function Filters({ counts, chosen }: { counts: WorkerPage['counts']; chosen: WorkerQuery['filter'] }): VNode {
  return (
    <div class="filters" role="group" aria-label="Show">
      {WORKER_FILTERS.filter((filter) => counts[filter] > 0 || filter === chosen).map((filter) => (
        <button key={filter} aria-pressed={filter === chosen} onClick={() => adjust({ filter, page: '' })}>
          {titled(filter === 'all' || filter === 'flagged' ? filter : textOf(filter))}{' '}
          <span>{count(counts[filter])}</span>
        </button>
      ))}
    </div>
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
