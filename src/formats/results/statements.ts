import { InputError } from '../../messages/errors.js';
import type { Period, Statement } from '../../messages/statements.js';
import { quote } from '../../messages/wording.js';
import { isEpoch, millisecondsOf } from '../checks/field.js';
import { csvRow } from '../csv.js';

export const STATEMENT_FORMATS = ['json', 'csv'] as const;
export type StatementFormat = (typeof STATEMENT_FORMATS)[number];

const COLUMNS = [
  ...(['worker', 'votes', 'given', 'retracted', 'earlier', 'judged'] as const),
  ...([
    'accuracy',
    'accuracyLow',
    'accuracyHigh',
    'calibrated',
    'goldVotes',
    'goldAccuracy',
    'flags',
  ] as const),
] satisfies (keyof Statement)[];

/** A smaller number is more likely a year, a day or epoch seconds than a moment before March 1973. */
const LEAST_MILLISECONDS = 1e11;

/** Throws `InputError`. `prefix` is what the caller writes before the names `from` and `to`. */
export function periodOf(given: { from?: string; to?: string }, prefix = ''): Period {
  const [from, to] = (['from', 'to'] as const).map((end) => {
    const text = given[end];
    if (text === undefined) return undefined;
    const time = millisecondsOf(text);
    if (isEpoch(time) && !isMisread(text)) return Math.ceil(time);
    throw new InputError(
      `${prefix}${end} must be a day such as 2026-03-01, a time such as 2026-03-01T09:00Z, or epoch milliseconds, and not ${quote(text)}.`,
    );
  });
  if (from !== undefined && to !== undefined && from >= to)
    throw new InputError(
      `${prefix}to must be later than ${prefix}from: a period ends just before its ${prefix}to.`,
    );
  return { from, to };
}

function isMisread(text: string): boolean {
  const day = /^\d{4}-\d\d-\d\d/.exec(text)?.[0];
  // The 31st of February is read as a day in March.
  if (day) return !new Date(day).toISOString().startsWith(day);
  return Number(text) !== 0 && Number(text) < LEAST_MILLISECONDS;
}

/** It gives an empty text for each undefined, so that its reader can pause. */
export function* statementTexts(
  project: string,
  { from, to }: Period,
  statements: Iterable<Statement | undefined>,
  format: StatementFormat,
): Generator<string> {
  if (format === 'csv') {
    yield csvRow(COLUMNS);
    for (const statement of statements)
      yield statement ? csvRow(COLUMNS.map((key) => cellOf(statement[key]))) : '';
    return;
  }
  const [start, end] = [from, to].map((time) => (time === undefined ? null : new Date(time)));
  yield `${JSON.stringify({ project, from: start, to: end }).slice(0, -1)},"items":[`;
  let count = 0;
  for (const statement of statements)
    yield statement ? `${count++ > 0 ? ',' : ''}${JSON.stringify(statement)}` : '';
  yield ']}\n';
}

function cellOf(value: Statement[keyof Statement]): string {
  return Array.isArray(value) ? value.join('|') : String(value ?? '');
}
