import { rejectionOf } from '../../checks/chunk.js';
import { isEpoch, isFields, millisecondsOf } from '../../checks/field.js';
import type { Fields } from '../../checks/field.js';
import { isListed, renamed } from '../../reading/row-answer.js';
import { isTrue, nestedIn, withoutPointZero } from '../cells.js';
import { bareName, COLUMN_NAMES, isWeakWorker, mayBeAuthor } from '../column-names.js';
import { FILE_NAME, NO_COLUMN } from '../column-roles.js';
import type { Header } from '../header.js';
import { isRater, namesAnswers, raterIn } from '../hints.js';
import { missingColumns } from '../missing.js';
import type { Reading } from '../../reading/reading.js';
import type { RowReader } from '../row-reader.js';
import { contentReader } from '../tasks/task-table.js';

const EXTRAS = ['confidence', 'segment', 'time', 'oneOf', 'abstain', 'retract', 'shown'] as const;
type Extra = (typeof EXTRAS)[number];

/** A vote a row, as its names leave no doubt. */
export function plainLongTable(header: Header, reading: Reading): RowReader | undefined {
  const [worker] = header.candidates('worker');
  const hasLists = worker >= 0 && header.sampled(worker).some((cell) => Array.isArray(nestedIn(cell)));
  return hasLists || hasVoteColumns(header) ? undefined : longTable(header, reading);
}

/** Whether columns seem to hold several raters' votes, while the worker's name may be the author's or the source's. */
export function hasVoteColumns(header: Header): boolean {
  if (header.given('worker') !== undefined) return false;
  const [name = ''] = header.candidates('worker').map((column) => header.names[column]);
  if (isWeakWorker(name)) return header.where(isRater).length > 1 || header.where(namesAnswers).length > 0;
  return (
    mayBeAuthor(name) && header.where((other) => isRater(other) && raterIn(other) !== undefined).length > 1
  );
}

/** A vote a row. */
export function longTable(header: Header, reading: Reading): RowReader | undefined {
  if (missingColumns(header, reading).length > 0) return undefined;
  const answers = reading.format?.columns(header, reading);
  const [task, worker, project] = [header.find('task'), header.find('worker'), header.find('project')];
  const label = answers ? answers.columns[0] : header.find('label');
  for (const column of answers?.columns ?? []) header.use(column, 'label');
  const gold = goldColumn(header, reading, [label]);
  const extras = EXTRAS.map((role) => ({ role, column: header.find(role) })).filter(
    ({ role, column }) =>
      column !== NO_COLUMN && (role !== 'confidence' || isProbability(header, column, reading)),
  );
  header.use(project, 'project');
  for (const { role, column } of extras) header.use(column, role);
  // On a row for each span, a `text` is the span's own.
  const hasContent = reading.kind === 'spans' && !answers?.areParts && project === NO_COLUMN;
  const contentIn = hasContent ? contentReader(header, ['text', 'tokens'], header.unused, task) : undefined;
  describe(header, reading, {
    task,
    worker,
    label: answers?.areNamed || (answers?.columns.length ?? 0) > 1 ? NO_COLUMN : label,
    gold,
  });
  // One person's file may have gaps, and another's none.
  const isOwnFile = worker === FILE_NAME;
  const read: RowReader = (cells) => {
    const vote: Fields = {
      task: header.value(cells, task),
      worker: header.value(cells, worker),
      label: answers ? answers.valueOf(cells) : header.value(cells, label),
    };
    if (isOwnFile) vote.label = withoutPointZero(vote.label);
    const projectName = header.value(cells, project);
    for (const { role, column } of extras) {
      const value = header.value(cells, column);
      if (value === undefined) continue;
      if (role === 'shown') vote.shown = shownOf(value, reading);
      else vote[role] = typeof value === 'string' ? extraOf(role, value, reading) : value;
    }
    if (gold !== NO_COLUMN)
      reading.addGold(vote.task, answers?.goldOf?.(cells, gold) ?? header.value(cells, gold), projectName);
    if (contentIn) reading.addContent(vote.task, contentIn(cells));
    if (answers?.areParts) reading.addPart('votes', vote, projectName);
    else reading.add('votes', vote, projectName);
  };
  const places = [task, worker, label] as const;
  // A vote's time changes no label, so a caller that takes columns does without it, unless it keeps the state.
  const isPlain =
    header.sample !== undefined &&
    new Set(places.filter((column) => column >= 0)).size === 3 &&
    [project, gold].every((column) => column === NO_COLUMN) &&
    extras.every(({ role }) => role === 'time' && !reading.options.keepsTimes);
  if (isPlain && reading.sink.useColumns()) read.plain = { places, hasUnused: header.unused.length > 0 };
  return read;
}

/** The column of gold answers, unless it only marks which tasks are gold. */
export function goldColumn(header: Header, reading: Reading, labels: number[]): number {
  const gold = header.find('gold');
  if (header.given('gold') !== undefined) return gold;
  const isGold = (name: string): boolean => gold === NO_COLUMN && /^label[\W_]?gold$/i.test(name);
  const [truth] = [...header.candidates('unusedTruth'), ...header.where(isGold)];
  if (truth !== undefined) {
    reading.report.warn(`the column ${header.list([truth])} was not used; --gold-column makes it gold`);
  }
  const known = new Set(labels.flatMap((column) => header.sampled(column)));
  const isMark = (value: string): boolean => /^(true|false|yes|no|0|1|x)$/i.test(value) && !known.has(value);
  const values = header.sampled(gold);
  if (values.length === 0 || !values.every(isMark)) return gold;
  reading.report.warn(
    `the column ${header.list([gold])} holds no labels and was not used; --gold-column makes it gold`,
  );
  return NO_COLUMN;
}

function describe(header: Header, { report }: Reading, roles: Record<string, number>): void {
  for (const [role, column] of Object.entries(roles)) header.use(column, role);
  const { unused } = header;
  const otherNames = Object.entries(roles)
    .filter(([role, column]) => column !== NO_COLUMN && bareName(header.describe(column)) !== role)
    .map(([role, column]) => `${role} from ${header.describe(column)}`);
  report.layout ||= [otherNames.join(', '), unused.length > 0 ? `not used: ${header.list(unused)}` : '']
    .filter(Boolean)
    .join('; ');
  const rivals = unused.filter((column) => COLUMN_NAMES.label[1].includes(bareName(header.names[column])));
  if (rivals.length > 0 && roles.label !== NO_COLUMN && header.given('label') === undefined) {
    report.warn(
      `the votes were read from ${header.list([roles.label])} and not ${header.list(rivals)}; --label-column chooses`,
    );
  }
}

/** On a scale of 1 to 5, the least sure answer would pass for certainty. */
function isProbability(header: Header, column: number, { report }: Reading): boolean {
  const numbers = header.sampled(column).map(confidenceOf);
  if (numbers.filter((number) => number > 1).length * 4 <= numbers.length) return true;
  report.warn(
    `the column ${header.list([column])} was not used, as a confidence is from 0 to 1, or has a % sign`,
  );
  return false;
}

function confidenceOf(text: string): number {
  const number = Number(text.normalize('NFKC').replace(',', '.').replace(/\s*%$/, ''));
  return text.endsWith('%') ? number / 100 : number;
}

/** A cell that only describes a vote never costs the vote. */
function extraOf(role: Extra, text: string, reading: Reading): unknown {
  if (role === 'segment') return text;
  if (role === 'oneOf') return classesOf(text);
  if (role === 'abstain' || role === 'retract')
    return isTrue(text) || (/^(false|f|no|n|0|0\.0)$/i.test(text) ? false : text);
  const number = role === 'time' ? millisecondsOf(text) : confidenceOf(text);
  if (role === 'time' ? isEpoch(number) : number >= 0 && number <= 1) return number;
  const form = role === 'time' ? 'ISO 8601 or epoch milliseconds' : 'from 0 to 1';
  reading.report.warn(`a ${role} is not ${form}; such votes count without it`, reading.line);
  return undefined;
}

/** It is written as the votes are. Of a comparison it is only the winner. */
function shownOf(value: unknown, reading: Reading): unknown {
  const { format, options, kind } = reading;
  if (isFields(value) || kind === 'pair') return value;
  if (isListed(value, options.missing) || isListed(value, options.abstain)) return undefined;
  try {
    const name = !format || format.isPlain ? renamed(value, options) : value;
    return format ? format.fields(name, options) : name;
  } catch (error) {
    rejectionOf(error);
    reading.report.warn('what a vote was shown is no answer; such votes count without it', reading.line);
    return undefined;
  }
}

/** `a|b`, `a;b`, `a,b` or a JSON list. */
function classesOf(text: string): unknown {
  try {
    if (text.startsWith('[')) return JSON.parse(text);
  } catch {
    return text;
  }
  const separator = ['|', ';'].find((mark) => text.includes(mark)) ?? ',';
  return text.split(separator).map((name) => name.trim());
}
