import type { Source } from '../../source.js';
import { MissingError, TokenError } from './errors.js';
import { json, request } from './service.js';

export const liveSource: Source = {
  projects: () =>
    json<never>('dashboard/projects').catch((error: Error) => {
      // The one refusal that this route has is of a token that may only vote.
      throw error instanceof MissingError
        ? new TokenError(`This token opens no screen. ${error.message}`)
        : error;
    }),
  canManage: async () => (await json<{ scopes: string[] }>('v1/access')).scopes.includes('manage'),
  overview: (project) => json('dashboard/overview', { project }),
  workers: (project, query) => json('dashboard/workers', { project, ...query }),
  worker: (project, worker) => json('dashboard/worker', { project, worker }),
  tasks: (project, query) => json('dashboard/tasks', { project, ...query }),
  task: (project, task) => json('dashboard/task', { project, task }),
  download: async (project, table) => (await request('dashboard/download', { project, table })).blob(),
};
