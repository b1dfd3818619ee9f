import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { DiskStore } from '../../src/store/disk-store.js';
import { crowdChunks, serve, vote } from '../server/support.js';
import { jobOf } from '../support/answer-jobs.js';
import { runBila, scratchFolder, waitFor } from '../support/cli.js';

const onDisk = async (folder = scratchFolder(), options = {}) => ({
  folder,
  ...(await serve({ store: DiskStore.open(folder), ...options })),
});

async function begin(api) {
  const [response] = await once(api.open('GET', '/v1/backup').end(), 'response');
  return response;
}

async function restored(bytes: Buffer) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'state.mdb'), bytes);
  return onDisk(folder);
}

test('a backup made among commits is the state after one of them, and continues identically', async () => {
  const EACH = 60;
  const chunks = crowdChunks(60, EACH).map((chunk, at) => ({
    ...chunk,
    votes: chunk.votes.map((one) => ({ ...one, time: 1e12 + at })),
  }));
  const [before, after] = [jobOf('spans').slice(0, 2), jobOf('spans').slice(2)];
  const first = await onDisk();
  for (const chunk of before) await first.post(chunk);
  let copy: Promise<Buffer>;
  for (const [at, chunk] of chunks.entries()) {
    if (at === 20) copy = begin(first).then(buffer);
    if (at === 50) await copy;
    await first.post(chunk);
  }
  const second = await restored(await copy);
  const held = (await second.get('/v1/projects/default')).body.votes / EACH;
  expect([Number.isInteger(held), held >= 20, held <= 50]).toEqual([true, true, true]);
  for (const chunk of chunks.slice(held)) await second.post(chunk);

  const outputs = async (api) => {
    for (const chunk of after) await api.post(chunk);
    const paths = [
      '/v1/records',
      '/v1/projects/default',
      '/v1/projects/spans',
      '/v1/projects/default/export',
    ];
    return Promise.all(paths.map(async (path) => (await api.get(path)).text));
  };
  expect(await outputs(second)).toEqual(await outputs(first));
});

test('one is made at a time, and a reader who leaves frees its place and its file', async () => {
  const api = await onDisk();
  const tasks = Array.from({ length: 70 }, (_, at) => ({ task: `t${at}`, text: 'x'.repeat(190_000) }));
  for (const project of ['a', 'b', 'c']) await api.post({ project, tasks });
  expect((await api.send('HEAD', '/v1/backup')).status).toBe(200);
  const slow = await begin(api);
  expect((await api.get('/v1/backup')).status).toBe(429);
  expect((await api.post({ votes: [vote('t')] })).status).toBe(200);
  slow.destroy();
  await waitFor('the copy to go', () => !existsSync(join(api.folder, 'backup.tmp')));
  expect((await api.get('/v1/backup')).status).toBe(200);
});

test('the service can stop while a copy is being made', async () => {
  const api = await onDisk();
  await api.post({ votes: [vote('t')] });
  const [{ stream }] = await Promise.all([api.service.snapshot(), api.service.stop()]);
  expect((await (await restored(await buffer(stream))).get('/v1/projects/default')).body.votes).toBe(1);
});

test('it holds nothing of a project that was deleted, and no caller names a path', async () => {
  const api = await onDisk();
  await api.post({
    project: 'gone',
    votes: Array.from({ length: 2000 }, (_, at) => vote(`t${at}`, `private-${at}`)),
  });
  await api.post({ project: 'gone', delete: true });
  expect(readFileSync(join(api.folder, 'state.mdb')).includes('private-')).toBe(true);
  const elsewhere = scratchFolder();
  const { text } = await api.get(`/v1/backup?path=${elsewhere}/state.mdb`);
  expect([text.includes('private-'), readdirSync(elsewhere)]).toEqual([false, []]);
});

test('bila backup writes a folder to start from, and overwrites no state', async () => {
  const tokens = [{ token: 'some', scope: 'manage', projects: ['default'] }];
  const api = await onDisk(undefined, { token: 'all', tokens });
  await api.post({ votes: [vote('t')] }, { authorization: 'Bearer all' });
  const folder = join(scratchFolder(), 'backups/monday');
  const backUp = (BILA_TOKEN: string, to = folder) =>
    runBila(['backup', to, '--url', api.url], { env: { BILA_TOKEN } });
  expect(await backUp('some')).toMatchObject({ code: 2, stderr: expect.stringContaining('all projects') });
  expect(readdirSync(folder)).toEqual([]);
  expect((await backUp('all')).code).toBe(0);
  expect(await backUp('all', api.folder)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('already'),
  });
  expect((await (await onDisk(folder)).get('/v1/projects/default/tasks/t')).body.label).toBe('cat');
});
