import type { VNode } from 'preact';
import { amount } from '../../answers/brief.js';
import type { OfKind } from '../../source.js';
import { DOUBTS, type TaskRow } from '../../tables.js';
import { useAnswer } from '../answers.js';
import { count, percent } from '../figures.js';
import { Ranking } from '../drawings/ranking.js';
import { KINDS } from '../kinds.js';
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
          <Heading
            title={KINDS[found.answer].list}
            actions={<DownloadButton project={project} table="labels" />}
          >
            {found.answer === 'pair' ? 'The best items' : 'The least confident labels'}, up to {count(DOUBTS)}
            . To find any other {KINDS[found.answer].subject}, search for its whole id.
          </Heading>
          <div class="card listing">
            <div class="toolbar">
              <SearchBox label={`Search ${KINDS[found.answer].subject}s`} search={query.search} />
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
                      <th class="estimate">Confidence</th>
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
  answer,
  low,
  high,
}: TaskRow & OfKind & { project: string }): VNode {
  return (
    <tr>
      <th scope="row">
        <IdLink project={project} task={task} />
      </th>
      <td>{KINDS[answer].isClass ? <Name text={label} /> : <bdi class="brief">{label}</bdi>}</td>
      <td class="estimate">
        <div>
          <b>{percent(confidence)}</b>
          <Bar share={confidence} tone={TONES[status]} />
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
        <Badges words={tie ? [status, 'tie'] : [status]} />
      </td>
    </tr>
  );
}
