import type { Learning } from '../../answers/kind.js';
import { clearRow, detached, growColumns, loadRow, saveRow } from '../../columns/columns.js';
import { RowSet } from '../../columns/row-set.js';
import { WORKER_KINDS, type WorkerKind } from '../../messages/chunk.js';
import { WORKER_STATUSES, type WorkerStatus } from '../../messages/records.js';
import { inSlices, type Work } from '../../messages/work.js';
import type { ModelState } from '../../model/model.js';
import { Drift, type SavedDrift } from '../../quality/workers/drift.js';
import type { Check } from '../../quality/workers/rating.js';
import type { Habit } from '../../quality/reviews/habit.js';
import { Tallies } from '../../quality/workers/tallies.js';
import { UNTRIED_ACCURACY, type Weighting } from '../../quality/workers/trust.js';
import type { ProjectStore } from './codec.js';
import { STORED, WorkerColumns } from './worker-columns.js';

const TALLIES = ['past', 'current', 'next', 'flushed', 'alone'] as const;
/** Why a report is looked at closely: its tally may have changed anywhere; or it must go out with this chunk. */
const NEWS = ['none', 'rejudged', 'urgent'] as const;
export type News = (typeof NEWS)[number];

/** What most workers lack. */
export interface Traits {
  group?: string;
  weighting?: Weighting;
  abstention?: number[];
  /** The code of the only answer that they have given. */
  only?: number;
  /** For one who is given tasks of some sorts more than others: by sort, how many times as often as the crowd. */
  exposure?: number[];
  /** For a reviewer. */
  habit?: Habit;
}

export type SavedWorker = [
  id: string,
  cells: (number | null)[],
  traits: Traits,
  drift: SavedDrift,
  tallies: number[][],
  parameters: ModelState,
];

/** A project's workers, all in memory. Votes and the model know a worker by an index, which is never reused. */
export class Workers {
  /** An erased worker leaves an anonymous one behind, whose id is empty and who has no votes. */
  readonly ids: string[] = [];
  readonly columns = new WorkerColumns();
  readonly drift = new Drift();
  /**
   * The judgements of their votes: on tasks that have left the window; those and all the others; those and what the
   * sweep has reached on its present lap; and, if a flush has judged them since, what reports are read from.
   */
  readonly past = new Tallies();
  readonly current = new Tallies();
  readonly next = new Tallies();
  readonly flushed = new Tallies();
  /** Of lone votes, as the learners judge them. */
  readonly alone = new Tallies();
  readonly banned = new Set<number>();
  /** Those whose reports may be out of date. */
  readonly stale = new RowSet();
  readonly #unsaved = new RowSet();
  readonly #indices = new Map<string, number>();
  readonly #traits = new Map<number, Traits>();
  readonly #rings = new Map<number, number[]>();
  readonly #store: ProjectStore;
  readonly #learning: Learning;

  constructor(store: ProjectStore, learning: Learning) {
    this.#store = store;
    this.#learning = learning;
  }

  /** Reads this many from the store. The model must have room for them. */
  *restore(length: number): Work {
    yield* inSlices({ length }, (_, worker) => {
      const [id, cells, traits, drift, tallies, parameters] = this.#store.need<SavedWorker>('worker', worker);
      this.#append(id);
      loadRow(this.columns, STORED, worker, cells);
      this.drift.load(worker, drift);
      TALLIES.forEach((name, at) => this[name].sums.write(worker, tallies[at] ?? []));
      this.#learning.loadWorker(worker, parameters);
      if (this.columns.banned[worker]) this.banned.add(worker);
      this.#enrol(worker);
      this.#setTraits(worker, traits);
    });
  }

  /** Those who have not been erased. */
  get size(): number {
    return this.#indices.size;
  }

  get withTraits(): number {
    return this.#traits.size;
  }

  all(): Iterable<number> {
    return this.#indices.values();
  }

  indexOf(id: string): number | undefined {
    return this.#indices.get(id);
  }

  add(id: string): number {
    const worker = this.#append(detached(id));
    this.#learning.grow(this.ids.length);
    this.changed(worker);
    return worker;
  }

  kindOf(worker: number): WorkerKind {
    return WORKER_KINDS[this.columns.kind[worker]];
  }

  statusOf(worker: number): WorkerStatus {
    return WORKER_STATUSES[this.columns.status[worker]];
  }

  reportStatusOf(worker: number): WorkerStatus | undefined {
    const status = this.columns.reportStatus[worker];
    return status === 0 ? undefined : WORKER_STATUSES[status - 1];
  }

  traitsOf(worker: number): Traits | undefined {
    return this.columns.isSpecial[worker] ? this.#traits.get(worker) : undefined;
  }

  /** Workers of one bloc share one vote's weight on a task. Falsy for a worker who stands alone. */
  blocOf(worker: number): string | number | undefined {
    const { isSpecial, ring, cohort } = this.columns;
    return isSpecial[worker] && (ring[worker] || this.#traits.get(worker)?.group || -cohort[worker]);
  }

  /** The worker's ring, with them in it. Empty for a worker who has none. */
  ringOf(worker: number): readonly number[] {
    return this.#rings.get(this.columns.ring[worker]) ?? [];
  }

  inRings(): number[] {
    return [...this.#rings.values()].flat().sort((a, b) => a - b);
  }

  /** Those who have given only one answer, in the order of their indices, each with its code. */
  oneSided(): [worker: number, answer: number][] {
    const found: [number, number][] = [];
    for (const [worker, { only }] of this.#traits) if (only !== undefined) found.push([worker, only]);
    return found.sort((a, b) => a[0] - b[0]);
  }

  /** The tallies that the worker's report is read from. */
  reportedFor(worker: number): Tallies {
    return this.flushed.has(worker) ? this.flushed : this.current;
  }

  declare(worker: number, kind: WorkerKind, group: string, isBanned: boolean): void {
    this.columns.kind[worker] = WORKER_KINDS.indexOf(kind);
    this.columns.banned[worker] = Number(isBanned);
    if (isBanned) this.banned.add(worker);
    else this.banned.delete(worker);
    this.#setTraits(worker, { ...this.traitsOf(worker), group });
    this.changed(worker);
  }

  /** With no more than a worker, they are untried. */
  setTrust(
    worker: number,
    status: WorkerStatus = 'unknown',
    accuracy = UNTRIED_ACCURACY,
    traits: Traits = {},
  ): void {
    this.columns.status[worker] = WORKER_STATUSES.indexOf(status);
    this.columns.accuracy[worker] = accuracy;
    const { group, exposure, habit } = this.traitsOf(worker) ?? {};
    this.#setTraits(worker, { ...traits, group, exposure, habit });
    this.changed(worker);
  }

  /** For when the consensus that they were judged by has been overturned: they must earn their record anew. */
  doubt(worker: number): void {
    this.setTrust(worker, 'unknown', UNTRIED_ACCURACY, { only: this.traitsOf(worker)?.only });
    this.drift.distrust(worker, true);
  }

  checkOf(worker: number): Check {
    const { checkVotes, checkShift, checkDeviation, checkLeft } = this.columns;
    return {
      votes: checkVotes[worker],
      shift: checkShift[worker],
      deviation: checkDeviation[worker],
      left: checkLeft[worker],
    };
  }

  setCheck(worker: number, { votes, shift, deviation, left }: Check): void {
    this.columns.checkVotes[worker] = votes;
    this.columns.checkShift[worker] = shift;
    this.columns.checkDeviation[worker] = deviation;
    this.columns.checkLeft[worker] = left;
    this.announce(worker, 'rejudged');
  }

  setRing(worker: number, ring: number): void {
    const left = this.ringOf(worker).filter((member) => member !== worker);
    if (left.length > 0) this.#rings.set(this.columns.ring[worker], left);
    else this.#rings.delete(this.columns.ring[worker]);
    this.columns.ring[worker] = ring;
    this.#enrol(worker);
    this.#setTraits(worker, this.traitsOf(worker) ?? {});
    this.changed(worker);
  }

  setExposure(worker: number, exposure: number[] | undefined): void {
    if (!exposure && !this.traitsOf(worker)?.exposure) return;
    this.#setTraits(worker, { ...this.traitsOf(worker), exposure });
    this.changed(worker);
  }

  setHabit(worker: number, habit: Habit): void {
    this.#setTraits(worker, { ...this.traitsOf(worker), habit });
    this.changed(worker);
  }

  setCohort(worker: number, cohort: number): void {
    this.columns.cohort[worker] = cohort;
    this.#setTraits(worker, this.traitsOf(worker) ?? {});
    this.changed(worker);
  }

  /** Their votes must be withdrawn first. */
  erase(worker: number): void {
    this.setRing(worker, 0);
    this.#traits.delete(worker);
    this.banned.delete(worker);
    this.stale.delete(worker);
    clearRow(this.columns, worker);
    this.drift.clear(worker);
    for (const name of TALLIES) this[name].sums.clear(worker);
    this.#learning.loadWorker(worker, []);
  }

  /** Frees the worker's id, so that it can come back as a newcomer. */
  anonymise(worker: number): void {
    this.#indices.delete(this.ids[worker]);
    this.ids[worker] = '';
  }

  /** The worker's votes or tally changed. */
  touch(worker: number): void {
    this.stale.add(worker);
    this.#unsaved.add(worker);
  }

  announce(worker: number, news: News): void {
    this.touch(worker);
    this.columns.news[worker] = Math.max(this.columns.news[worker], NEWS.indexOf(news));
  }

  takeNews(worker: number): News {
    const news = NEWS[this.columns.news[worker]];
    this.columns.news[worker] = 0;
    return news;
  }

  /** Marks a worker for the next save. */
  changed(worker: number): void {
    this.#unsaved.add(worker);
  }

  /** Returns how many there are to restore. */
  *save(): Work<number> {
    yield* inSlices(this.#unsaved.take(), (worker) => {
      const saved: SavedWorker = [
        this.ids[worker],
        saveRow(this.columns, STORED, worker),
        this.#traits.get(worker) ?? {},
        this.drift.save(worker),
        TALLIES.map((name) => this[name].sums.read(worker)),
        this.#learning.saveWorker(worker),
      ];
      this.#store.put('worker', worker, saved);
    });
    return this.ids.length;
  }

  #append(id: string): number {
    const worker = this.ids.push(id) - 1;
    if (id !== '') this.#indices.set(id, worker);
    if (worker === this.columns.votes.length) growColumns(this.columns, worker + 1);
    this.drift.grow(worker + 1);
    this.columns.accuracy[worker] = UNTRIED_ACCURACY;
    return worker;
  }

  #enrol(worker: number): void {
    const ring = this.columns.ring[worker];
    if (ring > 0)
      this.#rings.set(
        ring,
        [...this.ringOf(worker), worker].sort((a, b) => a - b),
      );
  }

  #setTraits(worker: number, { group, weighting, abstention, only, exposure, habit }: Traits): void {
    const { isSpecial, banned, ring, cohort } = this.columns;
    const hasTraits = Boolean(group || weighting || abstention || exposure || habit) || only !== undefined;
    if (hasTraits) {
      this.#traits.set(worker, {
        ...(group && { group }),
        ...(weighting && { weighting }),
        ...(abstention && { abstention }),
        ...(exposure && { exposure }),
        ...(habit && { habit }),
        ...(only !== undefined && { only }),
      });
    } else if (isSpecial[worker]) this.#traits.delete(worker);
    isSpecial[worker] = Number(
      hasTraits ||
        banned[worker] === 1 ||
        ring[worker] > 0 ||
        cohort[worker] > 0 ||
        this.statusOf(worker) === 'spammer',
    );
  }
}
