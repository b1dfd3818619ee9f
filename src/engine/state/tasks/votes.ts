import type { Answer } from '../../../answers/evidence.js';
import { grown } from '../../../columns/columns.js';
import { Ragged } from '../../../columns/ragged.js';
import { Details, type SavedDetails } from './details.js';
import { isAccepted, isReview, OVERRULED, stands } from './marks.js';
import { type SavedTimes, Times, UNDATED } from './times.js';

/** A vote is three numbers. */
export const [WORKER, MARKS, ANSWER, WIDTH] = [0, 1, 2, 3];
/** What an abstention or a retraction has for its answer. */
export const NO_ANSWER: Answer = { code: NaN };
/** Votes in one state record. */
export const PAGE = 1024;
/** Up to this many votes, a scan finds a worker faster than a map does. */
const SCANNED = 64;

/** The three numbers of each vote, with null for NaN; details by their place in the page; times; and what was overruled. */
export type SavedVotes = [
  cells: (number | null)[],
  details?: SavedDetails | null,
  times?: SavedTimes | null,
  overruled?: number[],
];

/**
 * The votes of the tasks in memory, by the task's row. A task has one place for each worker, in the order of their
 * first vote. A later vote takes the same place, so a worker can never count twice.
 */
export class Votes {
  /** A task's votes lie together, so that a loop over them can read `values` from `startOf(task)` on. */
  readonly cells = new Ragged(6 * WIDTH);
  /** By task, the votes that answer it: not abstentions, and not retracted. */
  standing = new Int32Array(0);
  readonly details = new Details();
  readonly times = new Times();
  /** By place, the code that a vote was shown. It holds only where the marks say that it was overruled. */
  readonly #overruled = new Ragged();
  /** For long tasks alone: each worker's place, and the pages after the first that changed since they were saved. */
  readonly #places = new Map<number, Map<number, number>>();
  readonly #changedPages = new Map<number, Set<number>>();

  grow(tasks: number): void {
    this.standing = grown(this.standing, tasks);
  }

  lengthOf(task: number): number {
    return (this.cells.lengthOf(task) / WIDTH) | 0;
  }

  worker(task: number, place: number): number {
    return this.#cell(task, place, WORKER) | 0;
  }

  marks(task: number, place: number): number {
    return this.#cell(task, place, MARKS) | 0;
  }

  code(task: number, place: number): number {
    return this.#cell(task, place, ANSWER);
  }

  answer(task: number, place: number): Answer {
    return { code: this.code(task, place), detail: this.detailsOf(task)?.get(place) };
  }

  /** The code of a vote that was shown nothing, and else NaN. Only such votes can show that workers copy or agree. */
  unprompted(task: number, place: number): number {
    return isReview(this.marks(task, place)) ? NaN : this.code(task, place);
  }

  /** The code that a review was shown. */
  shown(task: number, place: number): number {
    if (isAccepted(this.marks(task, place))) return this.code(task, place);
    return this.#overruled.values[this.#overruled.startOf(task) + place];
  }

  /** It follows `add` or `replace`. */
  setOverruled(task: number, place: number, code: number): void {
    const start = this.#overruled.resize(task, Math.max(place + 1, this.#overruled.lengthOf(task)));
    this.#overruled.values[start + place] = code;
  }

  detailsOf(task: number): ReadonlyMap<number, unknown> | undefined {
    return this.details.of(task);
  }

  /** The codes of the votes that name one answer. */
  codesOf(task: number): number[] {
    const codes: number[] = [];
    const { values } = this.cells;
    const start = this.cells.startOf(task);
    for (let at = start + ANSWER, end = start + this.cells.lengthOf(task); at < end; at += WIDTH) {
      if (!Number.isNaN(values[at])) codes.push(values[at]);
    }
    return codes;
  }

  /** The details that go with `codesOf`, if any vote has one. */
  detailsBesideCodes(task: number): unknown[] | undefined {
    const details = this.detailsOf(task);
    if (!details) return undefined;
    const beside: unknown[] = [];
    for (let place = 0; place < this.lengthOf(task); place++)
      if (!Number.isNaN(this.code(task, place))) beside.push(details.get(place));
    return beside;
  }

  /** The worker's place, or -1. */
  find(task: number, worker: number): number {
    const length = this.lengthOf(task);
    if (length <= SCANNED) {
      const { values } = this.cells;
      for (let place = 0, at = this.cells.startOf(task); place < length; place++, at += WIDTH) {
        if (values[at + WORKER] === worker) return place;
      }
      return -1;
    }
    let places = this.#places.get(task);
    if (!places) this.#places.set(task, (places = new Map<number, number>()));
    while (places.size < length) places.set(this.worker(task, places.size), places.size);
    return places.get(worker) ?? -1;
  }

  add(task: number, worker: number, answer: Answer, marks: number, time = UNDATED): void {
    const length = this.cells.lengthOf(task);
    const at = this.cells.resize(task, length + WIDTH) + length;
    const { values } = this.cells;
    values[at + WORKER] = worker;
    values[at + MARKS] = marks;
    values[at + ANSWER] = answer.code;
    if (stands(marks)) this.standing[task] += 1;
    if (time > UNDATED && stands(marks)) this.times.turn(task, length / WIDTH, false, time);
    if (answer.detail !== undefined) this.details.set(task, length / WIDTH, answer.detail);
    if (length >= WIDTH * PAGE) this.mark(task, length / WIDTH, marks);
  }

  replace(task: number, place: number, { code, detail }: Answer, marks: number, time = UNDATED): void {
    const stood = stands(this.marks(task, place));
    if (stands(marks) !== stood) this.times.turn(task, place, stood, time);
    this.standing[task] += Number(stands(marks)) - Number(stood);
    this.cells.values[this.cells.startOf(task) + WIDTH * place + ANSWER] = code;
    this.mark(task, place, marks);
    this.details.set(task, place, detail);
  }

  /** On its own, it must not change whether the vote stands. */
  mark(task: number, place: number, marks: number): void {
    this.cells.values[this.cells.startOf(task) + WIDTH * place + MARKS] = marks;
    if (place < PAGE) return;
    this.#changedPages.set(
      task,
      (this.#changedPages.get(task) ?? new Set<number>()).add(Math.floor(place / PAGE)),
    );
  }

  clear(task: number): void {
    if (this.lengthOf(task) > SCANNED) {
      this.#places.delete(task);
      this.#changedPages.delete(task);
    }
    this.cells.clear(task);
    this.standing[task] = 0;
    this.details.clear(task);
    this.times.clear(task);
    this.#overruled.clear(task);
  }

  takeChangedPages(task: number): Iterable<number> {
    const pages = this.#changedPages.get(task) ?? [];
    this.#changedPages.delete(task);
    return pages;
  }

  savePage(task: number, page: number): SavedVotes {
    const first = PAGE * page;
    const cells = new Array<number | null>(WIDTH * Math.min(PAGE, this.lengthOf(task) - first));
    const { values } = this.cells;
    for (let i = 0, at = this.cells.startOf(task) + WIDTH * first; i < cells.length; i++, at++) {
      cells[i] = Number.isNaN(values[at]) ? null : values[at];
    }
    const details = this.details.savePage(task, first, cells.length / WIDTH);
    const times = this.times.savePage(task, first, cells.length / WIDTH);
    const overruled: number[] = [];
    for (let place = first; place < Math.min(first + PAGE, this.#overruled.lengthOf(task)); place++)
      if (this.marks(task, place) & OVERRULED) overruled.push(this.shown(task, place));
    if (overruled.length > 0) return [cells, details.length > 0 ? details : null, times ?? null, overruled];
    if (times) return [cells, details.length > 0 ? details : null, times];
    return details.length > 0 ? [cells, details] : [cells];
  }

  /** Pages load in order. This leaves out their details. */
  loadPage(task: number, [cells, , times, overruled]: SavedVotes): void {
    const first = this.lengthOf(task);
    if (times) this.times.loadPage(task, first, times);
    const start = this.cells.resize(task, WIDTH * first + cells.length) + WIDTH * first;
    for (let i = 0; i < cells.length; i++) this.cells.values[start + i] = cells[i] ?? NaN;
    for (let i = MARKS; i < cells.length; i += WIDTH) if (stands(cells[i]!)) this.standing[task] += 1;
    for (let place = first, next = 0; overruled && next < overruled.length; place++)
      if (this.marks(task, place) & OVERRULED) this.setOverruled(task, place, overruled[next++]);
  }

  #cell(task: number, place: number, column: number): number {
    return this.cells.values[this.cells.startOf(task) + WIDTH * place + column];
  }
}
