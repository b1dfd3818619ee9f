import { counted, listed, quote } from '../../../messages/wording.js';
import type { Advice } from '../../doubts/doubt.js';
import { groupedBy } from '../../counting.js';
import { MISSING_VALUE } from '../../files/labels-seen.js';
import { withoutPointZero } from '../cells.js';
import { hasUsualName, isWeakWorker } from '../column-names.js';
import { NO_COLUMN } from '../column-roles.js';
import type { Header } from '../header.js';
import { isContent, isFacet, isId, isRater, isRun } from '../hints.js';
import type { Reading } from '../../reading/reading.js';
import type { RowReader } from '../row-reader.js';
import { goldColumn } from './long-table.js';
import { doubtMatrix, without } from './matrix-doubts.js';
import { agreement, answersOf, areCounts, valueGroups, whyNotVotes } from './sharing.js';
import { listAdvice } from './vote-lists.js';
import { asGrid, familyOf, FEWEST_ROWS, type Voter, voterColumns } from './voters.js';

const MARGIN = /^(totals?|sum|count|mean|average|id|item|task):?$|kappa|alpha$|agreement/i;
const ALL_WORKERS: Advice = { options: { wide: true }, meaning: 'every column but the task is a worker' };
const NUMBER_ROWS: Advice = {
  options: { numberRows: true },
  meaning: 'each row is a task, known by its number',
};

/** A task a row, and a worker a column. Without --wide, it is undefined unless the columns share their values. */
export function wideTable(header: Header, reading: Reading): RowReader | undefined {
  const { options, report } = reading;
  const hasWorker = header.where((name) => !isWeakWorker(name), header.candidates('worker')).length > 0;
  const isFlagged =
    options.filePerWorker || header.given('worker') !== undefined || header.given('label') !== undefined;
  if (!options.wide && (isFlagged || (hasWorker && header.where(isRater).length < 2))) return undefined;
  const named = header.find('task');
  const [segment, project] = [header.find('segment'), header.find('project')];
  const known = [
    ...header.partsOf(named),
    segment,
    project,
    ...header.candidates('gold'),
    ...header.candidates('unusedTruth'),
  ];
  const free = header.columns.filter((column) => !known.includes(column));
  if (named === NO_COLUMN && startsWithVotes(header, free)) {
    throw report.doubt('it has no column of task ids', [{ ...NUMBER_ROWS, isSure: true }], {
      line: reading.line,
    });
  }
  const task = named === NO_COLUMN ? 0 : named;
  const others = free.filter((column) => column !== task);
  const voters = options.wide
    ? others.map((column) => ({ column, worker: header.names[column] }))
    : votersOf(header, task, others, reading);
  if (!voters || voters.length === 0) return undefined;
  const columns = voters.map(({ column }) => header.use(column, 'votes'));
  const twice = groupedBy(columns, (column) => header.names[column]).flatMap((same) => same.slice(1, 2));
  // Under one name for all, only its place tells a column from the others.
  if (twice.length === 1 && hasUsualName(header.names[twice[0]], 'label'))
    voters.forEach((voter, at) => (voter.worker += ` ${at + 1}`));
  const gold = header.use(goldColumn(header, reading, columns), 'gold');
  header.use(task, 'task');
  header.use(segment, 'segment');
  header.use(project, 'project');
  const workers = groupedBy(voters, ({ worker }) => worker).map(([{ worker }]) => quote(worker));
  report.layout ||=
    `a column for each of ${counted(workers.length, 'worker')}: ${listed(workers, 12)}` +
    (header.unused.length > 0 ? `; not used: ${header.list(header.unused)}` : '');

  const asked = voters
    .map(({ column, worker, question }: Voter) => ({
      column,
      worker,
      question: question === undefined ? undefined : { id: question },
    }))
    .filter(({ question }) => !question || reading.questions.accepts(question, reading.line));
  reading.questions.finish();
  const [same] = groupedBy(asked, ({ worker, question }) => `${worker}\0${question?.id}`).filter(
    ({ length }) => length > 1,
  );
  if (same)
    throw report.error(`two columns are named ${header.describe(same[0].column)}; rename one`, reading.line);
  const answerIn = answerReader(header, columns, reading);
  const isMargin = marginTest(header, task, columns);
  const nameless = header.names.flatMap((name, column) =>
    name === '' && column !== task && column > 0 ? [column] : [],
  );
  return (cells) => {
    const id = header.value(cells, task);
    if (isMargin(cells)) return reading.skip('a row of totals or of headings');
    const [kind, projectName] = [header.value(cells, segment), header.value(cells, project)];
    if (gold !== NO_COLUMN && header.text(cells, gold) !== '-')
      reading.addGold(id, answerIn(cells, gold), projectName);
    for (const column of nameless) {
      if (header.value(cells, column) !== undefined)
        report.fault('a cell under no column name', reading.line);
    }
    for (const { column, worker, question } of asked) {
      const label = answerIn(cells, column);
      if (label !== undefined)
        reading.add('votes', { task: id, worker, label, segment: kind }, projectName, question);
    }
  };
}

/** A spreadsheet's row of totals, or its second row of headings: its id says so, and no task has such answers. */
function marginTest(header: Header, task: number, columns: number[]): (cells: readonly unknown[]) => boolean {
  const isNamed = (cells: readonly unknown[]): boolean => MARGIN.test(header.text(cells, task));
  const tasks = (header.sample ?? []).filter((cells) => !isNamed(cells));
  const answers = new Set(
    tasks.flatMap((cells) => columns.map((column) => header.text(cells, column)).filter(Boolean)),
  );
  return (cells) =>
    answers.size > 0 && isNamed(cells) && !columns.some((column) => answers.has(header.text(cells, column)));
}

/** Reads a cell of a matrix of answers, where a mark such as NA is no answer, and 1.0 beside 1 is 1. */
export function answerReader(
  header: Header,
  columns: number[],
  reading: Reading,
): (cells: readonly unknown[], column: number) => unknown {
  const { classes, numberRows } = reading.options;
  const isMixed =
    numberRows || columns.some((column) => header.sampled(column).some((cell) => /^-?\d+$/.test(cell)));
  return (cells, column) => {
    const label = header.value(cells, column);
    if (typeof label !== 'string' || classes?.includes(label)) return label;
    if (!MISSING_VALUE.test(label)) return isMixed ? withoutPointZero(label) : label;
    reading.skip('a mark of a missing value, such as NA; --classes can make it a class');
    return undefined;
  };
}

/** Whether the first column, which would otherwise be the task's, is one more worker's. */
function startsWithVotes(header: Header, columns: number[]): boolean {
  const { voters, odd } = voterColumns(header, columns);
  if (voters[0] !== 0 || voters.length < 2) return false;
  if (familyOf(header, voters).includes(0)) return true;
  const answers = answersOf(header, 0).filter(Boolean);
  const values = new Set(answers).size;
  if (odd.length > 0 || (values >= 0.9 * answers.length && answers.length === header.sample?.length))
    return false;
  // Numbers for the task, the worker and the label also share values, but no task and worker come twice.
  if (header.sample!.length > 4 && answers.length === header.sample!.length && header.variety(0, 1) > 0.95)
    return false;
  return values <= 12 || voters.slice(1, 10).some((column) => agreement(header, 0, column) > 0.3);
}

function votersOf(header: Header, task: number, columns: number[], reading: Reading): Voter[] | undefined {
  const { report, line } = reading;
  const { voters, odd } = voterColumns(header, columns);
  const filled = voters.filter((column) => header.sampled(column).length > 0);
  if (filled.length < 2) return undefined;
  const isPlain = familyOf(header, filled).length > 1;
  const grid = asGrid(header, filled, reading);
  const groups = grid ? [] : header.sample!.length < FEWEST_ROWS ? [voters] : valueGroups(header, voters);
  const answers = groups.filter((group) => !areCounts(header, group));
  if (!grid && answers.length === 0) {
    throw report.doubt(whyNotVotes(header.list(voters)), [ALL_WORKERS], { line });
  }
  if (!isPlain && isOneWorkersFile(header, filled, reading)) return undefined;
  if (
    !hasTaskPerRow(
      header,
      task,
      columns.filter((column) => !voters.includes(column)),
      isPlain,
      reading,
    )
  )
    return undefined;
  if (grid) return grid;
  const rated = answers.filter((group) => header.where(isRater, group).length > 1);
  const [chosen, ...rest] = rated.length === 1 ? rated : answers;
  const strange = [...odd, ...rest.flat()];
  if (strange.length === 0) {
    doubtMatrix(header, chosen, reading);
    return chosen.map((column) => ({ column, worker: header.names[column] }));
  }
  throw report.doubt(
    `this looks like a column for each worker, but ${header.list(strange)} holds other values`,
    [
      ...listAdvice(header),
      without(header, strange),
      ...(rest.length === 1 ? [without(header, [...odd, ...chosen])] : []),
      ALL_WORKERS,
    ],
    { line },
  );
}

/** A table with a `label` and some other columns is as likely one person's answers, with what is known of each task. */
function isOneWorkersFile(header: Header, voters: number[], reading: Reading): boolean {
  const [label] = header.candidates('label');
  if (label === undefined) return false;
  return reading.file.isOneOfSeveral || !voters.some((column) => agreement(header, label, column) > 0.3);
}

/** Rows that share a task are no wide table, unless they are that task's criteria or the columns are plainly raters. */
function hasTaskPerRow(
  header: Header,
  task: number,
  others: number[],
  isPlain: boolean,
  reading: Reading,
): boolean {
  const facets = header.where((name) => isFacet(name) || isRun(name), others);
  const isGuess =
    header.given('task') === undefined &&
    header.where((name) => !isContent(name), header.candidates('task')).length === 0;
  const isKey = (column: number): boolean =>
    header.variety(column) === 1 && header.sampled(column).length === header.sample!.length;
  const ids = header.where(isId, others).filter(isKey);
  const variety = header.variety(task, ...facets);
  if (variety === 1 || variety === 0 || (variety >= 0.9 && !(isGuess && ids.length > 0))) return true;
  if (!isPlain && !(isGuess && ids.length > 0 && variety >= 0.9)) return false;
  if (reading.options.repeats || header.given('task') !== undefined) return true;
  const keys = [...ids, ...header.where(isContent, others).filter(isKey)];
  const parts = others.filter((column) => !keys.includes(column) && header.variety(task, column) >= 0.9);
  const by = (columns: number[], isSure = false): Advice => ({
    options: { taskColumn: columns.map((column) => header.flagName(column)).join(',') },
    meaning: `a task for each ${columns.map((column) => header.describe(column)).join(' and ')}`,
    isSure,
  });

  throw reading.report.doubt(
    `this looks like a column for each worker, but several rows have the same ${header.describe(task)}`,
    [
      ...keys.slice(0, 2).map((column) => by([column], isGuess)),
      ...parts.slice(0, 2).map((column) => by([task, column])),
      NUMBER_ROWS,
      { options: { repeats: 'last' }, meaning: "a worker's last answer stands" },
    ],
    { line: reading.line },
  );
}
