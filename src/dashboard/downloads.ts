import type { ProjectView } from '../messages/project-view.js';
import { labelLines, workerLines } from '../formats/results/lines.js';
import { textStream } from '../server/long-answers/slices.js';
import { attachment, type Call } from '../server/route.js';
import type { Download } from './source.js';

/** The lines of the files that `bila aggregate` writes. */
export const CSV_LINES: Record<Download, (view: ProjectView) => Iterable<string>> = {
  labels: labelLines,
  workers: workerLines,
};

export async function download(call: Call, project: string, table: Download): Promise<Response> {
  return new Response(await textStream(call, project, CSV_LINES[table]), {
    headers: attachment(`${table}.csv`, 'text/csv; charset=utf-8'),
  });
}
