import { z } from 'zod';
import { BusyError } from '../service/service.js';
import { ask, type Call, found, type Route, route } from '../server/route.js';
import { taskDetailOf } from './answers/details.js';
import { type PageDocument, pageDocument } from './document.js';
import { download } from './downloads.js';
import { projectList } from './project-list.js';
import { DOWNLOADS, type Overview, type TaskPage, type WorkerProfile } from './source.js';
import { selectTasks, WORKER_FILTERS, WORKER_SORTS } from './tables.js';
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

const DATA_ROUTES: readonly Route[] = [
  { ...pageRoute('projects', {}, projectList), keepsToProjects: true },

  pageRoute('overview', { project: id }, async ({ service, metrics, parameters }): Promise<Overview> => {
    const watched = await watch(service, parameters.project);
    const { result } = await watched.overview.get();
    if (!result) throw new BusyError('The project is being read.');
    const overview = { ...result, throughput: metrics.throughput.of(parameters.project) };
    if (watched.answer === 'class') return overview;
    const [labels, workers] = await Promise.all([watched.labels.get(), watched.workers.get()]);
    return { ...overview, digest: labels.result.digest, crowd: workers.result.habits() };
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
      const { answer, alerts, workers } = await watch(service, project);
      const crowd = answer === 'class' ? undefined : (await workers.get()).result.habits();
      return { answer, record, crowd, alerts: (await alerts.get()).result.get(worker) ?? [] };
    },
  ),

  pageRoute('tasks', listing, async ({ service, parameters }) => {
    const { project, search } = parameters;
    const { answer, labels } = await watch(service, project);
    const { result, ...freshness } = await labels.get();
    const named = search === '' ? undefined : await ask(service, project, (view) => view.label(search));
    return { answer, ...selectTasks(result.rows, parameters, named), ...freshness };
  }),

  pageRoute('task', { project: id, task: id }, async ({ service, parameters }): Promise<TaskPage> => {
    const { project, task } = parameters;
    const detail = await ask(service, project, (view) =>
      taskDetailOf(view, found(view.label(task), 'task', task)),
    );
    const { result } = await (await watch(service, project)).workers.get();
    return { ...detail, voters: result.voters(detail.votes) };
  }),

  pageRoute('download', { project: id, table: z.enum(DOWNLOADS) }, ({ service, parameters }) =>
    download(service, parameters.project, parameters.table),
  ),
];

/** The page, which may load tasks' pictures from these origins, and the routes behind it. */
export function dashboardRoutes(contentOrigins: readonly string[]): readonly Route[] {
  return [home(contentOrigins), ...DATA_ROUTES];
}

export const DASHBOARD_ROUTES = dashboardRoutes([]);
