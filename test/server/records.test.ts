import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { expect, test } from 'vitest';
import { finish } from '../../src/messages/work.js';
import { Backlog, BACKLOG_LIMIT } from '../../src/server/long-answers/backlog.js';
import { MOST_FEEDS } from '../../src/server/long-answers/record-feed.js';
import { waitFor } from '../support/processes.js';
import { crowdChunks, listen, serve, vote } from './support.js';

async function follow(api, query = '') {
  const request = api.open('GET', `/v1/records?follow=true${query}`).end();
  const [response] = await once(request, 'response');
  const records = [];
  const lines = createInterface(response).on('line', (line) => line && records.push(JSON.parse(line)));
  lines.on('error', () => {});
  return { request, status: response.statusCode, records, lines };
}

const labelsIn = (records) =>
  new Map(records.filter(({ type }) => type === 'label').map((label) => [label.task, label]));

test('gives the current records of all projects, or of one', async () => {
  const api = await serve();
  for (const project of ['a', 'b']) await api.post({ project, votes: [vote('t1')] });
  const keys = async (query) => {
    const lines = (await api.get(`/v1/records${query}`)).text.trim().split('\n');
    return lines.map((line) => JSON.parse(line)).map(({ type, project }) => `${project} ${type}`);
  };
  expect(await keys('')).toEqual(['a label', 'a worker', 'b label', 'b worker']);
  expect(await keys('?project=b')).toEqual(['b label', 'b worker']);
  expect((await api.get('/v1/records?project=c')).status).toBe(404);
  expect((await api.get('/v1/records?projcet=b')).body.error.message).toContain('"projcet"');
});

test('a follower who joins in mid-stream ends with the last value of every label', async () => {
  const api = await serve();
  const chunks = crowdChunks(30, 150);
  for (const chunk of chunks.slice(0, 15)) await api.post(chunk);
  const joining = follow(api);
  for (const chunk of chunks.slice(15)) await api.post(chunk);
  const { records, lines } = await joining;
  await Promise.all([api.server.close(), once(lines, 'close')]);
  const labels = await api.service.read('default', (view) => [...view.labels()]);
  expect(labels).toHaveLength(1500);
  expect(labelsIn(records)).toEqual(labelsIn(labels));
});

test('a follower can wait for a new project, and hears when it is deleted', async () => {
  const api = await serve();
  const { records } = await follow(api, '&project=new');
  for (const project of ['other', 'new']) await api.post({ project, votes: [vote('t1')] });
  await waitFor('two records', () => records.length === 2);
  await api.post({ project: 'new', delete: true });
  await waitFor('two removals', () => records.length === 4);
  expect(records.map(({ key, project }) => key ?? project)).toEqual([
    'new',
    'new',
    ['label', 'new', 't1'],
    ['worker', 'new', 'w'],
  ]);
});

test('streams are limited, and a reader who leaves makes room', async () => {
  const api = await serve();
  const readers = await Promise.all(Array.from({ length: MOST_FEEDS + 3 }, () => follow(api)));
  expect(readers.filter(({ status }) => status === 429)).toHaveLength(3);
  readers.find(({ status }) => status === 200).request.destroy();
  await waitFor('room', async () => (await api.get('/v1/records')).status === 200);
});

test('a reader who falls far behind is dropped, and not queued for without end', () => {
  const backlog = new Backlog();
  const removed = Array.from({ length: BACKLOG_LIMIT + 1 }, (_, task) => ['label', 'p', `${task}`]);
  finish(backlog.add({ removed, revisions: [] }));
  expect(backlog.overflowed).toBe(false);
  finish(backlog.add({ removed: [], revisions: [] }));
  expect([backlog.overflowed, [...backlog.drain()]]).toEqual([true, []]);
});

test('a service on Kafka points followers at its topics', async () => {
  const api = await listen({ projects: async () => [] });
  expect((await api.get('/v1/records?follow=true')).status).toBe(501);
});
