import { InputError } from '../../messages/errors.js';
import type { ProjectView } from '../../messages/project-view.js';
import { guarded } from '../../formats/csv.js';
import { KIND_TABLES } from '../../formats/results/kind-tables.js';
import {
  contradictedTable,
  labelTable,
  softLabelTable,
  type Table,
  toCheckTable,
  workerTable,
} from '../../formats/results/tables.js';
import {
  contradictedLines,
  labelLines,
  softLabelLines,
  toCheckLines,
  workerLines,
} from '../../formats/results/lines.js';
import { wantedExports } from './exports.js';
import type { AggregateFlags } from './flags.js';
import type { Destination } from '../terminal/output.js';

/** There are several views only with --all-questions. */
type Content = (views: ProjectView[]) => Iterable<string> | Uint8Array;

/** Something that is written of a project once all its votes are in. */
export interface Result extends Destination {
  content: Content;
  /** Whether it holds one project, so that each question needs a file of its own. */
  isPerQuestion?: boolean;
}

/** Each as lines of CSV, and as values. */
const TABLES = {
  '--out': ({ details }) => ({
    lines: (view) => labelLines(view, details),
    values: (view) => labelTable(view, details),
  }),
  '--workers': () => ({ lines: workerLines, values: workerTable }),
  '--soft-labels': () => ({ lines: softLabelLines, values: softLabelTable, among: withSoftLabels }),
  '--contradicted': () => ({ lines: contradictedLines, values: contradictedTable }),
  '--to-check': ({ toCheckLimit }) => ({
    lines: (view) => toCheckLines(view, toCheckLimit),
    values: (view) => toCheckTable(view, toCheckLimit),
  }),
} satisfies Record<string, (flags: AggregateFlags) => TableForms>;

interface TableForms {
  lines: (view: ProjectView) => Iterable<string>;
  values: (view: ProjectView) => Table;
  /** Those of the projects that have such a table. */
  among?: (views: ProjectView[]) => ProjectView[];
}

/** The results that the flags ask for. With --stream, the records take the place of the table of labels. */
export async function wantedResults(flags: AggregateFlags): Promise<Result[]> {
  const results: Result[] = [];
  const paths = {
    '--out': flags.stream ? undefined : (flags.out ?? '-'),
    '--workers': flags.workers,
    '--soft-labels': flags.softLabels,
    '--contradicted': flags.contradicted,
    '--to-check': flags.toCheck,
  };
  if (flags.stream && isParquet(flags.out ?? ''))
    throw new InputError('--stream writes JSON Lines, and not Parquet.');
  for (const [flag, path] of Object.entries(paths) as [keyof typeof TABLES, string | undefined][]) {
    if (path !== undefined) results.push({ flag, path, content: await tableWriter(flag, path, flags) });
  }
  for (const path of flags.report ?? []) results.push(await report(path, flags));
  return [...results, ...(await wantedExports(flags))];
}

/** `report.html` for the question `mood` is `report.mood.html`. */
export function pathFor(path: string, question: string): string {
  return path.replace(/\.\w+$/, (extension) => `.${question.replace(/[^\p{L}\p{N}_-]+/gu, '-')}${extension}`);
}

function isParquet(path: string): boolean {
  return /\.parquet$/i.test(path);
}

async function tableWriter(flag: keyof typeof TABLES, path: string, flags: AggregateFlags): Promise<Content> {
  const { allQuestions } = flags;
  const { lines, values, among = (views) => views }: TableForms = TABLES[flag](flags);
  if (!isParquet(path) && !allQuestions) return (views) => lines(among(views)[0]);
  const { csvLines, joinedTable, textTable } = await import('../../formats/results/joined-tables.js');
  if (!isParquet(path))
    return (views) =>
      csvLines(joinedTable(among(views).map((view) => [guarded(view.project), textTable(lines(view))])));
  const { parquetBytes } = await import('../../formats/results/parquet.js');
  return (views) => {
    const each = among(views).map((view): [string, Table] => [view.project, values(view)]);
    return parquetBytes(allQuestions ? joinedTable(each) : each[0][1]);
  };
}

function withSoftLabels(views: ProjectView[]): ProjectView[] {
  const able = views.filter(({ settings }) => KIND_TABLES[settings.answer].hasProbabilities);
  if (able.length > 0) return able;
  throw new InputError(
    `--soft-labels needs a probability for each class, and answers of the kind "${views[0].settings.answer}" have none. The table of labels says how sure each one is.`,
  );
}

async function report(path: string, { allQuestions }: AggregateFlags): Promise<Result> {
  const flag = '--report';
  if (path === '-' || /\.json$/i.test(path)) {
    const data = (views: ProjectView[]): unknown =>
      allQuestions ? views.map((view) => view.report()) : views[0].report();
    return { flag, path, content: (views) => [`${JSON.stringify(data(views), null, 2)}\n`] };
  }
  if (!/\.html?$/i.test(path)) throw new InputError(`--report ${path}: the name must end in .html or .json.`);
  const { reportHtml } = await import('../../dashboard/report.js');
  return { flag, path, content: ([view]) => [reportHtml(view)], isPerQuestion: allQuestions };
}
