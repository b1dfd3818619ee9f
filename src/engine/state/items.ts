import { detached, growColumns, loadRow, saveRow } from '../../columns/columns.js';
import { RowSet } from '../../columns/row-set.js';
import { inSlices, type Work } from '../../messages/work.js';
import type { ProjectStore } from './codec.js';
import { PublishedLabels, type SavedLabel } from './labels.js';
import type { TaskRows } from './task-rows.js';

/** A task's link is its two items, and then its three terms for each. */
const [TERMS, LENGTH] = [2, 8];
/** Terms are whole multiples of this. So their sums are exact, and taking one out leaves no trace. */
const GRAIN = 2 ** -20;

const STORED = ['votes', 'precision', 'pull', 'information', 'revision'] as const;
type SavedItem = [id: string, cells: (number | null)[], label: SavedLabel | null];

class ItemColumns {
  votes = new Int32Array(0);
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
  readonly #store: ProjectStore;
  readonly #tasks: TaskRows;

  constructor(store: ProjectStore, tasks: TaskRows) {
    this.#store = store;
    this.#tasks = tasks;
  }

  *restore(length: number): Work {
    yield* inSlices({ length }, (_, item) => {
      const [id, cells, label] = this.#store.need<SavedItem>('item', item);
      loadRow(this.columns, STORED, this.#append(id), cells);
      if (label) this.labels.load(item, label);
    });
  }

  indexOf(id: string): number | undefined {
    return this.#indices.get(id);
  }

  /** Ties a task to its items, unless it is. */
  link(task: number, left: string, right: string): void {
    const { links } = this.#tasks;
    if (links.lengthOf(task) > 0) return;
    const start = links.resize(task, LENGTH);
    links.values[start] = this.#indices.get(left) ?? this.#add(left);
    links.values[start + 1] = this.#indices.get(right) ?? this.#add(right);
  }

  /** `side` is 0 for the left. */
  of(task: number, side: number): number {
    const { links } = this.#tasks;
    return links.values[links.startOf(task) + side];
  }

  countVote(task: number, sign: number): void {
    for (let side = 0; side < 2; side++) {
      this.columns.votes[this.of(task, side)] += sign;
      this.touch(this.of(task, side));
    }
  }

  /** Whether a vote or gold says anything of it. */
  isRanked(item: number): boolean {
    return this.columns.votes[item] > 0 || this.columns.precision[item] > 0;
  }

  /** By all of its tasks, and a standard normal prior. */
  meanOf(item: number): number {
    return (GRAIN * this.columns.pull[item]) / (1 + GRAIN * this.columns.precision[item]);
  }

  varianceOf(item: number): number {
    return 1 / (1 + GRAIN * this.columns.information[item]);
  }

  /** Writes the mean and the variance of each of the task's items, by their other tasks alone. */
  without(task: number, out: Float64Array): void {
    const { values } = this.#tasks.links;
    const start = this.#tasks.links.startOf(task);
    for (let side = 0, at = start + TERMS; side < 2; side++, at += 3) {
      const item = values[start + side];
      const variance = (out[2 * side + 1] = 1 / (1 + GRAIN * (this.columns.precision[item] - values[at])));
      out[2 * side] = GRAIN * (this.columns.pull[item] - values[at + 1]) * variance;
    }
  }

  /** Copies the task's six terms to `out`, from `from` on. */
  readTerms(task: number, out: Float64Array, from: number): void {
    const { links } = this.#tasks;
    for (let i = 0, at = links.startOf(task) + TERMS; i < LENGTH - TERMS; i++)
      out[from + i] = GRAIN * links.values[at + i];
  }

  /** Puts these in place of the task's terms. */
  setTerms(task: number, terms: Float64Array, from = 0): void {
    const { precision, pull, information } = this.columns;
    const { values } = this.#tasks.links;
    const start = this.#tasks.links.startOf(task);
    for (let side = 0, at = start + TERMS; side < 2; side++, at += 3, from += 3) {
      const item = values[start + side];
      precision[item] += -values[at] + (values[at] = inGrains(terms[from]));
      pull[item] += -values[at + 1] + (values[at + 1] = inGrains(terms[from + 1]));
      information[item] += -values[at + 2] + (values[at + 2] = inGrains(terms[from + 2]));
    }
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
    if (item === this.columns.votes.length) {
      growColumns(this.columns, item + 1);
      this.labels.grow(item + 1);
    }
    return item;
  }
}

function inGrains(term: number): number {
  return Math.round(term / GRAIN) + 0;
}
