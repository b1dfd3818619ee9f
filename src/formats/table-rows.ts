// The tables of tables-out.ts as values, for a format that has types or for several projects together.
import Papa from 'papaparse';
import type { ProjectView } from '../messages/project-view.js';
import { csvRow } from './csv.js';
import { labelLines, TO_CHECK_COLUMNS, toCheckRows, workerLines } from './tables-out.js';

export interface Table {
  columns: string[];
  rows: Iterable<unknown[]>;
}

export function labelTable(view: ProjectView, withDetails?: boolean): Table {
  const { columns } = textTable(labelLines(view, withDetails));
  function* rows(): Generator<unknown[]> {
    for (const record of view.labels()) {
      const { probabilities } = record;
      const chanceOf = (name: string): number =>
        Object.hasOwn(probabilities, name) ? probabilities[name] : 0;
      yield columns.map((name) =>
        name.startsWith('p_') ? chanceOf(name.slice(2)) : record[name as keyof typeof record],
      );
    }
  }
  return { columns, rows: rows() };
}

export function softLabelTable(view: ProjectView): Table {
  function* rows(): Generator<unknown[]> {
    for (const { task, probabilities } of view.labels()) {
      for (const [label, weight] of Object.entries(probabilities))
        if (weight > 0) yield [task, label, weight];
    }
  }
  return { columns: ['task', 'label', 'weight'], rows: rows() };
}

export function workerTable(view: ProjectView): Table {
  const { columns } = textTable(workerLines(view));
  function* rows(): Generator<unknown[]> {
    for (const report of view.workers()) {
      const swaps = report.swaps.map(({ truth, answer }) => `${truth}>${answer}`);
      yield columns.map((name) => (name === 'swaps' ? swaps : report[name as keyof typeof report]));
    }
  }
  return { columns, rows: rows() };
}

export function toCheckTable(view: ProjectView, limit: number): Table {
  return { columns: TO_CHECK_COLUMNS, rows: toCheckRows(view, limit) };
}

/** Lines of CSV, each one row, as their cells. */
export function textTable(table: Iterable<string>): Table {
  const lines = (function* () {
    yield* table;
  })();
  const cellsOf = (line: string): string[] =>
    Papa.parse<string[]>(line, { delimiter: ',', newline: '\n' }).data[0];
  const columns = cellsOf(lines.next().value as string);
  function* rows(): Generator<string[]> {
    for (const line of lines) yield line.includes('"') ? cellsOf(line) : line.slice(0, -1).split(',');
  }
  return { columns, rows: rows() };
}

export function* csvLines({ columns, rows }: Table): Generator<string> {
  yield csvRow(columns);
  for (const row of rows) yield csvRow(row.map((cell) => (cell as string | undefined) ?? ''));
}

/** One table of several questions' tables, with the question first. A class that a question lacks has an empty cell. */
export function joinedTable(tables: [question: string, table: Table][]): Table {
  const columns = [...new Set(tables.flatMap(([, table]) => table.columns))];
  function* rows(): Generator<unknown[]> {
    for (const [question, table] of tables) {
      const places = columns.map((name) => table.columns.indexOf(name));
      for (const row of table.rows) yield [question, ...places.map((at) => row[at])];
    }
  }
  return { columns: ['question', ...columns], rows: rows() };
}
