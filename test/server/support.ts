import { once } from 'node:events';
import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';
import { dashboardRoutes } from '../../src/dashboard/routes.js';
import { startEmbeddedService } from '../../src/embedded/embedded-service.js';
import { Crowd } from '../../src/evaluation/simulation/crowd.js';
import { Metrics } from '../../src/server/metrics/metrics.js';
import { startServer } from '../../src/server/server.js';
import { SILENT_LOG } from '../../src/service/log.js';
import { DiskStore } from '../../src/store/disk-store.js';
import { routesWith } from '../../src/server/routes.js';

export const DASHBOARD_ROUTES = dashboardRoutes([]);
export const ROUTES = routesWith(DASHBOARD_ROUTES);

export const vote = (task, worker = 'w', label = 'cat') => ({ task, worker, label });

/** The votes of a small honest crowd, as `count` chunks. */
export function crowdChunks(count, votesEach = 60) {
  const crowd = new Crowd({ tasks: (count * votesEach) / 3, workers: 8, votesPerTask: 3, classes: 3 });
  const votes = [...crowd.votes()];
  return Array.from({ length: count }, (_, at) => ({
    project: 'default',
    votes: votes.slice(at * votesEach, (at + 1) * votesEach),
  }));
}

/** Not fetch, which would tidy the path and drop the headers that only a browser may set. */
export function client(url) {
  const open = (method, path, headers = {}) => request(url, { method, path, headers });
  const send = async (method, path, { body, headers } = {}) => {
    const bytes = typeof body === 'object' && !Buffer.isBuffer(body) ? JSON.stringify(body) : body;
    return answerTo(open(method, path, headers).end(bytes));
  };
  return {
    url,
    open,
    send,
    get: (path, headers) => send('GET', path, { headers }),
    post: (body, headers) => send('POST', '/v1/chunks', { body, headers }),
  };
}

export async function answerTo(sent) {
  const [response] = await once(sent, 'response');
  // A refusal may come before the body is all written.
  sent.on('error', () => {});
  const text = String(await buffer(response));
  const { statusCode: status, headers } = response;
  const body = text && headers['content-type'] === 'application/json' ? JSON.parse(text) : undefined;
  return { status, headers, text, body };
}

/** A server on a free port, until the test ends. */
export async function listen(service, options = {}) {
  const server = await startServer(service, {
    port: 0,
    metrics: new Metrics(),
    log: SILENT_LOG,
    pages: DASHBOARD_ROUTES,
    ...options,
  });
  onTestFinished(() => server.close());
  return { ...client(server.url), server };
}

export async function embedded(options = {}) {
  const store = options.store ?? DiskStore.scratch();
  const service = await startEmbeddedService({ observer: new Metrics(), log: SILENT_LOG, ...options, store });
  onTestFinished(() => service.stop().catch(() => {}));
  return service;
}

/** An embedded service behind its server. */
export async function serve({ settings, store, metrics = new Metrics(), ...options } = {}) {
  const service = await embedded({ observer: metrics, settings, store });
  return { ...(await listen(service, { metrics, ...options })), service };
}

/** The value of a series of a scrape, such as `bila_labels{project="a",status="open"}`. */
export function sample(text, series) {
  const line = text.split('\n').find((candidate) => candidate.startsWith(`${series} `));
  return line && Number(line.slice(series.length));
}

/** A project with something of everything: spammers, a swapper, audits, a graded model and open tasks. */
export async function postBusyProject(api, project = 'default') {
  const workers = [
    { kind: 'honest', count: 8 },
    { kind: 'random', count: 2 },
    { kind: 'swapper', count: 1, swap: [0, 1] },
  ];
  const crowd = new Crowd({ tasks: 900, workers, votesPerTask: 5, classes: 3 });
  const truth = [...crowd.truth()];
  const predictions = truth.map(({ task, label }, at) => ({
    task,
    model: 'net',
    label: at % 5 ? label : 'c1',
  }));
  const last = { votes: [vote('lonely', 'w1', 'c1')], audits: truth.slice(0, 100), predictions, flush: true };
  for (const chunk of [...crowd.chunks(), last]) {
    expect((await api.post({ ...chunk, project })).body.rejected).toEqual([]);
  }
}
