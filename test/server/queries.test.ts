import { expect, test } from 'vitest';
import { z } from 'zod';
// The page at / exists only once it is built.
import '../support/cli.js';
import { postBusyProject, serve, vote, ROUTES } from './support.js';
import { DiskStore } from '../../src/store/disk-store.js';
import { scratchFolder } from '../support/processes.js';

const BASE = '/v1/projects/default';

async function busy() {
  const api = await serve();
  await postBusyProject(api);
  return { ...api, query: async (path) => (await api.get(BASE + path)).body };
}

test('the report, the votes of a task and the alerts tell what was sent', async () => {
  const { query, get } = await busy();
  const report = await query('');
  expect(report).toMatchObject({
    votes: 4501,
    tasks: 901,
    workers: 11,
    audits: 100,
    models: [{ model: 'net' }],
  });
  expect((await query('/tasks/lonely/votes')).votes).toMatchObject([{ worker: 'w1', answer: ['c1'] }]);
  expect((await query('/tasks/none/votes')).error.code).toBe('not_found');

  const { alerts } = await query('/alerts');
  const named = async (filter) => (await query(`/alerts?${filter}`)).alerts.flatMap(({ workers }) => workers);
  expect((await named('kind=spammer')).sort()).toEqual(['w10', 'w9']);
  expect(await named('worker=w9&kind=spammer')).toEqual(['w9']);
  expect(await named('worker=nobody')).toEqual([]);
  expect((await query('/alerts?limit=1')).alerts).toEqual([alerts[0]]);
  const streamed = (await get('/v1/records')).text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(streamed.filter(({ type }) => type === 'alert')).toEqual(alerts.toReversed());
});

test('routing offers open tasks, and never to someone who has done them', async () => {
  const { query } = await busy();
  const offered = async (filter) => (await query(`/next-tasks?${filter}`)).tasks.map(({ task }) => task);
  const best = await offered('limit=3');
  expect(best).toHaveLength(3);
  for (const task of best) expect((await query(`/tasks/${task}`)).status).toBe('open');
  expect(await offered('limit=1000&worker=newcomer')).toContain('lonely');
  expect(await offered('limit=1000&worker=w1')).not.toContain('lonely');

  const workers = (await query('/tasks/lonely/best-workers?limit=4')).workers.map(({ worker }) => worker);
  expect(workers).toHaveLength(4);
  for (const unfit of ['w1', 'w9', 'w10']) expect(workers).not.toContain(unfit);
  expect((await query('/tasks/unseen/best-workers')).workers).not.toEqual([]);
});

test('a plan for more accuracy takes more votes', async () => {
  const { query } = await busy();
  const [low, usual, high] = await Promise.all(
    ['?accuracy=0.8', '', '?accuracy=0.99'].map((filter) => query(`/plan${filter}`)),
  );
  expect(low.votes).toBeLessThan(usual.votes);
  expect(usual.votes).toBeLessThan(high.votes);
  expect(high.accuracies.at(-1)).toBeGreaterThanOrEqual(0.99);
});

test('the tasks to check have labels, and are offered for one purpose each', async () => {
  const { query } = await busy();
  const { audit, gold } = await query('/tasks-to-check?limit=4');
  expect(new Set([...audit, ...gold].map(({ task }) => task)).size).toBe(8);
  for (const offer of [audit[0], gold[0]]) expect(await query(`/tasks/${offer.task}`)).toMatchObject(offer);
});

test.each([
  ['/tasks-to-check?limit=0', 'limit'],
  ['/plan?accuracy=95', 'accuracy'],
  ['/plan?accuracy=', 'accuracy'],
  ['/next-tasks?limit=1001', 'limit'],
  ['/next-tasks?limit=few', 'limit'],
  ['/next-tasks?wroker=w1', 'wroker'],
  ['/alerts?kind=loud', 'kind'],
])('%s is refused, with the name of the parameter', async (path, name) => {
  const { status, body } = await (await serve()).get(BASE + path);
  expect([status, body.error.message]).toEqual([400, expect.stringContaining(name)]);
});

/** A validator for a schema of the description, which also refuses any field that is not described. */
function validator(description, schema) {
  const text = JSON.stringify({ ...schema, $defs: description.components.schemas });
  const strict = JSON.parse(text.replaceAll('#/components/schemas/', '#/$defs/'), (_key, value) =>
    value?.type === 'object' && value.properties ? { additionalProperties: false, ...value } : value,
  );
  return z.fromJSONSchema(strict);
}

test('every answer is what /openapi.json says, for an empty, a new and a busy project', async () => {
  // Only state in a folder can be backed up.
  const api = await serve({ store: DiskStore.open(scratchFolder()) });
  const description = (await api.get('/openapi.json')).body;
  const described = ROUTES.filter(({ internal }) => !internal);
  expect(Object.keys(description.paths)).toEqual(described.map(({ path }) => path));
  const chunk = { project: 'new', settings: { minVotes: 3 }, votes: [vote('t1', 'w11')] };
  validator(description, { $ref: '#/components/schemas/Chunk' }).parse(chunk);
  await api.post(chunk);
  await api.post({ project: 'empty', classes: ['a', 'b'] });
  await postBusyProject(api, 'busy');

  const succeeded = new Set();
  for (const project of ['none', 'empty', 'new', 'busy']) {
    for (const { method, path, name } of described) {
      const target = path.replace('{project}', project).replace('{task}', 't1').replace('{worker}', 'w11');
      const sent = { postChunk: { votes: [{}] }, postAssignments: { worker: 'w11' } }[name] ?? {
        action: 'PROJECT_UPDATED',
      };
      const body = method === 'GET' ? undefined : project === 'none' ? '{' : sent;
      const { status, headers, text } = await api.send(method, target, { body });
      const type = headers['content-type'].split(';')[0];
      const { schema } = description.paths[path][method.toLowerCase()].responses[status].content[type];
      const check = validator(description, schema);
      const values = type.includes('json')
        ? text
            .trim()
            .split('\n')
            .map((line) => JSON.parse(line))
        : [text];
      for (const value of values) expect(check.safeParse(value).error, target).toBeUndefined();
      if (status === 200) succeeded.add(path);
    }
  }
  expect(succeeded.size).toBe(described.length);
});
