import { expect, test } from 'vitest';
import { Crowd } from '../../src/evaluation/simulation/crowd.js';
import { answers, job, numbered, registered, skipSeconds } from './support.js';

const isGold = (task) => task.startsWith('g');
const goldOn = (tasks) => tasks.map((task) => ({ task, label: 'c1' }));

/** Six honest workers, and w7 who has answered at random. There is much work left. */
async function withSpammer(gold) {
  const workers = [
    { kind: 'honest', count: 6 },
    { kind: 'random', count: 1 },
  ];
  const crowd = new Crowd({ tasks: 300, workers, votesPerTask: 5, classes: 3 });
  const known = numbered(gold, 'g').map((task, at) => ({ task, label: crowd.classes[at % 3] }));
  const tasks = [...numbered(500, 'new'), ...known.map(({ task }) => task)].map((task) => ({ task }));
  const started = await job({ tasks, gold: known, votes: [...crowd.votes()], flush: true });
  expect(await started.get('workers/w7')).toMatchObject({ status: 'spammer' });
  const truthOf = (task) => known.find((one) => one.task === task)?.label ?? crowd.truthOf(task);
  return { ...started, truthOf };
}

test('gold has the fields of real work and any place among it, and comes once to each worker', async () => {
  const { ask, post } = await job({
    tasks: [...registered(2000), ...registered(30, 'g')],
    gold: goldOn(numbered(30, 'g')),
  });
  const batches = await Promise.all(numbered(100, 'w').map((worker) => ask(worker, 5)));
  expect(new Set(batches.flat().map((given) => Object.keys(given).join()))).toEqual(
    new Set(['task,expires,text']),
  );
  expect(new Set(batches.map((batch) => batch.findIndex(({ task }) => isGold(task))))).toEqual(
    new Set([0, 1, 2, 3, 4]),
  );
  expect(
    new Set(
      batches
        .flat()
        .map(({ task }) => task)
        .filter(isGold),
    ).size,
  ).toBeGreaterThan(15);

  const gold = [];
  for (let round = 0; round < 12; round++) {
    const given = (await ask('ann', 20, 1)).map(({ task }) => task).filter(isGold);
    gold.push(...given);
    // One is answered, one is answered and taken back, and the rest are left to expire.
    const [kept, taken] = [answers(given.slice(0, 2), 'ann', 'c1'), given.slice(1, 2)];
    await post({ votes: [...kept, ...taken.map((task) => ({ task, worker: 'ann', retract: true }))] });
    await post({ gold: goldOn(numbered(30, 'g')) });
    skipSeconds(2);
  }
  expect(gold.sort()).toEqual(numbered(30, 'g').sort());
});

test('gold with too little content waits for it, and gold with more shows only as much as real work', async () => {
  const { ask, post } = await job({ tasks: registered(100), gold: goldOn(['g']) });
  const gold = async () => (await ask('ann', 10)).filter(({ task }) => isGold(task));
  expect(await gold()).toEqual([]);
  await post({ tasks: [{ task: 'g', text: 'Known', url: 'https://example.com/gold.jpg' }] });
  expect(await gold()).toEqual([{ task: 'g', text: 'Known', expires: expect.any(String) }]);
});

test('a job with no work left buys no gold, and gold that is taken back is work again', async () => {
  const { ids, post } = await job({ tasks: registered(1, 'g'), gold: goldOn(['g1', 'g2']) });
  expect(await ids('ann')).toEqual([]);
  await post({ gold: ['g1', 'g2'].map((task) => ({ task, retract: true })) });
  expect(await ids('ann')).toEqual(['g1']);
});

test('a stranger gets more gold than a worker who has shown their skill', async () => {
  const { ids } = await withSpammer(100);
  const [stranger, known] = [await ids('stranger', 100), await ids('w1', 100)];
  expect([stranger, known].map((tasks) => [tasks.length, tasks.filter(isGold).length])).toEqual([
    [100, 20],
    [100, 5],
  ]);
});

test.each([
  ['gold', 300],
  ['settled', 0],
])(
  'a muted worker gets only %s tasks, and earns real work again by answering them well',
  async (status, gold) => {
    const { ids, post, get, truthOf } = await withSpammer(gold);
    // They have voted on most of the tasks that have settled so far.
    const more = new Crowd({ tasks: 600, workers: 6, votesPerTask: 5, classes: 3 });
    await post({ votes: [...more.votes()].slice(1500) });
    while ((await get('workers/w7')).status === 'spammer') {
      const tasks = await ids('w7', 20);
      expect(tasks).not.toEqual([]);
      for (const task of tasks) expect((await get(`tasks/${task}`)).status).toBe(status);
      const votes = tasks.map((task) => ({ task, worker: 'w7', label: truthOf(task) }));
      await post({ votes, flush: true });
    }
    expect((await ids('w7', 20)).filter((task) => task.startsWith('new')).length).toBeGreaterThan(10);
  },
);

test('the checks of a muted worker come to an end', async () => {
  const { ids, post, get } = await withSpammer(0);
  await post({
    votes: [...new Crowd({ tasks: 900, workers: 6, votesPerTask: 5, classes: 3 }).votes()].slice(1500),
  });
  expect(await ids('w7')).toHaveLength((await get('workers/w7')).votes);
  expect(await ids('w7')).toEqual([]);
});

test('a job with no work left gives a muted worker no gold', async () => {
  const { ids, post, get } = await withSpammer(50);
  const { items } = await get('tasks?status=open&limit=1000');
  await post({ gold: items.map(({ task, label }) => ({ task, label: label ?? 'c1' })) });
  expect([(await get('tasks?status=open')).items, (await get('workers/w7')).status]).toEqual([[], 'spammer']);
  expect(await ids('w7')).toEqual([]);
  await post({ tasks: [{ task: 'more' }] });
  expect(await ids('w7', 5)).toHaveLength(5);
});

test('a vote on a mistyped id lets out no gold without content, and its task goes when it is retracted', async () => {
  const { ask, post } = await job({
    tasks: registered(200),
    gold: goldOn(numbered(20, 'g')),
    votes: answers(['typo'], 'ann', 'c1'),
  });
  const bare = async (worker) => (await ask(worker, 30)).filter(({ text }) => !text).map(({ task }) => task);
  expect([await bare('bo'), await bare('cy')]).toEqual([['typo'], []]);
  await post({ votes: [{ task: 'typo', worker: 'ann', retract: true }] });
  expect(await bare('di')).toEqual([]);
  await post({ tasks: [{ task: 'typo', text: 'Meant after all' }] });
  expect((await ask('di')).map(({ task }) => task)).toContain('typo');
});

test('a muted worker uses up their settled tasks by answering them, and not by asking', async () => {
  const { ids, post, get } = await withSpammer(0);
  await post({
    votes: [...new Crowd({ tasks: 900, workers: 6, votesPerTask: 5, classes: 3 }).votes()].slice(1500),
  });
  const [first, ...rest] = await ids('w7', 1000, 10);
  expect(rest).toHaveLength((await get('workers/w7')).votes - 1);
  await post({ votes: [{ task: first, worker: 'w7', retract: true }] });
  expect(await ids('w7', 1000, 10)).toEqual([first]);
  await post({ votes: [{ task: first, worker: 'w7', abstain: true }] });
  for (let reload = 0; reload < 3; reload++) {
    skipSeconds(11);
    expect(await ids('w7', 1000, 10)).toEqual(rest);
  }
});

test.each(['retracted', 'left to expire'])(
  'work that is %s comes to its worker last, so gold does not stand out',
  async (how) => {
    const { ids, post } = await job({
      tasks: [...registered(100), ...registered(4, 'g')],
      gold: goldOn(numbered(4, 'g')),
    });
    const first = await ids('ann', 20, 10);
    if (how === 'retracted')
      await post({ votes: first.map((task) => ({ task, worker: 'ann', retract: true })) });
    else skipSeconds(11);
    // With a vote each, they are first in line for anyone else.
    const real = first.filter((task) => !isGold(task));
    await post({ votes: answers(real, 'bo', 'c1') });
    expect(await ids('ann', 84)).toEqual(
      numbered(100)
        .filter((task) => !real.includes(task))
        .sort(),
    );
    expect(await ids('ann')).toEqual(real);
  },
);
