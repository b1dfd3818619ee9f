import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { Crowd } from '../../src/evaluation/simulation/crowd.js';
import { inputOf } from '../../src/cli/flags/files.js';
import { ANSWER_NAMES } from '../../src/messages/answers.js';
import { serve, vote } from '../server/support.js';
import { jobOf } from '../support/answer-jobs.js';
import { runBila, scratchFolder } from '../support/cli.js';
import { chunksIn, contentOf, itemsIn, labelAgreement } from './support.js';

const exportOf = async (api, project = 'p'): Promise<string> =>
  (await api.get(`/v1/projects/${project}/export`)).text;

async function served(...chunks) {
  const api = await serve();
  for (const chunk of chunks) expect((await api.post({ project: 'p', ...chunk })).body.rejected).toEqual([]);
  return api;
}

/** Another service, which has been sent an export through the reader of files, as by `bila produce`. */
async function copyOf(exported: string) {
  const path = join(scratchFolder(), 'export.jsonl');
  writeFileSync(path, exported);
  const chunks = [];
  for await (const chunk of inputOf([path], { strict: true }).chunks()) chunks.push(chunk);
  return served(...chunks);
}

function classJob() {
  const workers = [
    { kind: 'honest', count: 5 },
    { kind: 'confident', count: 2 },
    { kind: 'random', count: 1 },
  ];
  const crowd = new Crowd({ tasks: 400, workers, votesPerTask: 5, classes: 3, segments: 2 });
  const truth = [...crowd.truth()];
  return [
    ...crowd.chunks({ project: 'class', order: 'shuffled' }),
    { project: 'class', gold: truth.slice(0, 5), audits: truth.slice(5, 30), flush: true },
  ];
}

test.each(ANSWER_NAMES)('a project of the kind %s is made again from its export', async (answer) => {
  const job = answer === 'class' ? classJob() : jobOf(answer);
  // Reviewers accept or overrule the first answer to a task.
  const seen = job.flatMap(({ votes = [] }) => votes).filter(({ task }) => task === 't1');
  const shown = seen[0].label ?? seen[0].winner ?? seen[0];
  job.push({
    project: answer,
    votes: seen.map((one) => ({ ...one, worker: `after-${one.worker}`, shown })),
    flush: true,
  });
  const first = await served(...job);
  const exported = await exportOf(first, answer);
  for (const list of ['votes', 'gold', 'audits'])
    expect(itemsIn(exported, list), list).toHaveLength(job.flatMap((chunk) => chunk[list] ?? []).length);
  expect(itemsIn(exported, 'votes').filter((one) => one.shown !== undefined)).toHaveLength(seen.length);
  const second = await copyOf(exported);
  expect(contentOf(await exportOf(second, answer))).toEqual(contentOf(exported));
  expect(await labelAgreement([first, second], answer)).toBeGreaterThanOrEqual(0.9);
});

test('it has all that was said, beyond the window too, and nothing that was taken back', async () => {
  const time = Date.UTC(2026, 0, 1);
  const standing = [
    { ...vote('t1', '__proto__'), confidence: 0.29, segment: 'de', time, ref: 'r1' },
    { ...vote('t1', 'accepts'), shown: 'cat', time },
    { ...vote('t1', 'overrules'), shown: 'dog', time },
    { task: 't1', worker: 'either', oneOf: ['dog', 'cat'], time },
    { task: 't1', worker: 'rule', abstain: true },
    { ...vote('t1', 'banned'), time },
  ];
  const said = {
    workers: [
      { worker: 'rule', kind: 'rule', group: 'lfs' },
      { worker: 'banned', banned: true },
    ],
    tasks: [
      {
        task: 't1',
        text: 'It "purrs"\n',
        url: 'https://example.com/1.jpg',
        segment: 'fr',
        group: 'clip',
        position: 3,
      },
      { task: 'unvoted', text: 'Nobody has seen it', links: ['t1'], features: [0.1, 0.7] },
    ],
    gold: [{ task: 'g', label: 'dog', ref: 'g1' }],
    audits: [{ task: 't1', label: 'cat' }],
    predictions: [{ task: 't1', model: 'net', label: 'dog' }],
  };
  const filler = Array.from({ length: 900 }, (_, at) => ({ ...vote(`later-${at}`), time }));
  const first = await served(
    { classes: ['dog', 'cat', 'unused'], settings: { window: 10, minVotes: 3 }, ...said, votes: standing },
    { votes: [vote('t1', 'erased'), vote('t1', 'undecided')], gold: [{ task: 'g2', label: 'cat' }] },
    { audits: [{ task: 'g2', label: 'cat' }], workers: [{ worker: 'erased', erase: true }] },
    { gold: [{ task: 'g2', retract: true }], audits: [{ task: 'g2', retract: true }] },
    { votes: [{ task: 't1', worker: 'undecided', retract: true }, ...filler], settings: { closed: true } },
  );
  expect((await first.get('/v1/projects/p')).body.remembered).toBeLessThan(900);
  const exported = await exportOf(first);
  for (const [list, items] of Object.entries({ ...said, votes: [...standing, ...filler] }))
    expect(itemsIn(exported, list), list).toEqual(items);
  const chunks = chunksIn(exported);
  expect(chunks[0]).toMatchObject({
    classes: ['dog', 'cat', 'unused'],
    settings: { window: 10, minVotes: 3 },
  });
  expect(chunks.at(-1)).toEqual({ project: 'p', settings: { closed: true }, flush: true });
  expect(contentOf(await exportOf(await copyOf(exported)))).toEqual(contentOf(exported));
});

test('a project of comparisons keeps its registered items, compared or not', async () => {
  const tasks = [
    { task: 'A', text: 'First' },
    { task: 'B', url: 'https://example.com/b.jpg' },
    { task: 'C' },
  ];
  const votes = [{ left: 'A', right: 'B', winner: 'A', worker: 'w' }];
  const exported = await exportOf(await served({ settings: { answer: 'pair' }, tasks, votes }));
  expect(itemsIn(exported, 'tasks')).toEqual(tasks);
  expect(contentOf(await exportOf(await copyOf(exported)))).toEqual(contentOf(exported));
});

test('in the copy, classes that were learnt stay open, and refs take back what they did', async () => {
  const votes = [
    { ...vote('t', 'w', 'cat'), ref: 'old' },
    { ...vote('t', 'w', 'dog'), ref: 'new' },
  ];
  const copy = await copyOf(
    await exportOf(await served({ votes, gold: [{ task: 'g', label: 'cat', ref: 'g1' }] })),
  );
  const { body } = await copy.post({
    project: 'p',
    undoRefs: ['new', 'g1'],
    votes: [vote('u', 'w', 'bird')],
  });
  expect(body.rejected).toEqual([]);
  const exported = await exportOf(copy);
  expect(itemsIn(exported, 'votes')).toMatchObject([votes[0], { label: 'bird' }]);
  expect(itemsIn(exported, 'gold')).toEqual([]);
});

test('a task with very many votes comes whole, in lines that fit in a message', async () => {
  const votes = Array.from({ length: 9000 }, (_, at) => vote('poll', `w${at}`));
  const exported = await exportOf(await served({ settings: { model: 'majority' }, votes }));
  expect(itemsIn(exported, 'votes')).toMatchObject(votes);
  expect(Math.max(...exported.split('\n').map(({ length }) => length))).toBeLessThan(200_000);
});

/** An export that is far larger than the buffers of a connection, and whose reader has not begun to read. */
async function pausedExport() {
  const tasks = (from: number) =>
    Array.from({ length: 60 }, (_, at) => ({ task: `t${from + at}`, text: 'x'.repeat(190_000) }));
  const votes = Array.from({ length: 240 }, (_, at) => vote(`t${at}`));
  const api = await served(...[0, 60, 120, 180].map((from) => ({ tasks: tasks(from) })), { votes });
  const [response] = await once(api.open('GET', '/v1/projects/p/export').end(), 'response');
  return { api, response, votes };
}

test('votes count while it is being read, and it has each earlier vote once', async () => {
  const { api, response, votes } = await pausedExport();
  const later = [vote('t239', 'w', 'dog'), vote('new')];
  expect((await api.post({ project: 'p', votes: later })).body.accepted).toBe(2);
  expect(itemsIn(await text(response), 'votes')).toMatchObject([...votes.slice(0, -1), ...later]);
});

test.each([
  ['deleted', []],
  ['deleted and begun again', [vote('new')]],
])('it breaks off if the project is %s meanwhile', async (_name, votes) => {
  const { api, response } = await pausedExport();
  await api.post({ project: 'p', delete: true, votes });
  await expect(text(response)).rejects.toThrow('aborted');
});

test('bila export writes a file that bila produce and bila aggregate take', async () => {
  const project = '..';
  const [first, second] = [await served({ project, votes: [vote('t1'), vote('t2')] }), await serve()];
  const path = join(scratchFolder(), 'export.jsonl');
  const missing = await runBila(['export', '--url', first.url, '--out', path]);
  expect([missing.code, existsSync(path)]).toEqual([2, false]);
  expect(missing.stderr).toContain('There is no project "default"');
  await runBila(['export', '--url', first.url, '--project', project, '--out', path]);
  expect((await runBila(['produce', path, '--url', second.url])).code).toBe(0);
  expect((await second.get(`/v1/projects/-/export?project=${project}`)).text).toBe(
    readFileSync(path, 'utf8'),
  );
  expect((await runBila(['aggregate', path])).stdout).toMatch(/\nt1,cat,.*\nt2,cat,/);
});
