import { InputError } from '../../messages/errors.js';
import type { ProjectView } from '../../messages/project-view.js';
import { labelLines, softLabelLines, toCheckLines, workerLines } from '../../formats/tables-out.js';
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

type Tables = typeof import('../../formats/table-rows.js');

/** Each as lines of CSV, and as values. */
const TABLES = {
  '--out': ({ details }) => ({
    lines: (view) => labelLines(view, details),
    values: (tables, view) => tables.labelTable(view, details),
  }),
  '--workers': () => ({ lines: workerLines, values: (tables, view) => tables.workerTable(view) }),
  '--soft-labels': () => ({ lines: softLabelLines, values: (tables, view) => tables.softLabelTable(view) }),
  '--to-check': ({ toCheckLimit }) => ({
    lines: (view) => toCheckLines(view, toCheckLimit),
    values: (tables, view) => tables.toCheckTable(view, toCheckLimit),
  }),
} satisfies Record<string, (flags: AggregateFlags) => TableForms>;

interface TableForms {
  lines: (view: ProjectView) => Iterable<string>;
  values: (tables: Tables, view: ProjectView) => ReturnType<Tables['textTable']>;
}

/** The results that the flags ask for. With --stream, the records take the place of the table of labels. */
export async function wantedResults(flags: AggregateFlags): Promise<Result[]> {
  const results: Result[] = [];
  const paths = {
    '--out': flags.stream ? undefined : (flags.out ?? '-'),
    '--workers': flags.workers,
    '--soft-labels': flags.softLabels,
    '--to-check': flags.toCheck,
  };
  if (flags.stream && isParquet(flags.out ?? ''))
    throw new InputError('--stream writes JSON Lines, and not Parquet.');
  for (const [flag, path] of Object.entries(paths) as [keyof typeof TABLES, string | undefined][]) {
    if (path !== undefined) results.push({ flag, path, content: await tableWriter(flag, path, flags) });
  }
  for (const path of flags.report ?? []) results.push(await report(path, flags));
  return results;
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
  const { lines, values }: TableForms = TABLES[flag](flags);
  if (!isParquet(path) && !allQuestions) return ([view]) => lines(view);
  const tables = await import('../../formats/table-rows.js');
  const write = isParquet(path)
    ? (await import('../../formats/parquet-out.js')).parquetBytes
    : tables.csvLines;
  return (views) => {
    const each = views.map((view) =>
      isParquet(path) ? values(tables, view) : tables.textTable(lines(view)),
    );
    return write(
      allQuestions ? tables.joinedTable(each.map((table, at) => [views[at].project, table])) : each[0],
    );
  };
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
