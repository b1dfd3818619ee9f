import { z } from 'zod';
import { FIXED_SETTINGS } from '../messages/settings.js';
import { BusyError } from '../service/service.js';
import { PAGING, readPage } from '../server/long-answers/paging.js';
import { ask, type Call, found, type Route, route } from '../server/route.js';
import { settingsOf } from '../server/routes/lists.js';
import { aboutOf, taskDetailOf } from './answers/details.js';
import { type PageDocument, pageDocument } from './document.js';
import { download } from './downloads.js';
import { readDroppedFiles } from './files/route.js';
import { classesOf } from './overview.js';
import { projectList } from './project-list.js';
import { questionOf } from './review/question.js';
import { type Queue, QUEUES } from './review/reasons.js';
import {
  DOWNLOADS,
  type Overview,
  type Setup,
  type TaskListing,
  type TaskPage,
  type WorkerProfile,
} from './source.js';
import { selectTasks, TASK_FILTERS } from './tables/tasks.js';
import { WORKER_FILTERS, WORKER_SORTS } from './tables/workers.js';
import { WORK_ROWS, workOf, type WorkPage } from './tables/work.js';
import { watch } from './watched-project.js';

function home(origins: readonly string[]): Route {
  let built: PageDocument | undefined;
  return route({
    name: 'dashboard',
    method: 'GET',
    path: '/',
    summary: 'The dashboard. The page itself holds no data, and asks for the token.',
    scope: 'open',
    gives: { 'text/html': { type: 'string' } },
    handle() {
      const { html, policy } = (built ??= pageDocument({ origins }));
      return new Response(html, {
        headers: {
          'Content-Type': 'text/html; charset=utf-8',
          'Content-Security-Policy': `${policy}; frame-ancestors 'none'`,
        },
      });
    },
  });
}

/** A route that only the page uses. Ids go in the query, where a browser leaves every one as it is. */
function pageRoute<Shape extends z.ZodRawShape>(
  name: string,
  shape: Shape,
  handle: (call: Call<z.infer<z.ZodObject<Shape>>>) => Promise<object>,
): Route {
  const parameters = z.object(shape);
  const undescribed = { internal: true, summary: '', gives: {} };
  return route({
    name,
    method: 'GET',
    scope: 'read',
    path: `/dashboard/${name}`,
    parameters,
    handle,
    ...undescribed,
  });
}

const id = z.string().min(1);
const listing = {
  project: id,
  search: z.string().default(''),
  page: z.coerce.number().int().min(1).default(1),
};
const ordering = {
  filter: z.enum(WORKER_FILTERS).default('all'),
  sort: z.enum(WORKER_SORTS).default('status'),
  descending: z.stringbool().default(false),
};
const filtering = { status: z.enum(TASK_FILTERS).default('all'), label: z.string().default('') };
const flag = z.stringbool().default(false);

const DATA_ROUTES: readonly Route[] = [
  { ...pageRoute('projects', {}, projectList), keepsToProjects: true },

  pageRoute('overview', { project: id }, async ({ service, metrics, parameters }): Promise<Overview> => {
    const watched = await watch(service, parameters.project);
    const { result } = await watched.overview.get();
    if (!result) throw new BusyError('The project is being read.');
    const [{ result: workers }, unlabelled] = await Promise.all([
      watched.workers.get(),
      watched.unlabelled.get(),
    ]);
    const throughput = metrics.throughput.of(parameters.project);
    const overview = { ...result, throughput, workerCounts: workers.counts, unlabelled: unlabelled.result };
    if (watched.answer === 'class') return overview;
    return { ...overview, digest: (await watched.labels.get()).result.digest, crowd: workers.habits() };
  }),

  pageRoute('workers', { ...listing, ...ordering }, async ({ service, parameters }) => {
    const { answer, workers } = await watch(service, parameters.project);
    const { result, ...freshness } = await workers.get();
    return { answer, ...result.select(parameters), ...freshness };
  }),

  pageRoute(
    'worker',
    { project: id, worker: id },
    async ({ service, parameters }): Promise<WorkerProfile> => {
      const { project, worker } = parameters;
      const record = await ask(service, project, (view) => found(view.worker(worker), 'worker', worker));
      const { answer, alerts, workers, overview } = await watch(service, project);
      const table = answer === 'class' ? undefined : (await workers.get()).result;
      const baseline = table ? table.baseline : (await overview.get()).result?.baseline;
      const crowd = table?.habits();
      return { answer, record, baseline, crowd, alerts: (await alerts.get()).result.get(worker) ?? [] };
    },
  ),

  pageRoute('tasks', { ...listing, ...filtering }, async ({ service, parameters }): Promise<TaskListing> => {
    const { project, search, status, label } = parameters;
    const watched = await watch(service, project);
    const all = await watched.labels.get();
    const { result, ...freshness } =
      status === 'all' && label === '' ? all : await watched.filtered(parameters).get();
    return ask(service, project, (view) => {
      const list = selectTasks(result, parameters, search === '' ? undefined : view.label(search));
      const rows = list.rows.map((row) => ({ ...row, about: aboutOf(view, row.task) }));
      return {
        answer: watched.answer,
        counts: all.result.counts,
        classes: classesOf(view),
        ...list,
        rows,
        ...freshness,
      };
    });
  }),

  pageRoute('task', { project: id, task: id }, async ({ service, parameters }): Promise<TaskPage> => {
    const { project, task } = parameters;
    const detail = await ask(service, project, (view) =>
      taskDetailOf(view, found(view.label(task), 'task', task)),
    );
    const { result } = await (await watch(service, project)).workers.get();
    return { ...detail, voters: result.voters(detail.votes) };
  }),

  pageRoute(
    'work',
    { project: id, worker: id, differing: flag, cursor: PAGING.cursor },
    ({ service, parameters }): Promise<WorkPage> =>
      readPage(service, 'votes', { ...parameters, limit: WORK_ROWS }, (view, page) =>
        workOf(view, parameters, page),
      ),
  ),

  pageRoute(
    'queue',
    { project: id, queue: z.enum(QUEUES).default('review') },
    async ({ service, parameters }): Promise<Queue> => {
      const { project, queue } = parameters;
      const { audit, review } = await watch(service, project);
      if (queue === 'audit') return (await audit.get()).result ?? { tasks: [], partial: true };
      const { result, partial } = await review.get();
      return { ...result(queue), partial };
    },
  ),

  pageRoute(
    'question',
    { project: id, task: id, blind: flag },
    ({ service, parameters: { project, task, blind } }) =>
      ask(service, project, (view) => found(questionOf(view, task, blind), 'task', task)),
  ),

  pageRoute('setup', { project: id }, ({ service, parameters }) =>
    ask(service, parameters.project, (view): Setup => ({
      settings: settingsOf(view),
      fixed: FIXED_SETTINGS,
      votes: view.totals().votes,
    })),
  ),

  readDroppedFiles,

  pageRoute('download', { project: id, table: z.enum(DOWNLOADS) }, (call) =>
    download(call, call.parameters.project, call.parameters.table),
  ),
];

/** The page, which may load tasks' pictures from these origins, and the routes behind it. */
export function dashboardRoutes(contentOrigins: readonly string[]): readonly Route[] {
  return [home(contentOrigins), ...DATA_ROUTES];
}
