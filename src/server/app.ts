import type { HttpBindings } from '@hono/node-server';
import { type Context, Hono } from 'hono';
import { quote } from '../messages/wording.js';
import type { Log } from '../service/log.js';
import { BusyError, NotOwnerError, type Service, StorageError } from '../service/service.js';
import type { Access } from './access/access.js';
import { forward, targetOf } from './forward.js';
import type { Guard } from './access/guard.js';
import { HttpError } from './http-error.js';
import type { Metrics } from './metrics/metrics.js';
import type { Route } from './route.js';
import type { Uploads } from './uploads.js';

type Environment = { Bindings: HttpBindings };

export interface AppOptions {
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
export function createApp(options: AppOptions): Hono<Environment> {
  // Routing sees the path as sent. Parsed as a URL, it would lose the ids "." and "..".
  const app = new Hono<Environment>({
    getPath: (_request, context) => targetOf(context!.env!.incoming).split('?')[0],
  });
  for (const route of options.routes) {
    app.on(route.method, patternOf(route), (context) =>
      answer(options, context, route, (access) => run(options, context, route, access)),
    );
  }
  for (const route of options.routes) {
    app.all(patternOf(route), async (context) => {
      const response = await answer(options, context, route, () => {
        throw new HttpError('method_not_allowed', `${route.path} takes ${route.method}.`);
      });
      response.headers.set('Allow', route.method);
      return response;
    });
  }
  return app.notFound((context) =>
    answer(options, context, { path: '(none)', scope: 'open' }, () => {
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
  options: AppOptions,
  { env: { incoming } }: Context<Environment>,
  { path, scope }: Pick<Route, 'path' | 'scope'>,
  respond: (access: Access) => Promise<Response>,
): Promise<Response> {
  let response: Response;
  try {
    response = await respond(options.guard(incoming.headers, scope === 'open'));
  } catch (error) {
    response = explain(options, error, incoming.method === 'POST').response();
  }
  for (const [name, value] of Object.entries(SAFE_HEADERS)) {
    if (!response.headers.has(name)) response.headers.set(name, value);
  }
  if (options.closing.aborted) response.headers.set('Connection', 'close');
  options.metrics.answered(path, response.status);
  return response;
}

async function run(
  options: AppOptions,
  { req, env }: Context<Environment>,
  route: Route,
  access: Access,
): Promise<Response> {
  // The query wins, since browsers cannot put the ids "." and ".." in a path.
  const parameters = checkParameters(route, { ...req.param(), ...req.query() });
  authorise(route, access, parameters.project as string | undefined);
  const handle = async (body?: Buffer): Promise<Response> => {
    try {
      const result = await route.handle({
        service: options.service(),
        metrics: options.metrics,
        access,
        parameters,
        body: body ?? Buffer.alloc(0),
        request: env.incoming,
        signal: req.raw.signal,
        closing: options.closing,
      });
      return result instanceof Response ? result : Response.json(result);
    } catch (error) {
      if (error instanceof NotOwnerError) return forward(env.incoming, error, body);
      throw error;
    }
  };
  return route.method === 'POST' ? options.uploads.read(env.incoming, handle) : handle();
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

function explain(options: AppOptions, error: unknown, posting: boolean): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof StorageError) return new HttpError('storage_failed', error.message);
  if (error instanceof BusyError) {
    return new HttpError(posting && options.service().ready() ? 'busy' : 'unavailable', error.message);
  }
  options.log.error({ err: error }, `A request failed: ${String(error)}`);
  return new HttpError('internal', 'The request failed. The log of the service has the cause.');
}
