import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import parseWorkbook from 'read-excel-file/node';
import { InputError } from '../../../messages/errors.js';
import { listed, quote } from '../../../messages/wording.js';
import { groupedBy } from '../../counting.js';
import { exactNumber } from '../../json.js';
import { isKnownHeader } from '../../layouts/choose.js';
import { Header } from '../../layouts/header.js';
import { HEADER_SEARCH_ROWS } from '../../layouts/headings.js';
import { isRater } from '../../layouts/hints.js';
import type { Reading } from '../../reading/reading.js';
import type { Rows } from '../text/csv-rows.js';
import { readTable } from '../table.js';
import { checkUnpackedSize } from './unpacked-size.js';

const BATCH_ROWS = 5000;

interface Sheet {
  name: string;
  rows: string[][];
}

/** Reads an .xlsx file. A zip file has its index at its end, so it is read whole. */
export function readWorkbook(blocks: AsyncIterable<Buffer>, reading: Reading): AsyncGenerator<void> {
  return readTable(workbookRows(blocks, reading), reading);
}

async function sheetsOf(blocks: AsyncIterable<Buffer>, { report }: Reading): Promise<Sheet[]> {
  const bytes = await buffer(Readable.from(blocks));
  try {
    checkUnpackedSize(bytes, report);
    const workbook = await parseWorkbook(bytes, { parseNumber: exactNumber });
    return workbook.map(({ sheet, data }) => ({ name: sheet, rows: data.map((row) => row.map(cellText)) }));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw report.error(
      `this zip file is not a readable .xlsx workbook (${(error as Error).message}); unzip it or save it as CSV`,
    );
  }
}

async function* workbookRows(blocks: AsyncIterable<Buffer>, reading: Reading): AsyncGenerator<Rows> {
  const { report, file } = reading;
  const all = (file.source.parsed ??= await sheetsOf(blocks, reading)) as Sheet[];
  const sheets = withWorkersJoined(all, reading);
  const { name, rows } = chooseSheet(sheets, reading);
  report.unit = 'row';
  const others = sheets.filter((sheet) => sheet.name !== name && sheet.rows.length > 0);
  if (others.length > 0 && reading.options.sheet === undefined) {
    report.warn(`read the sheet ${quote(name)} and not ${namesOf(others)}; --sheet names another`);
  }
  for (let first = 0; first < rows.length; first += BATCH_ROWS) {
    const batch = rows.slice(first, first + BATCH_ROWS);
    yield { rows: batch, lines: batch.map((_, index) => first + index + 1) };
  }
}

/** Sheets that have the same columns, an answer and no worker, are each one worker's. They become one table. */
function withWorkersJoined(sheets: Sheet[], reading: Reading): Sheet[] {
  if (reading.options.sheet !== undefined || reading.role !== 'votes') return sheets;
  const tables = sheets.filter(({ rows }) => rows.length > 1);
  const [alike = []] = groupedBy(tables, ({ rows }) => rows[0].join('\0')).sort(
    (first, second) => second.length - first.length,
  );
  const [names = []] = alike[0]?.rows ?? [];
  const header = new Header(names, reading);
  const isOwn =
    header.candidates('worker').length === 0 &&
    header.candidates('label').length > 0 &&
    header.where(isRater).length < 2;
  if (alike.length < 2 || !isOwn || tables.some(({ rows }) => isKnownHeader(rows[0], reading))) return sheets;
  const name = alike.map((sheet) => sheet.name).join(', ');
  reading.report.warn(
    `each of the sheets ${namesOf(alike)} was read as a worker, and their rows are numbered as one table`,
  );
  const rows = alike.flatMap((sheet) =>
    sheet.rows.slice(1).map((cells) => [cells.some(Boolean) ? sheet.name : '', ...cells]),
  );
  return [{ name, rows: [['worker', ...names], ...rows] }];
}

function chooseSheet(sheets: Sheet[], reading: Reading): Sheet {
  const { options, report, role } = reading;
  const named = sheets.find(({ name }) => name.toLowerCase() === options.sheet?.toLowerCase());
  // --sheet is about the votes, so a workbook of known answers may do without that sheet.
  if (options.sheet !== undefined && role === 'votes') {
    if (named) return named;
    throw report.error(`there is no sheet ${quote(options.sheet)}; --sheet takes one of ${namesOf(sheets)}`);
  }
  const having = (test: (cells: string[]) => boolean): Sheet[] =>
    sheets.filter(({ rows }) => rows.slice(0, HEADER_SEARCH_ROWS).some(test));
  const known = having((cells) => isKnownHeader(cells, reading));
  const tables = known.length > 0 ? known : having((cells) => cells.filter(Boolean).length > 2);
  if (tables.length <= 1) return tables[0] ?? sheets[0];
  const chosen = tables.find(
    ({ name }) => role !== 'votes' && name.toLowerCase().startsWith(role.slice(0, 4)),
  );
  const sheet = chosen ?? named;
  if (sheet) return sheet;
  const problem = `several sheets hold tables: ${namesOf(tables)}`;
  if (role !== 'votes') throw report.error(`${problem}; choose one with --sheet`);
  throw report.doubt(
    problem,
    tables.map(({ name }) => ({ options: { sheet: name }, meaning: '' })),
  );
}

function namesOf(sheets: Sheet[]): string {
  return listed(sheets.map(({ name }) => quote(name)));
}

/** As a spreadsheet would save the cell in a CSV file. */
function cellText(cell: unknown): string {
  if (cell instanceof Date) return cell.toJSON()?.replace('T00:00:00.000Z', '') ?? '';
  if (typeof cell === 'boolean') return cell ? 'TRUE' : 'FALSE';
  if (typeof cell === 'number') return String(cell);
  return typeof cell === 'string' ? cell.replace(/\r\n?/g, '\n').normalize() : '';
}
