// Sorting, searching and paging. The service runs this for the live page, and a saved report runs it in the browser.
import {
  OWN_WORKER_FIELDS,
  type LabelRecord,
  type OwnWorkerFields,
  type WorkerRecord,
} from '../messages/records.js';
import { briefOf, weakestOf } from './answers/brief.js';
import { type CrowdHabits, crowdHabitsOf, type Habit, habitsOf, isHabit } from './answers/habits.js';

export const PAGE_ROWS = 50;
/** The tasks in doubt that are kept. */
export const DOUBTS = 1000;

export interface Page<Row> {
  rows: Row[];
  /** From 1. Past the end, it is the last. */
  page: number;
  matches: number;
  /** The project is still being read, and these are the rows of the part read so far. */
  partial?: boolean;
  /** Since the reading began. */
  ageSeconds?: number;
}

const FLAGS = ['banned', 'spammer', 'swapped', 'correlated', 'degraded'] as const;
/** Gravest first. A worker has some flags, or else one of the last two. */
const TAGS = [...FLAGS, 'ok', 'unknown'] as const;
export type Tag = (typeof TAGS)[number];

export const WORKER_FILTERS = ['all', 'flagged', ...TAGS] as const;
export const WORKER_SORTS = [
  'worker',
  'status',
  'votes',
  'accuracy',
  'quality',
  'recent',
  'bits',
  ...OWN_WORKER_FIELDS,
] as const;

export interface WorkerQuery {
  search: string;
  filter: (typeof WORKER_FILTERS)[number];
  sort: (typeof WORKER_SORTS)[number];
  descending: boolean;
  page: number;
}

export interface WorkerPage extends Page<WorkerRow> {
  counts: Record<WorkerQuery['filter'], number>;
  /** Of all the workers, those whose figures known answers stand behind. */
  calibrated: number;
}

export type WorkerRow = ReturnType<typeof workerRow>;

type Figure = 'votes' | 'bits' | 'recentAccuracy' | `${'accuracy' | 'quality'}${'' | 'Low' | 'High'}`;

export function workerRow(
  record: WorkerRecord,
): Pick<WorkerRecord, 'worker' | 'status' | 'profile' | 'swaps' | 'calibrated' | Figure> &
  OwnWorkerFields & { tags: Tag[] } {
  const { worker, status, profile, swaps, votes, bits, recentAccuracy, calibrated } = record;
  const { accuracy, accuracyLow, accuracyHigh, quality, qualityLow, qualityHigh } = record;
  return {
    worker,
    status,
    profile,
    swaps,
    tags: tagsOf(record),
    votes,
    bits,
    recentAccuracy,
    accuracy,
    accuracyLow,
    accuracyHigh,
    quality,
    qualityLow,
    qualityHigh,
    calibrated,
    ...habitsOf(record),
  };
}

export function tagsOf({ status, banned, degraded, correlatedWith }: WorkerRecord): Tag[] {
  const marks: Partial<Record<Tag, boolean>> = { banned, degraded, correlated: correlatedWith.length > 0 };
  const flags = FLAGS.filter((flag) => flag === status || marks[flag]);
  return flags.length > 0 ? flags : [status];
}

export function isFlagged({ tags }: Pick<WorkerRow, 'tags'>): boolean {
  return FLAGS.some((flag) => flag === tags[0]);
}

/** Beside a flag such as `degraded`, "reliable" would seem to deny it. */
export function profileOf(
  row: Pick<WorkerRow, 'status' | 'profile' | 'tags'>,
): WorkerRow['profile'] | undefined {
  if (row.status === 'unknown') return 'unknown';
  // Some kinds of answer give no profile.
  return row.profile === 'unknown' || (row.status === 'ok' && isFlagged(row)) ? undefined : row.profile;
}

type SortKey = string | number | null;

/** The figures of an unknown worker are mostly the prior's, so they rank nowhere. */
const ifKnown = (row: WorkerRow, value?: number): SortKey =>
  row.status === 'unknown' ? null : (value ?? null);

const SORT_KEYS: Record<Exclude<WorkerQuery['sort'], Habit>, (row: WorkerRow) => SortKey> = {
  // Padding puts w9 before w10, many times faster than Intl.Collator does.
  worker: (row) => row.worker.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(12, '0')),
  // The fraction puts the busiest first among those of one status.
  status: (row) => TAGS.indexOf(row.tags[0]) + 1 / (2 + row.votes),
  votes: (row) => row.votes,
  accuracy: (row) => ifKnown(row, row.accuracy),
  quality: (row) => ifKnown(row, row.quality),
  recent: (row) => row.recentAccuracy,
  bits: (row) => ifKnown(row, row.bits),
};

/** A project's workers at one moment. Each order is worked out once. */
export class WorkerTable {
  readonly #rows: readonly WorkerRow[];
  #byId?: Map<string, WorkerRow>;
  #habits?: CrowdHabits;
  readonly #orders = new Map<string, WorkerRow[]>();
  readonly #counts = Object.fromEntries(WORKER_FILTERS.map((name) => [name, 0])) as WorkerPage['counts'];
  readonly #calibrated: number;

  constructor(rows: readonly WorkerRow[]) {
    this.#rows = rows;
    this.#calibrated = rows.filter(({ calibrated }) => calibrated).length;
    this.#counts.all = rows.length;
    for (const row of rows) {
      for (const tag of row.tags) if (tag !== row.status) this.#counts[tag]++;
      this.#counts[row.status]++;
      if (isFlagged(row)) this.#counts.flagged++;
    }
  }

  select({ search, filter, sort, descending, page }: WorkerQuery): WorkerPage {
    let rows = this.#ordered(sort, descending);
    if (filter === 'flagged') rows = rows.filter(isFlagged);
    else if (filter !== 'all')
      rows = rows.filter(({ status, tags }) => status === filter || tags.includes(filter));
    rows = searched(rows, search, ({ worker }) => worker);
    return { ...pageOf(rows, page), counts: this.#counts, calibrated: this.#calibrated };
  }

  /** Of the workers who are known. */
  habits(): CrowdHabits {
    return (this.#habits ??= crowdHabitsOf(this.#rows.filter(({ status }) => status !== 'unknown')));
  }

  /** The rows of those who cast these votes. */
  voters(votes: { worker: string }[]): WorkerRow[] {
    const byId = (this.#byId ??= new Map(this.#rows.map((row) => [row.worker, row])));
    return votes.flatMap(({ worker }) => byId.get(worker) ?? []);
  }

  #ordered(sort: WorkerQuery['sort'], descending: boolean): WorkerRow[] {
    const name = `${sort} ${descending}`;
    const known = this.#orders.get(name);
    if (known) return known;
    const keys = this.#rows.map(isHabit(sort) ? (row) => ifKnown(row, row[sort]) : SORT_KEYS[sort]);
    const sign = descending ? -1 : 1;
    const order = Array.from(keys.keys())
      .sort((first, second) => compare(keys[first], keys[second], sign))
      .map((index) => this.#rows[index]);
    this.#orders.set(name, order);
    return order;
  }
}

/** Null is last in either direction. */
function compare(first: SortKey, second: SortKey, sign: number): number {
  if (first === second) return 0;
  if (first === null || second === null) return first === null ? 1 : -1;
  return first < second ? -sign : sign;
}

export interface TaskQuery {
  search: string;
  page: number;
}

export interface TaskRow extends Pick<
  LabelRecord,
  'task' | 'label' | 'confidence' | 'votes' | 'status' | 'tie' | 'score' | 'rank' | 'low' | 'high'
> {
  /** The likeliest other class, or else the part of the label that is least sure. */
  rival?: { label: string; probability: number };
}

export function taskRow(record: LabelRecord): TaskRow {
  const { task, label, confidence, votes, status, tie, probabilities, score, rank, low, high } = record;
  const brief = briefOf(record);
  if (brief !== undefined)
    return {
      task,
      label: brief,
      confidence,
      votes,
      status,
      tie,
      rival: weakestOf(record),
      score,
      rank,
      low,
      high,
    };
  let rival: TaskRow['rival'];
  for (const [other, probability] of Object.entries(probabilities)) {
    if (other !== label && probability > (rival?.probability ?? 0)) rival = { label: other, probability };
  }
  return { task, label, confidence, votes, status, tie, rival };
}

const placeOf = ({ score, confidence }: TaskRow | LabelRecord): number =>
  score === undefined ? confidence : -score;

/** Keeps the least confident of any number of labels, or the best of ranked items, in bounded memory. */
export class Doubts {
  #rows: TaskRow[] = [];
  #ceiling = Infinity;

  add(record: LabelRecord): void {
    if ((record.status === 'gold' && record.rank === undefined) || placeOf(record) >= this.#ceiling) return;
    if (this.#rows.push(taskRow(record)) < 2 * DOUBTS) return;
    this.#rows = this.result();
    this.#ceiling = placeOf(this.#rows[DOUBTS - 1]);
  }

  result(): TaskRow[] {
    return this.#rows.toSorted((first, second) => placeOf(first) - placeOf(second)).slice(0, DOUBTS);
  }
}

/** `named` is the task whose whole id was searched for. It comes first, in doubt or not. */
export function selectTasks(
  doubts: TaskRow[],
  { search, page }: TaskQuery,
  named?: LabelRecord,
): Page<TaskRow> {
  const rows = searched(doubts, search, ({ task }) => task).filter(({ task }) => task !== named?.task);
  return pageOf(named ? [taskRow(named), ...rows] : rows, page);
}

function searched<Row>(rows: Row[], search: string, idOf: (row: Row) => string): Row[] {
  const wanted = search.trim().toLowerCase();
  return wanted === '' ? rows : rows.filter((row) => idOf(row).toLowerCase().includes(wanted));
}

export function pageOf<Row>(rows: Row[], wanted: number): Page<Row> {
  const page = Math.max(1, Math.min(wanted, Math.ceil(rows.length / PAGE_ROWS)));
  return { rows: rows.slice((page - 1) * PAGE_ROWS, page * PAGE_ROWS), page, matches: rows.length };
}
