// Columns may share their values and still not all be workers. How they agree shows more.
import { type Advice, asIs, flagsOf } from '../../doubts/doubt.js';
import { groupedBy, shareOf } from '../../counting.js';
import type { Header } from '../header.js';
import { isNumber, isRater, wordsOf } from '../hints.js';
import type { Reading } from '../../reading/reading.js';
import { agreement, answersOf, kappa, likenessWithin } from './sharing.js';
import { followsMajority } from './voters.js';

const MOST_COMPARED = 12;

export const ROWS_ARE_WORKERS: Advice = {
  options: { rowPerWorker: true },
  meaning: 'each row is a worker, and each column a task',
};

/** Throws or warns if `columns` may not be a worker each. */
export function doubtMatrix(header: Header, columns: number[], reading: Reading): void {
  if (header.wantsParts) return;
  const filled = columns.filter((column) => header.sampled(column).length > 0);
  if (!reading.options.asIs) {
    doubtDirection(header, filled, reading);
    doubtStrangers(header, filled, reading);
    doubtAgreement(header, filled, reading);
  }
  if (filled.length < 4 || filled.length > MOST_COMPARED) return;
  const isMajority = (column: number): boolean =>
    followsMajority(
      header,
      column,
      filled.filter((other) => other !== column),
      10,
    );
  const made = [filled[0], filled[filled.length - 1]].find(isMajority);
  if (made !== undefined) warn(header, made, 'always has the answer of most others', reading);
}

export function without(header: Header, columns: number[]): Advice {
  return {
    options: { ignoreColumn: columns.map((column) => header.names[column]) },
    meaning: columns.length > 1 ? 'they are no workers' : 'it is no worker',
  };
}

/** Answers to one task are more alike than those of one worker. */
function doubtDirection(header: Header, columns: number[], { report, line }: Reading): void {
  const rows = header.sample!.length;
  if (rows < 2 || columns.length < Math.max(10, 2 * rows) || header.where(isRater, columns).length > 1)
    return;
  const byColumn = columns.map((column) => answersOf(header, column));
  const byRow = byColumn[0].map((_, row) => byColumn.map((answers) => answers[row]));
  const pairs = byColumn.reduce((sum, answers) => sum + Math.max(0, answers.filter(Boolean).length - 1), 0);
  // About three standard errors of the difference, if chance alone made it.
  const least = Math.max(0.1, 1.5 / Math.sqrt(pairs));
  if (!(likenessWithin(byColumn) - likenessWithin(byRow) > least)) return;
  throw report.doubt(
    `its answers agree down each of its ${columns.length} columns more than along its ${rows} rows, as if each row were a worker`,
    [ROWS_ARE_WORKERS, asIs('each column is a worker')],
    { line },
  );
}

/** Beside `rater1`, `rater2` or `A`, `B`, `C`, a column of another name has to behave as those do. */
function doubtStrangers(header: Header, columns: number[], reading: Reading): void {
  const stemOf = (column: number): string =>
    wordsOf(header.names[column]).replace(/\d+|(?<!\p{L})\p{L}$/gu, '#');
  const [series] = groupedBy(columns, stemOf).sort((first, second) => second.length - first.length);
  const strangers = header
    .where((name) => !isRater(name) && !/expert|human/i.test(name), columns)
    .filter((column) => !series.includes(column));
  if (series.length < Math.max(2, strangers.length) || areRules(header, columns)) return;
  const some = series.slice(0, MOST_COMPARED);
  const best = (column: number): number =>
    Math.max(...some.flatMap((other) => (other === column ? [] : kappa(header, column, other) || 0)));
  const filledShare = (column: number): number => shareOf(answersOf(header, column), Boolean);
  const isFuller = (column: number): boolean =>
    header.sample!.length >= 20 &&
    filledShare(column) === 1 &&
    series.every((other) => filledShare(other) < 0.6);
  const isApart = (column: number): boolean =>
    !Number.isNaN(kappa(header, column, some[0])) &&
    best(column) < 0.2 &&
    best(some[0]) > best(column) + 0.25;
  const doubted = strangers.filter((column) => isFuller(column) || isApart(column));
  const named = `is not named as ${header.list(series.slice(0, 2))} are`;
  if (doubted.length > 0) {
    const how = isFuller(doubted[0])
      ? 'answers every task, as none of them does'
      : 'agrees with them by chance alone';
    throw reading.report.doubt(
      `${header.describe(doubted[0])} ${named}, and ${how}`,
      [without(header, strangers), without(header, doubted), asIs('all of them are workers')],
      { line: reading.line },
    );
  }
  if (series.length > 2 * strangers.length || header.where(isRater, series).length > 1)
    for (const column of strangers) warn(header, column, named, reading);
}

/** Names of people never agree within a row, and answers to different questions only by chance. */
function doubtAgreement(header: Header, columns: number[], { report, line }: Reading): void {
  if (header.wantsNumbers || columns.length > MOST_COMPARED || areRules(header, columns)) return;
  const pairs = columns.flatMap((first, at) => columns.slice(at + 1).map((second) => [first, second]));
  const isFull = columns.every((column) => header.sampled(column).length >= 10);
  const areRaters = header.where(isRater, columns).length === columns.length;
  const areNames = columns.every(
    (column) => header.variety(column) < 0.75 && !header.sampled(column).some(isNumber),
  );
  const overlap =
    columns.reduce((sum, column) => sum + header.sampled(column).length, 0) - header.sample!.length;
  if (
    isFull &&
    areRaters &&
    areNames &&
    overlap >= 10 &&
    pairs.every(([first, second]) => agreement(header, first, second) === 0)
  ) {
    throw report.doubt(
      `${header.list(columns)} differ in every row, as names do and answers do not`,
      [asIs('they hold answers')],
      { line },
    );
  }
  if (!areRaters && pairs.every(([first, second]) => kappa(header, first, second) < 0.25))
    report.warn(
      `${header.list(columns)} were read as workers, but agree little more than by chance, as answers to different questions would`,
    );
}

/** Rules abstain with -1, and need not agree. */
function areRules(header: Header, columns: number[]): boolean {
  return columns.some((column) => header.sampled(column).includes('-1'));
}

function warn(header: Header, column: number, what: string, { report }: Reading): void {
  report.warn(
    `${header.describe(column)} ${what}, and was read as a worker; if it is none, pass ${flagsOf(without(header, [column]).options)}`,
  );
}
