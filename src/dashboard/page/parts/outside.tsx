// What bears on a label besides its votes.
import type { VNode } from 'preact';
import type { LabelRecord } from '../../../messages/records.js';
import type { TaskDetail } from '../../source.js';
import { percent } from '../figures.js';
import { moverText } from '../words.js';
import { Card, Scroller } from './layout.js';
import { IdLink, Name } from './names.js';

const LISTED = new Intl.ListFormat('en');
const LONGEST_LABEL = 90;

export function Outside({ inferred, crowd, contradicted, movedBy = [], status }: LabelRecord): VNode | null {
  if (status === 'gold' || (!inferred && !contradicted && movedBy.length === 0)) return null;
  const movers = LISTED.format(movedBy.map(moverText));
  return (
    <p class="footnote outside">
      {inferred && `Nobody has voted, so this is a guess from ${movers || 'what is known of the task'}. `}
      {crowd && [
        'The votes alone say ',
        <Name text={crowd.label.slice(0, LONGEST_LABEL) || 'nothing'} />,
        `, ${percent(crowd.confidence)} sure. `,
      ]}
      {contradicted && 'What the task contains speaks clearly against that. '}
      {!inferred &&
        movers &&
        !(contradicted && movedBy.join() === 'features') &&
        `The label also rests on ${movers}.`}
    </p>
  );
}

export function Similar({ project, similar }: { project: string } & Pick<TaskDetail, 'similar'>): VNode {
  return (
    <Card title="Tasks like this one" note="their labels bear on this one's">
      <Scroller label="Similar tasks">
        <table class="rows">
          <thead>
            <tr>
              <th>Task</th>
              <th>Label</th>
              <th class="number">How alike</th>
            </tr>
          </thead>
          <tbody>
            {similar.map(({ task, label, similarity, about }) => (
              <tr key={task}>
                <th scope="row">
                  <IdLink project={project} task={task} />
                  {about && <bdi class="quiet about extra">{about}</bdi>}
                </th>
                <td>
                  <Name text={label} />
                </td>
                <td class="number">{percent(Math.max(0, similarity))}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </Scroller>
    </Card>
  );
}
