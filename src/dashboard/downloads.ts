import type { ProjectView } from '../messages/project-view.js';
import { labelLines, workerLines } from '../formats/results/lines.js';
import type { Service } from '../service/service.js';
import { slices } from '../server/long-answers/slices.js';
import type { Download } from './source.js';

/** The lines of the files that `bila aggregate` writes. */
export const CSV_LINES: Record<Download, (view: ProjectView) => Iterable<string>> = {
  labels: labelLines,
  workers: workerLines,
};

/** Each part is read only when the client is ready for it. A failure midway breaks the connection. */
export async function download(service: Service, project: string, table: Download): Promise<Response> {
  const parts = slices(service, project, CSV_LINES[table]);
  // Errors that have a status of their own must come before the first byte.
  let first: Awaited<ReturnType<typeof parts.next>> | undefined = await parts.next();
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const { done, value } = first ?? (await parts.next());
      first = undefined;
      if (done) controller.close();
      else controller.enqueue(Buffer.from(value.items.join('')));
    },
  });
  return new Response(body, {
    headers: {
      'Content-Type': 'text/csv; charset=utf-8',
      'Content-Disposition': `attachment; filename="${table}.csv"`,
    },
  });
}
