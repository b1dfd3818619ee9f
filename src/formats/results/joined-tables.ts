// The tables of several projects as one.
import Papa from 'papaparse';
import { quoted } from '../csv.js';
import type { Cell } from './cells.js';
import type { Table } from './tables.js';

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

/** For the cells of `textTable`, which are already safe in a spreadsheet. */
export function* csvLines({ columns, rows }: Table): Generator<string> {
  const lineOf = (row: Cell[]): string => `${row.map((cell) => quoted(String(cell ?? ''))).join(',')}\n`;
  yield lineOf(columns);
  for (const row of rows) yield lineOf(row);
}

/** One table of several questions' tables, with the question first. A class that a question lacks has an empty cell. */
export function joinedTable(tables: [question: string, table: Table][]): Table {
  const columns = [...new Set(tables.flatMap(([, table]) => table.columns))];
  function* rows(): Generator<Cell[]> {
    for (const [question, table] of tables) {
      const places = columns.map((name) => table.columns.indexOf(name));
      for (const row of table.rows) yield [question, ...places.map((at) => row[at])];
    }
  }
  return { columns: ['question', ...columns], rows: rows() };
}
