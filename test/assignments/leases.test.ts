import { expect, test } from 'vitest';
import { Random } from '../../src/model/random.js';
import { HORIZON } from '../../src/service/assignments/offer-queue.js';
import { MOST_LEASES } from '../../src/service/assignments/assign.js';
import { DiskStore } from '../../src/store/disk-store.js';
import { crowdChunks, vote } from '../server/support.js';
import { scratchFolder } from '../support/processes.js';
import { answers, job, numbered, registered, skipSeconds } from './support.js';

const ONE = { tasks: [{ task: 't' }], settings: { minVotes: 1 } };

test('a new project offers its tasks with their content, and no more of it', async () => {
  const shown = { task: 'a', text: 'Purrs', url: 'https://example.com/a.jpg', width: 4, height: 3 };
  const { ask } = await job({ tasks: [{ ...shown, features: [1, 2], segment: 'de', group: 'g' }] });
  const before = Date.now();
  const [{ expires, ...rest }] = await ask('ann', 5, 60);
  expect(rest).toEqual(shown);
  expect(Date.parse(expires) - 60_000).toBeGreaterThanOrEqual(before);
  expect(Date.parse(expires) - 60_000).toBeLessThanOrEqual(Date.now());
});

test('fifty workers who ask together share the tasks, each of which goes out minVotes times', async () => {
  const { ids } = await job({ tasks: registered(40), settings: { minVotes: 3 } });
  const given = await Promise.all(numbered(50, 'w').map((worker) => ids(worker, 4)));
  expect(given.flat().sort()).toEqual([...numbered(40), ...numbered(40), ...numbered(40)].sort());
  for (const tasks of given) expect(new Set(tasks).size).toBe(tasks.length);
});

test('a worker who asks again gets other tasks, and keeps the first', async () => {
  const { ids } = await job({ tasks: registered(3), settings: { minVotes: 1 } });
  expect([await ids('ann', 2), await ids('ann'), await ids('ann'), await ids('bo')]).toEqual([
    ['t1', 't2'],
    ['t3'],
    [],
    [],
  ]);
});

test('a lease ends when it expires, and a late vote still counts', async () => {
  const { ids, post, get } = await job(ONE);
  expect(await ids('ann', 1, 30)).toEqual(['t']);
  skipSeconds(29);
  expect(await ids('bo')).toEqual([]);
  skipSeconds(1);
  expect(await ids('bo', 1, 30)).toEqual(['t']);
  skipSeconds(30);
  expect(await ids('ann')).toEqual(['t']);
  await post({ votes: [vote('t', 'bo')] });
  expect(await get('tasks/t')).toMatchObject({ votes: 1 });
});

test('a vote takes the place of its lease, and past minVotes a task is out with one worker at a time', async () => {
  const { ids, post } = await job({ tasks: [{ task: 't' }] });
  expect([await ids('ann'), await ids('bo'), await ids('cy')]).toEqual([['t'], ['t'], []]);
  await post({ votes: [vote('t', 'ann')] });
  expect(await ids('cy')).toEqual([]);
  await post({ votes: [vote('t', 'bo', 'dog')] });
  expect([await ids('ann'), await ids('cy'), await ids('di')]).toEqual([[], ['t'], []]);
});

test('an abstention frees a task for others, a retraction for its worker too, and a rejected vote for nobody', async () => {
  const { api, ids, post } = await job({ ...ONE, classes: ['cat', 'dog'] });
  await ids('ann');
  await api.post({ votes: [vote('t', 'ann', 'cta')] });
  expect(await ids('bo')).toEqual([]);
  await post({ votes: [{ task: 't', worker: 'ann', abstain: true }] });
  expect([await ids('ann'), await ids('bo')]).toEqual([[], ['t']]);
  await post({ votes: [{ task: 't', worker: 'bo', retract: true }] });
  expect(await ids('bo')).toEqual(['t']);
  await post({ votes: [{ ...vote('t', 'bo'), ref: 'r' }] });
  expect(await ids('bo')).toEqual([]);
  await post({ withdraw: ['r'] });
  expect(await ids('bo')).toEqual(['t']);
});

test('just the open tasks are offered, registered or not and in the window or not, and one that reopens comes back', async () => {
  const { ids, post, get } = await job({
    ...crowdChunks(1, 900)[0],
    settings: { window: 40, targetConfidence: 0.8 },
  });
  const having = async (status) =>
    (await get(`tasks?limit=1000&status=${status}`)).items.map(({ task }) => task).sort();
  const [open, [settled]] = [await having('open'), await having('settled')];
  expect(open.length).toBeGreaterThan(60);
  expect(await ids('new')).toEqual(open);
  const { votes } = await get(`tasks/${settled}/votes`);
  await post({ votes: votes.slice(1).map(({ worker }) => ({ task: settled, worker, retract: true })) });
  expect(await ids('new')).toContain(settled);
});

test('a task that is short of votes goes before a new one, and that before one that is only in doubt', async () => {
  const votes = [vote('split', 'a'), vote('split', 'b', 'dog'), vote('short', 'a')];
  const { ids } = await job({ votes, tasks: [{ task: 'new' }] });
  expect([await ids('c', 1), await ids('c', 1), await ids('c', 1)]).toEqual([['short'], ['new'], ['split']]);
});

test.each([{ banned: true }, { erase: true }])(
  'the tasks of a worker who is %o go to others at once',
  async (change) => {
    const { ids, post } = await job(ONE);
    await ids('ann');
    await post({ workers: [{ worker: 'ann', ...change }] });
    expect(await ids('bo')).toEqual(['t']);
  },
);

test('the banned get nothing, not even gold, until the ban is lifted', async () => {
  const { ids, post } = await job({
    ...ONE,
    gold: [{ task: 'g', label: 'cat' }],
    workers: [{ worker: 'ann', banned: true }],
  });
  expect(await ids('ann')).toEqual([]);
  await post({ workers: [{ worker: 'ann', banned: false }] });
  expect(await ids('ann')).toContain('t');
});

test('a task goes to one worker of a group', async () => {
  const workers = ['ann', 'bo'].map((worker) => ({ worker, group: 'office' }));
  const { ids, post } = await job({ tasks: [{ task: 't' }], workers });
  expect([await ids('ann'), await ids('bo')]).toEqual([['t'], []]);
  await post({ votes: [vote('t', 'ann')] });
  expect(await ids('bo')).toEqual([]);
  await post({ workers: [{ worker: 'ann', group: '' }] });
  expect(await ids('bo')).toEqual(['t']);
});

test('settings take effect on work that is out, and a closed project offers none', async () => {
  const { ids, post } = await job(ONE);
  expect([await ids('ann'), await ids('bo')]).toEqual([['t'], []]);
  await post({ settings: { minVotes: 2, closed: true } });
  expect(await ids('bo')).toEqual([]);
  await post({ settings: { closed: false } });
  expect([await ids('ann'), await ids('bo'), await ids('cy')]).toEqual([[], ['t'], []]);
});

test('a project that is deleted takes its leases with it', async () => {
  const { ids, post, request } = await job({ ...ONE, tasks: [{ task: 't' }, { task: 'old' }] });
  await ids('ann');
  await post({ delete: true, ...ONE });
  expect(await ids('bo')).toEqual(['t']);
  await post({ delete: true });
  expect((await request({ worker: 'bo' })).status).toBe(404);
});

test('a restart loses the leases and nothing else, and asking changes no state', async () => {
  const folder = scratchFolder();
  const store = await DiskStore.open(folder);
  const before = await job({ tasks: registered(3), votes: [vote('t1', 'ann')] }, { store });
  const stored = () =>
    [...store.keys('')].sort().map((key) => [key, Buffer.from(store.get(key)).toString('hex')]);
  const state = stored();
  expect(await before.ids('ann')).toEqual(['t2', 't3']);
  await before.post({});
  expect(stored()).toEqual(state);
  await before.api.service.stop();
  expect(await (await job({}, { store: await DiskStore.open(folder) })).ids('ann')).toEqual(['t2', 't3']);
});

test('a worker who has seen all but the last of very many open tasks gets that one', async () => {
  const count = HORIZON + 500;
  const { ids } = await job({ tasks: registered(count), votes: answers(numbered(count - 1), 'ann') });
  expect([await ids('ann'), await ids('ann')]).toEqual([[`t${count}`], []]);
});

test('one worker cannot hold work without end, nor get gold alone by holding all that they may', async () => {
  const { ids, request, post } = await job({ tasks: registered(MOST_LEASES.worker + 1) });
  for (let held = 0; held < MOST_LEASES.worker; held += 1000) expect(await ids('ann')).toHaveLength(1000);
  await post({ tasks: registered(1, 'g'), gold: [{ task: 'g1', label: 'cat' }] });
  // One request in five is for gold.
  for (let asked = 0; asked < 60; asked++) {
    expect((await request({ worker: 'ann', limit: 1 })).body.error).toMatchObject({
      code: 'busy',
      message: expect.stringContaining('may hold'),
    });
  }
  expect(await ids('bo', 1)).toHaveLength(1);
});

test('a bad request says what is wrong with it', async () => {
  const { request, ids } = await job({ ...ONE, votes: [vote('t', 7)] });
  const bad = [
    ['{', 'JSON'],
    [[], 'body'],
    [{}, 'worker'],
    [{ worker: '' }, 'worker is empty'],
    [{ worker: 'a', limit: 0 }, 'limit'],
    [{ worker: 'a', limit: 1.5 }, 'limit'],
    [{ worker: 'a', seconds: -1 }, 'seconds'],
    [{ worker: 'a', secs: 1 }, 'secs'],
  ];
  for (const [body, word] of bad) {
    const { status, body: answer } = await request(body);
    expect([status, answer.error.message]).toEqual([400, expect.stringContaining(word)]);
  }
  expect([await ids(7), await ids('__proto__')]).toEqual([[], ['t']]);
});

test('of the tasks with no votes, those that are least like the voted ones go out first', async () => {
  const random = new Random(1);
  const near = (task, x, y) => ({ task, features: [x + 0.2 * random.normal(), y + 0.2 * random.normal()] });
  const sideOf = (at) => (at % 2 ? 1 : -1);
  const tasks = [
    ...numbered(200).map((task, at) => near(task, sideOf(at), 0)),
    ...numbered(50, 'usual').map((task, at) => near(task, sideOf(at), 0)),
    ...numbered(5, 'strange').map((task) => near(task, 0, 4)),
  ];
  const { ids, post, get } = await job({ tasks });
  // The order has to follow a learner that comes after the first request.
  await ids('early', 1);
  const votesOf = (worker) => numbered(200).map((task, at) => vote(task, worker, at % 2 ? 'cat' : 'dog'));
  await post({ votes: ['a', 'b', 'c'].flatMap(votesOf), flush: true });
  expect(await ids('ann', 5)).toEqual(numbered(5, 'strange'));
  expect((await get('next-tasks?limit=5')).tasks.map(({ task }) => task).sort()).toEqual(
    numbered(5, 'strange'),
  );
});
