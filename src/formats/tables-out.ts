import type { ProjectView } from '../messages/project-view.js';
import type { WorkerRecord } from '../messages/records.js';
import type { AnswerName } from '../messages/answers.js';
import { CsvLine, csvCell, csvRow } from './csv.js';

const LABEL_COLUMNS = ['task', 'label', 'confidence', 'votes', 'status'];
const DETAIL_COLUMNS = ['tie', 'plausible', 'calibrated', 'certified'] as const;

/** Readers rely on these places, so a new column goes last. */
const WORKER_COLUMNS = [
  'worker',
  'votes',
  'accuracy',
  'quality',
  'status',
  'accuracyLow',
  'accuracyHigh',
  'qualityLow',
  'qualityHigh',
  'profile',
  'bits',
  'recentAccuracy',
  'degraded',
  'goldVotes',
  'goldAccuracy',
  'swaps',
  'correctedAccuracy',
  'correlatedWith',
  'kind',
  'group',
  'banned',
  'coverage',
  'overlap',
  'conflict',
  'calibrated',
] satisfies (keyof WorkerRecord)[];

const LABEL_LINES: Partial<
  Record<AnswerName, (view: ProjectView, withDetails: boolean) => Iterable<string>>
> = {
  class: classLines,
  number: numberLines,
};

/** The columns that only some kinds of answer give a worker. */
const OWN_WORKER_COLUMNS: Partial<Record<AnswerName, ('bias' | 'noise')[]>> = { number: ['bias', 'noise'] };

/** A project's labels as lines of CSV. */
export function labelLines(view: ProjectView, withDetails = false): Iterable<string> {
  return (LABEL_LINES[view.settings.answer] ?? classLines)(view, withDetails);
}

function* numberLines(view: ProjectView, withDetails: boolean): Generator<string> {
  yield csvRow(['task', 'value', 'low', 'high', 'votes', 'status', ...(withDetails ? ['certified'] : [])]);
  for (const { task, value, low, high, votes, status, certified } of view.labels()) {
    yield `${csvCell(task)},${value},${low},${high},${votes},${status}${withDetails ? `,${certified}` : ''}\n`;
  }
}

/** With a column for the probability of each class. */
function* classLines(view: ProjectView, withDetails: boolean): Generator<string> {
  // Sorted, they do not depend on the order of the votes. Copied, a new class does not widen the later rows.
  const classes = view.classesDeclared ? [...view.classes] : view.classes.toSorted(numbersThenText);
  const details = withDetails ? DETAIL_COLUMNS : [];
  yield csvRow([...LABEL_COLUMNS, ...classes.map((name) => `p_${name}`), ...details]);
  const cells = view.classes.map((name) => `,${csvCell(name)}`);
  const columns = classes.map((name) => view.classes.indexOf(name));
  const line = new CsvLine();
  for (const { task, label, votes, status, shares } of view.labelRows()) {
    line.text(csvCell(task));
    line.text(cells[label] ?? `,${csvCell(view.classes[label])}`);
    line.probability(shares[label]);
    line.text(`,${votes},`);
    line.text(status);
    // A label that was published before a class appeared does not name it.
    for (const c of columns) line.probability(c < shares.length ? shares[c] : 0);
    const record = withDetails ? view.label(task) : undefined;
    if (record) for (const key of details) line.text(`,${csvCell(cellOf(record[key]))}`);
    line.text('\n');
    yield line.take();
  }
}

/** A row for each class that a task may have. Its weights keep all their digits, so that they sum to 1. */
export function* softLabelLines(view: ProjectView): Generator<string> {
  yield csvRow(['task', 'label', 'weight']);
  for (const { task, probabilities } of view.labels()) {
    for (const [label, weight] of Object.entries(probabilities)) {
      if (weight > 0) yield csvRow([task, label, String(weight)]);
    }
  }
}

/** A project's worker reports as lines of CSV, without their matrices and segments. */
export function* workerLines(view: ProjectView): Generator<string> {
  const own = OWN_WORKER_COLUMNS[view.settings.answer] ?? [];
  yield csvRow([...WORKER_COLUMNS, ...own]);
  for (const report of view.workers()) {
    const swaps = report.swaps.map(({ truth, answer }) => `${truth}>${answer}`);
    yield csvRow([
      ...WORKER_COLUMNS.map((key) => cellOf(key === 'swaps' ? swaps : report[key])),
      ...own.map((key) => String(report[key])),
    ]);
  }
}

/** What the crowd said is not called `label`, which is left for the expert to add. */
export const TO_CHECK_COLUMNS = ['task', 'purpose', 'crowdLabel', 'confidence', 'votes'];

export function toCheckRows(view: ProjectView, limit: number): (string | number)[][] {
  const lists = view.tasksToCheck(limit);
  return (['audit', 'gold'] as const).flatMap((purpose) =>
    lists[purpose].map(({ task, label, confidence, votes }) => [task, purpose, label, confidence, votes]),
  );
}

export function toCheckLines(view: ProjectView, limit: number): string[] {
  return [TO_CHECK_COLUMNS, ...toCheckRows(view, limit)].map((row) => csvRow(row.map(cellOf)));
}

function cellOf(value: string | number | boolean | string[] | null): string {
  if (typeof value === 'number') return String(Math.round(value * 1e6) / 1e6);
  return Array.isArray(value) ? value.join('|') : String(value ?? '');
}

function numbersThenText(first: string, second: string): number {
  const rank = (name: string): number => (/^-?\d+(\.\d+)?$/.test(name) ? Number(name) : Infinity);
  return rank(first) - rank(second) || (first < second ? -1 : 1);
}
