import { describeApi } from './openapi/describe.js';
import { type Route, route } from './route.js';
import { getAccess } from './routes/access.js';
import { postAssignments } from './routes/assignments.js';
import { postChunk } from './routes/chunks.js';
import { bestWorkers, getPlan, nextTasks, tasksToCheck } from './routes/decisions.js';
import { backUp, exportProject, listStatements } from './routes/extracts.js';
import { labelStudioWebhook } from './routes/label-studio.js';
import { getContent, getSettings, listTasks, listWorkers, listWorkerVotes } from './routes/lists.js';
import { health, postReadiness, readiness, scrape } from './routes/operations.js';
import {
  getLabel,
  getReport,
  getWorker,
  listAlerts,
  listProjects,
  listSimilarTasks,
  listVotes,
} from './routes/queries.js';
import { streamRecords } from './routes/records.js';

/** The API of both services. A new route needs only its entry here. */
const API_ROUTES: readonly Route[] = [
  postChunk,
  labelStudioWebhook,
  listProjects,
  getReport,
  getSettings,
  listTasks,
  getLabel,
  getContent,
  listVotes,
  listSimilarTasks,
  listWorkers,
  getWorker,
  listWorkerVotes,
  listAlerts,
  postAssignments,
  nextTasks,
  bestWorkers,
  getPlan,
  tasksToCheck,
  streamRecords,
  listStatements,
  exportProject,
  backUp,
  getAccess,
  health,
  readiness,
  postReadiness,
];

/** Every route of a server: the API, its description, and the pages that are served beside it. */
export function routesWith(pages: readonly Route[], guardMetrics = false): readonly Route[] {
  const description = route({
    name: 'describeApi',
    method: 'GET',
    path: '/openapi.json',
    summary: 'This description.',
    scope: 'open',
    gives: { 'application/json': { type: 'object' } },
    handle: () => describeApi(routes),
  });
  const metrics: Route = guardMetrics ? { ...scrape, scope: 'read' } : scrape;
  const routes: readonly Route[] = [...API_ROUTES, metrics, description, ...pages];
  return routes;
}
