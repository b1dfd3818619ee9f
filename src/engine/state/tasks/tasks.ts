import type { Advice, AgreementSums, Belief } from '../../../answers/kind.js';
import { detached } from '../../../columns/columns.js';
import { evenPlace } from '../../../columns/even-place.js';
import { RowSet } from '../../../columns/row-set.js';
import { inSlices, type Work } from '../../../messages/work.js';
import type { Skill } from '../../../quality/workers/skill.js';
import type { ProjectStore } from '../codec.js';
import { IdLog, type SavedIdLog } from '../id-log.js';
import { stands } from './marks.js';
import { TaskRows, type SavedTask } from './task-rows.js';
import { MARKS, WIDTH, WORKER } from './votes.js';

export interface SavedTasks {
  order: SavedIdLog;
  window: SavedIdLog;
  /** How many tasks have one, if any has. */
  contents?: number;
  /** How many wait for their first vote, if any was ever registered. */
  waiting?: number;
  /** Format 1 kept these here, and not in a record of their own. */
  agreement?: [key: number, sum: number][];
}

/** A project's tasks. A window of them is in memory; the rest wait in the store until something names them. */
export class Tasks extends TaskRows {
  /** The rows of the remembered tasks, oldest first. */
  readonly window: number[] = [];
  /** The serial of the first of them. */
  first: number;
  /** The places that they have. */
  places = 0;
  /** Tasks that were registered, and have never had a vote or gold. They wait in the store, and take no room in the window. */
  waiting: number;
  /** Those whose labels may be out of date. */
  readonly stale = new RowSet();
  readonly #unsaved = new RowSet();
  readonly #rows = new Map<string, number>();
  readonly #order: IdLog;
  readonly #admitted: IdLog;
  readonly #advice: Advice<Belief, Skill>;
  /** Of the votes on the tasks that are not in the window. */
  readonly #agreement: AgreementSums;
  #isAgreementSaved: boolean;
  #hasRegistered: boolean;
  /** A task's votes often come together. */
  #last = -1;

  constructor(store: ProjectStore, advice: Advice<Belief, Skill>, saved?: SavedTasks) {
    super(store, saved?.contents);
    this.#advice = advice;
    this.#order = new IdLog(store, 'order', saved?.order);
    this.#admitted = new IdLog(store, 'window', saved?.window);
    this.waiting = saved?.waiting ?? 0;
    this.#hasRegistered = saved?.waiting !== undefined;
    this.first = saved?.window[0] ?? 0;
    this.#agreement = new Map(this.first > 0 ? (saved?.agreement ?? store.need('agreement', 0)) : []);
    this.#isAgreementSaved = this.first === 0 || !saved?.agreement;
  }

  /** Reads the window from the store. */
  *restore(): Work {
    yield* inSlices([...this.#admitted], (id) => this.#remember(this.read(id, this.store.need('task', id))));
  }

  /** All that there have been. */
  get count(): number {
    return this.#order.length;
  }

  /** In the order of first appearance, from a place on. A task keeps its place for good. */
  idsFrom(place: number): Iterable<string> {
    return this.#order.from(place);
  }

  /** Gives a task that is not yet known its place in the order. */
  register(id: string): void {
    const task = this.open(id);
    if (!this.columns.isListed[task]) {
      this.#order.push(this.ids[task]);
      this.waiting += 1;
      this.#hasRegistered = true;
      this.write(task);
    }
    this.close(task);
  }

  /** Finds or makes a task, which must then be admitted or closed. */
  open(id: string): number {
    if (this.#last >= 0 && this.ids[this.#last] === id) return this.#last;
    return this.#find(id) ?? this.allocate(detached(id));
  }

  /** Lets go of a task that was opened, unless it is in the window. */
  close(task: number): void {
    if (this.columns.serial[task] < 0) this.release(task);
  }

  /** Looks at a task, if there is one, without bringing it into the window. */
  peek<T>(id: string, look: (task: number) => T): T | undefined {
    const task = this.#find(id);
    return task === undefined ? undefined : this.#lookAt(task, look);
  }

  /** False only if it surely has no vote and no gold. It reads no record. */
  mayHaveVotes(id: string): boolean {
    return this.first > 0 || this.#rows.has(id);
  }

  /** Brings an open task into the window, as it must be before it changes. */
  admit(task: number): void {
    this.#last = task;
    const { serial, final, judged, reported, isListed } = this.columns;
    if (serial[task] >= 0) return;
    const length = this.votes.lengthOf(task);
    if (!isListed[task]) this.#order.push(this.ids[task]);
    else if (this.isWaiting(task)) this.waiting -= 1;
    else {
      if (this.isComparable(task)) final[task] = judged[task] = reported[task] = length;
      this.#addAgreement(task, -1);
    }
    isListed[task] = 1;
    this.#admitted.push(this.ids[task]);
    this.#remember(task);
    this.changed(task);
  }

  /** Changes the votes of a task that is being looked at, and leaves it where it is. */
  edit(task: number, change: () => void): void {
    if (this.columns.serial[task] >= 0) {
      change();
      return this.changed(task);
    }
    this.#addAgreement(task, -1);
    change();
    this.#addAgreement(task, 1);
    this.write(task);
  }

  /** Marks a remembered task for the next save, and writes any other at once. */
  changed(task: number): void {
    if (this.columns.serial[task] >= 0) this.#unsaved.add(task);
    else this.write(task);
  }

  /** Looks at every task, in the order of first appearance. The project may change while the reader pauses. */
  *visitAll<T>(look: (task: number) => T): Iterable<T> {
    let given = 0;
    while (this.#isAllInOrder && given < this.window.length) yield look(this.window[given++]);
    if (this.#isAllInOrder) return;
    for (const id of this.#order.from(given))
      yield this.#lookAt(this.#rows.get(id) ?? this.read(id, this.store.need('task', id)), look);
  }

  /** The ids of up to `most` tasks, spread over all that there have been. */
  evenSample(most: number): string[] {
    const { length } = this.#order;
    const size = Math.min(most, length);
    const places = Array.from({ length: size }, (_, i) => evenPlace(i, size, length));
    return this.#isAllInOrder ? places.map((place) => this.ids[this.window[place]]) : this.#order.at(places);
  }

  /**
   * Goes back through the window from the index `before`, for the tasks that some workers have places on, until it has
   * `most` places: of theirs, or in all. Also returns how many places it looked at.
   */
  latestOf(
    workers: readonly number[],
    before: number,
    most: { theirs: number; all: number },
  ): { found: number[]; looked: number } {
    const isWanted = new Uint8Array(workers.reduce((last, worker) => Math.max(last, worker), 0) + 1);
    for (const worker of workers) isWanted[worker] = 1;
    const { cells } = this.votes;
    const found: number[] = [];
    let { theirs, all } = most;
    let looked = 0;
    for (let index = before - 1; index >= 0 && theirs > 0 && all > 0; index--) {
      const task = this.window[index];
      const wanted = theirs;
      for (let at = cells.startOf(task), end = at + cells.lengthOf(task); at < end; at += WIDTH, looked++) {
        const worker = cells.values[at + WORKER] | 0;
        if (worker < isWanted.length && isWanted[worker] && stands(cells.values[at + MARKS])) theirs -= 1;
      }
      if (theirs === wanted) continue;
      found.push(task);
      all -= this.votes.lengthOf(task);
    }
    return { found: found.reverse(), looked };
  }

  /** Of the votes on all tasks. */
  agreement(): AgreementSums {
    const sums = new Map(this.#agreement);
    const { length } = this.window;
    const size = Math.min(length, this.#advice.mostCompared ?? Infinity);
    for (let i = 0; i < size; i++)
      this.#addTo(sums, this.window[size === length ? i : evenPlace(i, size, length)], length / size);
    return sums;
  }

  /** Moves the oldest tasks from the window to the store. */
  *forget(count: number): Work {
    this.#last = -1;
    yield* inSlices(this.window.splice(0, count), (task) => {
      if (this.#unsaved.has(task)) this.write(task);
      this.#unsaved.delete(task);
      this.#rows.delete(this.ids[task]);
      this.#addAgreement(task, 1);
      this.places -= this.votes.lengthOf(task);
      this.release(task);
    });
    this.#admitted.drop(count);
    this.first += count;
  }

  *save(): Work<SavedTasks> {
    yield* inSlices(this.#unsaved.take(), (task) => this.write(task));
    if (!this.#isAgreementSaved) this.store.put('agreement', 0, [...this.#agreement]);
    this.#isAgreementSaved = true;
    const { contents, waiting } = this;
    return {
      order: this.#order.save(),
      window: this.#admitted.save(),
      ...(contents.size > 0 && { contents: contents.size }),
      ...(this.#hasRegistered && { waiting }),
    };
  }

  /** Until a task has left it or been registered, the window has every task, in the order of first appearance. */
  get #isAllInOrder(): boolean {
    return this.first === 0 && !this.#hasRegistered;
  }

  #find(id: string): number | undefined {
    const task = this.#rows.get(id);
    if (task !== undefined || (this.first === 0 && this.waiting === 0)) return task;
    const saved = this.store.get<SavedTask>('task', id);
    return saved && this.read(detached(id), saved);
  }

  #lookAt<T>(task: number, look: (task: number) => T): T {
    try {
      return look(task);
    } finally {
      this.close(task);
    }
  }

  #remember(task: number): void {
    this.columns.serial[task] = this.first + this.window.push(task) - 1;
    this.#rows.set(this.ids[task], task);
    this.places += this.votes.lengthOf(task);
  }

  #addAgreement(task: number, sign: number): void {
    this.#addTo(this.#agreement, task, sign);
    this.#isAgreementSaved = false;
  }

  #addTo(sums: AgreementSums, task: number, weight: number): void {
    this.#advice.addAgreement(sums, this.votes.codesOf(task), weight, this.votes.detailsBesideCodes(task));
  }
}
