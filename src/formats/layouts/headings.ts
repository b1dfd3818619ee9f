// What stands around a table's data: titles, one or two rows of names, units, and the marks of Markdown.
import { shareOf } from '../doubts/evidence.js';
import { isKnownHeader } from './choose.js';
import type { Reading } from './reading.js';
import { doubtHeader, positionalNames, titleRows } from './tables/headerless.js';

/** How far down a header may stand, below titles and notes. */
export const HEADER_SEARCH_ROWS = 50;

const UNIT_OR_RULE = /^(\(.*\)|\[[^\]'"]*\]|:?-+:?)$/;

export interface Headings {
  names: string[];
  /** The first and the last of their rows. With no header, the last is the one above the data, and there is no first. */
  first?: number;
  last: number;
  /** A row of units, or a rule, right under them. */
  under?: number;
}

export function isBlank(cells: string[]): boolean {
  for (const cell of cells) if (cell.trim() !== '') return false;
  return true;
}

/** The line before or after a block of code, as a chatbot writes a table. */
export function isFence(cells: string[]): boolean {
  return cells[0]?.[0] === '`' && /^```\w*\s*$/.test(cells[0]) && isBlank(cells.slice(1));
}

export function knownHeaderAt(rows: string[][], reading: Reading): number {
  return rows.slice(0, HEADER_SEARCH_ROWS).findIndex((cells) => isKnownHeader(cells, reading));
}

/** The headings among a table's first rows, which start on `lines`. Throws if there may be none. */
export function findHeadings(rows: string[][], lines: number[], reading: Reading): Headings {
  const known = knownHeaderAt(rows, reading);
  const filled = rows.filter((cells) => !isBlank(cells));
  const isVotes = reading.role === 'votes';
  // --no-header is about the votes, so a file of known answers may still have one.
  if (reading.options.header === false && (isVotes || known < 0)) {
    const titles = isVotes ? titleRows(filled, reading) : 0;
    // A row of empty cells at the top of a matrix is a task.
    const last = titles > 0 ? rows.indexOf(filled[titles]) - 1 : -1;
    return { names: positionalNames(filled.slice(titles), reading), last };
  }
  const at = known >= 0 ? known : fullestAt(rows);
  const plain = { names: rows[at], first: at, last: at };
  const found = afterRowNames(rows, at) ?? twoRows(rows, at - 1) ?? twoRows(rows, at) ?? plain;
  const isPlain =
    found === plain || (known >= 0 && found.last !== at && found.names.length === rows[at].length);
  if (isPlain && known < 0 && isVotes) doubtHeader(filled, filled.indexOf(rows[at]), lines[at], reading);
  const headings = isPlain ? plain : found;
  return { ...headings, under: isUnits(rows, headings.last + 1) ? headings.last + 1 : undefined };
}

const filledIn = (cells: string[]): string[] => cells.map((cell) => cell.trim()).filter(Boolean);

/** Failing known names, the header is the first row that is about as full as any. Its corner may be empty. */
function fullestAt(rows: string[][]): number {
  const top = rows.slice(0, HEADER_SEARCH_ROWS);
  const counts = top.map((cells) => filledIn(cells).length);
  const most = Math.max(...counts);
  const lacksCorner = (at: number): boolean => top[at][0].trim() === '' || hasRowNames(top, at);
  // A wide sheet often has a few columns that nobody named.
  const lacksFew = (at: number): boolean => counts[at] >= Math.max(8, 0.8 * most) && !comesBack(top, at);
  return counts.findIndex(
    (count, at) => count === most || (count === most - 1 && count > 1 && lacksCorner(at)) || lacksFew(at),
  );
}

/** R writes a name before each row, and nothing above those names. */
function hasRowNames(rows: string[][], at: number): boolean {
  const below = rows.slice(at + 1).filter((cells) => !isBlank(cells));
  return (
    below.length > 1 &&
    below.every((cells) => cells.length === rows[at].length + 1) &&
    below.some((cells) => cells[rows[at].length].trim() !== '') &&
    new Set(below.map(([name]) => name)).size === below.length &&
    !comesBack(rows, at)
  );
}

function afterRowNames(rows: string[][], at: number): Headings | undefined {
  const isOneVoteARow = rows[at].some((name) => /^\s*task\s*$/i.test(name));
  const areNumbers = rows.slice(at + 1).every((cells) => /^\d*$/.test(cells[0] ?? ''));
  return hasRowNames(rows, at) && (areNumbers || !isOneVoteARow)
    ? { names: ['', ...rows[at]], first: at, last: at }
    : undefined;
}

/** Names in two rows, of which `last` is the lower. A merged cell of the upper is saved in only its first column. */
function twoRows(rows: string[][], last: number): Headings | undefined {
  if (last < 1 || comesBack(rows, last)) return undefined;
  const [upper, lower] = [rows[last - 1], rows[last]].map((cells) => cells.map((cell) => cell.trim()));
  if (upper.length !== lower.length || filledIn(upper).length < 2 || filledIn(lower).length < 2)
    return undefined;
  const isRepeated = (name: string): boolean => lower.indexOf(name) !== lower.lastIndexOf(name);
  let above = '';
  const names = lower.map((name, column) => {
    above = upper[column] || above;
    return name === '' ? upper[column] : isRepeated(name) ? `${above} ${name}`.trim() : name;
  });
  const isFuller = names.some((name, column) => name !== lower[column]);
  const named = filledIn(names);
  const isWhole =
    new Set(named).size === named.length && named.length >= filledIn(rows[last + 1] ?? []).length - 1;
  // Under a title, a header may only have an empty corner.
  const isCornerOnly = names.every((name, column) => column === 0 || name === lower[column]);
  return isFuller && isWhole && !isCornerOnly ? { names, first: last - 1, last } : undefined;
}

function isUnits(rows: string[][], at: number): boolean {
  const cells = filledIn(rows[at] ?? []);
  return (
    cells.length > 1 &&
    rows.length > at + 2 &&
    cells.every((cell) => UNIT_OR_RULE.test(cell)) &&
    !comesBack(rows, at)
  );
}

/** Whether many of a row's cells stand lower in the table too, as answers do and names do not. */
function comesBack(rows: string[][], at: number): boolean {
  const below = new Set(rows.slice(at + 1).flatMap(filledIn));
  return shareOf(filledIn(rows[at]), (cell) => below.has(cell)) > 1 / 3;
}
