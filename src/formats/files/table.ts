import { chooseLayout, needsSample } from '../layouts/choose.js';
import { Header } from '../layouts/header.js';
import { findHeadings, HEADER_SEARCH_ROWS, isBlank, isFence, knownHeaderAt } from '../layouts/headings.js';
import type { Reading } from '../reading/reading.js';
import { CleanRows } from './text/clean-rows.js';
import type { Rows } from './text/csv-rows.js';
import { peek } from './peek.js';

/** The rows that a layout may look at before it decides which columns hold answers. */
export const SAMPLE_ROWS = 2000;

/** Finds a table's header and layout, and feeds its rows to `reading`. It yields after each batch. */
export async function* readTable(batches: AsyncGenerator<Rows>, reading: Reading): AsyncGenerator<void> {
  const { head, all } = await peek(batches, (seen) => {
    const rows = seen.flatMap((batch) => batch.rows);
    const known = rows[knownHeaderAt(rows, reading)] as string[] | undefined;
    if (rows.length > SAMPLE_ROWS || known === undefined) return rows.length > SAMPLE_ROWS;
    // A table of tasks may be thousands of columns wide.
    if (reading.role === 'tasks') return reading.isLive || rows.length > HEADER_SEARCH_ROWS;
    return !needsSample(known, reading);
  });
  const rows = head.flatMap((batch) => batch.rows).map((cells) => (isFence(cells) ? [''] : cells));
  if (rows.every(isBlank)) {
    reading.report.warn('the file is empty');
    return;
  }
  const lines = head.flatMap((batch) => batch.lines);
  const start = rows.findIndex((cells) => !isBlank(cells));
  const { names, first, last, under } = findHeadings(rows.slice(0, start + SAMPLE_ROWS), lines, reading);
  const above = under ?? last;
  const [lastLine, aboveLine] = [last, above].map((at) => lines[at] ?? 0);
  const firstLine = first === undefined ? Infinity : lines[first];
  const sample = rows.slice(above + 1, above + 1 + SAMPLE_ROWS).filter((cells) => !isBlank(cells));
  reading.line = lastLine || 1;
  const readRow = chooseLayout(new Header(names, reading, sample), reading);
  // A header of numbers may well be a row of answers too.
  const mayRepeat = !names.every((name) => /^\d*$/.test(name));
  const read = (cells: string[], line: number): void => {
    reading.line = line;
    if (isFence(cells)) return;
    const isEmpty = isBlank(cells);
    // In a matrix, a row of empty cells is a task that nobody has answered.
    if (line > aboveLine && (!isEmpty || cells.length > 1)) reading.row++;
    if ((line >= firstLine && line <= lastLine) || isEmpty) return;
    if (line <= lastLine) reading.skip(first === undefined ? 'above the table' : 'above the header');
    else if (line === aboveLine) reading.skip('units or a rule under the header');
    else if (mayRepeat && cells[1] === names[1] && isRepeatOf(names, cells)) {
      reading.row--;
      reading.skip('the header again');
    } else if (cells.length > names.length && !isBlank(cells.slice(names.length))) {
      reading.fault('more cells than the header has; a cell that holds the separator needs quotes');
    } else readRow(cells);
  };
  const clean = readRow.plain && new CleanRows(readRow.plain, { line: aboveLine, names }, reading, read);
  for await (const batch of all) {
    if (clean && batch.plain) {
      clean.read(batch.plain);
    } else {
      const { rows, lines } = batch;
      for (let index = 0; index < rows.length; index++) read(rows[index], lines[index]);
    }
    yield;
  }
}

/** Files that were joined end to end repeat their header. */
function isRepeatOf(names: string[], cells: string[]): boolean {
  return names.every((name, column) => name.trim() === cells[column]?.trim());
}
