import type { Saved } from '../saved.js';
import type { Source } from '../source.js';
import { selectTasks, WorkerTable } from '../tables.js';
import { MissingError } from './errors.js';

const FLAGS = { labels: '--out', workers: '--workers' };

/** Answers from the data of a saved report: gzipped JSON, in base64. */
export async function savedSource(packed: string): Promise<Source> {
  const { savedAt, project: saved } = await unpack(packed);
  const table = new WorkerTable(saved?.workers ?? []);
  const workers = new Map(saved?.workerDetails.map((detail) => [detail.record.worker, detail]));
  const tasks = new Map(saved?.taskDetails.map((detail) => [detail.record.task, detail]));
  const answer = saved?.overview.answer ?? 'class';
  const noDetail = (kind: string): string =>
    `This report has no page for that ${kind}. For a large project it keeps only those that matter most.`;
  return {
    savedAt,
    projects: () =>
      Promise.resolve({ projects: saved ? [saved.overview.report.project] : [], unreachable: [] }),
    overview: () => held(saved && { ...saved.overview, crowd: table.habits() }, 'This report has no votes.'),
    workers: (_project, query) => Promise.resolve({ answer, ...table.select(query) }),
    worker: async (_project, worker) => ({
      answer,
      crowd: table.habits(),
      ...(await held(workers.get(worker), noDetail('worker'))),
    }),
    tasks: (_project, query) =>
      Promise.resolve({
        answer,
        ...selectTasks(saved?.doubts ?? [], query, tasks.get(query.search)?.record),
      }),
    async task(_project, task) {
      const detail = await held(tasks.get(task), noDetail('task'));
      return { ...detail, voters: table.voters(detail.votes) };
    },
    async download(_project, name) {
      const advice = `It is too large for a report. Write it with bila aggregate ${FLAGS[name]} FILE.`;
      return new Blob([await held(saved?.downloads[name], advice)], { type: 'text/csv' });
    },
  };
}

async function unpack(packed: string): Promise<Saved> {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
  const json = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  return (await new Response(json).json()) as Saved;
}

function held<T>(value: T | undefined, otherwise: string): Promise<T> {
  return value === undefined ? Promise.reject(new MissingError(otherwise)) : Promise.resolve(value);
}
