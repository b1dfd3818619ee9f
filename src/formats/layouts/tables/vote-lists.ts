import { isFields, type Fields } from '../../check-field.js';
import { shareOf } from '../../doubts/evidence.js';
import { regionKind } from '../../doubts/kinds.js';
import { answerQuestions } from '../../platforms/answer-column.js';
import { nestedIn } from '../cells.js';
import { bareName, hasUsualName } from '../column-names.js';
import { type Header, NO_COLUMN, ROW_NUMBER } from '../header.js';
import { isContent, isId, isSummary, namesAnswer, namesAnswers, namesWorker, wordsOf } from '../hints.js';
import type { Reading, RowReader } from '../reading.js';

const ROWS_TRIED = 50;
const NOT_VOTES = /dist|count|prob|soft|hard|option|choices|candidate|possible|token|rationale/i;

/** A vote in a cell. It has no worker if only its place in a list tells it from the others. */
type Listed = [worker: unknown, label: unknown];

/**
 * A task a row, with all its votes in one cell: a list beside a list of the workers, a list of objects, or an object
 * whose keys are the workers or the classes.
 */
export function voteLists(header: Header, reading: Reading): RowReader | undefined {
  const rows = header.sample!.slice(0, ROWS_TRIED);
  const holds = (column: number, test: (cell: string, cells: string[]) => boolean): boolean =>
    shareOf(
      rows.filter((cells) => header.text(cells, column)),
      (cells) => test(header.text(cells, column), cells),
    ) > 0.8;
  const hasSeveral = (column: number): boolean =>
    rows.some((cells) => itemsOf(header.text(cells, column)).length > 1);
  const isOfWorkers = (name: string): boolean => namesWorker(name) || hasUsualName(name, 'worker');
  const workers =
    header
      .where(isOfWorkers)
      .find((column) => hasSeveral(column) && holds(column, (cell) => !votesIn(cell)?.[0]?.[0])) ?? NO_COLUMN;
  if (
    workers === NO_COLUMN &&
    header
      .candidates('worker')
      .some(
        (column) => column < 0 || (!nestedIn(header.sampled(column)[0]) && namesWorker(header.names[column])),
      )
  )
    return undefined;

  const isParallel = (cell: string, cells: string[]): boolean =>
    itemsOf(cell).length === itemsOf(header.text(cells, workers)).length;
  const isNamed = (name: string): boolean => namesAnswers(name) || namesAnswer(name) || isOfWorkers(name);
  const lists = header.columns.filter((column) => {
    const name = header.names[column];
    if (column === workers || isSummary(name) || isId(name)) return false;
    const signed = (cell: string): boolean =>
      votesIn(cell)?.every(([worker]) => worker !== undefined) === true;
    if (holds(column, signed) && hasSeveral(column))
      return (
        holds(column, areByClass) ||
        (!NOT_VOTES.test(name) && (isNamed(name) || holds(column, (cell) => Array.isArray(nestedIn(cell)))))
      );
    if (NOT_VOTES.test(name)) return false;
    if (workers !== NO_COLUMN)
      return (
        !isOfWorkers(name) &&
        !/^(annotator|worker|rater|user) /.test(
          wordsOf(name).replace(/^\w+ (label|answer|vote|rating)s?$/, ''),
        ) &&
        holds(column, isParallel)
      );
    return (
      namesAnswers(name) &&
      holds(column, (cell) => Array.isArray(nestedIn(cell))) &&
      hasSeveral(column) &&
      areVotes(
        name,
        rows.map((cells) => itemsOf(header.text(cells, column))),
      )
    );
  });
  const named = header.where(isNamed, lists);
  const columns =
    named.length > 0 && !reading.questions.isChosen && !reading.options.allQuestions ? named : lists;
  if (columns.length === 0) return undefined;

  header.use(workers, 'workers');
  for (const column of lists) header.use(column, 'not used');
  const task = taskOfRow(header, reading);
  const isByPlace = workers === NO_COLUMN && votesIn(header.sampled(columns[0])[0])?.[0]?.[0] === undefined;
  const from = workers === NO_COLUMN ? '' : `, workers from ${header.describe(workers)}`;
  reading.report.layout = `a list of votes for each task, task from ${header.describe(task)}${from}`;
  if (isByPlace)
    reading.report.warn('the votes name no workers, so each place in a list was taken to be one');
  const questions = answerQuestions(header, columns, reading, '', 'votes');
  const gold = header.findOr('gold', NO_COLUMN);
  return (cells) => {
    const id = header.value(cells, task);
    const names = itemsOf(header.text(cells, workers));
    for (const { column, question } of questions) {
      const cell = header.text(cells, column);
      const votes = votesIn(cell) ?? itemsOf(cell).map((label): Listed => [undefined, label]);
      reading.addGold(id, header.value(cells, gold), undefined, question);
      if (workers !== NO_COLUMN && votes[0]?.[0] === undefined && names.length !== votes.length) {
        reading.fault('the lists of workers and of answers differ in length', question);
        continue;
      }
      votes.forEach(([worker, label], at) => {
        const kind = isFields(label) && regionKind(Object.keys(label));
        if (kind) reading.skipKind(kind, question);
        else if (label != null && label !== '')
          reading.add(
            'votes',
            { task: id, worker: worker ?? names[at] ?? `worker ${at + 1}`, label },
            undefined,
            question,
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
    ...header.where((name) => !isContent(name), usual),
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

/** A list's items, whether it is written in brackets or only has a mark between them. */
function itemsOf(cell: string): unknown[] {
  const nested = nestedIn(cell);
  if (nested) return Object.values(nested);
  const mark = ['|', ';', ','].find((mark) => cell.includes(mark));
  return cell === '' ? [] : mark ? cell.split(mark).map((item) => item.trim()) : [cell];
}

/** The votes of a cell that holds JSON. */
function votesIn(cell: string): Listed[] | undefined {
  const nested = nestedIn(cell);
  if (!nested) return undefined;
  if (Array.isArray(nested)) return nested.map((item) => (isFields(item) ? voteOf(item) : [undefined, item]));
  const entries: [string, unknown][] = Object.entries(nested);
  const [workers, labels] = voteOf(nested as Fields);
  if (Array.isArray(workers) && Array.isArray(labels)) return labels.map((label, at) => [workers[at], label]);
  if (areByClass(cell))
    return entries.flatMap(([label, names]) => (names as unknown[]).map((worker): Listed => [worker, label]));
  return entries.map(([worker, answer]) => [worker, isFields(answer) ? voteOf(answer)[1] : answer]);
}

/** `{"cat": ["ann", "bob"], "dog": []}`: a class may have nobody, and nobody has two. */
function areByClass(cell: string): boolean {
  const nested = nestedIn(cell);
  if (!isFields(nested) || !Object.values(nested).every(Array.isArray)) return false;
  const lists = Object.values(nested) as unknown[][];
  const names = lists.flat();
  return (
    lists.some(({ length }) => length !== 1) &&
    new Set(names).size === names.length &&
    names.every((name) => /^\D*\d+$|@/.test(String(name)))
  );
}

function voteOf(item: Fields): Listed {
  const keys = Object.keys(item);
  const worker = keys.find((key) => hasUsualName(key, 'worker')) ?? keys.find(namesWorker);
  const rest = keys.filter((key) => key !== worker && !isId(key) && !isSummary(key));
  const label =
    rest.find((key) => bareName(key) === 'label') ??
    rest.find((key) => hasUsualName(key, 'label')) ??
    rest.find(namesAnswer) ??
    (rest.length === 1 ? rest[0] : undefined);
  return [worker && item[worker], label === undefined || regionKind(keys) ? item : item[label]];
}

/** Votes often repeat a class within a list. One person's several labels never do. */
function areVotes(name: string, lists: unknown[][]): boolean {
  const keyOf = (item: unknown): string => JSON.stringify(isFields(item) ? voteOf(item)[1] : item);
  return (
    /annotator|worker|rater|judge|human|weak|vote/i.test(name) ||
    lists.some((items) => new Set(items.map(keyOf)).size < items.length)
  );
}
