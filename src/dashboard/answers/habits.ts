// The figures of a worker that only some kinds of answer have.
import { OWN_WORKER_FIELDS, type OwnWorkerFields } from '../../messages/records.js';

export type Habit = (typeof OWN_WORKER_FIELDS)[number];

/** The median worker's figure, and those between which four in five workers lie. */
export type CrowdHabits = Partial<Record<Habit, [low: number, median: number, high: number]>>;

export function isHabit(name: string): name is Habit {
  return OWN_WORKER_FIELDS.some((habit) => habit === name);
}

export function habitsOf(record: OwnWorkerFields): OwnWorkerFields {
  const habits: OwnWorkerFields = {};
  for (const habit of OWN_WORKER_FIELDS) if (record[habit] !== undefined) habits[habit] = record[habit];
  return habits;
}

export function crowdHabitsOf(workers: readonly OwnWorkerFields[]): CrowdHabits {
  const crowd: CrowdHabits = {};
  for (const habit of OWN_WORKER_FIELDS) {
    if (!workers.some((worker) => worker[habit] !== undefined)) continue;
    const values = Float64Array.from(workers.flatMap((worker) => worker[habit] ?? [])).sort();
    const at = (share: number): number => values[Math.round(share * (values.length - 1))];
    crowd[habit] = [at(0.1), at(0.5), at(0.9)];
  }
  return crowd;
}
