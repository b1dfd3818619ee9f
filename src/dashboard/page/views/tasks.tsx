import type { VNode } from 'preact';
import { DOUBTS, type TaskRow } from '../../tables.js';
import { useAnswer } from '../answers.js';
import { count, percent } from '../figures.js';
import { Await } from '../parts/await.js';
import { Bar } from '../parts/bars.js';
import { DownloadButton } from '../parts/download.js';
import { Heading, Nothing, Scroller } from '../parts/layout.js';
import { Pager, SearchBox } from '../parts/listing.js';
import { Badges, IdLink, Name, TONES } from '../parts/names.js';
import { pageNumber, type Place } from '../place.js';

export function TasksView({ project, place }: { project: string; place: Place }): VNode {
  const query = { search: place.search ?? '', page: pageNumber(place) };
  const answer = useAnswer((source) => source.tasks(project, query), Object.values(query));
  return (
    <Await answer={answer}>
      {(found) => (
        <>
          <Heading title="Tasks in doubt" actions={<DownloadButton project={project} table="labels" />}>
            The least confident labels, up to {count(DOUBTS)}. To find any other task, search for its whole
            id.
          </Heading>
          <div class="card listing">
            <div class="toolbar">
              <SearchBox label="Search tasks" search={query.search} />
            </div>
            <Scroller label="Tasks">
              <table class="rows">
                <thead>
                  <tr>
                    <th>Task</th>
                    <th>Label</th>
                    <th class="estimate">Confidence</th>
                    <th class="extra">Next likeliest</th>
                    <th class="number extra">Votes</th>
                    <th>Status</th>
                  </tr>
                </thead>
                <tbody>
                  {found.rows.map((row) => (
                    <Row key={row.task} project={project} {...row} />
                  ))}
                </tbody>
              </table>
            </Scroller>
            {found.matches === 0 && <Nothing>No task matches.</Nothing>}
            <Pager {...found} />
          </div>
        </>
      )}
    </Await>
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
  tie,
}: TaskRow & { project: string }): VNode {
  return (
    <tr>
      <th scope="row">
        <IdLink project={project} task={task} />
      </th>
      <td>
        <Name text={label} />
      </td>
      <td class="estimate">
        <div>
          <b>{percent(confidence)}</b>
          <Bar share={confidence} tone={TONES[status]} />
        </div>
      </td>
      <td class="quiet extra">
        {rival ? [<Name text={rival.label} />, ` ${percent(rival.probability)}`] : '–'}
      </td>
      <td class="number extra">{count(votes)}</td>
      <td>
        <Badges words={tie ? [status, 'tie'] : [status]} />
      </td>
    </tr>
  );
}
