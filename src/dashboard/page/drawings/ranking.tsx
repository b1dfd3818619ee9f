import type { VNode } from 'preact';
import type { AnswerFields } from '../../../messages/answers.js';
import { taskRow, type TaskRow } from '../../tables/tasks.js';
import { count, decimal } from '../figures.js';
import { Range } from '../charts/bars.js';
import { Scroller } from '../parts/layout.js';
import { Badges, IdLink } from '../parts/names.js';
import { type AnswerProps, BriefAnswer, type LabelProps, Verdict } from './drawing.js';

const OUTCOMES = ['beat', 'tied with', 'lost to'] as const;
const TONES = ['good', 'plain', 'bad'];

interface RankingProps {
  project: string;
  rows: TaskRow[];
  isBrief?: boolean;
  /** An item to set apart, and how it did against each of the others. */
  item?: { task: string; against: (other: string) => string };
}

/** Items with their scores' 95% intervals, on one scale. */
export function Ranking({ project, rows, isBrief, item }: RankingProps): VNode {
  const scale: [number, number] = [
    Math.min(...rows.map(({ low = 0 }) => low)),
    Math.max(...rows.map(({ high = 0 }) => high)),
  ];
  return (
    <table class={isBrief ? 'rows ranking brief' : 'rows ranking'}>
      <thead>
        <tr>
          <th class="number">Rank</th>
          <th>Item</th>
          <th class="estimate">Score{!isBrief && ', with its likely range'}</th>
          {item && <th class="number">Won–tied–lost</th>}
          {!isBrief && [<th class="number extra">Votes</th>, <th class="extra">Status</th>]}
        </tr>
      </thead>
      <tbody>
        {rows.map(({ task, rank = 0, score = 0, low = score, high = score, votes, status }) => (
          <tr
            key={task}
            class={task === item?.task ? 'focus' : undefined}
            data-tone={item && task !== item.task ? 'blue' : undefined}
          >
            <td class="number quiet">{count(rank)}</td>
            <th scope="row">
              <IdLink project={project} task={task} />
            </th>
            <td class="estimate">
              <div title={`${decimal(low)} to ${decimal(high)}`}>
                <b>{decimal(score)}</b>
                <Range value={score} {...{ low, high, scale }} />
                {!isBrief && (
                  <small class="quiet">
                    {decimal(low)} to {decimal(high)}
                  </small>
                )}
              </div>
            </td>
            {item && <td class="number">{task !== item.task && item.against(task)}</td>}
            {!isBrief && [
              <td class="number extra">{count(votes)}</td>,
              <td class="extra">
                <Badges words={[status]} />
              </td>,
            ]}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** An item among those that it has met most often. */
export function Rivals({ record, votes, rivals = [] }: LabelProps): VNode {
  const { project, task, rank = 0, score = 0, low = score, high = score, confidence } = record;
  const met = votes.flatMap(({ given }) => (given ? outcomeOf(task, given) : []));
  const against = (rival: string): string =>
    OUTCOMES.map(
      (_, at) => met.filter(({ other, outcome }) => other === rival && outcome === at).length,
    ).join('–');
  const rows = [taskRow(record), ...rivals].sort((first, second) => second.score! - first.score!);
  return (
    <>
      <Verdict
        confidence={confidence}
        note={`score ${decimal(score)}, likely ${decimal(low)} to ${decimal(high)}`}
      >
        Rank {count(rank)}
      </Verdict>
      <Scroller label="The items that it met most">
        <Ranking project={project} rows={rows} item={{ task, against }} isBrief />
      </Scroller>
    </>
  );
}

export function Comparison(props: AnswerProps): VNode {
  const { record, vote } = props;
  if (!vote.given) return <BriefAnswer {...props} />;
  const { other, outcome } = outcomeOf(record.task, vote.given);
  return (
    <>
      <span class="badge" data-tone={TONES[outcome]}>
        {OUTCOMES[outcome]}
      </span>{' '}
      <IdLink project={record.project} task={other} />
    </>
  );
}

/** The outcome is a place in `OUTCOMES`. */
function outcomeOf(item: string, { left, right, winner }: AnswerFields): { other: string; outcome: number } {
  const other = left === item ? right! : left!;
  return { other, outcome: winner === item ? 0 : winner === other ? 2 : 1 };
}
