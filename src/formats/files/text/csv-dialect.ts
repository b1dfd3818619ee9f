import { isKnownHeader } from '../../layouts/choose.js';
import type { Reading } from '../../reading/reading.js';
import { csvRows, parseRows } from './csv-rows.js';
import type { Rows } from './csv-rows.js';
import { peek } from '../peek.js';
import { HEADER_SEARCH_ROWS } from '../../layouts/headings.js';
import { countLines } from './text.js';

const SEPARATORS = [',', '\t', ';', '|'];
/** The first line by which a file tells Excel its separator. */
const SEPARATOR_LINE = /^"?sep=(.)"?[^\p{L}\n]*\n/iu;
const MOST_SNIFFED = 1 << 22;

/** The rows of delimited text, by the separator that the flags, the file or its header give. */
export async function sniffedRows(
  pieces: AsyncGenerator<string>,
  reading: Reading,
): Promise<AsyncGenerator<Rows>> {
  const { options, report } = reading;
  const quotes = options.quotes ?? true;
  const isLong = (text: string): boolean =>
    countLines(text) > HEADER_SEARCH_ROWS || text.length > MOST_SNIFFED;
  const { head, all } = await peek(pieces, (seen) => {
    const text = seen.join('');
    return isLong(text) || (text.includes('\n') && plainSeparator(text, reading) !== undefined);
  });
  const start = head.join('');
  if (start.slice(0, 200).split('\0').length > 4)
    throw report.error('this is not a table, JSON or a workbook');
  const declared = SEPARATOR_LINE.exec(start);
  const separator =
    options.separator ??
    declared?.[1] ??
    plainSeparator(start, reading) ??
    (await widestSeparator(start, reading));
  const rows = csvRows(all, { separator, quotes }, report);
  return declared ? withoutFirstRow(rows) : rows;
}

/** The separator under which one of the first lines is a header that we know. */
function plainSeparator(text: string, reading: Reading): string | undefined {
  const lines = text.split('\n', HEADER_SEARCH_ROWS).map((line) => line.replaceAll('"', ''));
  const given = reading.options.separator;
  // A line of one cell is tried only once.
  return (given ? [given] : SEPARATORS).find((separator, at) =>
    lines.some(
      (line) => (at === 0 || line.includes(separator)) && isKnownHeader(line.split(separator), reading),
    ),
  );
}

/** The separator under which most rows have one same width, and of those the one that gives most columns. */
async function widestSeparator(text: string, reading: Reading): Promise<string> {
  let best = { separator: SEPARATORS[0], rows: 0, width: 0 };
  for (const separator of SEPARATORS) {
    const { rows } = await parseRows(`${text}\n`, { separator, quotes: reading.options.quotes ?? true }, 1);
    const widths = new Map<number, number>();
    for (const { length } of rows.slice(0, HEADER_SEARCH_ROWS))
      widths.set(length, (widths.get(length) ?? 0) + 1);
    for (const [width, count] of widths) {
      const isBetter = count > best.rows || (count === best.rows && width > best.width);
      if (width > 1 && isBetter) best = { separator, rows: count, width };
    }
  }
  return best.rows === 0 && text.trim().includes(' ') ? ' ' : best.separator;
}

async function* withoutFirstRow(batches: AsyncIterable<Rows>): AsyncGenerator<Rows> {
  for await (const batch of batches) {
    const isFirst = (batch.plain?.firstLine ?? batch.lines[0]) === 1;
    yield isFirst ? { rows: batch.rows.slice(1), lines: batch.lines.slice(1) } : batch;
  }
}
