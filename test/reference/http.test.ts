import { test } from 'vitest';
import { ERRORS } from '../../src/server/http-error.js';
import { ROUTES } from '../server/support.js';
import { code, expectReference, table } from '../support/reference.js';

const routes = ROUTES.filter(({ internal }) => !internal).map(
  ({ method, path, parameters, scope, summary }) => [
    code(`${method} ${path}`),
    Object.keys(parameters?.shape ?? {})
      .filter((name) => !path.includes(`{${name}}`))
      .map(code)
      .join(', '),
    { open: 'none', any: 'any' }[scope] ?? code(scope),
    summary,
  ],
);
const errors = Object.entries(ERRORS).map(([name, [status, meaning]]) => [`${status}`, code(name), meaning]);

test('docs/http.md has every route and error', () =>
  expectReference('docs/http.md', {
    routes: table(['route', 'query', 'token', 'answer'], routes),
    errors: table(['status', 'code', 'meaning'], errors),
  }));
