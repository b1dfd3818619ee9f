import type { VNode } from 'preact';
import { amount } from '../../answers/brief.js';
import type { OfKind, TaskListing } from '../../source.js';
import { DOUBTS, TASK_FILTERS, type TaskFilter, type TaskQuery, type TaskRow } from '../../tables/tasks.js';
import { useQuery } from '../data/queries.js';
import { count, counted, percent, titled } from '../figures.js';
import { Ranking } from '../drawings/ranking.js';
import { KINDS } from '../kinds.js';
import { Await } from '../parts/await.js';
import { Bar } from '../charts/bars.js';
import { DownloadButton } from '../parts/download.js';
import { Glossary } from '../parts/glossary.js';
import { Heading, Nothing, Scroller } from '../parts/layout.js';
import { Pager, SearchBox } from '../parts/listing.js';
import { Badges, IdLink, Name } from '../parts/names.js';
import { adjust, pageNumber, type Place } from '../place.js';
import { textOf, toneOf, wordsOfLabel } from '../words.js';

export function TasksView({ project, place }: { project: string; place: Place }): VNode {
  const query: TaskQuery = {
    search: place.search ?? '',
    status: TASK_FILTERS.find((name) => name === place.filter) ?? 'all',
    label: place.label ?? '',
    page: pageNumber(place),
  };
  const result = useQuery((source) => source.tasks(project, query), Object.values(query));
  return (
    <Await result={result}>
      {(found) => (
        <>
          <Heading
            title={KINDS[found.answer].list}
            actions={<DownloadButton project={project} table="labels" />}
          >
            {counted(found.passing, KINDS[found.answer].subject)},{' '}
            {found.answer === 'pair' ? 'the best' : 'the least sure'} first.
            {found.passing > DOUBTS &&
              ` The list has the first ${count(DOUBTS)}. To find any other, search for its whole id.`}
          </Heading>
          <div class="card listing">
            <div class="toolbar">
              <SearchBox label={`Search ${KINDS[found.answer].subject}s`} search={query.search} />
              <Filters {...found} {...query} />
            </div>
            <Scroller label="Tasks">
              {found.answer === 'pair' ? (
                <Ranking project={project} rows={found.rows} />
              ) : (
                <table class="rows">
                  <thead>
                    <tr>
                      <th>Task</th>
                      <th>Label</th>
                      <th class="estimate">How sure</th>
                      {KINDS[found.answer].doubt && <th class="extra">{KINDS[found.answer].doubt}</th>}
                      <th class="number extra">Votes</th>
                      <th>Status</th>
                    </tr>
                  </thead>
                  <tbody>
                    {found.rows.map((row) => (
                      <Row key={row.task} project={project} answer={found.answer} {...row} />
                    ))}
                  </tbody>
                </table>
              )}
            </Scroller>
            {found.matches === 0 && <Nothing>No {KINDS[found.answer].subject} matches.</Nothing>}
            <Pager {...found} />
          </div>
          <Glossary
            words={[
              ...TASK_FILTERS.flatMap((status) =>
                status !== 'all' && found.counts[status] > 0 ? status : [],
              ),
              ...found.rows.flatMap(wordsOfLabel),
            ]}
          />
        </>
      )}
    </Await>
  );
}

function Filters({
  counts,
  classes,
  status,
  label,
}: Pick<TaskListing, 'counts' | 'classes'> & TaskFilter): VNode {
  return (
    <>
      {classes.length > 0 && (
        <select
          aria-label="Class"
          value={label}
          onChange={({ currentTarget }) => adjust({ label: currentTarget.value, page: '' })}
        >
          <option value="">Any class</option>
          {classes.map((name) => (
            <option key={name} value={name}>
              {name}
            </option>
          ))}
        </select>
      )}
      <div class="filters" role="group" aria-label="Show">
        {TASK_FILTERS.filter((filter) => counts[filter] > 0 || filter === status).map((filter) => (
          <button key={filter} aria-pressed={filter === status} onClick={() => adjust({ filter, page: '' })}>
            {titled(filter === 'all' ? filter : textOf(filter))}{' '}
            {label === '' && <span>{count(counts[filter])}</span>}
          </button>
        ))}
      </div>
    </>
  );
}

function Row({
  project,
  task,
  label,
  confidence,
  rival,
  votes,
  status,
  answer,
  low,
  high,
  about,
  ...marks
}: TaskRow & OfKind & { project: string }): VNode {
  return (
    <tr>
      <th scope="row">
        <IdLink project={project} task={task} />
        {about && <bdi class="quiet about extra">{about}</bdi>}
      </th>
      <td>{KINDS[answer].isClass ? <Name text={label} /> : <bdi class="brief">{label}</bdi>}</td>
      <td class="estimate">
        <div>
          <b>{percent(confidence)}</b>
          <Bar share={confidence} tone={toneOf(status)} />
        </div>
      </td>
      {KINDS[answer].doubt && (
        <td class="quiet extra">
          {low !== undefined && high !== undefined
            ? `${amount(low, high - low)} to ${amount(high, high - low)}`
            : rival
              ? [<Name text={rival.label} />, ` ${percent(rival.probability)}`]
              : '–'}
        </td>
      )}
      <td class="number extra">{count(votes)}</td>
      <td>
        <Badges words={wordsOfLabel({ status, ...marks })} />
      </td>
    </tr>
  );
}
