import { quote } from '../../../messages/wording.js';
import { shareOf } from '../../counting.js';
import { hasUsualName } from '../column-names.js';
import { Header } from '../header.js';
import { isContent, isId, isNumber, isSentence, isTime, namesWorker } from '../hints.js';
import type { Reading } from '../../reading/reading.js';
import { sharingColumns } from './sharing.js';

const MOST_TITLES = 10;

const POSITIONS = {
  votes: ['task', 'worker', 'label'],
  gold: ['task', 'label'],
  audits: ['task', 'label'],
  predictions: ['task', 'model', 'label'],
  tasks: ['task', 'text'],
  workers: ['worker', 'kind', 'group'],
};

/** Throws if the row at `at`, which would be the header, holds what the rows below it do. */
export function doubtHeader(rows: string[][], at: number, line: number, reading: Reading): void {
  const below = new Set(rows.slice(at + 1).flatMap((cells) => cells.map((cell) => cell.trim())));
  const isData = (cells: string[]): boolean => {
    const answers = cells
      .slice(cells.length > 1 ? 1 : 0)
      .map((cell) => cell.trim())
      .filter(Boolean);
    // Names seldom repeat, so fewer of those that do need come back.
    const least = new Set(answers).size < answers.length ? 0.6 : 0.8;
    return answers.length === 0 || shareOf(answers, (cell) => below.has(cell)) >= least;
  };
  const names = rows[at].map((name) => name.trim());
  // pandas numbers the columns of an array.
  const areNumbered =
    names.length > 2 &&
    names.slice(2).every((name, column) => name !== '' && Number(name) === Number(names[1]) + column + 1);
  const isNumbering = areNumbered && (names.length > 3 || names[0] === '' || names.join() === '0,1,2');
  const isName = (name: string): boolean =>
    !below.has(name) &&
    /^\D+$/.test(name) &&
    !isSentence(name) &&
    (hasUsualName(name, 'task') ||
      [isId, isTime, isContent, namesWorker].some((hint) => hint(name)) ||
      /^name$/i.test(name));
  const ids = rows.slice(at + 1).map(([id]) => id.trim());
  if (
    ids.length > 1 &&
    ids.join() === names.slice(1).join() &&
    new Set(ids).size === ids.length &&
    !ids.some(isNumber)
  )
    throw reading.report.error(
      'its rows and columns have the same names, as in a table of agreement or confusion, which holds no votes',
      line,
    );
  const hasCorner =
    names[0] === '' && ids.length > 3 && !ids.includes('') && new Set(ids).size === ids.length;
  if (isNumbering || hasCorner || names.some(isName) || !isData(names)) return;
  const titles = titleRows(rows, reading);
  const isTable = isMatrix(rows.slice(titles), reading);
  const isSure =
    (isTable || (names.length < 3 && reading.file.isOneOfSeveral)) && rows.slice(titles, at).every(isData);
  const order = isTable
    ? 'each column is a worker'
    : `the columns are ${positionalNames(rows, reading).slice(0, 3).join(', ')}: ${quote(names[0])} is a task`;
  const swapped = {
    options: { header: false, taskColumn: '2', workerColumn: '1' },
    meaning: `the columns are worker, task, label: ${quote(names[0])} is a worker`,
  };
  throw reading.report.doubt(
    'its first row looks like data, and not like the names of columns',
    [
      { options: { header: false }, meaning: order, isSure },
      ...(isTable || names.length < 3 ? [] : [swapped]),
    ],
    { line },
  );
}

/** How many rows of titles and notes stand above a matrix that has no header. */
export function titleRows(rows: string[][], reading: Reading): number {
  const isTitle = (cells: string[], at: number): boolean => {
    const filled = cells.map((cell) => cell.trim()).filter(Boolean);
    const comesBack = (text: string): boolean =>
      rows.some((row, other) => other > at && row.some((cell) => cell.trim() === text));
    return filled.length <= 2 && filled.length < rows[rows.length - 1].length && !filled.some(comesBack);
  };
  const titles = rows.slice(0, MOST_TITLES).findIndex((cells, at) => !isTitle(cells, at));
  return titles > 0 && isMatrix(rows.slice(titles), reading) ? titles : 0;
}

/** Names for the columns of a table that has none. */
export function positionalNames(rows: string[][], reading: Reading): string[] {
  const { role, options } = reading;
  const numbered = numberedNames(rows);
  let usual = numbered.length < 3 ? ['task', 'label'].slice(-numbered.length) : POSITIONS[role];
  if (role === 'votes' && (options.wide || options.rowPerWorker || isMatrix(rows, reading))) {
    const ids = rows.map((cells) => cells[0].trim());
    // Under --row-per-worker there are few rows, whose first answers may all differ by chance.
    const areAnswers = options.rowPerWorker && ids.every((id) => rows.some((cells) => cells.includes(id, 1)));
    const hasIds =
      !options.numberRows && !areAnswers && !ids.includes('') && new Set(ids).size >= 0.9 * ids.length;
    usual = hasIds ? [options.rowPerWorker ? 'worker' : 'task'] : [];
  }
  return numbered.map((name, column) => usual[column] ?? name);
}

function numberedNames(rows: string[][]): string[] {
  const length = Math.max(
    rows[0].length,
    ...rows
      .map((cells) => cells.findLastIndex((cell) => cell.trim() !== '') + 1)
      .filter((width) => width > 4),
  );
  return Array.from({ length }, (_, column) => `column ${column + 1}`);
}

/** Whether the columns hold answers, but perhaps for ids in the first, and not a task, a worker and a label. */
function isMatrix(rows: string[][], reading: Reading): boolean {
  if (reading.options.workerColumn !== undefined || reading.options.labelColumn !== undefined) return false;
  const header = new Header(numberedNames(rows), reading, rows);
  const { sharing } = sharingColumns(header, header.columns);
  const filled = sharing.filter((column) => header.sampled(column).length > 0);
  if (
    filled.length < 2 ||
    header.columns.slice(1).some((column) => !sharing.includes(column) && header.variety(column) < 0.8)
  )
    return false;
  const isFull = [0, 1].every((column) => header.sampled(column).length === rows.length);
  // Only numbers can be a task's id in one column and a class in another.
  const mayBeIds = !sharing.includes(0) || header.sampled(0).every(isNumber);
  const mayBeLong = mayBeIds && (header.names.length === 3 || (header.names.length > 3 && rows.length > 9));
  return !(
    mayBeLong &&
    isFull &&
    header.variety(0, 1) >= (rows.length > 20 ? 0.8 : 0.7) &&
    (header.variety(0) < 0.9 || !sharing.includes(1) || header.variety(1) > 0.5)
  );
}
