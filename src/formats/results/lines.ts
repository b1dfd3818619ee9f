// The tables of tables.ts as lines of CSV.
import type { ProjectView } from '../../messages/project-view.js';
import { CsvLine, csvCell, csvRow } from '../csv.js';
import { type Cell, writerOf } from './cells.js';
import { CLASS_DETAILS } from './kind-tables.js';
import { hasSources } from './outside.js';
import {
  classesInOrder,
  contradictedTable,
  labelColumns,
  labelTable,
  softLabelTable,
  type Table,
  toCheckTable,
  WORKER_COLUMNS,
  workerTable,
} from './tables.js';

/** A project's labels as lines of CSV. */
export function labelLines(view: ProjectView, withDetails = false): Iterable<string> {
  const isPlain = view.settings.answer === 'class' && !hasSources(view);
  return isPlain ? classLines(view, withDetails) : recordLines(labelTable(view, withDetails));
}

export function contradictedLines(view: ProjectView): Iterable<string> {
  return recordLines(contradictedTable(view));
}

function* recordLines({ columns, rows }: Table): Generator<string> {
  yield csvRow(columns);
  const writers = columns.map(writerOf);
  for (const row of rows) yield `${row.map((cell, at) => writers[at](cell)).join(',')}\n`;
}

/** The same lines, without a record for each. */
function* classLines(view: ProjectView, withDetails: boolean): Generator<string> {
  const classes = classesInOrder(view);
  const details = withDetails ? CLASS_DETAILS : [];
  yield csvRow(labelColumns(view, withDetails));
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

/** Its weights keep all their digits, so that those of one class among several sum to 1. */
export function* softLabelLines(view: ProjectView): Generator<string> {
  const { columns, rows } = softLabelTable(view);
  yield csvRow(columns);
  for (const row of rows) yield csvRow(row.map(String));
}

/** A project's worker reports as lines of CSV, without their matrices and segments. */
export function* workerLines(view: ProjectView): Generator<string> {
  const { columns, rows } = workerTable(view);
  yield csvRow(columns);
  // The kind's own figures may be on any scale, so they are not rounded.
  const textOf = (cell: Cell, at: number): string =>
    at < WORKER_COLUMNS.length ? cellOf(cell) : String(cell ?? '');
  for (const row of rows) yield csvRow(row.map(textOf));
}

export function toCheckLines(view: ProjectView, limit: number): string[] {
  const { columns, rows } = toCheckTable(view, limit);
  return [columns, ...rows].map((row) => csvRow(row.map(cellOf)));
}

function cellOf(value: Cell): string {
  if (typeof value === 'number') return String(Math.round(value * 1e6) / 1e6);
  return Array.isArray(value) ? value.join('|') : String(value ?? '');
}
