import type { Advice } from '../doubts/doubt.js';
import { isClassLike, isContent, isId, isSummary, isTime, namesAnswer, namesWorker } from './hints.js';
import { FILE_NAME, flagOf, UNUSED } from './column-roles.js';
import type { Header } from './header.js';
import type { Reading } from '../reading/reading.js';
import { answerColumns } from './tables/answer-table.js';
import { sharingColumns } from './tables/sharing.js';
import { listAdvice } from './tables/vote-lists.js';

type Needed = 'task' | 'worker' | 'label';
const MOST_GUESSES = 3;

export function missingColumns(header: Header, reading: Reading): Needed[] {
  const answers = reading.format?.columns(header, reading);
  const has = {
    task: header.candidates('task').length > 0 || answers?.needNoTask,
    worker: reading.role !== 'votes' || header.candidates('worker').length > 0,
    label:
      answers !== undefined || reading.role === 'tasks'
        ? true
        : reading.format && !reading.format.isPlain
          ? false
          : reading.role === 'votes'
            ? (['label', 'oneOf', 'abstain', 'retract'] as const).some(
                (role) => header.candidates(role).length > 0,
              )
            : answerColumns(header, reading).length > 0,
  };
  return (['task', 'worker', 'label'] as const).filter((role) => !has[role]);
}

export function whyNoLayout(header: Header, reading: Reading): string {
  const missing = missingColumns(header, reading);
  if (reading.format && missing.includes('label'))
    return `found no ${reading.format.noun} among ${header.list() || 'no names'}; their usual columns are ${reading.format.usual}`;
  const flags = `${missing.length > 1 ? 'they are there, name them' : 'it is there, name it'} with ${missing.map(flagOf).join(' and ')}`;
  return `found no ${missing.join(' or ') || 'votes'} among ${header.list() || 'no names'}${missing.length > 0 ? `; if ${flags}` : ''}`;
}

/** The error for a table that fits no layout, with the flags that may give it one. */
export function noLayout(header: Header, reading: Reading): Error {
  const { report, role, line } = reading;
  const missing = missingColumns(header, reading);
  // This throws the better error if a flag names a column that is not there.
  for (const role of missing) header.find(role);
  for (const [name] of header.roles) report.roles.set(name, UNUSED);
  report.shape = 'not found';
  const oneColumn = header.names.length === 1 ? ', or name the separator with --separator' : '';
  const problem = whyNoLayout(header, reading) + oneColumn;
  if (role === 'tasks') {
    const column =
      header.names[0] === '' ? 'if the first column has their ids, call it' : 'call the column of their ids';
    return report.error(
      `found no task among ${header.list() || 'no names'}; ${column} "task"${oneColumn}`,
      line,
    );
  }
  if (role !== 'votes' && reading.format) return report.error(problem, line);
  if (role !== 'votes') return report.error(`${problem}, or pass --no-header if this row is data`, line);
  const taken = (['task', 'worker', 'label'] as const).flatMap((role) => header.candidates(role));
  const free = header.columns.filter(
    (column) => !taken.includes(column) && header.sampled(column).length > 0,
  );
  const guess = missing.includes('worker')
    ? workerGuesses
    : missing.includes('task')
      ? taskGuesses
      : labelGuesses;
  return report.doubt(problem, [...listAdvice(header), ...guess(header, free, reading)], { line });
}

function columnAdvice(header: Header, role: Needed, columns: number[], isSure = false): Advice[] {
  return columns.slice(0, MOST_GUESSES).map((column, at) => ({
    options: { [`${role}Column`]: header.flagName(column) },
    meaning: `${header.describe(column)} is the ${role}`,
    isSure: isSure && at === 0,
  }));
}

function workerGuesses(header: Header, free: number[], reading: Reading): Advice[] {
  const named = header.where(namesWorker, free).filter((column) => header.variety(column) < 1);
  if (named.length > 0) return columnAdvice(header, 'worker', named, areAlike(header, named));
  const [task] = header.candidates('task');
  const tasksRepeat =
    task === undefined
      ? !header.names.some((_, column) => header.variety(column) > 0.9)
      : header.variety(task) < 0.75;
  const likely = free.filter(
    (column) =>
      tasksRepeat &&
      header.variety(column) < 0.75 &&
      (task === undefined || header.variety(task, column) > 0.9),
  );
  likely.sort((first, second) => header.variety(first) - header.variety(second));
  // In an experiment, the subject is who answered.
  const swapped = header
    .where((name) => /^subject/i.test(name), header.candidates('task'))
    .flatMap((subject) =>
      [...header.where(isContent, likely), ...likely].slice(0, 1).map((column) => ({
        options: { workerColumn: header.names[subject], taskColumn: header.names[column] },
        meaning: `${header.describe(subject)} is the worker`,
      })),
    );
  const isPerFile = reading.file.isOneOfSeveral && (!tasksRepeat || likely.length === 0);
  const advice = [
    {
      options: { filePerWorker: true },
      meaning: 'the file is one worker, named after it',
      isSure: isPerFile,
    },
  ];
  const isWide = !tasksRepeat && sharingColumns(header, free).sharing.length > 1;
  return [
    ...swapped,
    ...columnAdvice(header, 'worker', likely),
    ...(isWide ? [{ options: { wide: true }, meaning: 'every other column is a worker' }] : []),
    ...(tasksRepeat && !isPerFile ? [] : advice),
  ];
}

/** A task's column comes back with other workers, and seldom with the same one. */
function taskGuesses(header: Header, free: number[]): Advice[] {
  const [worker] = header.candidates('worker');
  const isOneWorker = worker === FILE_NAME || new Set(header.sampled(worker)).size === 1;
  const unnamed = header.names[0] === '' ? [0] : [];
  const possible = free
    .filter((column) => !isTime(header.names[column]) && !namesWorker(header.names[column]))
    .filter((column) => isOneWorker || header.variety(column) < 0.98);
  const keys = possible.filter((column) => header.variety(column, worker) >= 0.9);
  const isKey = (name: string): boolean => isId(name) && !/trial|row|unnamed|^index$|^idx$/i.test(name);
  const [ids, contents] = [header.where(isKey, keys), header.where(isContent, keys)];
  const best = ids.length > 0 ? ids : contents;
  const isSure = best.length > 0 && (isOneWorker || areAlike(header, best));
  const rest = [...contents, ...keys, ...header.where(isId, possible), ...(isOneWorker ? unnamed : [])];
  const byRow = {
    options: { numberRows: true },
    meaning: 'each file has the tasks in one order',
    isSure: keys.length === 0,
  };
  return [
    ...columnAdvice(header, 'task', [...new Set([...best, ...rest])], isSure),
    ...(worker === FILE_NAME ? [byRow] : []),
  ];
}

function labelGuesses(header: Header, free: number[]): Advice[] {
  const isLikely = (column: number): boolean =>
    !isSummary(header.names[column]) &&
    (namesAnswer(header.names[column]) || isClassLike(header.sampled(column)));
  return columnAdvice(header, 'label', free.filter(isLikely));
}

/** Whether some columns group the rows in the same way, as an id and a name do. */
function areAlike(header: Header, [first, ...others]: number[]): boolean {
  return others.every(
    (other) =>
      header.variety(first, other) === header.variety(first) &&
      header.variety(other) === header.variety(first),
  );
}
