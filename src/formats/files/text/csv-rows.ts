import type Papa from 'papaparse';
import { LIMITS } from '../../../messages/limits.js';
import type { FileReport } from '../file-report.js';
import { composed, countLines } from './text.js';

/** Rows, and the line on which each starts. */
export interface Rows<Row = string[]> {
  rows: Row[];
  lines: number[];
  /** The same rows as text, if they have no quotations. Then `rows` and `lines` are made only when they are read. */
  plain?: PlainText;
}

/** Whole lines of valid Unicode, each a row. */
export interface PlainText {
  text: string;
  separator: string;
  firstLine: number;
  /** A reader that has been through the lines sets this, to spare counting them. */
  nextLine?: number;
}

interface Parsed extends Rows {
  /** The text of a row whose quotation is still open, and its line. */
  rest: string;
  nextLine: number;
  badQuoteLine?: number;
}

export interface Dialect {
  separator: string;
  /** False if quotation marks are ordinary text. */
  quotes: boolean;
}

const QUOTES_HINT = 'if quotation marks are ordinary text in this file, pass --no-quotes';

/** The rows of delimited text. They keep their own widths, and their padding. */
export async function* csvRows(
  pieces: AsyncIterable<string>,
  dialect: Dialect,
  report: FileReport,
): AsyncGenerator<Rows> {
  let line = 1;
  let open = '';
  for await (const block of wholeLines(pieces, report, LIMITS.messageBytes)) {
    // An open quotation is parsed again only when it may have closed.
    if (open === '' || block.includes('"')) {
      const parsed = await parseRows(open + composed(block), dialect, line);
      if (parsed.badQuoteLine) {
        throw report.error(
          `a quoted cell goes on after its closing quote; ${QUOTES_HINT}`,
          parsed.badQuoteLine,
        );
      }
      yield parsed;
      ({ rest: open, nextLine: line } = parsed);
    } else {
      open += composed(block);
    }
    if (open.length > LIMITS.messageBytes) break;
  }
  if (open !== '') throw report.error(`a quoted cell is never closed; ${QUOTES_HINT}`, line);
}

/** Regroups text so that each block ends with a line ending. */
export async function* wholeLines(
  pieces: AsyncIterable<string>,
  report: FileReport,
  longestLine: number,
): AsyncGenerator<string> {
  let rest = '';
  for await (const piece of pieces) {
    const end = piece.lastIndexOf('\n') + 1;
    if (end > 0) yield rest + piece.slice(0, end);
    rest = end > 0 ? piece.slice(end) : rest + piece;
    if (rest.length > longestLine) throw report.error(`a line is longer than ${longestLine} characters`);
  }
  if (rest !== '') yield `${rest}\n`;
}

/** `text` ends with a line ending. */
export async function parseRows(
  text: string,
  { separator, quotes }: Dialect,
  firstLine: number,
): Promise<Parsed> {
  if (!quotes || !text.includes('"')) return new PlainRows({ text, separator, firstLine });
  const { Parser } = (await import('papaparse')).default;
  const tight = separator !== ' ' && text.includes(' "') ? unpadQuotes(text, separator) : text;
  const parser = new Parser({ delimiter: separator, newline: '\n' });
  const { data: rows, errors, meta } = parser.parse(tight, 0, true) as Papa.ParseResult<string[]>;
  let nextLine = firstLine;
  const lines = rows.map((cells) => {
    const line = nextLine++;
    for (const cell of cells) nextLine += countLines(cell);
    return line;
  });
  const badQuoteLine = errors.length > 0 ? (lines[errors[0].row ?? 0] ?? nextLine) : undefined;
  return { rows, lines, rest: tight.slice(meta.cursor), nextLine, badQuoteLine };
}

/** Papa Parse sees a quotation only at the very start of a cell, and people type a space after a comma. */
function unpadQuotes(text: string, separator: string): string {
  const mark = `\\u${separator.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(new RegExp(`(^|[\\n${mark}]) *((?:"[^"]*(?:"|$))+)`, 'g'), '$1$2');
}

/** A class, since V8 keeps what a literal's getters refer to until a full collection. */
class PlainRows implements Parsed {
  readonly rest = '';
  readonly plain: PlainText | undefined;
  readonly #text: PlainText;
  #split: Rows | undefined;

  constructor(text: PlainText) {
    this.#text = text;
    this.plain = text.text.isWellFormed() ? text : undefined;
  }

  get rows(): string[][] {
    return (this.#split ??= splitRows(this.#text)).rows;
  }

  get lines(): number[] {
    return (this.#split ??= splitRows(this.#text)).lines;
  }

  get nextLine(): number {
    const { text, firstLine, nextLine } = this.#text;
    return nextLine ?? firstLine + (this.#split?.rows.length ?? countLines(text));
  }
}

/** Text with no quotations needs no parser, and this takes a third of the time of one. */
function splitRows({ text, separator, firstLine }: PlainText): Rows {
  const rows: string[][] = [];
  const lines: number[] = [];
  let cut = text.indexOf(separator);
  let width = 0;
  for (let at = 0, end = text.indexOf('\n'); end >= 0; at = end + 1, end = text.indexOf('\n', at)) {
    const cells = new Array<string>(width);
    let column = 0;
    for (; cut >= 0 && cut < end; at = cut + 1, cut = text.indexOf(separator, at)) {
      cells[column++] = text.slice(at, cut);
    }
    cells[column++] = text.slice(at, end);
    if (column !== width) cells.length = width = column;
    lines.push(firstLine + rows.length);
    rows.push(cells);
  }
  return { rows, lines };
}
