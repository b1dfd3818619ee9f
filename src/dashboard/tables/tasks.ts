import { LABEL_STATUSES, type LabelRecord } from '../../messages/records.js';
import { briefOf, weakestOf } from '../answers/brief.js';
import { Lowest } from './lowest.js';
import { type Page, pageOf, searched } from './page.js';

/** The tasks that a list keeps. */
export const DOUBTS = 1000;

export const TASK_FILTERS = ['all', ...LABEL_STATUSES, 'contradicted', 'inferred'] as const;

export interface TaskFilter {
  status: (typeof TASK_FILTERS)[number];
  /** A class that the label is, or has. Empty for any. */
  label: string;
}

export interface TaskQuery extends TaskFilter {
  search: string;
  page: number;
}

export interface TaskList extends Page<TaskRow> {
  /** The tasks that pass the filter, of which the list may have only some. */
  passing: number;
}

export type TaskCounts = Record<TaskFilter['status'], number>;

export interface TaskRow extends Pick<
  LabelRecord,
  | 'task'
  | 'label'
  | 'confidence'
  | 'votes'
  | 'status'
  | 'tie'
  | 'score'
  | 'rank'
  | 'low'
  | 'high'
  | 'inferred'
  | 'contradicted'
> {
  /** The likeliest other class, or else the part of the label that is least sure. */
  rival?: { label: string; probability: number };
  /** The start of its text. */
  about?: string;
}

export function taskRow(record: LabelRecord): TaskRow {
  const { task, label, confidence, votes, status, tie, probabilities, score, rank, low, high } = record;
  const { inferred, contradicted } = record;
  const row = { task, label, confidence, votes, status, tie, inferred, contradicted };
  const brief = briefOf(record);
  if (brief !== undefined) return { ...row, label: brief, rival: weakestOf(record), score, rank, low, high };
  let rival: TaskRow['rival'];
  for (const [other, probability] of Object.entries(probabilities)) {
    if (other !== label && probability > (rival?.probability ?? 0)) rival = { label: other, probability };
  }
  return { ...row, rival };
}

export function hasStatus(record: LabelRecord, status: TaskFilter['status']): boolean {
  if (status === 'contradicted' || status === 'inferred') return record[status] === true;
  return status === 'all' || status === record.status;
}

function hasClass({ label, labels, spans, boxes }: LabelRecord, wanted: string): boolean {
  return (labels ?? (spans ?? boxes)?.map((part) => part.label) ?? [label]).includes(wanted);
}

/** Gold is last, however sure the others are. */
const placeOf = ({ score, confidence, status }: TaskRow): number =>
  score === undefined ? confidence + Number(status === 'gold') : -score;

/** Of the labels that pass a filter, keeps the least confident, or the best of ranked items. */
export class LeastConfident {
  readonly #kept = new Lowest<TaskRow>(DOUBTS, placeOf);
  readonly #filter: TaskFilter;

  constructor(filter: TaskFilter = { status: 'all', label: '' }) {
    this.#filter = filter;
  }

  add(record: LabelRecord): void {
    const { status, label } = this.#filter;
    if (hasStatus(record, status) && (label === '' || hasClass(record, label)))
      this.#kept.add(record, taskRow);
  }

  result(): { rows: TaskRow[]; passing: number } {
    return { rows: this.#kept.result(), passing: this.#kept.seen };
  }
}

/** `named` is the task whose whole id was searched for. It comes first, whatever the filter. */
export function selectTasks(
  { rows: kept, passing }: ReturnType<LeastConfident['result']>,
  { search, page }: Pick<TaskQuery, 'search' | 'page'>,
  named?: LabelRecord,
): TaskList {
  const rows = searched(kept, search, ({ task }) => task).filter(({ task }) => task !== named?.task);
  return { ...pageOf(named ? [taskRow(named), ...rows] : rows, page), passing };
}
