import { lookup } from 'node:dns/promises';
import { once, setMaxListeners } from 'node:events';
import { createServer } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { networkInterfaces } from 'node:os';
import { getRequestListener } from '@hono/node-server';
import { InputError, StopError } from '../messages/errors.js';
import type { Log } from '../service/log.js';
import { BusyError, type Service } from '../service/service.js';
import { createApp } from './app.js';
import { createGuard, isLoopback } from './access/guard.js';
import { HttpError } from './http-error.js';
import type { Metrics } from './metrics/metrics.js';
import type { Route } from './route.js';
import { routesWith } from './routes.js';
import { type ServerSettings, serverSettingsSchema } from './settings.js';
import { Uploads } from './uploads.js';

export interface ServerOptions extends Partial<ServerSettings> {
  metrics: Metrics;
  log: Log;
  /** Routes to serve beside the API, such as the dashboard's. */
  pages?: readonly Route[];
}

export interface Server {
  /** Where it listens. */
  url: string;
  /** Where other instances reach it. */
  advertisedUrl: string;
  /** Puts a service behind a server that was started without one. */
  attach(service: Service): void;
  /** Ends the streams, and waits briefly for the answers in flight. */
  close(): Promise<void>;
}

const GRACE_MS = 3000;
/** Longer than the minute for which load balancers keep an idle connection, so that they are the ones to close it. */
const KEEP_ALIVE_MS = 65_000;

const notYet = (): Promise<never> => Promise.reject(new BusyError('The service is starting.'));
const STARTING: Service = {
  ready: () => false,
  submit: notYet,
  count: notYet,
  assign: notYet,
  read: notYet,
  projects: notYet,
  stop: () => Promise.resolve(),
  done: Promise.resolve(),
};

/** Listens for HTTP. Until it has a service, it is healthy but not ready. */
export async function startServer(initial: Service | undefined, options: ServerOptions): Promise<Server> {
  const { metrics, log, pages = [], ...given } = options;
  const settings = serverSettingsSchema.parse(given);
  const { host, port, token, tokens, allowedHosts, advertisedUrl, queueBytes } = settings;
  // Metrics name projects and workers, which a token with a scope may be meant not to learn.
  const { guardMetrics = tokens !== undefined } = settings;
  const hasToken = token !== undefined || tokens !== undefined;
  if (guardMetrics && !hasToken) throw new InputError('guardMetrics needs a token: set token or tokens.');
  if (tokens?.some((grant) => grant.token === token))
    throw new InputError(
      'The setting token, which may do everything, is also among tokens. Leave it out of one.',
    );
  const { address } = await lookup(host).catch((cause: unknown) => {
    throw new InputError(`Cannot listen on "${host}": there is no such host.`, { cause });
  });
  const loopback = isLoopback(address);
  if (!loopback && !hasToken) {
    throw new InputError(
      `Listening on ${host} would show votes, labels and workers to the network. ` +
        'Set a bearer token with BILA_TOKEN or --token-file, or listen on 127.0.0.1.',
    );
  }

  let service = initial ?? STARTING;
  const closing = new AbortController();
  // Each open stream listens.
  setMaxListeners(0, closing.signal);
  const hosts = [host, ...allowedHosts, ...(advertisedUrl ? [new URL(advertisedUrl).host] : [])];
  const app = createApp({
    routes: routesWith(pages, guardMetrics),
    service: () => service,
    metrics,
    log,
    guard: createGuard({ token, tokens, loopback, hosts }),
    uploads: new Uploads(queueBytes),
    closing: closing.signal,
  });
  const listener = getRequestListener(app.fetch, {
    hostname: 'localhost',
    overrideGlobalObjects: false,
    errorHandler: () => new HttpError('bad_request', 'The URL or the Host header is not valid.').response(),
  });
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, (request, response) => {
    void listener(request, response);
  });
  await once(server.listen(port, address), 'listening').catch((cause: NodeJS.ErrnoException) => {
    const why =
      cause.code === 'EADDRINUSE' ? 'the port is in use. Choose another with --port' : cause.message;
    throw new StopError(`Cannot listen on ${host}:${port}: ${why}.`, { cause });
  });

  const urlAt = (ip: string): string =>
    `http://${isIPv6(ip) ? `[${ip}]` : ip}:${(server.address() as AddressInfo).port}`;
  return {
    url: urlAt(address),
    advertisedUrl: advertisedUrl ?? urlAt(reachable(address)),
    attach: (started) => void (service = started),
    async close() {
      closing.abort();
      // A connection that is busy now falls idle a moment later, and would be kept alive.
      const sweep = setInterval(() => server.closeIdleConnections(), 20);
      const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MS);
      await new Promise((resolve) => server.close(resolve));
      clearInterval(sweep);
      clearTimeout(deadline);
    },
  };
}

/** "Every address" is no place to send a query, so name one of the machine's own. */
function reachable(address: string): string {
  if (address !== '0.0.0.0' && address !== '::') return address;
  const outward = Object.values(networkInterfaces())
    .flatMap((entries) => entries ?? [])
    .filter((entry) => !entry.internal && !entry.address.startsWith('fe80:'));
  const chosen =
    outward.find(({ family }) => family === 'IPv4') ?? (address === '::' ? outward[0] : undefined);
  return chosen?.address ?? '127.0.0.1';
}
