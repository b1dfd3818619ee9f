import { millisecondsOf } from '../check-field.js';
import type { Fields } from '../check-field.js';
import { quote } from '../decode-error.js';
import { bareName, COLUMN_NAMES } from './column-names.js';
import { isTrue, NO_COLUMN } from './header.js';
import type { Header } from './header.js';
import type { Reading, RowReader } from './reading.js';

const EXTRAS = ['confidence', 'segment', 'time', 'oneOf', 'abstain', 'retract'] as const;
type Extra = (typeof EXTRAS)[number];

/** A vote a row. */
export function longTable(header: Header, reading: Reading): RowReader {
  const [task, worker, label, project] = (['task', 'worker', 'label', 'project'] as const).map((role) =>
    header.find(role),
  );
  const gold = goldColumn(header, reading, [label]);
  const extras = EXTRAS.map((role) => ({ role, column: header.find(role) })).filter(
    ({ role, column }) =>
      column !== NO_COLUMN && (role !== 'confidence' || isProbability(header, column, reading)),
  );
  describe(header, reading, { task, worker, label, gold }, [project, ...extras.map(({ column }) => column)]);
  doubtRowNumbers(header, task, reading);
  const read: RowReader = (cells) => {
    const vote: Fields = {
      task: header.value(cells, task),
      worker: header.value(cells, worker),
      label: header.value(cells, label),
    };
    const projectName = header.value(cells, project);
    for (const { role, column } of extras) {
      const value = header.value(cells, column);
      if (value !== undefined) vote[role] = typeof value === 'string' ? extraOf(role, value, reading) : value;
    }
    if (gold !== NO_COLUMN) reading.addGold(vote.task, header.value(cells, gold), projectName);
    reading.add('votes', vote, projectName);
  };
  const places = [task, worker, label] as const;
  const isPlain =
    header.sample !== undefined &&
    header.names.length === 3 &&
    [0, 1, 2].every((column) => places.includes(column)) &&
    [project, gold].every((column) => column === NO_COLUMN) &&
    extras.length === 0;
  if (isPlain && reading.useColumns()) read.places = places;
  return read;
}

/** The column of gold answers, unless it only marks which tasks are gold. */
export function goldColumn(header: Header, reading: Reading, labels: number[]): number {
  const gold = header.find('gold');
  if (header.given('gold') !== undefined) return gold;
  const [truth] = header.candidates('unusedTruth');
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

function describe(
  header: Header,
  { report }: Reading,
  roles: Record<string, number>,
  others: number[],
): void {
  const used = [...Object.values(roles), ...others];
  const unused = header.columns.filter((column) => !used.includes(column));
  const renamed = Object.entries(roles)
    .filter(([role, column]) => column !== NO_COLUMN && bareName(header.names[column]) !== role)
    .map(([role, column]) => `${role} from ${quote(header.names[column])}`);
  report.layout ||= [renamed.join(', '), unused.length > 0 ? `not used: ${header.list(unused)}` : '']
    .filter(Boolean)
    .join('; ');
  const rivals = unused.filter((column) => COLUMN_NAMES.label[1].includes(bareName(header.names[column])));
  if (rivals.length > 0 && roles.label !== NO_COLUMN && header.given('label') === undefined) {
    report.warn(
      `the votes were read from ${header.list([roles.label])} and not ${header.list(rivals)}; --label-column chooses`,
    );
  }
}

/** A column named `id` may number the rows, which would leave each vote alone on a task. */
function doubtRowNumbers(header: Header, task: number, { report }: Reading): void {
  const repeats = (column: number): boolean =>
    new Set(header.sampled(column)).size < header.sampled(column).length;
  if (header.given('task') !== undefined || bareName(header.names[task]) !== 'id' || repeats(task)) return;
  const names = COLUMN_NAMES.task.flat();
  const rivals = header.columns.filter(
    (column) => names.includes(bareName(header.names[column])) && repeats(column),
  );
  if (rivals.length === 0) return;
  report.warn(
    `the tasks were read from ${header.list([task])}, which differs in every row, and not ${header.list(rivals)}; --task-column chooses`,
  );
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
  if (role === 'time' ? !Number.isNaN(number) : number >= 0 && number <= 1) return number;
  const form = role === 'time' ? 'ISO 8601 or epoch milliseconds' : 'from 0 to 1';
  reading.report.warn(`a ${role} is not ${form}; such votes count without it`, reading.line);
  return undefined;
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
