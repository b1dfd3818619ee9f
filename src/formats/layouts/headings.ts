// What stands around a table's data: titles, one or two rows of names, units, and the marks of Markdown.
import { shareOf } from '../counting.js';
import { isKnownHeader } from './choose.js';
import { hasUsualName } from './column-names.js';
import { isId } from './hints.js';
import type { Reading } from '../reading/reading.js';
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
  const joined =
    (known < 0 && comesBack(rows, at) ? twoRows(rows, at - 1) : undefined) ??
    twoRows(rows, at) ??
    (hasRepeats(rows[at]) && hasRepeats(rows[at + 1] ?? []) ? twoRows(rows, at + 1) : undefined);
  const isShifted = hasRowNames(rows, at, known >= 0);
  if (!joined && !isShifted && known < 0 && isVotes)
    doubtHeader(filled, filled.indexOf(rows[at]), lines[at], reading);
  const headings = joined ?? { names: isShifted ? ['', ...rows[at]] : rows[at], first: at, last: at };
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

/** R writes a name before each row, and nothing above those names. The other way to be one short is to lack a last name. */
function hasRowNames(rows: string[][], at: number, isOneVoteARow = false): boolean {
  const below = rows.slice(at + 1).filter((cells) => !isBlank(cells));
  const width = rows[at].length + 1;
  if (below.length < 2 || below.some((cells) => cells.length !== width || cells[width - 1].trim() === ''))
    return false;
  const isKey = (column: number): boolean => !hasRepeats(below.map((cells) => cells[column]));
  const startsWithTask = hasUsualName(rows[at][0], 'task') || isId(rows[at][0]);
  const areNumbered = below.every(([name], row) => Number(name) === row + 1);
  return (
    isKey(0) &&
    !comesBack(rows, at) &&
    (isOneVoteARow ? areNumbered : !startsWithTask || (areNumbered && isKey(1)))
  );
}

/** Names in two rows, of which `last` is the lower. A merged cell of the upper is saved in only its first column. */
function twoRows(rows: string[][], last: number): Headings | undefined {
  if (last < 1 || rows.length < last + 3 || comesBack(rows, last)) return undefined;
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

function hasRepeats(cells: string[]): boolean {
  return new Set(filledIn(cells)).size < filledIn(cells).length;
}

/** Whether some of a row's cells stand lower in the table too, as answers do and names do not. */
function comesBack(rows: string[][], at: number): boolean {
  const below = new Set(rows.slice(at + 1).flatMap(filledIn));
  return shareOf(filledIn(rows[at]), (cell) => below.has(cell)) > 0.2;
}
