import { z } from 'zod';
import { named } from '../openapi/schemas.js';
import { ask, found, route } from '../route.js';
import { project, task } from './parameters.js';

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
