import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ExplainedVote } from '../../../messages/project-view.js';
import type { LabelRecord } from '../../../messages/records.js';
import type { TaskPage } from '../../source.js';
import { pageOf, type WorkerRow } from '../../tables.js';
import { useAnswer } from '../answers.js';
import { count, counted, decimal, extent, percent } from '../figures.js';
import { Await, Notice } from '../parts/await.js';
import { BarList } from '../parts/bars.js';
import { Card, Heading, Nothing, Scroller } from '../parts/layout.js';
import { Pager } from '../parts/listing.js';
import { Badge, Badges, IdLink, Name } from '../parts/names.js';

const MOST_CLASSES = 8;
/** Shifts are drawn against the largest, but one that is too small to matter must not look large. */
const LEAST_SCALE = 0.05;

export function TaskView({ project, task }: { project: string; task: string }): VNode {
  const answer = useAnswer((source) => source.task(project, task), []);
  return <Await answer={answer}>{(detail) => <Panels {...detail} />}</Await>;
}

function Panels({ record, votes, voters, reason }: TaskPage): VNode {
  const { project, task, label, confidence, status, tie, certified, revision } = record;
  return (
    <>
      <Heading
        title={<bdi>{task}</bdi>}
        badges={
          <Badges
            words={[
              status,
              ...(tie ? (['tie'] as const) : []),
              ...(certified ? (['certified'] as const) : []),
            ]}
          />
        }
        back={{ name: 'Tasks in doubt', place: { project, view: 'tasks' } }}
      >
        {counted(record.votes, 'vote')} · revision {revision}
      </Heading>
      {reason && <Notice>{reason}</Notice>}
      <div class="split narrow-first">
        <Card title="Label" note={record.calibrated ? 'calibrated by audits' : 'not calibrated by audits'}>
          <p class="verdict">
            <span class="figure">
              <Name text={label} />
            </span>{' '}
            <span class="quiet">{percent(confidence, 1)} confidence</span>
          </p>
          <Probabilities {...record} />
        </Card>
        <Votes record={record} votes={votes} voters={voters} />
      </div>
    </>
  );
}

function Probabilities({ probabilities, label, plausible }: LabelRecord): VNode {
  const rows = Object.entries(probabilities)
    .sort(([, first], [, second]) => second - first)
    .slice(0, MOST_CLASSES)
    .map(([name, share]) => ({
      name: <Name text={name} />,
      share,
      note: name !== label && plausible.includes(name) ? 'not ruled out' : undefined,
      tone: name === label ? undefined : 'plain',
    }));
  return <BarList rows={rows} />;
}

function Votes({ record, votes, voters }: TaskPage): VNode {
  const [page, setPage] = useState(1);
  const found = pageOf(
    votes.toSorted((first, second) => second.shift - first.shift),
    page,
  );
  const scale = Math.max(LEAST_SCALE, ...votes.map(({ shift }) => Math.abs(shift)));
  const some = votes.length < record.votes && `${count(votes.length)} of ${count(record.votes)} are shown · `;
  return (
    <Card title="Votes" note={[some, "how far each moved the label's probability"]}>
      {votes.length === 0 ? (
        <Nothing>Nobody has voted on this task.</Nothing>
      ) : (
        <Scroller label="Each vote">
          <table class="rows">
            <thead>
              <tr>
                <th>Worker</th>
                <th class="extra">Their record</th>
                <th>Answer</th>
                <th class="number extra">Weight</th>
                <th class="centred">Against · for</th>
                <th class="number">Points</th>
              </tr>
            </thead>
            <tbody>
              {found.rows.map((vote) => (
                <Row
                  key={vote.worker}
                  project={record.project}
                  scale={scale}
                  voter={voters.find(({ worker }) => worker === vote.worker)}
                  {...vote}
                />
              ))}
            </tbody>
          </table>
        </Scroller>
      )}
      {found.rows.length < votes.length && <Pager {...found} onTurn={setPage} />}
    </Card>
  );
}

interface RowProps extends ExplainedVote {
  project: string;
  scale: number;
  voter?: WorkerRow;
}

function Row({ project, scale, voter, worker, answer, weight, shift }: RowProps): VNode {
  const length = Math.abs(shift) / scale / 2;
  const meant = answer.length === 1 && voter?.swaps.find((swap) => swap.answer === answer[0]);
  const points = Math.abs(100 * shift).toFixed(1);
  return (
    <tr>
      <th scope="row">
        <IdLink project={project} worker={worker} />
      </th>
      <td class="extra">
        {voter && <Badges words={voter.tags} />}{' '}
        {voter && voter.status !== 'unknown' && (
          <span class="quiet aside">{percent(voter.accuracy)} right</span>
        )}
      </td>
      <td>
        {answer.length === 0 && <span class="quiet">abstained</span>}
        {answer.map((name, index) => [index > 0 && <span class="quiet"> or </span>, <Name text={name} />])}
        {meant && (
          <span class="quiet aside">
            {' '}
            their word for <Name text={meant.truth} />
          </span>
        )}
      </td>
      <td class="number extra">
        {weight === 0 && answer.length > 0 ? <Badge word="muted" /> : decimal(weight)}
      </td>
      <td class="shift">
        <span class="track" data-tone={shift < 0 ? 'bad' : 'good'}>
          <span
            class="fill"
            style={{ left: extent(shift < 0 ? 0.5 - length : 0.5), width: extent(length) }}
          />
        </span>
      </td>
      <td class="number">
        <b>{Number(points) === 0 ? points : `${shift < 0 ? '−' : '+'}${points}`}</b>
      </td>
    </tr>
  );
}
