import { expect, onTestFinished, vi } from 'vitest';
import { serve } from '../server/support.js';

export const numbered = (count, prefix = 't') =>
  Array.from({ length: count }, (_, at) => `${prefix}${at + 1}`);
export const registered = (count, prefix) =>
  numbered(count, prefix).map((task) => ({ task, text: `About ${task}` }));
export const answers = (tasks, worker, label = 'cat') => tasks.map((task) => ({ task, worker, label }));

/** A project behind a server, begun with one chunk. */
export async function job(first, options = {}) {
  const api = await serve(options);
  const request = (body) => api.send('POST', '/v1/projects/default/assignments', { body });
  const post = async (chunk) => expect((await api.post(chunk)).body.rejected).toEqual([]);
  const ask = async (worker, limit = 1000, seconds = 600) => {
    const { status, body } = await request({ worker, limit, seconds });
    expect(status).toBe(200);
    return body.tasks;
  };
  const ids = async (...question) => (await ask(...question)).map(({ task }) => task).sort();
  const get = async (path) => (await api.get(`/v1/projects/default/${path}`)).body;
  await post(first);
  return { api, request, post, ask, ids, get };
}

/** Moves the date, and no timer. */
export function skipSeconds(seconds) {
  if (!vi.isFakeTimers()) vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  vi.setSystemTime(Date.now() + 1000 * seconds);
}
