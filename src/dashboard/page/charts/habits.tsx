import type { VNode } from 'preact';
import type { WorkerRecord } from '../../../messages/records.js';
import type { CrowdHabits } from '../../answers/habits.js';
import type { OfKind } from '../../source.js';
import { habitsIn } from '../kinds.js';
import { Range } from './bars.js';
import { Card, Nothing } from '../parts/layout.js';

/** The figures of the kind of answer: the median worker's, or one worker's, against the band that holds most workers. */
export function Habits({
  answer,
  crowd,
  worker,
}: OfKind & { crowd: CrowdHabits; worker?: WorkerRecord }): VNode {
  const rows = habitsIn(answer).flatMap(([habit, { title, meaning, write }]) => {
    const value = worker ? worker[habit] : crowd[habit]?.[1];
    if (value === undefined || worker?.status === 'unknown') return [];
    const [low, , high] = crowd[habit] ?? [value, value, value];
    const reach = 1.25 * Math.max(Math.abs(low), Math.abs(high), Math.abs(value)) || 1;
    const isShare = write(0).endsWith('%');
    const scale: [number, number] =
      habit === 'bias' ? [-reach, reach] : [0, isShare ? Math.max(1, high, value) : reach];
    return (
      <li>
        <span class="bar-name">{title}</span>
        <span class="quiet">
          most workers: {write(low)} to {write(high)}
        </span>
        <b>{write(value)}</b>
        <Range {...{ value, low, high, scale }} />
        <small class="quiet">{meaning}.</small>
      </li>
    );
  });
  return (
    <Card
      title={worker ? 'Their habits' : "Workers' habits"}
      note={worker ? 'the band holds four in five workers' : 'the typical worker'}
    >
      {rows.length > 0 ? (
        <ul class="bar-list habits">{rows}</ul>
      ) : (
        <Nothing>Unknown, until more votes can be checked against others.</Nothing>
      )}
    </Card>
  );
}
