import { describe, expect, test } from 'vitest';
import { Encoder } from '../../src/formats/encoder.js';
import { CHUNK_LISTS } from '../../src/formats/checks/chunk.js';
import { InputError } from '../../src/messages/errors.js';
import { SCOPES } from '../../src/server/access/tokens.js';
import { listen, ROUTES, serve, vote } from '../server/support.js';
// The page at / exists only once it is built.
import { waitFor } from '../support/cli.js';

/** Each token is named for what it may do: `read`, `read-mine` and so on. */
const tokens = SCOPES.flatMap((scope) => [
  { token: scope, scope },
  { token: `${scope}-mine`, scope, projects: ['mine', 'unborn'] },
]);
const as = (token: string) => ({ authorization: `Bearer ${token}` });
const OTHER = 'confidential';

async function serveTwo(options = {}) {
  const api = await serve({ token: 'root', tokens, ...options });
  for (const project of ['mine', OTHER]) {
    const gold = [{ task: 'g', label: 'dog', ref: 'g1' }];
    await api.post({ project, gold, votes: [{ ...vote('t', 'w'), ref: 'v1' }] }, as('root'));
  }
  const everything = async () =>
    (await Promise.all(['mine', OTHER].map((name) => api.get(`/v1/projects/${name}/export`, as('root')))))
      .map(({ text }) => text)
      .join('') + (await api.get('/v1/projects', as('root'))).text;
  return { ...api, everything };
}

/** A request that passes the route's checks of its parameters. */
function targetOf({ path, parameters }, project: string): string {
  const given = { project, task: 't', worker: 'w', table: 'labels' };
  const query = Object.entries(given).filter(
    ([name]) => parameters?.shape[name] && !path.includes(`{${name}}`),
  );
  return `${path.replace(/\{(\w+)\}/g, (_, name) => given[name])}?${new URLSearchParams(query)}`;
}

describe('every route, against every token', () => {
  test.each(ROUTES.map((route) => [`${route.method} ${route.path}`, route]))('%s', async (_name, route) => {
    const api = await serveTwo({ guardMetrics: false });
    const { method, scope, keepsToProjects, parameters } = route;
    const body = method === 'POST' ? '{}' : undefined;
    for (const { token, scope: has, projects } of [...tokens, { token: 'root', scope: 'manage' }]) {
      for (const project of ['mine', OTHER]) {
        const isFree = scope === 'open' || scope === 'any';
        const isNamed = parameters?.shape.project !== undefined;
        const isOwn = !projects || (isNamed ? project === 'mine' : keepsToProjects === true);
        // An empty chunk is for the project "default".
        const isAllowed =
          isFree ||
          ((has === scope || has === 'manage') && isOwn && !(projects && route.name === 'postChunk'));
        const { status, text } = await api.send(method, targetOf(route, project), {
          body,
          headers: as(token),
        });
        expect([401, 403].includes(status), `${token} on ${project}: ${status} ${text.slice(0, 200)}`).toBe(
          !isAllowed,
        );
        if (projects && project === 'mine' && route.name !== 'metrics') expect(text).not.toContain(OTHER);
      }
    }
  });

  test('only these routes are open, or open to a token that votes, and only those can change anything', () => {
    const named = (...scopes: string[]) =>
      ROUTES.filter(({ scope }) => scopes.includes(scope))
        .map(({ path }) => path)
        .sort();
    expect(named('open')).toEqual(['/', '/healthz', '/metrics', '/openapi.json', '/readyz', '/readyz/posts']);
    expect(named('any')).toEqual(['/v1/access']);
    expect(named('vote').filter((path) => !/\/(chunks|assignments)$/.test(path))).toEqual([]);
    expect(named('manage')).toEqual(expect.arrayContaining(['/v1/backup', '/v1/webhooks/label-studio']));
    expect(ROUTES.filter(({ method, scope }) => method === 'POST' && scope === 'read')).toEqual([]);
  });
});

test('a token is told what it may do', async () => {
  const both = { token: 'both', scope: ['vote', 'read'], projects: ['b', 'a'] };
  const api = await serve({ token: 'root', tokens: [...tokens, both] });
  const told = async (token: string) => (await api.get('/v1/access', as(token))).body;
  expect(await told('vote')).toEqual({ scopes: ['vote'], projects: null });
  expect(await told('both')).toEqual({ scopes: ['read', 'vote'], projects: ['a', 'b'] });
  expect(await told('root')).toEqual({ scopes: SCOPES, projects: null });
  expect((await (await serve()).get('/v1/access')).body).toEqual(await told('root'));
});

describe('a token that votes', () => {
  const row = (project: string) => ({ project, ...vote('t2', 'v') });
  const avro = (chunk) => new Encoder('avro').chunk(chunk);
  const forms = {
    'a chunk': (project) => ({ project, votes: [vote('t2', 'v')] }),
    'one vote': row,
    'a list': (project) => [row('mine'), row(project)],
    "Connect's envelope": (project) => ({ schema: {}, payload: row(project) }),
    "Debezium's move": (project) => ({ op: 'u', before: { project, ...vote('t') }, after: row('mine') }),
    "Debezium's delete": (project) => ({ op: 'd', before: { project, ...vote('t') }, after: null }),
    'a withdrawal': (project) => ({ project, withdraw: ['v1'] }),
    Avro: (project) => avro({ project, votes: [vote('t2', 'v')] }),
  };

  test.each(Object.entries(forms))('posts %s to its own projects alone', async (_name, form) => {
    const api = await serveTwo();
    const before = await api.everything();
    for (const path of ['/v1/chunks', '/v1/chunks?wait=true', '/v1/chunks?project=mine']) {
      const { status } = await api.send('POST', path, { body: form(OTHER), headers: as('vote-mine') });
      expect(status, path).toBe(403);
    }
    expect(await api.everything()).toBe(before);
    expect((await api.post(form('mine'), as('vote-mine'))).status).toBe(200);
    expect(await api.everything()).not.toBe(before);
  });

  const orders = {
    delete: true,
    classes: ['cat', 'dog'],
    settings: { minVotes: 1 },
    workers: [{ worker: 'w', banned: true }],
    tasks: [{ task: 't', text: 'changed' }],
    gold: [{ task: 't', label: 'dog' }],
    undoRefs: ['g1'],
    audits: [{ task: 't', label: 'dog' }],
    predictions: [{ task: 't', model: 'm', label: 'dog' }],
    flush: true,
  };

  test('sends nothing but votes, in any encoding, and a chunk with more is refused whole', async () => {
    expect([...Object.keys(orders), 'votes']).toEqual(expect.arrayContaining(CHUNK_LISTS));
    const api = await serveTwo();
    const before = await api.everything();
    for (const [field, value] of Object.entries(orders)) {
      const chunk = { project: 'mine', votes: [vote('t2', 'v')], [field]: value };
      for (const body of [chunk, { schema: {}, payload: chunk }, avro(chunk)]) {
        const { status, text } = await api.post(body, as('vote'));
        expect([status, text], field).toEqual([403, expect.stringContaining(field)]);
      }
    }
    for (const invalid of [{ settings: { unheard: 1 } }, { gold: [{ task: 't' }] }])
      expect((await api.post({ ...forms['a chunk']('mine'), ...invalid }, as('vote'))).status).toBe(403);
    expect(await api.everything()).toBe(before);
  });

  test("cannot make gold of a vote by the vote's own fields, or take gold back by its ref", async () => {
    const api = await serveTwo();
    await api.post([{ ...row('mine'), gold: orders.gold, delete: true }], as('vote'));
    await api.post(
      { project: 'mine', withdraw: ['g1'], votes: [{ ...vote('g', 'v'), ref: 'g1' }] },
      as('vote'),
    );
    const status = async (task: string) =>
      (await api.get(`/v1/projects/mine/tasks/${task}`, as('read'))).body.status;
    expect(await Promise.all(['t', 't2', 'g'].map(status))).toEqual(['open', 'open', 'gold']);
  });

  test('is told of its bad votes, and of no label', async () => {
    const api = await serveTwo();
    const body = { project: 'mine', votes: [vote('g', 'v'), { task: 'g' }] };
    const wait = async (token: string) =>
      (await api.send('POST', '/v1/chunks?wait=true', { body, headers: as(token) })).body;
    expect(await wait('vote')).toEqual({
      accepted: 1,
      rejected: [expect.objectContaining({ index: 1 })],
      counted: true,
    });
    body.votes[0] = vote('g', 'u');
    expect((await wait('manage')).records).toContainEqual(expect.objectContaining({ status: 'gold' }));
  });

  test('begins a project that it is for', async () => {
    const api = await serveTwo();
    expect((await api.post(row('unborn'), as('vote-mine'))).body.accepted).toBe(1);
    expect((await api.post(row('another'), as('vote-mine'))).status).toBe(403);
  });
});

describe('a token for some projects', () => {
  test('cannot tell another project from one that does not exist', async () => {
    const api = await serveTwo();
    const ask = async (project: string) => {
      const { status, text } = await api.get(`/v1/projects/${project}/tasks/t`, as('manage-mine'));
      return [status, text.replace(project, '')];
    };
    expect(await ask(OTHER)).toEqual(await ask('nonexistent'));
  });

  test('is judged by the project that is served, where the path and the query differ', async () => {
    const api = await serveTwo();
    expect((await api.get(`/v1/projects/mine?project=${OTHER}`, as('read-mine'))).status).toBe(403);
    const { body } = await api.get(`/v1/projects/${OTHER}?project=mine&project=${OTHER}`, as('read-mine'));
    expect(body.project).toBe('mine');
  });

  test('lists and follows only those', async () => {
    const api = await serveTwo();
    for (const path of ['/v1/projects', '/dashboard/projects'])
      expect((await api.get(path, as('read-mine'))).body.projects).toEqual(['mine']);
    let heard = '';
    const following = api.open('GET', '/v1/records?follow=true', as('read-mine')).end();
    following.on('response', (response) =>
      response.on('data', (part) => (heard += part)).on('error', () => {}),
    );
    await waitFor('the current records', () => heard.includes('"mine"'));
    await api.post({ project: OTHER, delete: true, votes: [vote('later')] }, as('root'));
    await api.post({ project: 'unborn', votes: [vote('last')] }, as('root'));
    await waitFor('the last vote', () => heard.includes('"last"'));
    following.destroy();
    expect(heard).not.toContain(OTHER);
  });

  test("takes Label Studio's events for those alone", async () => {
    const api = await serveTwo();
    const body = { action: 'ANNOTATIONS_DELETED', project: { id: 7 }, annotations: [{ id: 'v1' }] };
    const post = async (query: string) =>
      (await api.send('POST', `/v1/webhooks/label-studio${query}`, { body, headers: as('manage-mine') }))
        .status;
    expect([await post(''), await post(`?project=${OTHER}`), await post('?project=mine')]).toEqual([
      403, 403, 200,
    ]);
  });
});

test.each([
  [{ token: 'root' }, { none: 200 }],
  [
    { token: 'root', guardMetrics: true },
    { none: 401, root: 200 },
  ],
  [{ tokens }, { none: 401, vote: 403, 'manage-mine': 403, read: 200 }],
  [{ tokens, guardMetrics: false }, { none: 200 }],
])('metrics, in case %#', async (options, statuses) => {
  const api = await serve(options);
  for (const [token, status] of Object.entries(statuses))
    expect((await api.get('/metrics', token === 'none' ? {} : as(token))).status, token).toBe(status);
  const { paths } = (await api.get('/openapi.json')).body;
  expect(paths['/metrics'].get.security.length > 0).toBe(statuses.none === 401);
});

test.each([
  [{ guardMetrics: true }, 'guardMetrics needs a token'],
  [{ token: 'read', tokens }, 'is also among tokens'],
])('settings that cannot hold together are refused: %#', async (options, message) => {
  const attempt = listen(undefined, options);
  await expect(attempt).rejects.toThrow(InputError);
  await expect(attempt).rejects.toThrow(message);
});
