// Columns that answer one question share their values. These functions find them among a table's others.
import { groupedBy, shareOf } from '../../counting.js';
import { MISSING_VALUE } from '../../files/labels-seen.js';
import { withoutPointZero } from '../cells.js';
import type { Header } from '../header.js';
import { isContent, isId, isItem, isNumber, isRater, isSentence, isTimeValue } from '../hints.js';

/** Stands for a value that all columns of amounts have in common. */
const ANY_AMOUNT = '\0';
const FEWEST_COMPARED = 20;
const ANSWERS = new WeakMap<string[], string[]>();

/** A column's cells as answers, to compare with another's. One that is missing is empty. */
export function answersOf(header: Header, column: number): string[] {
  const cells = header.cellsOf(column);
  const answers =
    ANSWERS.get(cells) ??
    cells.map((cell) => (MISSING_VALUE.test(cell) ? '' : withoutPointZero(cell).toLowerCase()));
  ANSWERS.set(cells, answers);
  return answers;
}

/** Of `columns`, those that share values with another, and the `odd` ones that are neither so nor text or ids. */
export function sharingColumns(header: Header, columns: number[]): { sharing: number[]; odd: number[] } {
  if (header.wantsParts) return sharingParts(header, columns);
  const answers = columns
    .map((column) => ({ column, cells: answersOf(header, column).filter(Boolean) }))
    .map(({ column, cells }) => ({ column, cells, values: new Set(cells) }))
    .filter(({ column, cells, values }) => !describesRow(header.names[column], cells, values.size));
  const holders = new Map<string, number>();
  for (const { values } of answers)
    for (const value of values) holders.set(value, (holders.get(value) ?? 0) + 1);
  const found = { sharing: [] as number[], odd: [] as number[] };
  for (const { column, cells, values } of answers) {
    const isAmount = (header.wantsNumbers || isRater(header.names[column])) && cells.every(isNumber);
    const shared = isAmount ? cells.length : cells.filter((cell) => holders.get(cell)! > 1).length;
    const isProse = shared === 0 && cells.length > 2 && values.size > 0.8 * cells.length;
    if (!isProse) found[shared * 3 >= cells.length ? 'sharing' : 'odd'].push(column);
  }
  return found;
}

/** Lists, texts and regions are alike in their words and brackets. What a task showed is known only by its name. */
function sharingParts(header: Header, columns: number[]): { sharing: number[]; odd: number[] } {
  const answers = header
    .where((name) => isRater(name) || isItem(name) || !(isId(name) || isContent(name)), columns)
    .filter((column) => shareOf(header.sampled(column), isTimeValue) <= 0.9)
    .map((column) => ({
      column,
      parts: answersOf(header, column)
        .filter(Boolean)
        .map((cell) => header.partsIn(cell)),
    }));
  const holders = new Map<string, number>();
  for (const { parts } of answers)
    for (const part of new Set(parts.flat())) holders.set(part, (holders.get(part) ?? 0) + 1);
  const shares = (parts: string[][]): boolean =>
    parts.filter((cell) => cell.some((part) => holders.get(part)! > 1)).length * 3 >= parts.length;
  const [sharing, odd] = [true, false].map((wanted) =>
    answers.filter(({ parts }) => shares(parts) === wanted).map(({ column }) => column),
  );
  return { sharing, odd };
}

/** Two texts or ids of a row may well share values, and are still no answers. */
function describesRow(name: string, cells: string[], values: number): boolean {
  if (values > 2 && shareOf(cells, isTimeValue) > 0.9) return true;
  const isVaried = cells.length > 1 && values > 0.5 * cells.length;
  return isVaried && (isId(name) || ((isContent(name) || values > 12) && shareOf(cells, isSentence) > 0.5));
}

/** The columns in groups that have no value in common. One that has a single value, as a rule may, joins the first. */
export function valueGroups(header: Header, columns: number[]): number[][] {
  let groups: { columns: number[]; values: Set<string> }[] = [];
  const loose: number[] = [];
  for (const column of columns) {
    const answers = answersOf(header, column).filter(Boolean);
    const values = new Set(header.wantsParts ? answers.flatMap((cell) => header.partsIn(cell)) : answers);
    if ((header.wantsNumbers || values.size > 20) && values.size > 0 && [...values].every(isNumber))
      values.add(ANY_AMOUNT);
    const touching = groups.filter((group) => [...values].some((value) => group.values.has(value)));
    const [group = { columns: [], values: new Set<string>() }, ...merged] = touching;
    for (const other of [...merged, { columns: [column], values }]) {
      group.columns.push(...other.columns);
      for (const value of other.values) group.values.add(value);
    }
    groups = [...groups.filter((other) => !touching.includes(other)), group];
  }
  for (const group of groups) if (group.values.size < 2) loose.push(...group.columns);
  const varied = groups.filter(({ values }) => values.size > 1).map((group) => group.columns);
  varied.sort((first, second) => second.length - first.length);
  return [[...(varied[0] ?? []), ...loose], ...varied.slice(1)].map((group) =>
    group.toSorted((first, second) => first - second),
  );
}

/** How often two columns hold the same answer, in the rows where both have one. */
export function agreement(header: Header, first: number, second: number): number {
  const others = answersOf(header, second);
  const both = answersOf(header, first).flatMap((answer, row) =>
    answer && others[row] ? [answer === others[row]] : [],
  );
  return shareOf(both, Boolean);
}

/** Cohen's kappa of two columns, in the rows where both have an answer. NaN if those are few. */
export function kappa(header: Header, first: number, second: number): number {
  const [own, others] = [first, second].map((column) => answersOf(header, column));
  const rows = own.flatMap((answer, row) => (answer && others[row] ? [row] : []));
  const counts = new Map<string, number>();
  for (const row of rows) counts.set(own[row], (counts.get(own[row]) ?? 0) + 1);
  const chance = rows.reduce((sum, row) => sum + (counts.get(others[row]) ?? 0), 0) / rows.length ** 2;
  return rows.length < FEWEST_COMPARED ? NaN : (agreement(header, first, second) - chance) / (1 - chance);
}

/** How often two answers of one list are the same, over all the lists. */
export function likenessWithin(lists: string[][]): number {
  const pairsOf = ({ length }: unknown[]): number => length * (length - 1);
  const filled = lists.map((list) => list.filter(Boolean));
  const total = (some: unknown[][]): number => some.reduce((sum, list) => sum + pairsOf(list), 0);
  return total(filled.flatMap((list) => groupedBy(list, String))) / total(filled);
}

/** Whether the columns count the votes for each class.  */
export function areCounts(header: Header, columns: number[]): boolean {
  const numbersOf = (column: number): number[] => header.cellsOf(column).map(Number);
  const table = columns.map(numbersOf);
  const isFull = columns.every((column) => header.sampled(column).length === header.sample?.length);
  if (columns.length < 2 || !isFull || !table.every((numbers) => numbers.every((number) => number >= 0)))
    return false;
  if (columns.every((column) => /(^|[\W_])(n|num|counts?|votes)([\W_]|$)/i.test(header.names[column])))
    return true;
  if (header.wantsNumbers || header.where(isRater, columns).length > 1) return false;
  const sums = sumsOf(table);
  const isTotal = (column: number): boolean =>
    !columns.includes(column) &&
    /count|total|^n(um)?([\W_]|$)/i.test(header.names[column]) &&
    numbersOf(column).every((number, row) => number === sums[row]);
  const numbers = table.flat();
  const mayHaveTotal =
    sums.length >= 4 &&
    numbers.some((number) => number > 1) &&
    shareOf(numbers, (number) => number === 0) >= 0.15;
  return (mayHaveTotal && header.columns.some(isTotal)) || takeFromOneAnother(table);
}

/** Raters rise and fall together. The counts of the classes add up to about the same in every row. */
export function takeFromOneAnother(table: number[][]): boolean {
  const sums = sumsOf(table);
  const numbers = table.flat();
  const spread = table.reduce((sum, column) => sum + variance(column), 0);
  const isBinary = numbers.every((number) => number === 0 || number === 1);
  const hasZeros = shareOf(numbers, (number) => number === 0) >= 0.15;
  if (spread === 0 || sums.length < (isBinary ? 6 : 4)) return false;
  return variance(sums) <= (isBinary || !hasZeros || sums.length < 10 ? 0.01 : 0.3) * spread;
}

export function whyNotVotes(names: string): string {
  return `${names} look like counts or shares of each class, which do not say who voted`;
}

function sumsOf(table: number[][]): number[] {
  return table[0].map((_, row) => table.reduce((sum, column) => sum + column[row], 0));
}

function variance(numbers: number[]): number {
  const mean = numbers.reduce((sum, number) => sum + number, 0) / numbers.length;
  return numbers.reduce((sum, number) => sum + (number - mean) ** 2, 0) / numbers.length;
}
