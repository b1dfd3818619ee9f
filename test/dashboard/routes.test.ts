import { expect, test } from 'vitest';
import { labelLines, workerLines } from '../../src/formats/results/lines.js';
import { freePort } from '../support/processes.js';
import { DASHBOARD_ROUTES, embedded, listen, serve, vote } from '../server/support.js';
import { ODD, oddChunk, query } from './support.js';

const DATA_ROUTES = DASHBOARD_ROUTES.filter(({ path }) => path !== '/');
const DATA_PATHS = DATA_ROUTES.map(({ path }) => path);
const BEARER = { authorization: 'Bearer a-long-enough-test-token' };
const token = BEARER.authorization.slice('Bearer '.length);

test('the page is open and holds no data, and each route behind it needs the token', async () => {
  const api = await serve({ token });
  await api.post({ project: 'confidential', votes: [vote('t1')] }, BEARER);
  const page = await api.get('/');
  expect([page.status, page.text.includes('confidential')]).toEqual([200, false]);
  expect(page.headers['content-security-policy']).toMatch(
    /^default-src 'none'; script-src 'sha256-.*frame-anc/,
  );
  for (const { method, path } of DATA_ROUTES) expect((await api.send(method, path)).status, path).toBe(401);
});

test('the description of the API leaves out the routes of the page', async () => {
  const { paths } = (await (await serve()).get('/openapi.json')).body;
  expect(Object.keys(paths).filter((path) => path === '/' || DATA_PATHS.includes(path))).toEqual(['/']);
});

test.each([
  ['overview?project=none', 404],
  ['download?project=none&table=labels', 404],
  ['worker?project=default&worker=none', 404],
  ['task?project=default&task=none', 404],
  ['workers?project=default&sort=height', 400],
  ['question?project=default&task=none', 404],
  ['tasks?project=default&page=0', 400],
  ['download?project=default&table=votes', 400],
])('%s is answered with %i', async (path, status) => {
  const api = await serve();
  await api.post({ votes: [vote('t1')] });
  expect((await api.get(`/dashboard/${path}`)).status).toBe(status);
});

test('the downloads are the files of bila aggregate', async () => {
  const api = await serve();
  await api.post(oddChunk());
  for (const [table, lines] of Object.entries({ labels: labelLines, workers: workerLines })) {
    const { text } = await api.get(`/dashboard/download?${query({ project: ODD.project, table })}`);
    expect(text).toBe(await api.service.read(ODD.project, (view) => [...lines(view)].join('')));
    if (table === 'workers') expect(text).toContain(`\n'${ODD.formula},`);
  }
});

test('the settings show the classes that a chunk declared, as the API does', async () => {
  const api = await serve();
  await api.post({ classes: ['cat', 'dog'], votes: [vote('t1')] });
  const { settings } = (await api.get('/dashboard/setup?project=default')).body;
  expect(settings.classes).toEqual(['cat', 'dog']);
  expect(settings).toEqual((await api.get('/v1/projects/default/settings')).body);
});

test('a project that one chunk deletes and begins again is shown with its new kind of answer', async () => {
  const api = await serve();
  const shown = async () => (await api.get('/dashboard/tasks?project=default')).body;
  await api.post({ votes: [vote('old')] });
  expect(await shown()).toMatchObject({ answer: 'class' });
  await api.post({
    delete: true,
    settings: { answer: 'number' },
    votes: [{ task: 'new', worker: 'w', value: 3 }],
  });
  expect(await shown()).toMatchObject({ answer: 'number', rows: [{ task: 'new' }] });
});

test("a worker's one differing vote is on the first page, however many agree before it", async () => {
  const api = await serve();
  const tasks = Array.from({ length: 3000 }, (_, at) => `t${at}`);
  const votes = tasks.map((task) => vote(task));
  await api.post({ settings: { window: 100 }, votes, gold: [{ task: 't2999', label: 'dog' }] });
  expect((await api.get('/dashboard/work?project=default&worker=w&differing=true')).body).toMatchObject({
    items: [{ task: 't2999', answer: 'cat', label: 'dog' }],
    next: null,
  });
});

test('the overview counts the tasks that wait for a first vote', async () => {
  const api = await serve();
  await api.post({
    tasks: Array.from({ length: 2500 }, (_, at) => ({ task: `t${at}` })),
    votes: [vote('t1')],
  });
  const waiting = async () => (await api.get('/dashboard/overview?project=default')).body.unlabelled;
  await expect.poll(waiting, { timeout: 60_000 }).toBe(2499);
});

test('an erased worker leaves the table', async () => {
  const api = await serve();
  const workers = async () =>
    (await api.get('/dashboard/workers?project=default')).body.rows.map((row) => row.worker);
  await api.post({ votes: [vote('t1', 'a'), vote('t1', 'b')] });
  expect(await workers()).toEqual(['a', 'b']);
  await api.post({ workers: [{ worker: 'a', erase: true }] });
  await expect.poll(workers, { timeout: 60_000 }).toEqual(['b']);
});

test('the list has the projects of every instance, and names one that does not answer', async () => {
  const silent = `http://127.0.0.1:${await freePort()}`;
  const instances = [];
  for (const project of ['b', 'a']) {
    const peers = async () => [...instances.map(({ url }) => url).filter((url) => url !== api.url), silent];
    const api = await listen(Object.assign(await embedded(), { peers }), { token });
    await api.post({ project, votes: [vote('t1')] }, BEARER);
    instances.push(api);
  }
  for (const api of instances) {
    expect((await api.get('/dashboard/projects', BEARER)).body).toEqual({
      projects: ['a', 'b'],
      unreachable: [silent],
    });
  }
});
