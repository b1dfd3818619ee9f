import { counted } from '../../../messages/wording.js';
import { shareOf } from '../../counting.js';
import { bareName, hasUsualName, isWeakWorker } from '../column-names.js';
import { NO_COLUMN, ROW_NUMBER } from '../column-roles.js';
import type { Header } from '../header.js';
import {
  isContent,
  isItem,
  isKey,
  isRater,
  isSurelyItem,
  wordsOf,
  isSummary,
  isTime,
  isTimeValue,
  namesWorker,
} from '../hints.js';
import type { Reading } from '../../reading/reading.js';
import type { RowReader } from '../row-reader.js';
import { ROWS_ARE_WORKERS } from './matrix-doubts.js';
import { sharingColumns, valueGroups } from './sharing.js';
import { answerReader } from './wide-table.js';
import { readAs, whyOtherKind } from '../../doubts/kinds.js';
import { joinedLists } from '../answers/labels.js';

const NAMES_PERSON =
  /^(your|full|first|whatisyour|enteryour)?(name|nickname|username|initials|e?mail(address)?)$/;
/** What Microsoft Forms and Google's quizzes add to each question, and to each response. */
const OF_FORM =
  /^(points|feedback) - |\[(score|feedback)\]$|^(id|score|total points|total score|quiz feedback)$/i;
const OF_PERSON =
  /^((what is )?your )?(consent|gender|sex|age|education|country|nationality|occupation|attention check)( |$)/;
const LONGEST_QUESTION = 50;

/** A worker a row, and a task a column, as a form's responses are. */
export function workerRows(header: Header, reading: Reading): RowReader | undefined {
  const { options, report } = reading;
  const worker = workerColumn(header);
  const columns = header.where((name) => !OF_FORM.test(name) && !(isTime(name) && !isItem(name)));
  if (options.rowPerWorker)
    return rowsOfWorkers(header, worker === NO_COLUMN ? firstIfNames(header) : worker, columns, reading);
  if (options.filePerWorker || header.given('task') !== undefined || header.given('label') !== undefined)
    return undefined;
  const { sharing } = sharingColumns(
    header,
    columns.filter((column) => column !== worker),
  );
  if (sharing.length < 2 && isForm(header)) doubtCheckBoxes(header, header.where(isItem, columns), reading);
  if (sharing.length < 2 || header.where(isRater, sharing).length > 1) return undefined;
  const areItems = header.where(isItem, sharing).length > sharing.length / 2;
  if (isForm(header) && (areItems || worker !== NO_COLUMN))
    return rowsOfWorkers(header, worker, columns, reading);
  const tasks = header.candidates('task');
  const hasOwnRows = worker === NO_COLUMN || header.variety(worker) === 1;
  if (hasOwnRows && !reading.file.isOneOfSeveral && asksQuestions(header, sharing, tasks)) {
    if (worker !== NO_COLUMN || header.where(isTime).length > 0)
      return rowsOfWorkers(header, worker === NO_COLUMN ? firstIfNames(header) : worker, columns, reading);
    throw report.doubt(
      `${header.list(sharing.slice(0, 2))} are questions and no workers, so each row may be a worker, or a task that one worker answered`,
      [
        ROWS_ARE_WORKERS,
        { options: { filePerWorker: true }, meaning: 'the file is one worker, named after it' },
      ],
      { line: reading.line },
    );
  }
  if (tasks.length > 0) return undefined;
  if (worker === NO_COLUMN) {
    const areRaters = header.variety(0) === 1 && shareOf(header.sampled(0), isRater) > 0.8;
    return areRaters ? rowsOfWorkers(header, 0, columns, reading) : undefined;
  }
  if (header.variety(worker) < 0.75) return undefined;
  const name = header.names[worker];
  const isRole = (hasUsualName(name, 'worker') || namesWorker(name)) && !isWeakWorker(name);
  if (areItems || (isRole && !/user|participant/i.test(name)))
    return rowsOfWorkers(header, worker, columns, reading);
  if (!hasUsualName(name, 'worker')) return undefined;
  throw report.doubt(
    `each row may be a worker, named in ${header.describe(worker)}, or a task`,
    [
      ROWS_ARE_WORKERS,
      { options: { taskColumn: name }, meaning: 'each row is a task, and each column a worker' },
    ],
    { line: reading.line },
  );
}

/** Reads each row as one worker's answers to those of `columns` that share the commonest set of answers. */
export function rowsOfWorkers(header: Header, named: number, columns: number[], reading: Reading): RowReader {
  const { report } = reading;
  const worker = header.use(named === NO_COLUMN ? ROW_NUMBER : named, 'worker');
  const possible = header
    .where((name) => !OF_PERSON.test(wordsOf(name)) && (isItem(name) || !isSummary(name)), columns)
    .filter((column) => column !== worker && header.sampled(column).length > 0);
  const groups = valueGroups(header, sharingColumns(header, possible).sharing).filter(
    ({ length }) => length > 0,
  );
  if (possible.length === 0) throw report.error('each row is a worker, but none has an answer');
  if (groups.length === 0) doubtCheckBoxes(header, possible, reading);
  if (groups.length === 0)
    throw report.error(
      `each row is a worker, but no two of the columns ${header.list(possible)} share answers, as one question on several tasks would; if they are numbers or texts, --answer says so`,
    );
  // Each task may have a second question, such as how sure the worker is. It goes by its first column's name.
  const rivals = groups.filter(({ length }) => 2 * length > groups[0].length);
  const asked = rivals.flatMap((group) => {
    const question =
      rivals.length > 1 ? { id: header.names[group[0]].slice(0, LONGEST_QUESTION).trim() } : undefined;
    const isRead = !question || reading.questions.accepts(question, reading.line);
    return isRead ? group.map((column) => ({ column, question })) : [];
  });
  reading.questions.finish();
  const tasks = asked.map(({ column }) => column);
  const taken = new Map<string, number>();
  // A form often asks the same question under each picture.
  const ids = tasks.map((column) => {
    const name = header.names[header.use(column, 'a task')];
    const count = taken.set(name, (taken.get(name) ?? 0) + 1).get(name)!;
    return count > 1 ? `${name} (${count})` : name;
  });
  const left = header.unused.filter((column) => !report.isExport || columns.includes(column));
  const unused = left.length > 0 ? `; not used: ${header.list(left)}` : '';
  const described = `a row for each worker, named by ${header.describe(worker)}, and a column for each of ${counted(ids.length, 'task')}${unused}`;
  report.layout = report.isExport ? `${report.layout}, ${described}` : described;
  const answerIn = answerReader(header, tasks, reading);
  return (cells) => {
    const id = header.value(cells, worker) ?? `row ${reading.row}`;
    if (typeof id === 'string' && isKey(id)) return reading.skip('a row of gold or of the majority');
    asked.forEach(({ column, question }, at) => {
      const label = answerIn(cells, column);
      if (label !== undefined)
        reading.add('votes', { task: ids[at], worker: id, label }, undefined, question);
    });
  };
}

/** Lists of ticked boxes seldom come back whole, so their columns share only their parts. */
function doubtCheckBoxes(header: Header, columns: number[], { options, report, line }: Reading): void {
  const cells = columns.flatMap((column) => header.sampled(column));
  const sign = options.answer === undefined && joinedLists(cells, 0.1 * cells.length);
  if (sign)
    throw report.doubt(whyOtherKind('labels', sign.seen), [readAs('labels', sign.isSure, sign.options)], {
      line,
    });
}

/** Whether the columns are questions, and nothing beside them is surely a task. An `id` may number the responses. */
function asksQuestions(header: Header, sharing: number[], tasks: number[]): boolean {
  return (
    header.where(isSurelyItem, sharing).length >= Math.max(3, sharing.length / 2) &&
    header.where((name) => bareName(name) !== 'id', tasks).length === 0 &&
    header.where((name) => isContent(name) && !isItem(name)).length === 0
  );
}

/** The first column, unless it holds times or answers. */
function firstIfNames(header: Header): number {
  const isOwn =
    header.variety(0) === 1 &&
    !isForm(header) &&
    !/^column 1$/.test(header.names[0]) &&
    !isSurelyItem(header.names[0]);
  return isOwn ? 0 : NO_COLUMN;
}

/** Google Forms starts each row with its time, in any language, and Microsoft Forms with a number and two times. */
function isForm(header: Header): boolean {
  const holdsTimes = (column: number): boolean =>
    shareOf(header.sampled(column), (cell) => isTimeValue(cell) && cell.includes(':')) > 0.9;
  return holdsTimes(0) || (holdsTimes(1) && holdsTimes(2));
}

function workerColumn(header: Header): number {
  if (header.given('worker') !== undefined) return header.find('worker');
  const named = [
    ...header.candidates('worker'),
    ...header.where((name) => NAMES_PERSON.test(bareName(name)) || (namesWorker(name) && name.length < 24)),
  ];
  // Microsoft Forms writes "anonymous" for every address.
  const isNaming = (column: number): boolean =>
    header.sampled(column).length > 0 && (!isForm(header) || (column > 0 && header.variety(column) > 0.5));
  return named.find(isNaming) ?? NO_COLUMN;
}
