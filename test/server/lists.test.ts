import { describe, expect, test } from 'vitest';
import { Crowd } from '../../src/evaluation/simulation/crowd.js';
import { Aggregator } from '../../src/library.js';
import { jobOf, OTHER_ANSWERS } from '../support/answer-jobs.js';
import { postBusyProject, serve, vote } from './support.js';

/** Follows `next` to the end, and calls `between` after each page. */
async function pagesOf(api, path, between = () => {}) {
  const pages = [];
  for (let cursor = ''; cursor !== null; await between()) {
    const { status, body } = await api.get(
      `/v1/projects/${path}${path.includes('?') ? '&' : '?'}cursor=${cursor}`,
    );
    expect(status).toBe(200);
    pages.push(body.items);
    cursor = body.next;
  }
  return pages;
}
const all = async (api, path) => (await pagesOf(api, path)).flat();
const recordsOf = async (api, project, type) =>
  (await api.get(`/v1/records?project=${project}`)).text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .filter((record) => record.type === type);

describe('with a window that most tasks have left', () => {
  async function busy() {
    const api = await serve({ settings: { window: 300 } });
    await postBusyProject(api);
    return api;
  }

  test('each filter of tasks gives just the labels that fit, in full pages', async () => {
    const api = await busy();
    const labels = await recordsOf(api, 'default', 'label');
    const filters = {
      'minVotes=0': () => true,
      'status=open,exhausted': ({ status }) => status !== 'settled',
      'label=c2&status=settled': ({ label, status }) => label === 'c2' && status === 'settled',
      'minConfidence=0.6&maxConfidence=0.95': ({ confidence }) => confidence >= 0.6 && confidence <= 0.95,
      'maxVotes=1': ({ votes }) => votes === 1,
      'certified=false&inferred=false&contradicted=false': ({ certified }) => !certified,
    };
    for (const [filter, fits] of Object.entries(filters)) {
      const pages = await pagesOf(api, `default/tasks?limit=53&${filter}`);
      expect(pages.flat(), filter).toEqual(labels.filter(fits));
      expect(pages.slice(0, -1).filter(({ length }) => length !== 53)).toEqual([]);
      expect(pages.at(-1)).not.toEqual([]);
    }
  });

  test('workers are found by their reports, and their votes are those that the tasks have', async () => {
    const api = await busy();
    await api.post({
      workers: [
        { worker: 'w9', banned: true },
        { worker: 'w2', group: 'north' },
      ],
    });
    const names = async (filter) =>
      (await all(api, `default/workers?limit=2&${filter}`)).map(({ worker }) => worker);
    expect(await all(api, 'default/workers?limit=4')).toEqual(await recordsOf(api, 'default', 'worker'));
    expect(await names('status=spammer&banned=false')).toEqual(['w10']);
    expect(await names('group=north')).toEqual(['w2']);
    expect((await names('maxAccuracy=0.5')).sort()).toEqual(['w10', 'w11', 'w9']);

    const votes = await all(api, 'default/workers/w10/votes');
    expect(votes).toHaveLength((await api.get('/v1/projects/default/workers/w10')).body.votes);
    const wrong = await all(api, 'default/workers/w10/votes?agrees=false');
    expect(wrong).toEqual(votes.filter(({ answer, label }) => answer[0] !== label));
    expect(wrong.length).toBeGreaterThan(votes.length / 2);
    const explained = (await api.get(`/v1/projects/default/tasks/${wrong[0].task}/votes`)).body.votes;
    expect(explained.find(({ worker }) => worker === 'w10').answer).toEqual(wrong[0].answer);
  });

  test('a reader gets each task once while votes bring old tasks back and add new ones', async () => {
    const api = await busy();
    let round = 0;
    const more = () =>
      api.post({ votes: [vote(`t${1 + 97 * ++round}`, 'late', 'c1'), vote(`new${round}`, 'late', 'c1')] });
    const ids = (await pagesOf(api, 'default/tasks?limit=120', more)).flat().map(({ task }) => task);
    expect(ids).toEqual((await recordsOf(api, 'default', 'label')).map(({ task }) => task).slice(0, -1));
  });
});

test('registered tasks are listed as open, and their content and the settings can be read', async () => {
  const api = await serve();
  const tasks = [{ task: 'a', text: '<b>', features: [1, 2] }, { task: '__proto__' }];
  const votes = [
    vote('b'),
    { task: 'a', worker: 'w', abstain: true },
    vote('c'),
    { task: 'c', worker: 'w', retract: true },
  ];
  await api.post({
    classes: ['cat', 'dog'],
    settings: { minVotes: 3 },
    tasks,
    votes,
    gold: [{ task: 'g', label: 'cat' }],
  });
  await api.post({ gold: [{ task: 'g', retract: true }] });
  const get = async (end) => (await api.get(`/v1/projects/default/${end}`)).body;
  const unlabelled = { label: null, confidence: null, votes: 0, status: 'open' };
  expect(await get('tasks?status=open&maxVotes=0&content=true')).toEqual({
    items: [
      { task: 'a', ...unlabelled, content: { text: '<b>' } },
      { task: '__proto__', ...unlabelled, content: {} },
      { task: 'c', ...unlabelled },
    ],
    next: null,
  });
  expect((await get('tasks?maxConfidence=1')).items).toMatchObject([{ task: 'b' }]);
  expect((await get('workers/w/votes')).items).toMatchObject([
    { task: 'a', answer: [], abstained: true, agrees: null },
    { task: 'b', answer: ['cat'], abstained: false, agrees: true },
  ]);
  expect(await get('tasks/a/content')).toEqual({ task: 'a', text: '<b>' });
  expect(await get('tasks/a/content?features=true')).toEqual(tasks[0]);
  expect(await get('tasks/b/content')).toEqual({ task: 'b' });
  const settings = await get('settings');
  expect(settings).toMatchObject({ minVotes: 3, classes: ['cat', 'dog'], closed: false });
  expect((await api.post({ project: 'copy', settings })).body.rejected).toEqual([]);
  expect((await api.get('/v1/projects/copy/settings')).body).toEqual(settings);
});

test('a bad parameter is refused, and what is not there is a 404', async () => {
  const api = await serve();
  await api.post({ votes: [vote('a'), vote('b')] });
  const status = async (end) => (await api.get(`/v1/projects/${end}`)).status;
  const { next } = (await api.get('/v1/projects/default/tasks?limit=1')).body;
  const bad = [
    'tasks?status=done',
    'tasks?minConfidence=',
    'tasks?maxConfidence=90',
    'tasks?cursor=1',
    'tasks?banned=true',
  ];
  for (const end of [...bad, `workers?cursor=${next}`]) expect(await status(`default/${end}`), end).toBe(400);
  for (const end of ['none/tasks', 'none/settings', 'default/workers/x/votes', 'default/tasks/x/content'])
    expect(await status(end), end).toBe(404);
});

test.each(OTHER_ANSWERS)(
  '%s: an honest worker agrees more often than one who answers at random',
  async (answer) => {
    const [api, aggregator] = [await serve(), new Aggregator()];
    for (const chunk of jobOf(answer)) {
      await api.post(chunk);
      aggregator.push(chunk);
    }
    expect(await all(api, `${answer}/tasks?limit=50`)).toEqual(await recordsOf(api, answer, 'label'));
    const [honest, random] = await Promise.all(
      ['w1', 'w8'].map((id) => all(api, `${answer}/workers/${id}/votes`)),
    );
    const agreement = (votes) => votes.filter(({ agrees }) => agrees).length / votes.length;
    expect(agreement(honest)).toBeGreaterThan(agreement(random));
    expect(honest).toEqual(JSON.parse(JSON.stringify([...aggregator.votesOf('w1')])));
  },
);

test('the library lists, and routing offers, tasks that have no vote', () => {
  const aggregator = new Aggregator();
  aggregator.push({
    tasks: Array.from({ length: 2500 }, (_, task) => ({ task })),
    votes: [vote(0), vote(1, 'v', 'dog')],
  });
  expect([...aggregator.tasks()].map(({ task }) => Number(task))).toEqual([...Array(2500).keys()]);
  expect(aggregator.nextTasks(2, 'w')).toMatchObject([{ task: '2', label: '', votes: 0 }, { task: '3' }]);
  aggregator.push({ votes: [vote(2)] });
  expect(aggregator.nextTasks(1, 'w')[0].task).toBe('3');
});

test('routing offers a specialist the new task of their own segment', () => {
  const workers = [
    { kind: 'honest', count: 5 },
    { kind: 'specialist', count: 1 },
  ];
  const crowd = new Crowd({ tasks: 900, workers, votesPerTask: 5, classes: 3, segments: 3 });
  const aggregator = new Aggregator();
  const tasks = ['s3', 's2', 's1'].map((segment) => ({ task: `of ${segment}`, segment }));
  aggregator.push({ tasks, votes: [...crowd.votes()], flush: true });
  const offers = aggregator.nextTasks(1000, 'w6').filter(({ votes }) => votes === 0);
  expect(offers[0].task).toBe(`of ${crowd.workers[5].segment}`);
  expect(offers[0].bits).toBeGreaterThan(2 * offers[1].bits);
});

test.each(['class', 'pair'])(
  '%s: a registered task with no label is told from an unknown one',
  async (answer) => {
    const api = await serve();
    await api.post({ settings: { answer }, tasks: [{ task: 't' }] });
    for (const end of ['', '/votes']) {
      const said = async (task) => {
        const { status, body } = await api.get(`/v1/projects/default/tasks/${task}${end}`);
        return [status, body.error.message];
      };
      expect(await said('t')).toEqual([404, 'The task "t" has no label yet.']);
      expect(await said('u')).toEqual([404, 'There is no task "u".']);
    }
  },
);

test("a worker's votes have the segment that they named and the answer that they were shown", async () => {
  const api = await serve();
  const votes = [{ ...vote('t1', 'ann', 'cat'), segment: 'de', shown: 'dog' }, vote('t2', 'ann', 'cat')];
  await api.post({ classes: ['cat', 'dog'], tasks: [{ task: 't2', segment: 'fr' }], votes });
  const listed = await all(api, 'default/workers/ann/votes');
  expect(listed.map(({ task, segment, shown }) => [task, segment, shown])).toEqual([
    ['t2', undefined, undefined],
    ['t1', 'de', 'dog'],
  ]);
});
