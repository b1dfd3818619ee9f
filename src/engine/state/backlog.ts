import { evenPlace } from '../../columns/even-place.js';
import type { TaskRows } from './tasks/task-rows.js';

/** Of a task with more votes than this, an even sample is weighed, so that a hot task costs no more as it grows. */
export const MOST_WEIGHED = 1024;

/** The `i`th place that is weighed, of a task that has so many. */
export function weighedPlace(i: number, places: number): number {
  return places <= MOST_WEIGHED ? i : evenPlace(i, MOST_WEIGHED, places);
}

/** The tasks that have changed since a step last took them up. A column of theirs says so, and so they can be restored. */
export class Backlog {
  /** In the order of their first change. */
  tasks: number[] = [];
  /** Their votes that would be weighed, which is what the step will cost. */
  votes = 0;
  readonly #rows: TaskRows;
  readonly #column: 'untrainedSince' | 'unjudgedSince';
  #since: number;

  /** `since` is the count of events when it was last emptied. */
  constructor(rows: TaskRows, column: 'untrainedSince' | 'unjudgedSince', since: number) {
    this.#rows = rows;
    this.#column = column;
    this.#since = since;
  }

  restore(window: readonly number[]): void {
    const events = this.#rows.columns[this.#column];
    this.tasks = window.filter((task) => this.has(task)).sort((a, b) => events[a] - events[b]);
    for (const task of this.tasks) this.votes += Math.min(this.#rows.votes.lengthOf(task), MOST_WEIGHED);
  }

  has(task: number): boolean {
    return this.#events[task] >= this.#since;
  }

  /** `grew` says that the event took a new place on the task. */
  note(task: number, event: number, grew: boolean): void {
    const events = this.#events;
    const length = this.#rows.votes.lengthOf(task);
    if (events[task] < this.#since) {
      events[task] = event;
      this.tasks.push(task);
      this.votes += Math.min(length, MOST_WEIGHED);
    } else if (grew && length <= MOST_WEIGHED) this.votes += 1;
  }

  empty(events: number): void {
    this.tasks = [];
    this.votes = 0;
    this.#since = events;
  }

  get #events(): Float64Array {
    const { columns } = this.#rows;
    return this.#column === 'untrainedSince' ? columns.untrainedSince : columns.unjudgedSince;
  }
}
