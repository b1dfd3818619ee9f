import { OWN_WORKER_FIELDS, type OwnWorkerFields, type WorkerRecord } from '../../messages/records.js';
import { type CrowdHabits, crowdHabitsOf, type Habit, habitsOf, isHabit } from '../answers/habits.js';
import { type Baseline, typicalOf, weaknessOf } from './baseline.js';
import { type Page, pageOf, searched } from './page.js';

const FLAGS = ['banned', 'spammer', 'swapped', 'correlated', 'degraded'] as const;
/** Gravest first. A worker with no flag has one of the last three. */
const TAGS = [...FLAGS, 'weak', 'ok', 'unknown'] as const;
export type Tag = (typeof TAGS)[number];

export const WORKER_FILTERS = ['all', 'flagged', ...TAGS] as const;
export const WORKER_SORTS = [
  'worker',
  'status',
  'votes',
  'accuracy',
  'quality',
  'recent',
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
  baseline?: Baseline;
}

export type WorkerRow = ReturnType<typeof workerRow>;

type Figure = 'votes' | 'recentAccuracy' | `${'accuracy' | 'quality'}${'' | 'Low' | 'High'}`;

export function workerRow(
  record: WorkerRecord,
): Pick<WorkerRecord, 'worker' | 'status' | 'profile' | 'swaps' | 'calibrated' | Figure> &
  OwnWorkerFields & { tags: Tag[] } {
  const { worker, status, profile, swaps, votes, recentAccuracy, calibrated } = record;
  const { accuracy, accuracyLow, accuracyHigh, quality, qualityLow, qualityHigh } = record;
  return {
    worker,
    status,
    profile,
    swaps,
    tags: tagsOf(record),
    votes,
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

function tagsOf({ status, banned, degraded, correlatedWith }: WorkerRecord): Tag[] {
  const marks: Partial<Record<Tag, boolean>> = { banned, degraded, correlated: correlatedWith.length > 0 };
  const flags = FLAGS.filter((flag) => flag === status || marks[flag]);
  return flags.length > 0 ? flags : [status];
}

/** The row, with `weak` among its tags if it is so beside the baseline. */
export function heldAgainst(baseline: Baseline | undefined, row: WorkerRow): WorkerRow {
  return weaknessOf(row, baseline)
    ? { ...row, tags: [...row.tags.filter((tag) => tag !== 'ok'), 'weak'] }
    : row;
}

function passes({ status, tags }: WorkerRow, filter: WorkerQuery['filter']): boolean {
  if (filter === 'all' || filter === 'flagged') return filter === 'all' || isFlagged({ tags });
  return tags.includes(filter) || (status === filter && !tags.includes('weak'));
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
  return row.profile === 'unknown' || (row.status === 'ok' && row.tags[0] !== 'ok') ? undefined : row.profile;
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
};

/** A project's workers at one moment. Each order is worked out once. */
export class WorkerTable {
  readonly #rows: readonly WorkerRow[];
  #byId?: Map<string, WorkerRow>;
  #habits?: CrowdHabits;
  readonly #orders = new Map<string, WorkerRow[]>();
  readonly counts = Object.fromEntries(WORKER_FILTERS.map((name) => [name, 0])) as WorkerPage['counts'];
  readonly #calibrated: number;
  readonly baseline?: Baseline;

  constructor(given: readonly WorkerRow[], baseline = typicalOf(given)) {
    const rows = given.map((row) => heldAgainst(baseline, row));
    this.baseline = baseline;
    this.#rows = rows;
    this.#calibrated = rows.filter(({ calibrated }) => calibrated).length;
    for (const row of rows)
      for (const filter of WORKER_FILTERS) if (passes(row, filter)) this.counts[filter]++;
  }

  select({ search, filter, sort, descending, page }: WorkerQuery): WorkerPage {
    const passing = this.#ordered(sort, descending).filter((row) => passes(row, filter));
    const rows = searched(passing, search, ({ worker }) => worker);
    return {
      ...pageOf(rows, page),
      counts: this.counts,
      calibrated: this.#calibrated,
      baseline: this.baseline,
    };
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
