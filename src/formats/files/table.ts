import { chooseLayout, isKnownHeader, needsSample } from '../layouts/choose.js';
import { Header } from '../layouts/header.js';
import type { Reading } from '../layouts/reading.js';
import { CleanRows } from './clean-rows.js';
import type { Rows } from './csv-rows.js';
import { peek } from './peek.js';

/** How far down a header may stand, below titles and notes. */
export const HEADER_SEARCH_ROWS = 50;

/** The rows that a layout may look at before it decides which columns hold answers. */
const SAMPLE_ROWS = 2000;

const POSITIONS = {
  votes: ['task', 'worker', 'label'],
  gold: ['task', 'label'],
  audits: ['task', 'label'],
  predictions: ['task', 'model', 'label'],
};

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
  const hasHeader = reading.options.header ?? true;
  const at = hasHeader ? headerAt(rows, reading) : -1;
  const headerLine = hasHeader ? head.flatMap((batch) => batch.lines)[at] : 0;
  const names = hasHeader ? rows[at] : positionalNames(rows, reading);
  const sample = rows.slice(at + 1, at + 1 + SAMPLE_ROWS).filter((cells) => !isBlank(cells));
  reading.line = headerLine || 1;
  const readRow = chooseLayout(new Header(names, reading, sample), reading);
  const read = (cells: string[], line: number): void => {
    reading.line = line;
    if (line === headerLine || isBlank(cells)) return;
    if (line < headerLine) reading.skip('above the header');
    else if (cells[1] === names[1] && isRepeatOf(names, cells)) reading.skip('the header again');
    else if (cells.length > names.length && !isBlank(cells.slice(names.length))) {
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

function positionalNames(rows: string[][], { role, options }: Reading): string[] {
  const width = rows.find((cells) => !isBlank(cells))?.length ?? 0;
  const usual = options.wide && role === 'votes' ? ['task'] : POSITIONS[role];
  return Array.from({ length: width }, (_, column) => usual[column] ?? `column ${column + 1}`);
}
