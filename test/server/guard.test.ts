import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/messages/errors.js';
import { createGuard, isLoopback } from '../../src/server/access/guard.js';
// The page at / exists only once it is built.
import '../support/cli.js';
import { listen, serve, vote, ROUTES } from './support.js';

const CHUNK = { votes: [vote('t1')] };
const LABEL = '/v1/projects/default/tasks/t1';

test('listens on loopback unless told otherwise', async () => {
  expect((await listen(undefined)).url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
});

test('will not listen beyond loopback without a token', async () => {
  const attempt = listen(undefined, { host: '0.0.0.0' });
  await expect(attempt).rejects.toThrow(InputError);
  await expect(attempt).rejects.toThrow('BILA_TOKEN');
});

test('knows the loopback addresses', () => {
  expect(['127.0.0.1', '127.8.9.1', '::1', '::ffff:127.0.0.1'].filter(isLoopback)).toHaveLength(4);
  expect(['0.0.0.0', '::', '192.0.2.1', '127.0.0.1.example', ''].filter(isLoopback)).toEqual([]);
});

describe('with a token', () => {
  test('every route under /v1 needs it, and no route that is open is there', async () => {
    const api = await serve({ token: 'sesame' });
    for (const { method, path, scope } of ROUTES) {
      if (path.startsWith('/v1')) expect(scope, path).not.toBe('open');
      if (scope === 'open') continue;
      for (const authorization of ['', 'Bearer sesam', 'Bearer sesame2', 'Basic sesame', 'sesame']) {
        const answer = await api.send(method, path.replace(/\{\w+\}/g, 'x'), { headers: { authorization } });
        expect(answer, path).toMatchObject({ status: 401, headers: { 'www-authenticate': 'Bearer' } });
      }
    }
  });

  test('health, metrics and the page do not', async () => {
    const api = await serve({ token: 'sesame' });
    for (const path of ['/healthz', '/readyz', '/metrics', '/'])
      expect((await api.get(path)).status).toBe(200);
  });

  test('a chunk counts only with it', async () => {
    const api = await serve({ token: 'sesame' });
    const headers = { authorization: 'bearer sesame', host: 'labels.example' };
    await api.post(CHUNK);
    expect((await api.get(LABEL, headers)).status).toBe(404);
    await api.post(CHUNK, headers);
    expect((await api.get(LABEL, headers)).status).toBe(200);
  });

  test('beyond loopback, probes may use any name', () => {
    const guard = createGuard({ token: 'sesame', loopback: false, hosts: [] });
    expect(() => guard({ host: 'bila.example:8080' }, true)).not.toThrow();
    expect(() => guard({ host: 'localhost' }, false)).toThrow('Authorization');
  });
});

describe('on loopback', () => {
  test.each([
    ['another site', { origin: 'https://other.example' }],
    ['another port', { origin: 'http://127.0.0.1:1' }],
    ['a sandboxed frame or a file', { origin: 'null' }],
    ['a script tag', { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'script' }],
    ['an image on another port', { 'sec-fetch-site': 'same-site', 'sec-fetch-dest': 'image' }],
    ['a name rebound to loopback', { host: 'other.example', origin: 'http://other.example' }],
    ['a name that starts like ours', { host: 'localhost.other.example:80' }],
  ])('%s can neither post nor read', async (_name, headers) => {
    const api = await serve();
    expect((await api.post(CHUNK, headers)).status).toBe(403);
    expect((await api.get(LABEL)).status).toBe(404);
    await api.post(CHUNK);
    for (const path of [LABEL, '/metrics']) expect((await api.get(path, headers)).status).toBe(403);
    const preflight = await api.send('OPTIONS', '/v1/chunks', { headers });
    expect(preflight.headers['access-control-allow-origin']).toBeUndefined();
  });

  test('its own page can, under any of its names', async () => {
    const api = await serve({ allowedHosts: ['Labels.example'] });
    for (const host of ['localhost:8080', '127.0.0.1:9', '[::1]:8080', 'labels.example']) {
      const headers = { host, origin: `http://${host}`, 'sec-fetch-site': 'same-origin' };
      expect((await api.post(CHUNK, headers)).status, host).toBe(200);
    }
  });

  test('a link from anywhere opens the page, but not the data', async () => {
    const api = await serve();
    const headers = { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' };
    const page = await api.get('/', headers);
    expect(page.status).toBe(200);
    expect(page.headers['content-security-policy']).toContain("frame-ancestors 'none'");
    expect((await api.get('/v1/projects', headers)).status).toBe(403);
  });
});
