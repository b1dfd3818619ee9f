import { z } from 'zod';
import { ask, route } from '../route.js';
import { named } from '../openapi/schemas.js';
import { limit, project, task, worker } from './parameters.js';

export const nextTasks = route({
  name: 'nextTasks',
  method: 'GET',
  path: '/v1/projects/{project}/next-tasks',
  summary: 'The open tasks on which one more vote is worth most.',
  scope: 'read',
  parameters: z.object({
    project,
    worker: worker
      .optional()
      .describe('Who would vote. They may be new. Tasks that they have done are left out.'),
    limit: limit(10),
  }),
  gives: { 'application/json': named('NextTasks') },
  errors: ['not_found'],
  handle: ({ service, parameters: { project, worker, limit } }) =>
    ask(service, project, (view) => ({ tasks: view.nextTasks(limit, worker) })),
});

export const bestWorkers = route({
  name: 'bestWorkers',
  method: 'GET',
  path: '/v1/projects/{project}/tasks/{task}/best-workers',
  summary: 'The workers whose vote on a task, which may be new, is worth most.',
  scope: 'read',
  parameters: z.object({ project, task, limit: limit(10) }),
  gives: { 'application/json': named('BestWorkers') },
  errors: ['not_found'],
  handle: ({ service, parameters: { project, task, limit } }) =>
    ask(service, project, (view) => ({ workers: view.bestWorkers(task, limit) })),
});

export const getPlan = route({
  name: 'getPlan',
  method: 'GET',
  path: '/v1/projects/{project}/plan',
  summary: 'How many votes a task this crowd needs to reach an accuracy.',
  scope: 'read',
  parameters: z.object({
    project,
    accuracy: z.coerce
      .number()
      .gt(0)
      .lt(1)
      .optional()
      .describe("By default, the project's targetConfidence."),
  }),
  gives: { 'application/json': named('Plan') },
  errors: ['not_found'],
  handle: ({ service, parameters: { project, accuracy } }) =>
    ask(service, project, (view) => view.plan(accuracy ?? view.settings.targetConfidence)),
});

export const tasksToCheck = route({
  name: 'tasksToCheck',
  method: 'GET',
  path: '/v1/projects/{project}/tasks-to-check',
  summary: 'Tasks for an expert: a random sample to audit, and those whose gold would teach most.',
  scope: 'read',
  parameters: z.object({ project, limit: limit(10) }),
  gives: { 'application/json': named('TasksToCheck') },
  errors: ['not_found'],
  handle: ({ service, parameters: { project, limit } }) =>
    ask(service, project, (view) => view.tasksToCheck(limit)),
});
