import { isFields } from '../../checks/field.js';
import { type Advice, asIs } from '../../doubts/doubt.js';
import { countDistinct, groupedBy, shareOf } from '../../counting.js';
import { regionKind } from '../answers/formats.js';
import { addGoldOf } from '../../platforms/answer-column.js';
import type { Reply } from '../../platforms/work/replies.js';
import { addWork } from '../../platforms/work/work.js';
import { nestedIn } from '../cells.js';
import { hasUsualName } from '../column-names.js';
import { NO_COLUMN, ROW_NUMBER } from '../column-roles.js';
import type { Header } from '../header.js';
import {
  isClassLike,
  isContent,
  isId,
  isSummary,
  namesAnswer,
  namesAnswers,
  namesWorker,
  wordsOf,
} from '../hints.js';
import type { Reading } from '../../reading/reading.js';
import type { RowReader } from '../row-reader.js';
import { areByClass, itemsOf, type Listed, votesIn } from './listed-votes.js';
import { takeFromOneAnother, whyNotVotes } from './sharing.js';

const ROWS_TRIED = 200;
const NOT_VOTES = /dist|count|prob|soft|hard|option|choices|candidate|possible|token|rationale/i;

/**
 * A task a row, with all its votes in one cell: a list beside a list of the workers, a list of objects, or an object
 * whose keys are the workers or the classes.
 */
export function voteLists(header: Header, reading: Reading): RowReader | undefined {
  const isNameList = (column: number): boolean =>
    hasSeveral(header, column) && holds(header, column, (cell) => !isSigned(cell));
  const workers = header.where(isOfWorkers).find(isNameList) ?? NO_COLUMN;
  const isOneWorker = (column: number): boolean =>
    column < 0 || (namesWorker(header.names[column]) && !nestedIn(header.sampled(column)[0]));
  if (workers === NO_COLUMN && header.candidates('worker').some(isOneWorker)) return undefined;
  const chosen = header.given('label') === undefined ? [] : header.candidates('label');
  const lists = header.columns.filter(
    (column) => column !== workers && holdsVotes(header, column, workers, chosen.includes(column)),
  );
  const named = header.where((name) => isOfAnswers(name) || isOfWorkers(name), lists);
  const columns =
    named.length > 0 && !reading.questions.isChosen && !reading.options.allQuestions ? named : lists;
  if (columns.length === 0) return undefined;
  const counts =
    reading.options.asIs || header.wantsNumbers
      ? undefined
      : columns.find((column) => holdsCounts(header, column));
  if (counts !== undefined) {
    throw reading.report.doubt(
      whyNotVotes(`the numbers in ${header.describe(counts)}`),
      [asIs('its keys are workers')],
      { line: reading.line },
    );
  }

  header.use(workers, 'workers');
  for (const column of columns) header.use(column, 'votes');
  const task = taskOfRow(header, reading);
  const gold = header.findOr('gold', NO_COLUMN);
  const from = workers === NO_COLUMN ? '' : `, workers from ${header.describe(workers)}`;
  reading.report.layout = `a list of votes for each task, task from ${header.describe(task)}${from}`;
  return (cells) => {
    const id = header.value(cells, task);
    const names = itemsOf(header.text(cells, workers));
    addGoldOf(id, header.value(cells, gold), reading);
    for (const column of columns) {
      const cell = header.text(cells, column);
      const votes = votesIn(cell) ?? itemsOf(cell).map((label): Listed => [undefined, label]);
      if (workers !== NO_COLUMN && votes[0]?.[0] === undefined && names.length !== votes.length) {
        reading.fault('the lists of workers and of answers differ in length');
        continue;
      }
      gathered(votes).forEach(([own, answer], at) => {
        const worker = own ?? names[at];
        if (worker == null)
          reading.report.warn('the votes name no workers, so each place in a list was taken to be one');
        addWork(
          {
            task: id,
            worker: worker ?? `worker ${at + 1}`,
            replies: repliesOf(header.names[column], answer),
          },
          reading,
        );
      });
    }
  };
}

/** The column that tells apart the rows of a table that has a task a row, or failing that their numbers. */
export function taskOfRow(header: Header, reading: Reading): number {
  const usual = header.candidates('task');
  if (header.given('task') !== undefined || reading.options.numberRows)
    return header.use(header.find('task'), 'task');
  const keys = [
    ...header.where((name) => isId(name) || name === 'task', usual),
    ...header.where(isId, header.unused),
    ...usual,
    ...header.where(isContent, header.unused),
  ];
  const isKey = (column: number): boolean =>
    header.variety(column) >= 0.9 && header.sampled(column).length === header.sample!.length;
  return header.use(
    keys.find((column) => header.variety(column) === 1 && isKey(column)) ??
      keys.find(isKey) ??
      usual[0] ??
      ROW_NUMBER,
    'task',
  );
}

/** A worker's regions are one answer. */
function gathered(votes: Listed[]): Listed[] {
  if (!votes.every(([worker, answer]) => worker != null && regionKind(answer))) return votes;
  return groupedBy(votes, ([worker]) => worker).map((own) => [own[0][0], own.map(([, region]) => region)]);
}

function repliesOf(column: string, answer: unknown): Reply[] {
  if (!isFields(answer) || regionKind(answer)) return [{ question: { id: column }, value: answer }];
  return Object.entries(answer).map(([key, value]) => ({
    question: { id: `${column}.${key}`, aliases: [key] },
    value,
  }));
}

function holdsVotes(header: Header, column: number, workers: number, isChosen: boolean): boolean {
  const name = header.names[column];
  if (isSummary(name) || isId(name) || !hasSeveral(header, column)) return false;
  if (holds(header, column, areByClass)) return true;
  if (NOT_VOTES.test(name)) return false;
  const isList = holds(header, column, (cell) => Array.isArray(nestedIn(cell)));
  if (holds(header, column, isSigned)) {
    const isByWorkers = (cell: string, cells: string[]): boolean =>
      itemsOf(header.text(cells, workers))
        .map(String)
        .includes(String(votesIn(cell)?.[0]?.[0]));
    const isNamed = isOfAnswers(name) || isOfWorkers(name);
    // Pairs may as well be words and their tags.
    const arePairs = holds(header, column, (cell) => Array.isArray(itemsOf(cell)[0]));
    if (arePairs) return isNamed && areFewNames(header, column);
    return isList || (isNamed && (workers === NO_COLUMN || holds(header, column, isByWorkers)));
  }
  if (workers !== NO_COLUMN) {
    // A text has commas too, so it goes only with workers that are written in the same way.
    const isParallel = (cell: string, cells: string[]): boolean => {
      const names = header.text(cells, workers);
      return !nestedIn(cell) === !nestedIn(names) && itemsOf(cell).length === itemsOf(names).length;
    };
    const isAboutWorkers = isOfWorkers(name) || /^(annotator|worker|rater|user) /.test(wordsOf(name));
    return (!isAboutWorkers || isOfAnswers(name)) && holds(header, column, isParallel);
  }
  if (isChosen && repeatsClasses(header, column)) return true;
  const isOfPeople = /annotator|worker|rater|judge|human|expert|weak|vote/i.test(name);
  if (!namesAnswers(name)) return false;
  return isList ? isOfPeople || cellsOf(header, column).some(repeats) : repeatsClasses(header, column);
}

/** For columns whose names do not say that they are lists of votes. */
export function listAdvice(header: Header): Advice[] {
  return header.columns
    .filter((column) => repeatsClasses(header, column))
    .map((column) => ({
      options: { labelColumn: header.flagName(column) },
      meaning: `${header.describe(column)} lists each task's votes`,
    }));
}

/** Votes often repeat a class within a list. One person's several labels never do. */
function repeats(cell: string): boolean {
  return countDistinct(itemsOf(cell), (item) => JSON.stringify(item)) < itemsOf(cell).length;
}

function areFewNames(header: Header, column: number): boolean {
  const lists = cellsOf(header, column).map((cell) => (votesIn(cell) ?? []).map(([worker]) => worker));
  const names = lists.flat();
  return lists.every((list) => new Set(list).size === list.length) && 3 * new Set(names).size <= names.length;
}

function repeatsClasses(header: Header, column: number): boolean {
  const cells = cellsOf(header, column);
  return shareOf(cells, repeats) > 0.3 && isClassLike(cells.flatMap(itemsOf).map(String));
}

/** `{"cat": 4, "dog": 1}` has the shape of two workers' ratings. */
function holdsCounts(header: Header, column: number): boolean {
  const objects = cellsOf(header, column).map(nestedIn).filter(isFields);
  const keys = [...new Set(objects.flatMap((object) => Object.keys(object)))];
  if (
    keys.length < 2 ||
    !objects.every((object) =>
      Object.values(object).every((count) => typeof count === 'number' && count >= 0),
    )
  )
    return false;
  return (
    takeFromOneAnother(keys.map((key) => objects.map((object) => Number(object[key] ?? 0)))) &&
    keys.length <= 2 * Math.max(...objects.map((object) => Object.keys(object).length))
  );
}

const isOfWorkers = (name: string): boolean => namesWorker(name) || hasUsualName(name, 'worker');
const isOfAnswers = (name: string): boolean => namesAnswers(name) || namesAnswer(name);
const isSigned = (cell: string): boolean => votesIn(cell)?.every(([worker]) => worker !== undefined) === true;

function cellsOf(header: Header, column: number): string[] {
  return header.sampled(column).slice(0, ROWS_TRIED);
}

function hasSeveral(header: Header, column: number): boolean {
  return header.sampled(column).some((cell) => /[,;| ]/.test(cell) && itemsOf(cell).length > 1);
}

/** Whether nearly all of a column's first cells pass a test. */
function holds(header: Header, column: number, test: (cell: string, cells: string[]) => boolean): boolean {
  const rows = header.sample!.filter((cells) => cells[column]?.trim()).slice(0, ROWS_TRIED);
  return shareOf(rows, (cells) => test(header.text(cells, column), cells)) > 0.8;
}
