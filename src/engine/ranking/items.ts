import { detached, growColumns, loadRow, saveRow } from '../../columns/columns.js';
import { RowSet } from '../../columns/row-set.js';
import { LIMITS } from '../../messages/limits.js';
import { inSlices, type Work } from '../../messages/work.js';
import { zeros } from '../../maths/numbers.js';
import { BOARD, solveBoard, type Strengths } from '../../quality/tasks/leaderboard.js';
import type { ProjectStore } from '../state/codec.js';
import { PublishedLabels, type SavedLabel } from '../state/labels.js';
import type { TaskRows } from '../state/tasks/task-rows.js';

/** A task's terms: three for each item and two for its lead, as `Ranking.termsOf` has them, and then its votes. */
export const [LEAD, VOTES, TERMS] = [6, 8, 9];
/** Its link is its two items, and then those. */
const FIRST = 2;
/** Terms are whole multiples of this. So their sums are exact, and taking one out leaves no trace. */
const GRAIN = 2 ** -20;

const change = new Float64Array(TERMS);

const STORED = ['votes', 'lefts', 'precision', 'pull', 'information', 'revision'] as const;
type SavedItem = [id: string, cells: (number | null)[], label: SavedLabel | null, leads?: number[]];

class ItemColumns {
  /** The votes that its tasks have told of, and those of them that had it on the left. */
  votes = new Int32Array(0);
  lefts = new Int32Array(0);
  /** The sums of its tasks' terms, in grains. */
  precision = new Float64Array(0);
  pull = new Float64Array(0);
  information = new Float64Array(0);
  revision = new Int32Array(0);
}

/**
 * The things that a project's tasks compare, all in memory. Each task keeps what it last said of its two, and an item
 * keeps the sum. So a task is never counted twice, and one that has left the window still counts.
 */
export class Items {
  readonly ids: string[] = [];
  readonly columns = new ItemColumns();
  readonly labels = new PublishedLabels();
  /** Those whose labels may be out of date. */
  readonly stale = new RowSet();
  readonly #unsaved = new RowSet();
  readonly #indices = new Map<string, number>();
  /** For each of the first items, and each before it in turn: the two sums of the terms for its lead over that one. */
  readonly #leads: number[][] = [];
  readonly #store: ProjectStore;
  readonly #tasks: TaskRows;

  constructor(store: ProjectStore, tasks: TaskRows) {
    this.#store = store;
    this.#tasks = tasks;
  }

  *restore(length: number): Work {
    yield* inSlices({ length }, (_, item) => {
      const [id, cells, label, leads] = this.#store.need<SavedItem>('item', item);
      loadRow(this.columns, STORED, this.#append(id), cells);
      if (leads) this.#leads[item] = leads;
      if (label) this.labels.load(item, label);
    });
  }

  indexOf(id: string): number | undefined {
    return this.#indices.get(id);
  }

  /** Makes room for an item that nobody has compared yet. Says whether it now has its place. */
  register(id: string): boolean {
    if (!this.#indices.has(id) && this.ids.length < LIMITS.items) this.#add(id);
    return this.#indices.has(id);
  }

  /** Ties a task to its items, unless it is. */
  link(task: number, left: string, right: string): void {
    const { links } = this.#tasks;
    if (links.lengthOf(task) > 0) return;
    const start = links.resize(task, FIRST + TERMS);
    links.values[start] = this.#indices.get(left) ?? this.#add(left);
    links.values[start + 1] = this.#indices.get(right) ?? this.#add(right);
  }

  /** `side` is 0 for the left. */
  of(task: number, side: number): number {
    const { links } = this.#tasks;
    return links.values[links.startOf(task) + side];
  }

  /** Whether a vote or gold says anything of it. */
  isRanked(item: number): boolean {
    return this.columns.votes[item] > 0 || this.columns.precision[item] > 0;
  }

  /** Of these items, which must be all that are ranked, in the order of their indices. */
  strengthsOf(ranked: readonly number[]): Strengths {
    if (this.ids.length <= BOARD) {
      return solveBoard(ranked.length, (i, j) => {
        const leads = this.#leads[ranked[i]];
        return [GRAIN * leads[2 * ranked[j]], GRAIN * leads[2 * ranked[j] + 1]];
      });
    }
    const { precision, pull, information } = this.columns;
    const [means, variances] = [new Float64Array(ranked.length), new Float64Array(ranked.length)];
    let sum = 0;
    for (let at = 0; at < ranked.length; at++) {
      sum += means[at] = (GRAIN * pull[ranked[at]]) / (1 + GRAIN * precision[ranked[at]]);
      variances[at] = 1 / (1 + GRAIN * information[ranked[at]]);
    }
    for (let at = 0; at < ranked.length; at++) means[at] -= sum / ranked.length;
    return { means, variances };
  }

  /** Writes `Evidence.items`. */
  without(task: number, out: Float64Array): void {
    const { precision, pull, votes, lefts } = this.columns;
    const { values } = this.#tasks.links;
    const start = this.#tasks.links.startOf(task);
    for (let side = 0, at = start + FIRST; side < 2; side++, at += 3) {
      const item = values[start + side];
      const variance = (out[2 * side + 1] = 1 / (1 + GRAIN * (precision[item] - values[at])));
      out[2 * side] = GRAIN * (pull[item] - values[at + 1]) * variance;
      out[4 + side] = (lefts[item] + 1) / (votes[item] + 2);
    }
  }

  /** Copies the task's terms to `out`, from `from` on. */
  readTerms(task: number, out: Float64Array, from: number): void {
    const { links } = this.#tasks;
    for (let i = 0, at = links.startOf(task) + FIRST; i < TERMS; i++)
      out[from + i] = GRAIN * links.values[at + i];
  }

  /** Puts these in place of the task's terms. */
  setTerms(task: number, terms: Float64Array, from = 0): void {
    const { precision, pull, information, votes, lefts } = this.columns;
    const { values } = this.#tasks.links;
    const start = this.#tasks.links.startOf(task);
    for (let i = 0, at = start + FIRST; i < TERMS; i++, at++) {
      const grains = Math.round(terms[from + i] / GRAIN) + 0;
      change[i] = grains - values[at];
      values[at] = grains;
    }
    const [left, right] = [values[start], values[start + 1]];
    for (let item = left, at = 0; at < LEAD; item = right, at += 3) {
      precision[item] += change[at];
      pull[item] += change[at + 1];
      information[item] += change[at + 2];
      votes[item] += GRAIN * change[VOTES];
    }
    lefts[left] += GRAIN * change[VOTES];
    if (left >= BOARD || right >= BOARD) return;
    const [leads, at] = [this.#leads[Math.max(left, right)], 2 * Math.min(left, right)];
    leads[at] += change[LEAD];
    leads[at + 1] += (left > right ? change[LEAD + 1] : -change[LEAD + 1]) + 0;
  }

  touch(item: number): void {
    this.stale.add(item);
    this.changed(item);
  }

  changed(item: number): void {
    this.#unsaved.add(item);
  }

  /** Returns how many there are to restore. */
  *save(): Work<number> {
    yield* inSlices(this.#unsaved.take(), (item) => {
      const saved: SavedItem = [this.ids[item], saveRow(this.columns, STORED, item), this.labels.save(item)];
      if (item < BOARD) saved[3] = this.#leads[item];
      this.#store.put('item', item, saved);
    });
    return this.ids.length;
  }

  #add(id: string): number {
    const item = this.#append(detached(id));
    this.changed(item);
    return item;
  }

  #append(id: string): number {
    const item = this.ids.push(id) - 1;
    this.#indices.set(id, item);
    if (item < BOARD) this.#leads.push(zeros(2 * item));
    if (item === this.columns.votes.length) {
      growColumns(this.columns, item + 1);
      this.labels.grow(item + 1);
    }
    return item;
  }
}
