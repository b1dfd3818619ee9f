import type { AnswerFields, AnswerName } from '../../messages/answers.js';
import type { LabelRecord, OwnWorkerFields } from '../../messages/records.js';
import { polygonCell, type Row } from './cells.js';

/** The columns of one kind of answer. Readers rely on their places, so a new one goes last. */
export interface KindTable {
  /** Of votes and known answers, beside `task` and `worker`. They may depend on the form that the answers have. */
  answerColumns(answers: Iterable<AnswerFields>): string[];
  labelColumns(labels: Iterable<AnswerFields>, classes: string[]): string[];
  /** What `--details` adds. */
  details: readonly string[];
  /** The cells of a label that are neither its answer nor a plain field of its record. */
  cellsOf?(record: LabelRecord): Row;
  /** If not that of the tasks. */
  order?: (first: LabelRecord, second: LabelRecord) => number;
  hasProbabilities?: boolean;
  workerColumns: (keyof OwnWorkerFields)[];
}

const STANDING = ['confidence', 'votes', 'status'];
const AUDITED = ['calibrated', 'certified'] as const;
export const CLASS_DETAILS = ['tie', 'plausible', ...AUDITED] as const;
const BOX = ['x', 'y', 'width', 'height', 'label'];

const chances = (classes: string[]): string[] => classes.map((name) => `p_${name}`);

export const KIND_TABLES: Record<AnswerName, KindTable> = {
  class: {
    answerColumns: () => ['label'],
    labelColumns: (_, classes) => ['task', 'label', ...STANDING, ...chances(classes)],
    details: CLASS_DETAILS,
    hasProbabilities: true,
    workerColumns: [],
  },
  ordinal: {
    answerColumns: () => ['label'],
    labelColumns: (_, classes) => ['task', 'label', ...STANDING, ...chances(classes), 'value'],
    details: CLASS_DETAILS,
    hasProbabilities: true,
    workerColumns: ['bias'],
  },
  number: {
    answerColumns: (answers) =>
      [...answers].some(({ value }) => value === undefined) ? ['value', 'low', 'high'] : ['value'],
    labelColumns: () => ['task', 'value', 'low', 'high', 'votes', 'status'],
    details: ['confidence', ...AUDITED],
    workerColumns: ['bias', 'noise'],
  },
  labels: {
    answerColumns: () => ['labels'],
    labelColumns: (_, classes) => ['task', 'labels', ...STANDING, ...chances(classes)],
    details: AUDITED,
    hasProbabilities: true,
    workerColumns: ['missed', 'invented'],
  },
  pair: {
    answerColumns: () => ['left', 'right', 'winner'],
    labelColumns: () => ['item', 'score', 'low', 'high', 'rank', 'votes', 'status'],
    details: ['confidence', ...AUDITED],
    cellsOf: ({ task }) => ({ item: task }),
    order: (first, second) => second.score! - first.score! || first.rank! - second.rank!,
    workerColumns: ['careless', 'bias', 'ties'],
  },
  spans: {
    answerColumns: formsOf,
    labelColumns(labels) {
      const [form, ...other] = formsOf(labels);
      return ['task', form, ...STANDING, ...other];
    },
    details: ['spanConfidences', ...AUDITED],
    cellsOf: ({ spans = [] }) => ({ spanConfidences: spans.map(({ confidence }) => confidence).join('|') }),
    workerColumns: ['precision', 'recall'],
  },
  text: {
    answerColumns: () => ['text'],
    labelColumns: () => ['task', 'text', ...STANDING],
    details: ['doubtfulWords', ...AUDITED],
    cellsOf: ({ doubtfulWords = [] }) => ({ doubtfulWords: JSON.stringify(doubtfulWords) }),
    workerColumns: ['errorRate'],
  },
  boxes: {
    answerColumns: () => BOX,
    labelColumns: () => ['task', ...BOX, ...STANDING],
    details: ['taskConfidence', ...AUDITED],
    cellsOf: ({ confidence }) => ({ taskConfidence: confidence }),
    workerColumns: ['missed', 'invented', 'noise'],
  },
  mask: {
    answerColumns: () => ['polygon'],
    labelColumns: () => ['task', 'polygon', ...STANDING],
    details: ['doubtfulPolygon', ...AUDITED],
    cellsOf: ({ doubtfulPolygons = [] }) => ({ doubtfulPolygon: polygonCell(doubtfulPolygons) }),
    workerColumns: ['bias', 'missed', 'invented'],
  },
};

/** Spans come as `tags` or as `spans`, and a project may have tasks of both. */
function formsOf(answers: Iterable<AnswerFields>): string[] {
  const forms = new Set<string>();
  for (const { tags } of answers) if (forms.add(tags ? 'tags' : 'spans').size === 2) return ['tags', 'spans'];
  return forms.size > 0 ? [...forms] : ['tags'];
}
