import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { WorkPage, WorkRow } from '../../tables/work.js';
import { useQuery } from '../data/queries.js';
import { Icon } from '../parts/icon.js';
import { Card, Nothing, Scroller } from '../parts/layout.js';
import { Badge, IdLink } from '../parts/names.js';
import { json } from '../data/service.js';

/** A worker's votes, each beside its task's label. */
export function Work({ project, worker }: { project: string; worker: string }): VNode {
  const [differing, setDiffering] = useState(false);
  // Where each page so far began, so that the reader can go back.
  const [starts, setStarts] = useState<string[]>([]);
  const cursor = starts.at(-1);
  const { data, error } = useQuery(
    () => json<WorkPage>('dashboard/work', { project, worker, differing, cursor }),
    [differing, cursor],
  );

  const filter = (name: string, value: boolean): VNode => (
    <button aria-pressed={differing === value} onClick={() => (setDiffering(value), setStarts([]))}>
      {name}
    </button>
  );
  const turn = (name: string, icon: 'left' | 'right', to: string[] | false): VNode => (
    <button class="square" aria-label={name} aria-disabled={!to} onClick={() => to && setStarts(to)}>
      <Icon name={icon} />
    </button>
  );
  const next = data?.next ?? null;
  return (
    <div class="work">
      <Card title="Their work" note="a label is the best estimate, and may itself be wrong">
        <div class="filters" role="group" aria-label="Show">
          {filter('All votes', false)}
          {filter('Only where they differ', true)}
        </div>
        {error && <p class="failure">{error.message}</p>}
        {data?.items.length === 0 && (
          <Nothing>
            {next === null ? 'There are no more such votes.' : 'None on this page. Turn to the next.'}
          </Nothing>
        )}
        {!!data?.items.length && (
          <Scroller label="Their votes">
            <table class="rows">
              <thead>
                <tr>
                  <th>Task</th>
                  <th>Their answer</th>
                  <th>The label</th>
                  <th class="extra">Verdict</th>
                </tr>
              </thead>
              <tbody>
                {data.items.map((row) => (
                  <Row key={row.task} project={project} {...row} />
                ))}
              </tbody>
            </table>
          </Scroller>
        )}
        {(starts.length > 0 || next !== null) && (
          <div class="pager">
            <span class="quiet">Page {starts.length + 1}</span>
            {turn('Previous page', 'left', starts.length > 0 && starts.slice(0, -1))}
            {turn('Next page', 'right', next !== null && next !== cursor && [...starts, next])}
          </div>
        )}
      </Card>
    </div>
  );
}

function Row({
  project,
  task,
  items,
  about,
  answer,
  label,
  status,
  agrees,
}: WorkRow & { project: string }): VNode {
  return (
    <tr>
      <th scope="row">
        {(items ?? [task]).map((id, at) => [
          at > 0 && <span class="quiet"> or </span>,
          <IdLink project={project} task={id} />,
        ])}
        {about && <bdi class="quiet about extra">{about}</bdi>}
      </th>
      <td class={agrees === false ? 'failure' : undefined}>
        {answer === null ? <span class="quiet">gave no answer</span> : <bdi class="brief">{answer}</bdi>}
      </td>
      <td>
        <bdi class="brief">{label ?? '–'}</bdi> {status === 'gold' && <Badge word="gold" />}
      </td>
      <td class={agrees === false ? 'failure extra' : 'quiet extra'}>
        {agrees === null ? '–' : agrees ? 'agrees' : 'differs'}
      </td>
    </tr>
  );
}
