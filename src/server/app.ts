import type { HttpBindings } from '@hono/node-server';
import { type Context, Hono } from 'hono';
import { quote } from '../messages/wording.js';
import type { Log } from '../service/log.js';
import { BusyError, NotOwnerError, type Service, StorageError } from '../service/service.js';
import type { Access } from './access/access.js';
import { forward, targetOf } from './forward.js';
import type { Guard } from './guard.js';
import { HttpError } from './http-error.js';
import type { Metrics } from './metrics/metrics.js';
import type { Route } from './route.js';
import type { Uploads } from './uploads.js';

type Environment = { Bindings: HttpBindings };

export interface AppParts {
  routes: readonly Route[];
  service(): Service;
  metrics: Metrics;
  log: Log;
  guard: Guard;
  uploads: Uploads;
  closing: AbortSignal;
}

/** A route may set its own in their place. */
const SAFE_HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy': "default-src 'none'; frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

/** Serves the table of routes: guards each request, checks its parameters, and turns errors into answers. */
export function createApp(parts: AppParts): Hono<Environment> {
  // Routing sees the path as sent. Parsed as a URL, it would lose the ids "." and "..".
  const app = new Hono<Environment>({
    getPath: (_request, options) => targetOf(options!.env!.incoming).split('?')[0],
  });
  for (const route of parts.routes) {
    app.on(route.method, patternOf(route), (context) =>
      answer(parts, context, route, (access) => run(parts, context, route, access)),
    );
  }
  for (const route of parts.routes) {
    app.all(patternOf(route), async (context) => {
      const response = await answer(parts, context, route, () => {
        throw new HttpError('method_not_allowed', `${route.path} takes ${route.method}.`);
      });
      response.headers.set('Allow', route.method);
      return response;
    });
  }
  return app.notFound((context) =>
    answer(parts, context, { path: '(none)', scope: 'open' }, () => {
      throw new HttpError(
        'not_found',
        'There is no such route. Write "/" in an id as %2F. /openapi.json lists the routes.',
      );
    }),
  );
}

function patternOf({ path }: Route): string {
  return path.replace(/\{(\w+)\}/g, ':$1');
}

async function answer(
  parts: AppParts,
  { env: { incoming } }: Context<Environment>,
  { path, scope }: Pick<Route, 'path' | 'scope'>,
  respond: (access: Access) => Promise<Response>,
): Promise<Response> {
  let response: Response;
  try {
    response = await respond(parts.guard(incoming.headers, scope === 'open'));
  } catch (error) {
    response = explain(parts, error, incoming.method === 'POST').response();
  }
  for (const [name, value] of Object.entries(SAFE_HEADERS)) {
    if (!response.headers.has(name)) response.headers.set(name, value);
  }
  if (parts.closing.aborted) response.headers.set('Connection', 'close');
  parts.metrics.answered(path, response.status);
  return response;
}

async function run(
  parts: AppParts,
  { req, env }: Context<Environment>,
  route: Route,
  access: Access,
): Promise<Response> {
  // The query wins, since browsers cannot put the ids "." and ".." in a path.
  const parameters = checkParameters(route, { ...req.param(), ...req.query() });
  authorise(route, access, parameters.project as string | undefined);
  const handle = async (body: Buffer): Promise<Response> => {
    const result = await route.handle({
      service: parts.service(),
      metrics: parts.metrics,
      access,
      parameters,
      body,
      request: env.incoming,
      signal: req.raw.signal,
      closing: parts.closing,
    });
    return result instanceof Response ? result : Response.json(result);
  };
  if (route.method === 'POST') return parts.uploads.read(env.incoming, handle);
  try {
    return await handle(Buffer.alloc(0));
  } catch (error) {
    if (error instanceof NotOwnerError) return forward(env.incoming, error);
    throw error;
  }
}

function authorise({ scope, keepsToProjects }: Route, access: Access, project: string | undefined): void {
  if (scope === 'open' || scope === 'any') return;
  access.requireScope(scope);
  if (project !== undefined || !keepsToProjects) access.requireProject(project);
}

/** A misspelt parameter is refused, since without it the answer would be to another question. */
function checkParameters({ parameters }: Route, given: Record<string, string>): Record<string, unknown> {
  if (!parameters) return {};
  const known = Object.keys(parameters.shape);
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  // A loose route ignores them, since its senders may have parameters of their own.
  if (unknown !== undefined && parameters.def.catchall === undefined) {
    throw new HttpError(
      'bad_request',
      `Unknown parameter ${quote(unknown)}. This route has ${known.join(', ')}.`,
    );
  }
  const { data, error } = parameters.safeParse(Object.fromEntries(known.map((name) => [name, given[name]])));
  if (!error) return data;
  const [{ path, message }] = error.issues;
  throw new HttpError('bad_request', `The parameter ${path.join('.')}: ${message}.`);
}

function explain(parts: AppParts, error: unknown, posting: boolean): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof StorageError) return new HttpError('storage_failed', error.message);
  if (error instanceof BusyError) {
    return new HttpError(posting && parts.service().ready() ? 'busy' : 'unavailable', error.message);
  }
  parts.log.error({ err: error }, `A request failed: ${String(error)}`);
  return new HttpError('internal', 'The request failed. The log of the service has the cause.');
}
