import type { Source } from '../source.js';
import { MissingError, TokenError } from './errors.js';
import { token } from './memory.js';

const ANSWER_MS = 20_000;

export const liveSource: Source = {
  projects: () => json('projects', {}),
  overview: (project) => json('overview', { project }),
  workers: (project, query) => json('workers', { project, ...query }),
  worker: (project, worker) => json('worker', { project, worker }),
  tasks: (project, query) => json('tasks', { project, ...query }),
  task: (project, task) => json('task', { project, task }),
  download: async (project, table) => (await get('download', { project, table })).blob(),
};

type Parameters = Record<string, string | number | boolean>;

async function json<T>(name: string, parameters: Parameters): Promise<T> {
  return (await get(name, parameters, AbortSignal.timeout(ANSWER_MS))).json() as Promise<T>;
}

async function get(name: string, parameters: Parameters, signal?: AbortSignal): Promise<Response> {
  const query = new URLSearchParams(Object.entries(parameters).map(([key, value]) => [key, String(value)]));
  const headers = new Headers(token.get() === null ? {} : { Authorization: `Bearer ${token.get()}` });
  // Relative, since a proxy may serve the page under a path of its own.
  const response = await fetch(`dashboard/${name}?${query}`, { headers, signal }).catch((cause: unknown) => {
    throw new Error('The service does not answer.', { cause });
  });
  if (response.ok) return response;
  // A proxy's error is not in the service's format.
  const body = (await response.json().catch(() => null)) as { error?: { message?: string } } | null;
  const message = body?.error?.message ?? `The service answered with status ${response.status}.`;
  if (response.status === 401) throw new TokenError(message);
  throw response.status === 404 ? new MissingError(message) : new Error(message);
}
