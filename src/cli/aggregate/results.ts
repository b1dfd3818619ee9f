import { InputError } from '../../messages/errors.js';
import type { ProjectView } from '../../messages/project-view.js';
import { labelLines, softLabelLines, workerLines } from '../../formats/tables-out.js';
import type { AggregateFlags } from './flags.js';
import type { Destination } from '../terminal/output.js';

type Lines = (view: ProjectView) => Iterable<string>;

/** Something that is written of a project once all its votes are in. */
export interface Result extends Destination {
  lines: Lines;
}

/** The results that the flags ask for. With --stream, the records take the place of the table of labels. */
export async function wantedResults(flags: AggregateFlags): Promise<Result[]> {
  const results: Result[] = [];
  const want = (flag: string, path: string | undefined, lines: Lines): void => {
    if (path !== undefined) results.push({ flag, path, lines });
  };
  if (!flags.stream) want('--out', flags.out ?? '-', (view) => labelLines(view, flags.details));
  want('--workers', flags.workers, workerLines);
  want('--soft-labels', flags.softLabels, softLabelLines);
  for (const path of flags.report ?? []) want('--report', path, await reportWriter(path));
  return results;
}

async function reportWriter(path: string): Promise<Lines> {
  if (path === '-' || /\.json$/i.test(path)) return (view) => [`${JSON.stringify(view.report(), null, 2)}\n`];
  if (!/\.html?$/i.test(path)) throw new InputError(`--report ${path}: the name must end in .html or .json.`);
  const { reportHtml } = await import('../../dashboard/report.js');
  return (view) => [reportHtml(view)];
}
