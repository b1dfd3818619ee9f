import { z } from 'zod';
import type { ProjectView } from '../../messages/project-view.js';
import { ALERT_KINDS } from '../../messages/records.js';
import { HttpError } from '../http-error.js';
import { ask, found, route } from '../route.js';
import { named } from '../openapi/schemas.js';
import { limit, project, task, worker } from './parameters.js';

export const listProjects = route({
  name: 'listProjects',
  method: 'GET',
  path: '/v1/projects',
  summary: 'The projects that this instance holds.',
  scope: 'read',
  keepsToProjects: true,
  gives: { 'application/json': named('Projects') },
  handle: async ({ service, access }) => ({
    projects: (await service.projects()).filter((name) => access.covers(name)).sort(),
  }),
});

export const getReport = route({
  name: 'getReport',
  method: 'GET',
  path: '/v1/projects/{project}',
  summary: "A project's report: progress, agreement, accuracy, confused classes and graded models.",
  scope: 'read',
  parameters: z.object({ project }),
  gives: { 'application/json': named('Report') },
  errors: ['not_found'],
  handle: ({ service, parameters: { project } }) => ask(service, project, (view) => view.report()),
});

export const getLabel = route({
  name: 'getLabel',
  method: 'GET',
  path: '/v1/projects/{project}/tasks/{task}',
  summary: "A task's label, as last published.",
  scope: 'read',
  parameters: z.object({ project, task }),
  gives: { 'application/json': named('Label') },
  errors: ['not_found'],
  handle: ({ service, parameters: { project, task } }) =>
    ask(service, project, (view) => labelled(view, task, view.label(task))),
});

export const listVotes = route({
  name: 'listVotes',
  method: 'GET',
  path: '/v1/projects/{project}/tasks/{task}/votes',
  summary: "A task's votes, up to 1,024, each with how far it moved the label; and why a majority lost.",
  scope: 'read',
  parameters: z.object({ project, task }),
  gives: { 'application/json': named('Votes') },
  errors: ['not_found'],
  handle: ({ service, parameters: { project, task } }) =>
    ask(service, project, (view) => ({
      votes: labelled(view, task, view.explain(task)),
      reason: view.reason(task),
    })),
});

export const listSimilarTasks = route({
  name: 'listSimilarTasks',
  method: 'GET',
  path: '/v1/projects/{project}/tasks/{task}/similar',
  summary: 'The voted tasks whose text or features are most like those of a task, nearest first.',
  scope: 'read',
  parameters: z.object({ project, task }),
  gives: { 'application/json': named('SimilarTasks') },
  errors: ['not_found'],
  handle: ({ service, parameters: { project, task } }) =>
    ask(service, project, (view) => {
      found(view.content(task) ?? view.label(task), 'task', task);
      return { tasks: view.similarTasks(task) };
    }),
});

export const getWorker = route({
  name: 'getWorker',
  method: 'GET',
  path: '/v1/projects/{project}/workers/{worker}',
  summary: "A worker's report, as of now.",
  scope: 'read',
  parameters: z.object({ project, worker }),
  gives: { 'application/json': named('Worker') },
  errors: ['not_found'],
  handle: ({ service, parameters: { project, worker } }) =>
    ask(service, project, (view) => found(view.worker(worker), 'worker', worker)),
});

export const listAlerts = route({
  name: 'listAlerts',
  method: 'GET',
  path: '/v1/projects/{project}/alerts',
  summary: "A project's alerts, newest first.",
  scope: 'read',
  parameters: z.object({
    project,
    kind: z.enum(ALERT_KINDS).optional().describe('Only alerts of this kind.'),
    worker: worker.optional().describe('Only alerts that name this worker.'),
    limit: limit(100),
  }),
  gives: {
    'application/json': {
      type: 'object',
      properties: { alerts: { type: 'array', items: named('Alert') } },
      required: ['alerts'],
    },
  },
  errors: ['not_found'],
  handle: ({ service, parameters: { project, kind, worker, limit } }) =>
    ask(service, project, (view) => {
      const alerts = [];
      for (const alert of view.alerts()) {
        if (kind !== undefined && alert.kind !== kind) continue;
        if (worker !== undefined && !alert.workers.includes(worker)) continue;
        if (alerts.push(alert) === limit) break;
      }
      return { alerts };
    }),
});

/** For what only a task with a label has. One that is listed without a label must not be said to be unknown. */
function labelled<T>(view: ProjectView, task: string, value: T | undefined): T {
  if (value === undefined && view.openings().look(task))
    throw new HttpError('not_found', `The task ${JSON.stringify(task)} has no label yet.`);
  return found(value, 'task', task);
}
