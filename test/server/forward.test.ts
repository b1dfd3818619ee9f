import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { NotOwnerError } from '../../src/service/service.js';
import { listen, serve, vote } from './support.js';

/** An instance that holds no project. */
const pointingAt = (url) => ({
  ready: () => true,
  read: () => Promise.reject(new NotOwnerError('Another instance holds the project.', url())),
});

test('a query sent to the wrong instance gets the answer of the right one', async () => {
  const headers = { authorization: 'Bearer sesame' };
  const right = await serve({ token: 'sesame' });
  const wrong = await listen(
    pointingAt(() => right.url),
    { token: 'sesame' },
  );
  await right.post({ votes: [vote('a/b'), vote('..')] }, headers);
  const paths = ['tasks/a%2Fb', 'tasks/..', 'tasks/none', 'workers/w'].map(
    (end) => `projects/default/${end}`,
  );
  const statuses = [];
  for (const path of [...paths, 'records?project=default']) {
    const { status, text } = await right.get(`/v1/${path}`, headers);
    expect(await wrong.get(`/v1/${path}`, headers)).toMatchObject({ status, text });
    statuses.push(status);
  }
  expect(statuses).toEqual([200, 200, 404, 200, 200]);
});

test('two instances that point at each other do not loop', async () => {
  const one = await listen(pointingAt(() => two.url));
  const two = await listen(pointingAt(() => one.url));
  expect(await one.get('/v1/projects/a/tasks/b')).toMatchObject({
    status: 503,
    headers: { 'retry-after': '1' },
    body: { url: one.url },
  });
});

test('when the right instance does not answer, the error says where it is', async () => {
  const broken = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  onTestFinished(() => void broken.close());
  await once(broken, 'listening');
  const url = `http://127.0.0.1:${broken.address().port}`;
  const api = await listen(pointingAt(() => url));
  expect(await api.get('/v1/projects/a/tasks/b')).toMatchObject({ status: 503, body: { url } });
});
