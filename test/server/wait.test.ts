import { expect, test } from 'vitest';
import { crowdChunks, serve, vote } from './support.js';

const waiting = (api) => (body) => api.send('POST', '/v1/chunks?wait=true', { body });

test('a post that waits gets its rejections, and the records that a query then gives', async () => {
  const api = await serve();
  const { status, body } = await waiting(api)({
    classes: ['cat', 'dog'],
    votes: [vote('a'), vote('b', 'w', 'cta')],
  });
  expect(status).toBe(200);
  expect(body).toMatchObject({ accepted: 1, counted: true, removed: [] });
  expect(body.rejected).toMatchObject([{ reason: 'unknown_class', list: 'votes', index: 1 }]);
  const asked = await Promise.all(
    ['tasks/a', 'workers/w'].map((end) => api.get(`/v1/projects/default/${end}`)),
  );
  expect(body.records).toEqual(asked.map((answer) => answer.body));
});

test('it names what is gone, and a repeat changes nothing', async () => {
  const post = waiting(await serve());
  await post({ votes: [vote('a')] });
  expect((await post({ votes: [vote('a')] })).body).toMatchObject({ accepted: 1, records: [], removed: [] });
  const { body } = await post({ votes: [{ task: 'a', worker: 'w', retract: true }] });
  expect(body.removed).toEqual([['label', 'default', 'a']]);
});

test('posts that share a commit each get their own records, as that commit published them', async () => {
  const { service } = await serve();
  const chunks = [
    [vote('a', 'ann'), vote('shared', 'ann')],
    [vote('b', 'bo'), vote('shared', 'bo')],
  ];
  const counted = await Promise.all(
    chunks.map((votes) => service.count(Buffer.from(JSON.stringify({ votes })))),
  );
  const labels = counted.map(({ changed }) =>
    changed.revisions
      .map((revision) => revision.record())
      .flatMap(({ task, votes }) => (task ? [[task, votes]] : [])),
  );
  expect(labels).toEqual([
    [
      ['a', 1],
      ['shared', 2],
    ],
    [
      ['b', 1],
      ['shared', 2],
    ],
  ]);
});

test('a long answer comes whole, and a list may be for several projects', async () => {
  const post = waiting(await serve());
  const { body } = await post(crowdChunks(1, 3000)[0]);
  expect(body.records.filter(({ type }) => type === 'label')).toHaveLength(1000);
  const list = await post(['x', 'y'].map((project) => ({ project, ...vote('a') })));
  expect(list.body.records.filter(({ task }) => task).map(({ project }) => project)).toEqual(['x', 'y']);
});

test('a message that is refused whole is an error, and a post that does not wait answers as before', async () => {
  const api = await serve();
  expect((await waiting(api)('{')).status).toBe(400);
  expect((await waiting(api)({ settings: { minVotes: 30 } })).body.rejected).toMatchObject([
    { reason: 'settings' },
  ]);
  expect((await api.send('POST', '/v1/chunks?wait=maybe', { body: { votes: [] } })).status).toBe(400);
  expect((await api.post({ votes: [vote('a')] })).body).toEqual({ accepted: 1, rejected: [] });
});

test('a token that may only vote hears that its vote counted, and sees no record', async () => {
  const api = await serve({ tokens: [{ token: 'v', scope: 'vote', projects: ['a'] }] });
  const post = (body) =>
    api.send('POST', '/v1/chunks?wait=true', { body, headers: { authorization: 'Bearer v' } });
  const [own, other, gold] = await Promise.all([
    post({ project: 'a', votes: [vote('t')] }),
    post({ project: 'b', votes: [vote('t')] }),
    post({ project: 'a', gold: [{ task: 't', label: 'cat' }] }),
  ]);
  expect(own.body).toEqual({ accepted: 1, rejected: [], counted: true });
  expect([other.status, gold.status]).toEqual([403, 403]);
  expect(await api.service.projects()).toEqual(['a']);
});
