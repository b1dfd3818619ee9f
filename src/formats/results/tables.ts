// What is written of a project, as values.
import type { ProjectView } from '../../messages/project-view.js';
import type { LabelRecord, WorkerRecord } from '../../messages/records.js';
import { answerRows, type Cell, type Row } from './cells.js';
import { KIND_TABLES } from './kind-tables.js';
import { chanceIn, CROWD_CHANCE, crowdChance, hasSources, outsideCells, outsideColumns } from './outside.js';

export interface Table {
  columns: string[];
  rows: Iterable<Cell[]>;
}

/** Readers rely on these places, so a new column goes last. */
export const WORKER_COLUMNS = [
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

const REVIEWER_COLUMNS = ['reviews', 'acceptance', 'rubberStamping'] as const;

/** Sorted, they do not depend on the order of the votes. Copied, a new class does not widen the later rows. */
export function classesInOrder(view: ProjectView): string[] {
  return view.classesDeclared ? [...view.classes] : view.classes.toSorted(numbersThenText);
}

export function labelColumns(view: ProjectView, withDetails: boolean): string[] {
  const kind = KIND_TABLES[view.settings.answer];
  const classes = classesInOrder(view);
  return [
    ...kind.labelColumns(view.labels(), classes),
    ...(withDetails ? kind.details : []),
    ...(hasSources(view) ? outsideColumns(kind.hasProbabilities ? classes : [], withDetails) : []),
  ];
}

export function labelTable(view: ProjectView, withDetails = false): Table {
  const kind = KIND_TABLES[view.settings.answer];
  const columns = labelColumns(view, withDetails);
  const isOutside = hasSources(view);
  function* rows(): Generator<Cell[]> {
    for (const record of kind.order ? [...view.labels()].sort(kind.order) : view.labels()) {
      const { task, confidence, votes, status, rank, score, tie, plausible, calibrated, certified } = record;
      const shared: Row = {
        task,
        confidence,
        votes,
        status,
        rank,
        score,
        tie,
        plausible,
        calibrated,
        certified,
        ...kind.cellsOf?.(record),
      };
      if (isOutside) Object.assign(shared, outsideCells(record));
      for (const row of answerRows(record)) {
        yield columns.map((name) =>
          name.startsWith('p_')
            ? chanceIn(record, name.slice(2))
            : name.startsWith(CROWD_CHANCE)
              ? crowdChance(record, name.slice(CROWD_CHANCE.length))
              : (row[name] ?? shared[name]),
        );
      }
    }
  }
  return { columns, rows: rows() };
}

/** A row for each class that a task may have. */
export function softLabelTable(view: ProjectView): Table {
  function* rows(): Generator<Cell[]> {
    for (const { task, probabilities } of view.labels()) {
      for (const [label, weight] of Object.entries(probabilities))
        if (weight > 0) yield [task, label, weight];
    }
  }
  return { columns: ['task', 'label', 'weight'], rows: rows() };
}

export function workerTable(view: ProjectView): Table {
  const reports = [...view.workers()];
  const columns = [
    ...WORKER_COLUMNS,
    ...KIND_TABLES[view.settings.answer].workerColumns,
    ...(hasSources(view) ? (['byFeatures'] as const) : []),
    ...(reports.some(({ reviews }) => reviews !== undefined) ? REVIEWER_COLUMNS : []),
  ];
  function* rows(): Generator<Cell[]> {
    for (const report of reports) {
      const swaps = report.swaps.map(({ truth, answer }) => `${truth}>${answer}`);
      const cells = { ...report, swaps, byFeatures: report.byFeatures ?? false };
      yield columns.map((name) => cells[name]);
    }
  }
  return { columns, rows: rows() };
}

/** What the crowd said is not called `label`, which is left for the expert to add. */
export function toCheckTable(view: ProjectView, limit: number): Table {
  const lists = view.tasksToCheck(limit);
  const sides = view.settings.answer === 'pair' ? (['left', 'right'] as const) : [];
  const rows = (['audit', 'gold'] as const).flatMap((purpose) =>
    lists[purpose].map((item) => [
      item.task,
      purpose,
      item.label,
      item.confidence,
      item.votes,
      ...sides.map((side) => item[side]),
    ]),
  );
  return { columns: ['task', 'purpose', 'crowdLabel', 'confidence', 'votes', ...sides], rows };
}

/** The labels that their features speak against. Those on which the crowd is likeliest to be wrong come first. */
export function contradictedTable(view: ProjectView): Table {
  const records: (LabelRecord & Required<Pick<LabelRecord, 'crowd'>>)[] = [];
  for (const record of view.labels())
    if (record.contradicted) records.push({ ...record, crowd: record.crowd ?? record });
  const support = (record: (typeof records)[number]): number => chanceIn(record, record.crowd.label);
  const rows = records
    .sort((first, second) => support(first) - support(second))
    .map(({ task, crowd, label, confidence, votes, status }) => [
      ...[task, crowd.label, crowd.confidence, label, confidence, votes, status],
      view.similarTasks(task).map((similar) => similar.task),
      view.content(task)?.text,
    ]);
  const columns = [
    'task',
    'crowdLabel',
    'crowdConfidence',
    'label',
    'confidence',
    'votes',
    'status',
    'similarTasks',
    'text',
  ];
  return { columns, rows };
}

function numbersThenText(first: string, second: string): number {
  const rank = (name: string): number => (/^-?\d+(\.\d+)?$/.test(name) ? Number(name) : Infinity);
  return rank(first) - rank(second) || (first < second ? -1 : 1);
}
