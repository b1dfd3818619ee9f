import { chooseLayout, isKnownHeader, needsSample } from '../layouts/choose.js';
import { Header } from '../layouts/header.js';
import type { Reading } from '../layouts/reading.js';
import { doubtHeader, positionalNames, titleRows } from '../layouts/tables/headerless.js';
import { CleanRows } from './text/clean-rows.js';
import type { Rows } from './text/csv-rows.js';
import { peek } from './peek.js';

/** How far down a header may stand, below titles and notes. */
export const HEADER_SEARCH_ROWS = 50;

/** The rows that a layout may look at before it decides which columns hold answers. */
export const SAMPLE_ROWS = 2000;

/** Finds a table's header and layout, and feeds its rows to `reading`. It yields after each batch. */
export async function* readTable(batches: AsyncGenerator<Rows>, reading: Reading): AsyncGenerator<void> {
  const { head, all } = await peek(batches, (seen) => {
    const rows = seen.flatMap((batch) => batch.rows);
    const known = rows[knownHeaderAt(rows, reading)] as string[] | undefined;
    return rows.length > SAMPLE_ROWS || (known !== undefined && !needsSample(known, reading));
  });
  const rows = head.flatMap((batch) => batch.rows);
  if (rows.every(isBlank)) {
    reading.report.warn('the file is empty');
    return;
  }
  // --no-header is about the votes, so a file of known answers may still have one.
  const isKnown = knownHeaderAt(rows, reading) >= 0;
  const hasHeader = (reading.options.header ?? true) || (reading.role !== 'votes' && isKnown);
  const lines = head.flatMap((batch) => batch.lines);
  const filled = rows.slice(0, SAMPLE_ROWS).filter((cells) => !isBlank(cells));
  const titles = hasHeader || reading.role !== 'votes' ? 0 : titleRows(filled, reading);
  // With no header, the row above the first of the data stands in for it.
  const at = hasHeader ? headerAt(rows, reading) : titles > 0 ? rows.indexOf(filled[titles]) - 1 : -1;
  const headerLine = lines[at] ?? 0;
  if (hasHeader && !isKnown && reading.role === 'votes')
    doubtHeader(filled, filled.indexOf(rows[at]), headerLine, reading);
  const names = hasHeader ? rows[at] : positionalNames(filled.slice(titles), reading);
  const sample = rows.slice(at + 1, at + 1 + SAMPLE_ROWS).filter((cells) => !isBlank(cells));
  reading.line = headerLine || 1;
  const readRow = chooseLayout(new Header(names, reading, sample), reading);
  // A header of numbers may well be a row of answers too.
  const mayRepeat = !names.every((name) => /^\d*$/.test(name));
  const read = (cells: string[], line: number): void => {
    reading.line = line;
    const isEmpty = isBlank(cells);
    // In a matrix, a row of empty cells is a task that nobody has answered.
    if (line > headerLine && (!isEmpty || cells.length > 1)) reading.row++;
    if ((hasHeader && line === headerLine) || isEmpty) return;
    if (line <= headerLine) reading.skip(hasHeader ? 'above the header' : 'above the table');
    else if (mayRepeat && cells[1] === names[1] && isRepeatOf(names, cells)) {
      reading.row--;
      reading.skip('the header again');
    } else if (cells.length > names.length && !isBlank(cells.slice(names.length))) {
      reading.fault('more cells than the header has; a cell that holds the separator needs quotes');
    } else readRow(cells);
  };
  const clean = readRow.places && new CleanRows(readRow.places, { line: headerLine, names }, reading, read);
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

function isBlank(cells: string[]): boolean {
  for (const cell of cells) if (cell.trim() !== '') return false;
  return true;
}

/** Files that were joined end to end repeat their header. */
function isRepeatOf(names: string[], cells: string[]): boolean {
  return names.every((name, column) => name.trim() === cells[column]?.trim());
}

function knownHeaderAt(rows: string[][], reading: Reading): number {
  return rows.slice(0, HEADER_SEARCH_ROWS).findIndex((cells) => isKnownHeader(cells, reading));
}

/** Failing known names, the header is the first row that is about as full as any. Its corner may be empty. */
function headerAt(rows: string[][], reading: Reading): number {
  const known = knownHeaderAt(rows, reading);
  if (known >= 0) return known;
  const top = rows.slice(0, HEADER_SEARCH_ROWS);
  const filled = top.map((cells) => cells.filter((cell) => cell.trim() !== '').length);
  const most = Math.max(...filled);
  return filled.findIndex(
    (count, at) => count === most || (count === most - 1 && count > 1 && top[at][0].trim() === ''),
  );
}
