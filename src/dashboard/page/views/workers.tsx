import type { VNode } from 'preact';
import { WORKER_FILTERS, WORKER_SORTS, type WorkerPage, type WorkerQuery } from '../../tables/workers.js';
import type { OfKind } from '../../source.js';
import { useQuery } from '../data/queries.js';
import { count, titled } from '../figures.js';
import { habitsIn, KINDS } from '../kinds.js';
import { Await } from '../parts/await.js';
import { DownloadButton } from '../parts/download.js';
import { Glossary } from '../parts/glossary.js';
import { Heading, Nothing, Scroller } from '../parts/layout.js';
import { Pager, SearchBox } from '../parts/listing.js';
import { adjust, pageNumber, type Place } from '../place.js';
import { baselineText, textOf, USEFULNESS } from '../words.js';
import { WorkersTable } from './workers-table.js';

export function WorkersView({ project, place }: { project: string; place: Place }): VNode {
  const query: WorkerQuery = {
    search: place.search ?? '',
    filter: WORKER_FILTERS.find((name) => name === place.filter) ?? 'all',
    sort: WORKER_SORTS.find((name) => name === place.sort) ?? 'status',
    descending: place.order === 'descending',
    page: pageNumber(place),
  };
  const result = useQuery((source) => source.workers(project, query), Object.values(query));
  return (
    <Await result={result}>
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
              <WorkersTable project={project} query={query} found={found} />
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
