// Tasks, workers and a worker's votes, a page at a time. Each list is in the order of first appearance.
import { UNIT } from '../../answers/kind.js';
import type { TaskContent } from '../../messages/chunk.js';
import type {
  ListedTask,
  ListedVote,
  Page,
  PageRequest,
  TaskFilter,
  VoteFilter,
  WorkerFilter,
} from '../../messages/lists.js';
import type { LabelRecord, WorkerRecord } from '../../messages/records.js';
import type { Published, PublishedLabels } from '../state/labels.js';
import type { Project } from '../state/project.js';
import { RETRACTED, stands } from '../state/tasks/marks.js';
import { isRight } from '../steps/known/audit.js';
import { circumstancesOf } from './as-sent.js';
import { labelRecord } from './label-record.js';
import { isListed } from './routing.js';
import { WorkerRevision } from './worker-record.js';

/** What one call may spend, and what each thing costs, in about microseconds. */
const COST = { page: 10_000, row: 0.5, stored: 10, record: 5, report: 50, character: 0.01, cell: 0.1 };

type Spend = (cost: number) => void;

export function listTasks(project: Project, filter: TaskFilter, page: PageRequest): Page<ListedTask> {
  const { tasks } = project;
  return pageOfTasks(project, page, (task, spend) =>
    isListed(project, task) && fitsRow(tasks.labels, task, filter)
      ? listed(project, tasks.ids[task], labelRecord(project, task), tasks.labels.get(task), {
          filter,
          page,
          spend,
        })
      : undefined,
  );
}

/** For subjects that are all in memory, as rows. */
export function listRows(
  project: Project,
  { ids, labels }: { ids: readonly string[]; labels: PublishedLabels },
  recordOf: (row: number) => LabelRecord | undefined,
  filter: TaskFilter,
  page: PageRequest,
): Page<ListedTask> {
  return pageOf(placesFrom(page.from, ids.length), page, (row, spend) =>
    fitsRow(labels, row, filter)
      ? listed(project, ids[row], recordOf(row), labels.get(row), { filter, page, spend })
      : undefined,
  );
}

function listed(
  project: Project,
  id: string,
  record: LabelRecord | undefined,
  published: Published | undefined,
  { filter, page, spend }: { filter: TaskFilter; page: PageRequest; spend: Spend },
): ListedTask | undefined {
  spend(COST.record + COST.character * (record?.label.length ?? 0));
  const { label, inferred, contradicted } = filter;
  const fits =
    (is(record?.label, label) || hasClass(project, published, label!)) &&
    is(record?.inferred ?? false, inferred) &&
    is(record?.contradicted ?? false, contradicted);
  if (!fits) return undefined;
  const item: ListedTask = record ?? { task: id, label: null, confidence: null, votes: 0, status: 'open' };
  return Object.assign(item, page.content && contentOf(project, id, spend));
}

/** Those who have a report. */
export function listWorkers(project: Project, filter: WorkerFilter, page: PageRequest): Page<WorkerRecord> {
  const { workers } = project;
  return pageOf(placesFrom(page.from, workers.ids.length), page, (worker, spend) => {
    const mayFit =
      workers.reportStatusOf(worker) &&
      is(workers.banned.has(worker), filter.banned) &&
      is(workers.drift.columns.degraded[worker] === 1, filter.degraded) &&
      is(workers.columns.ring[worker] > 0, filter.correlated) &&
      is(workers.kindOf(worker), filter.kind) &&
      is(workers.traitsOf(worker)?.group ?? '', filter.group);
    if (!mayFit) return undefined;
    const record = new WorkerRevision(project, worker).record();
    spend(COST.report + COST.cell * record.classes.length ** 2);
    const fits =
      isAmong(record.status, filter.status) &&
      is(record.profile, filter.profile) &&
      isWithin(record.accuracy, filter.minAccuracy, filter.maxAccuracy);
    return fits ? record : undefined;
  });
}

/** In the order of their tasks. None if there is no such worker. */
export function listVotes(
  project: Project,
  id: string,
  filter: VoteFilter,
  page: PageRequest,
  voteAt: (task: number, place: number) => ListedVote,
): Page<ListedVote> | undefined {
  const { tasks, workers } = project;
  const worker = workers.indexOf(id);
  if (worker === undefined) return undefined;
  return pageOfTasks(project, page, (task, spend) => {
    const place = tasks.votes.find(task, worker);
    if (place < 0 || tasks.votes.marks(task, place) === RETRACTED) return undefined;
    const vote = voteAt(task, place);
    // To hold a mask or a text against its label takes about as long as a report.
    spend(tasks.votes.detailsOf(task) ? COST.report : COST.record);
    const fits =
      isAmong(vote.status, filter.status) &&
      is(vote.agrees, filter.agrees) &&
      is(vote.abstained, filter.abstained);
    if (!fits) return undefined;
    return Object.assign(
      vote,
      circumstancesOf(project, task, place),
      page.content && contentOf(project, vote.task, spend),
    );
  });
}

export function taskVote(project: Project, task: number, place: number): ListedVote {
  const { tasks, kind } = project;
  const answer = stands(tasks.votes.marks(task, place)) ? tasks.votes.answer(task, place) : undefined;
  const given = answer && kind.answers.fieldsOf?.(answer);
  const names = answer ? kind.answers.describe(answer) : [];
  const [published, record] = [tasks.labels.get(task), labelRecord(project, task)];
  let agrees: boolean | null = null;
  // Classes to choose among have no one code.
  if (answer && published)
    agrees =
      Number.isNaN(answer.code) && !given
        ? names.includes(record!.label)
        : isRight(project, published.label, answer);
  return {
    task: tasks.ids[task],
    answer: names,
    ...(given && { given }),
    abstained: !answer,
    label: record?.label ?? null,
    confidence: record?.confidence ?? null,
    status: record?.status ?? 'open',
    agrees,
  };
}

function contentOf({ tasks }: Project, id: string, spend: Spend): { content: TaskContent } | undefined {
  const content = tasks.contents.copy(id, false);
  spend(COST.stored + COST.character * ((content?.text?.length ?? 0) + 8 * (content?.tokens?.length ?? 0)));
  return content && { content };
}

/** All that can be told without building a record. */
function fitsRow(labels: PublishedLabels, row: number, filter: TaskFilter): boolean {
  const status = labels.statusOf(row);
  const { votes, confidence, certified } = labels.columns;
  return (
    isAmong(status ?? 'open', filter.status) &&
    isWithin(status ? votes[row] : 0, filter.minVotes, filter.maxVotes) &&
    isWithin(status ? confidence[row] / UNIT : NaN, filter.minConfidence, filter.maxConfidence) &&
    is(status !== undefined && certified[row] === 1, filter.certified)
  );
}

/** For a label that may have several. */
function hasClass({ kind, classes }: Project, published: Published | undefined, name: string): boolean {
  const own = (published && kind.labels.classesOf?.(published.label)) ?? [];
  return [...own].some((c) => classes.names[c] === name);
}

function pageOfTasks<Item>(
  { tasks }: Project,
  page: PageRequest,
  look: (task: number, spend: Spend) => Item | undefined,
): Page<Item> {
  return pageOf(page.from < tasks.count ? tasks.idsFrom(page.from) : [], page, (id, spend) =>
    tasks.peek(id, (task) => {
      if (tasks.columns.serial[task] < 0) spend(COST.stored);
      return look(task, spend);
    }),
  );
}

/** A full page goes on to the next item that fits, so that the last page says that it is the last. */
function pageOf<Entry, Item>(
  entries: Iterable<Entry>,
  { from, limit }: PageRequest,
  look: (entry: Entry, spend: Spend) => Item | undefined,
): Page<Item> {
  const items: Item[] = [];
  let next = from;
  let spent = 0;
  const spend: Spend = (cost) => void (spent += cost);
  for (const entry of entries) {
    if (spent >= COST.page) return { items, next };
    const item = look(entry, spend);
    if (item && items.length === limit) return { items, next };
    if (item) items.push(item);
    spend(COST.row);
    next += 1;
  }
  return { items, next: null };
}

function* placesFrom(from: number, length: number): Iterable<number> {
  for (let place = from; place < length; place++) yield place;
}

function is<T>(value: T | null, wanted: T | undefined): boolean {
  return wanted === undefined || value === wanted;
}

function isAmong<T>(value: T, wanted: readonly T[] | undefined): boolean {
  return wanted?.includes(value) ?? true;
}

function isWithin(value: number, least: number | undefined, most: number | undefined): boolean {
  return (least === undefined || value >= least) && (most === undefined || value <= most);
}
