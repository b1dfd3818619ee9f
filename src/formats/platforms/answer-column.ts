import { bareName, COLUMN_NAMES } from '../layouts/column-names.js';
import { NO_COLUMN } from '../layouts/column-roles.js';
import type { Header } from '../layouts/header.js';
import type { Question } from '../reading/questions.js';
import type { Reading } from '../reading/reading.js';

const LONGEST_LIKELY_CLASS = 60;

/** Of columns that mix a task's data with the answers to it, those that hold answers. */
export function likelyAnswers(header: Header, task: number, columns: number[], reading: Reading): number[] {
  if (reading.questions.isChosen) return columns;
  const tests = [
    (column: number) => header.variesWithin(task, column),
    (column: number) => COLUMN_NAMES.label.flat().includes(bareName(header.names[column])),
    (column: number) => looksLikeClasses(header.sampled(column)),
  ];
  return tests.map((test) => columns.filter(test)).find(({ length }) => length > 0) ?? columns;
}

function looksLikeClasses(values: string[]): boolean {
  return (
    values.length > 0 &&
    values.every((value) => value.length <= LONGEST_LIKELY_CLASS && !/^\/|:\/\//.test(value))
  );
}

/** Those of `columns` whose questions are read. Throws at once if there are several, and only one is wanted. */
export function answerQuestions(
  header: Header,
  columns: number[],
  reading: Reading,
  prefix = '',
  role = 'label',
): { column: number; question: Question }[] {
  const chosen = columns
    .map((column) => {
      const id = header.names[column];
      return { column, question: { id, aliases: [id.slice(prefix.length)] } };
    })
    .filter(({ question }) => reading.questions.accepts(question, reading.line));
  for (const { column } of chosen) header.use(column, role);
  reading.questions.finish();
  if (chosen.length === 0) {
    const { report, line } = reading;
    throw report.error(`this ${report.layout} has no answers, only the tasks and who saw them`, line);
  }
  return chosen;
}

/** A column of gold that belongs to no question in particular is of use only if one is read. */
export function addGoldOf(task: unknown, label: unknown, reading: Reading): void {
  if (!reading.options.allQuestions) reading.addGold(task, label);
  else if (label !== undefined)
    reading.report.warn('the gold names no question, and was not used', reading.line);
}

/** The column that --gold-column names, or else the platform's own, if it is there. */
export function goldColumnOf(header: Header, ...usual: string[]): number {
  const found = usual.map((name) => header.named(name)).find((column) => column !== NO_COLUMN);
  return header.findOr('gold', found ?? NO_COLUMN);
}
