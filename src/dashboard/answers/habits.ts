// The figures of a worker that only some kinds of answer have.
import type { OwnWorkerFields } from '../../messages/records.js';

export const HABITS = [
  'bias',
  'noise',
  'missed',
  'invented',
  'precision',
  'recall',
  'errorRate',
  'careless',
  'ties',
] as const satisfies (keyof OwnWorkerFields)[];
export type Habit = (typeof HABITS)[number];

/** The median worker's figure, and those between which four in five workers lie. */
export type CrowdHabits = Partial<Record<Habit, [low: number, median: number, high: number]>>;

export function isHabit(name: string): name is Habit {
  return HABITS.some((habit) => habit === name);
}

export function habitsOf(record: OwnWorkerFields): OwnWorkerFields {
  const habits: OwnWorkerFields = {};
  for (const habit of HABITS) if (record[habit] !== undefined) habits[habit] = record[habit];
  return habits;
}

export function crowdHabitsOf(workers: readonly OwnWorkerFields[]): CrowdHabits {
  const crowd: CrowdHabits = {};
  for (const habit of HABITS) {
    if (!workers.some((worker) => worker[habit] !== undefined)) continue;
    const values = Float64Array.from(workers.flatMap((worker) => worker[habit] ?? [])).sort();
    const at = (share: number): number => values[Math.round(share * (values.length - 1))];
    crowd[habit] = [at(0.1), at(0.5), at(0.9)];
  }
  return crowd;
}
