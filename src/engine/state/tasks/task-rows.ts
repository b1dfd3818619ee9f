import type { Answer } from '../../../answers/evidence.js';
import { growColumns } from '../../../columns/columns.js';
import { Ragged } from '../../../columns/ragged.js';
import { inSlices, SLICE, type Work } from '../../../messages/work.js';
import type { ProjectStore } from '../codec.js';
import { Contents } from './contents.js';
import { PublishedLabels, type SavedLabel } from '../labels.js';
import { PAGE, Votes, type SavedVotes } from './votes.js';

/** NaN is stored as null, which is shorter. */
type Code = number | null;

export type SavedTask = [
  length: number,
  votes: SavedVotes,
  label: SavedLabel | null,
  revision: number,
  likeliest: Code,
  untrainedSince: number,
  unjudgedSince: number,
  judged: number,
  reported: number,
  final: number,
  gold?: [code: number, detail?: unknown] | null,
  link?: number[],
];

class TaskColumns {
  revision = new Int32Array(0);
  /** The code of the likeliest answer when the task was last judged, or NaN. */
  likeliest = new Float64Array(0);
  /** The first event to touch the task after a round, and after a judging. Neither is taken back. */
  untrainedSince = new Float64Array(0);
  unjudgedSince = new Float64Array(0);
  /** Votes before these places have been judged as new; are in what was last reported; and were judged for good. */
  judged = new Int32Array(0);
  reported = new Int32Array(0);
  final = new Int32Array(0);
  /** Not stored. How many tasks had entered the window before this one, or -1 for one that is not in it. */
  serial = new Float64Array(0);
  isGold = new Uint8Array(0);
  /** Not stored. Whether it has its place in the order of first appearance. */
  isListed = new Uint8Array(0);
}

/** The tasks that are in memory, as columns. A task's row is its own only until it is released. */
export class TaskRows {
  readonly ids: string[] = [];
  readonly columns = new TaskColumns();
  readonly votes = new Votes();
  readonly labels = new PublishedLabels();
  readonly contents: Contents;
  /** Unless tasks are the subjects: those that it speaks of, and what it last said of them. */
  readonly links = new Ragged();
  /** The votes and gold that a task needs before they can be checked against anything. */
  leastToCompare = 2;
  protected readonly store: ProjectStore;
  readonly #gold = new Map<number, Answer>();
  readonly #free: number[] = [];

  constructor(store: ProjectStore, contents = 0) {
    this.store = store;
    this.contents = new Contents(store, contents);
  }

  /** For work that infers tasks, with pauses. An answer that is more than a number takes longer. */
  each(tasks: ArrayLike<number>, action: (task: number) => void): Work {
    return inSlices(tasks, action, this.slice);
  }

  get slice(): number {
    return this.votes.details.isEmpty ? SLICE : 4;
  }

  goldOf(task: number): Answer | undefined {
    return this.columns.isGold[task] ? this.#gold.get(task) : undefined;
  }

  setGold(task: number, gold: Answer | undefined): void {
    if (gold) this.#gold.set(task, gold);
    else if (this.columns.isGold[task]) this.#gold.delete(task);
    this.columns.isGold[task] = gold ? 1 : 0;
  }

  /** Whether a task's votes can be checked against anything. A lone vote teaches nothing, and judges nobody. */
  isComparable(task: number): boolean {
    return this.votes.standing[task] + this.columns.isGold[task] >= this.leastToCompare;
  }

  /** Whether it was registered, and has never had a vote or gold. */
  isWaiting(task: number): boolean {
    return (
      this.columns.isListed[task] === 1 &&
      this.columns.untrainedSince[task] < 0 &&
      this.votes.lengthOf(task) === 0 &&
      !this.goldOf(task)
    );
  }

  protected allocate(id: string): number {
    const task = this.#free.pop() ?? this.ids.length;
    this.ids[task] = id;
    const { columns } = this;
    if (task === columns.serial.length) {
      growColumns(columns, task + 1);
      this.votes.grow(task + 1);
      this.labels.grow(task + 1);
    }
    columns.revision[task] = columns.judged[task] = columns.reported[task] = columns.final[task] = 0;
    columns.likeliest[task] = NaN;
    columns.isListed[task] = 0;
    columns.untrainedSince[task] = columns.unjudgedSince[task] = columns.serial[task] = -1;
    return task;
  }

  protected release(task: number): void {
    this.contents.release(this.ids[task]);
    this.ids[task] = '';
    this.votes.clear(task);
    this.links.clear(task);
    this.labels.set(task, undefined);
    this.setGold(task, undefined);
    this.#free.push(task);
  }

  protected write(task: number): void {
    const { columns, votes } = this;
    const id = this.ids[task];
    votes.details.write(task, id, this.store);
    const saved: SavedTask = [
      votes.lengthOf(task),
      votes.savePage(task, 0),
      this.labels.save(task),
      columns.revision[task],
      savedCode(columns.likeliest[task]),
      columns.untrainedSince[task],
      columns.unjudgedSince[task],
      columns.judged[task],
      columns.reported[task],
      columns.final[task],
    ];
    const gold = this.goldOf(task);
    if (gold) saved[10] = gold.detail === undefined ? [gold.code] : [gold.code, gold.detail];
    if (this.links.lengthOf(task) > 0) [saved[10], saved[11]] = [saved[10] ?? null, this.links.read(task)];
    this.store.put('task', id, saved);
    if (saved[0] <= PAGE) return;
    for (const page of votes.takeChangedPages(task))
      this.store.put('votes', `${page}/${id}`, votes.savePage(task, page));
  }

  protected read(id: string, saved: SavedTask): number {
    const task = this.allocate(id);
    const { columns, votes } = this;
    const [
      length,
      firstPage,
      label,
      revision,
      likeliest,
      untrained,
      unjudged,
      judged,
      reported,
      final,
      gold,
      link,
    ] = saved;
    if (link) this.links.write(task, link);
    for (let page = 0; page === 0 || page * PAGE < length; page++) {
      const cells = page === 0 ? firstPage : this.store.need<SavedVotes>('votes', `${page}/${id}`);
      votes.loadPage(task, cells);
      if (cells[1]) votes.details.loadPage(task, page * PAGE, cells[1], id, this.store);
    }
    if (label) this.labels.load(task, label);
    columns.revision[task] = revision;
    columns.isListed[task] = 1;
    columns.likeliest[task] = likeliest ?? NaN;
    columns.untrainedSince[task] = untrained;
    columns.unjudgedSince[task] = unjudged;
    columns.judged[task] = judged;
    columns.reported[task] = reported;
    columns.final[task] = final;
    if (gold) this.setGold(task, { code: gold[0], detail: gold[1] });
    return task;
  }
}

function savedCode(code: number): Code {
  return Number.isNaN(code) ? null : code;
}
