// One service carries many projects, and what goes wrong in one stays there.
import { expect, test } from 'vitest';
import { LIMITS } from '../../src/messages/limits.js';
import { DiskStore } from '../../src/store/disk-store.js';
import { scratchFolder } from '../support/processes.js';
import { serve, vote } from './support.js';

const split = [vote('t1', 'ann', 'cat'), vote('t1', 'bo', 'cat'), vote('t1', 'cy', 'dog')];
const labelIn = async (api, project) => (await api.get(`/v1/projects/${project}/tasks/t1`)).body;

test("a chunk's settings apply to its project alone, win over the service's, and outlast a restart", async () => {
  const folder = scratchFolder();
  const settings = { minVotes: 5, projects: { own: { maxVotes: 9 } } };
  const first = await serve({ store: DiskStore.open(folder), settings });
  const own = {
    model: 'majority',
    classes: ['cat', 'dog'],
    minVotes: 1,
    maxVotes: 3,
    costs: { dog: { cat: 1000 } },
  };
  expect((await first.post({ project: 'own', settings: own })).status).toBe(200);
  await first.service.stop();

  const api = await serve({ store: DiskStore.open(folder), settings });
  const votes = [...split, vote('t2', 'ann', 'emu')];
  expect((await api.post({ project: 'own', votes })).body.rejected).toMatchObject([
    { reason: 'unknown_class' },
  ]);
  expect((await api.post({ project: 'usual', votes })).body.rejected).toEqual([]);
  expect(await labelIn(api, 'own')).toMatchObject({ label: 'dog', status: 'exhausted' });
  expect(await labelIn(api, 'usual')).toMatchObject({ label: 'cat', status: 'open' });
  expect((await api.get('/v1/projects/own')).body.model).toBe('majority');
  expect((await api.get('/v1/projects/usual')).body.model).toBe('bila');
});

test.each([{ model: 'majority' }, { minVotes: 9, maxVotes: 3 }, { minVote: 3 }])(
  'the change %j is rejected, and the votes beside it count',
  async (settings) => {
    const api = await serve();
    await api.post({ votes: split.slice(0, 1) });
    const before = await api.service.read('default', (view) => view.settings);
    const { body } = await api.post({ settings, votes: split.slice(1) });
    expect(body).toMatchObject({ accepted: 2, rejected: [{ reason: 'settings' }] });
    expect(await api.service.read('default', (view) => view.settings)).toEqual(before);
  },
);

test('a project with no room for a class rejects that vote, and the others carry on', async () => {
  const api = await serve({ settings: { model: 'majority' } });
  const votes = Array.from({ length: LIMITS.classes + 1 }, (_, at) => vote('t1', 'ann', `free text ${at}`));
  expect((await api.post({ project: 'prose', votes })).body).toMatchObject({
    accepted: LIMITS.classes,
    rejected: [{ reason: 'limit', index: LIMITS.classes }],
  });
  expect((await api.post({ project: 'pets', votes: split })).body).toEqual({ accepted: 3, rejected: [] });
});

test('one project too many is refused, until another is deleted', async () => {
  const { projects } = LIMITS;
  Object.assign(LIMITS, { projects: 2 });
  try {
    const api = await serve();
    const statuses = [];
    for (const project of ['a', 'b', 'c', 'a'])
      statuses.push((await api.post({ project, votes: split })).status);
    expect(statuses).toEqual([200, 200, 413, 200]);
    await api.post({ project: 'b', delete: true });
    expect((await api.post({ project: 'c', votes: split })).status).toBe(200);
  } finally {
    Object.assign(LIMITS, { projects });
  }
});
