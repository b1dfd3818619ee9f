import { answerQuestions } from '../../platforms/answer-column.js';
import { withoutPointZero } from '../cells.js';
import { FILE_NAME } from '../column-roles.js';
import type { Header } from '../header.js';
import {
  isClassLike,
  isCondition,
  isRater,
  isUsage,
  isContent,
  isFacet,
  isId,
  isNumber,
  isRun,
  isSummary,
  isTime,
  namesAnswer,
  namesWorker,
} from '../hints.js';
import type { Reading } from '../../reading/reading.js';
import type { RowReader } from '../row-reader.js';
import { goldColumn, hasVoteColumns } from './long-table.js';

/** A task and a worker a row, and answers in columns that are named after their questions, such as `toxicity`. */
export function questionTable(header: Header, reading: Reading): RowReader | undefined {
  const has = (role: 'task' | 'worker' | 'label'): boolean => header.candidates(role).length > 0;
  if (!has('task') || !has('worker') || has('label') || header.given('label') !== undefined) return undefined;
  if (hasVoteColumns(header) && header.where(isRater).length > 1) return undefined;
  const [task, worker, project] = (['task', 'worker', 'project'] as const).map((role) => header.find(role));
  const known = [task, worker, project, ...header.candidates('gold')].flatMap((column) =>
    header.partsOf(column),
  );
  const free = header.columns.filter(
    (column) => !known.includes(column) && header.sampled(column).length > 0,
  );
  const columns = reading.questions.isChosen ? free : likelyQuestions(header, task, worker, free);
  if (columns.length === 0) return undefined;
  header.use(task, 'task');
  header.use(worker, 'worker');
  header.use(project, 'project');
  const isFirst = !reading.report.layout;
  reading.report.layout ||= `task from ${header.describe(task)}, worker from ${header.describe(worker)}`;
  const questions = answerQuestions(header, columns, reading);
  const gold = header.use(
    questions.length === 1 ? goldColumn(header, reading, [questions[0].column]) : -1,
    'gold',
  );
  if (isFirst && header.unused.length > 0)
    reading.report.layout += `; not used: ${header.list(header.unused)}`;
  return (cells) => {
    const [id, name, projectName] = [task, worker, project].map((column) => header.value(cells, column));
    for (const { column, question } of questions) {
      const label = withoutPointZero(header.value(cells, column));
      reading.addGold(id, withoutPointZero(header.value(cells, gold)), projectName, question);
      if (label === undefined) reading.skip('no answer to the question');
      else reading.add('votes', { task: id, worker: name, label }, projectName, question);
    }
  };
}

/** An answer differs between workers on a task, and between a worker's tasks. A task's text or a worker's age does not. */
function likelyQuestions(header: Header, task: number, worker: number, free: number[]): number[] {
  const hasRepeats = header.variety(task, worker) < 0.9;
  const isOther = (name: string): boolean =>
    [isId, isTime, isUsage, isSummary, isRun, namesWorker].some((hint) => hint(name)) ||
    (hasRepeats && isCondition(name));
  const possible = header.where((name) => !isOther(name), free);
  if (possible.length === 1 && (worker !== FILE_NAME || !isContent(header.names[possible[0]])))
    return possible;
  const isShort = (column: number): boolean =>
    header.wantsParts ||
    isClassLike(header.sampled(column)) ||
    header.sampled(column).every((cell) => isNumber(cell) && (header.wantsNumbers || !/\.\d{5}/.test(cell)));
  let likely = possible.filter(
    (column) =>
      !(hasRepeats && isFacet(header.names[column])) &&
      (isShort(column) || namesAnswer(header.names[column])),
  );
  for (const key of [task, worker]) {
    const varying = likely.filter((column) => header.variesWithin(key, column));
    if (varying.length > 0) likely = varying;
  }
  return likely;
}
