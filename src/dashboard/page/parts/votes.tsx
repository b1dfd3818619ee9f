import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ExplainedVote } from '../../../messages/project-view.js';
import type { TaskPage } from '../../source.js';
import { pageOf } from '../../tables/page.js';
import type { WorkerRow } from '../../tables/workers.js';
import { count, extent, percent } from '../figures.js';
import { Icon } from './icon.js';
import { Card, Nothing, Scroller } from './layout.js';
import { Pager } from './listing.js';
import { Badge, Badges, IdLink, Name } from './names.js';

/** Shifts are drawn against the largest, but one that is too small to matter must not look large. */
const LEAST_SCALE = 0.05;
/** A vote is cut below this when its worker is slipping, or shares a vote with others. */
const REDUCED = 0.9;

interface VotesProps extends TaskPage {
  /** How an answer is shown, if not as a class. */
  Answer?: (props: TaskPage & { vote: ExplainedVote }) => VNode;
  /** For a drawing that can single out a worker. */
  focus?: string;
  onFocus?: (worker: string | undefined) => void;
}

export function Votes({ Answer, focus, onFocus, ...task }: VotesProps): VNode {
  const { record, votes, voters, hasShifts } = task;
  const [page, setPage] = useState(1);
  const found = pageOf(
    votes.toSorted((first, second) => second.shift - first.shift),
    page,
  );
  const scale = Math.max(LEAST_SCALE, ...votes.map(({ shift }) => Math.abs(shift)));
  const some = votes.length < record.votes && `${count(votes.length)} of ${count(record.votes)} are shown`;
  return (
    <Card
      title="Votes"
      note={[some, hasShifts && 'what each one does for the label'].filter(Boolean).join(' · ')}
    >
      {votes.length === 0 ? (
        <Nothing>Nobody has voted on this task.</Nothing>
      ) : (
        <Scroller label="Each vote">
          <table class={Answer ? 'rows answers' : 'rows'}>
            <thead>
              <tr>
                <th>Worker</th>
                <th class="extra">Their record</th>
                <th>Answer</th>
                {hasShifts && [
                  <th class="centred extra">Against · for</th>,
                  <th class="number">Without this vote</th>,
                ]}
                {onFocus && <th class="number">Single out</th>}
              </tr>
            </thead>
            <tbody>
              {found.rows.map((vote) => (
                <Row
                  project={record.project}
                  confidence={record.confidence}
                  scale={hasShifts ? scale : undefined}
                  shown={Answer && vote.answer.length > 0 && <Answer {...task} vote={vote} />}
                  isFocus={focus === vote.worker}
                  onFocus={onFocus}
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

interface RowProps extends ExplainedVote, Pick<VotesProps, 'onFocus'> {
  project: string;
  confidence: number;
  scale?: number;
  shown?: VNode | false;
  isFocus: boolean;
  voter?: WorkerRow;
}

function Row({
  project,
  confidence,
  scale,
  voter,
  worker,
  answer,
  weight,
  shift,
  shown,
  isFocus,
  onFocus,
}: RowProps): VNode {
  const length = Math.abs(shift) / (scale ?? 1) / 2;
  const isMuted = weight === 0 && answer.length > 0;
  const meant = answer.length === 1 && voter?.swaps.find((swap) => swap.answer === answer[0]);
  return (
    <tr class={isFocus ? 'focus' : undefined}>
      <th scope="row">
        <IdLink project={project} worker={worker} />
      </th>
      <td class="extra">
        {voter && <Badges words={voter.tags} />}{' '}
        {voter && voter.status !== 'unknown' && (
          <span class="quiet aside">
            {percent(voter.accuracy)} {shown === undefined ? 'right' : 'accuracy'}
          </span>
        )}
      </td>
      <td>
        {answer.length === 0 && <span class="quiet">gave no answer</span>}
        {shown ||
          answer.map((name, index) => [index > 0 && <span class="quiet"> or </span>, <Name text={name} />])}
        {meant && (
          <span class="quiet aside">
            {' '}
            their word for <Name text={meant.truth} />
          </span>
        )}
        {isMuted && [' ', <Badge word="muted" />]}
        {weight > 0 && weight < REDUCED && (
          <span class="quiet aside"> counts as {percent(weight)} of a vote</span>
        )}
      </td>
      {scale !== undefined && (
        <>
          <td class="shift extra">
            <span class="track" data-tone={shift < 0 ? 'bad' : 'good'}>
              <span
                class="fill"
                style={{ left: extent(shift < 0 ? 0.5 - length : 0.5), width: extent(length) }}
              />
            </span>
          </td>
          <td class="number">
            <b>{percent(Math.max(0, Math.min(1, confidence - shift)))}</b> sure
          </td>
        </>
      )}
      {onFocus && (
        <td class="number">
          <button
            class="square"
            aria-label={`Single out ${worker}`}
            aria-pressed={isFocus}
            onClick={() => onFocus(isFocus ? undefined : worker)}
          >
            <Icon name="eye" />
          </button>
        </td>
      )}
    </tr>
  );
}
