import type { Saved } from '../../saved.js';
import type { Source } from '../../source.js';
import { LeastConfident, selectTasks, type TaskFilter } from '../../tables/tasks.js';
import { WorkerTable } from '../../tables/workers.js';
import { MissingError } from './errors.js';

const FLAGS = { labels: '--out', workers: '--workers' };

/** Answers from the data of a saved report: gzipped JSON, in base64. */
export async function savedSource(packed: string): Promise<Source> {
  const { savedAt, project: saved } = await unpack(packed);
  const table = new WorkerTable(saved?.workers ?? [], saved?.overview.baseline);
  const workers = new Map(saved?.workerDetails.map((detail) => [detail.record.worker, detail]));
  const tasks = new Map(saved?.taskDetails.map((detail) => [detail.record.task, detail]));
  const answer = saved?.overview.answer ?? 'class';
  const noDetail = (kind: string): string =>
    `This report has no page for that ${kind}. For a large project it keeps only those that matter most.`;
  /** A filter looks among the tasks that have a page. */
  const listed = (filter: TaskFilter): ReturnType<LeastConfident['result']> => {
    const { doubts: rows, counts } = saved!;
    if (filter.status === 'all' && filter.label === '') return { rows, passing: counts.all };
    const doubts = new LeastConfident(filter);
    for (const { record } of tasks.values()) doubts.add(record);
    const found = doubts.result();
    return filter.label === '' ? { ...found, passing: counts[filter.status] } : found;
  };
  return {
    savedAt,
    projects: () =>
      Promise.resolve({ projects: saved ? [saved.overview.report.project] : [], unreachable: [] }),
    canManage: () => Promise.resolve(false),
    overview: () =>
      held(
        saved && { ...saved.overview, crowd: table.habits(), workerCounts: table.counts },
        'This report has no votes.',
      ),
    workers: (_project, query) => Promise.resolve({ answer, ...table.select(query) }),
    worker: async (_project, worker) => ({
      answer,
      baseline: table.baseline,
      crowd: table.habits(),
      ...(await held(workers.get(worker), noDetail('worker'))),
    }),
    async tasks(_project, query) {
      const { counts, classes } = await held(saved, 'This report has no votes.');
      return {
        answer,
        counts,
        classes,
        ...selectTasks(listed(query), query, tasks.get(query.search)?.record),
      };
    },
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
