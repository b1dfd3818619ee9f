import { type ErrorCode, ERRORS } from '../http-error.js';
import type { JsonSchema, Route } from '../route.js';
import { jsonSchema, named, namedSchemas } from './schemas.js';
import { VERSION } from '../../service/version.js';

/** An OpenAPI 3.1 description of the routes, from the table that serves them. */
export function describeApi(routes: readonly Route[]): object {
  const paths: Record<string, object> = {};
  for (const route of routes.filter(({ internal }) => !internal)) {
    paths[route.path] = { ...paths[route.path], [route.method.toLowerCase()]: operation(route) };
  }
  return {
    openapi: '3.1.0',
    info: {
      title: 'bila-stream',
      version: VERSION,
      description:
        'Votes in; labels and worker quality out. The token is needed only where the service has one.',
    },
    paths,
    components: { schemas: namedSchemas(), securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
  };
}

function operation(route: Route): object {
  const { properties = {}, required = [] } = route.parameters ? jsonSchema(route.parameters) : {};
  const errors = new Set<ErrorCode>(['forbidden', ...(route.errors ?? [])]);
  if (route.scope !== 'open') errors.add('unauthorized').add('unavailable');
  if (route.parameters) errors.add('bad_request');
  if (route.takes)
    errors.add('bad_request').add('too_large').add('unsupported_encoding').add('busy').add('storage_failed');
  const failures = [...errors].map((code): [number, object] => {
    const [status, description] = ERRORS[code];
    return [status, { description, content: content({ 'application/json': named('Error') }) }];
  });
  return {
    operationId: route.name,
    summary: route.summary,
    'x-scope': route.scope,
    security: route.scope === 'open' ? [] : [{ token: [] }],
    parameters: Object.entries(properties as Record<string, JsonSchema>).map(
      ([name, { description, ...schema }]) => ({
        name,
        in: route.path.includes(`{${name}}`) ? 'path' : 'query',
        required: required.includes(name),
        description,
        schema,
      }),
    ),
    requestBody: route.takes && { required: true, content: content(route.takes) },
    responses: {
      200: { description: 'Success.', content: content(route.gives) },
      ...(route.defers && { 202: { description: route.defers, content: content(route.gives) } }),
      ...Object.fromEntries(failures),
    },
  };
}

function content(schemas: Record<string, JsonSchema>): object {
  return Object.fromEntries(Object.entries(schemas).map(([type, schema]) => [type, { schema }]));
}
