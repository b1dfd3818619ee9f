import { expect, onTestFinished, test, vi } from 'vitest';
import { Metrics } from '../../src/server/metrics/metrics.js';
import { recordingLog } from '../kafka/client/support.js';
import { embedded, listen, sample, vote } from './support.js';

async function serve(options = {}) {
  const [metrics, { log, loud }] = [new Metrics(), recordingLog()];
  const api = await listen(await embedded({ observer: metrics, log, ...options }), { metrics });
  return { ...api, logged: () => loud().map(({ text }) => text) };
}

test('a list of votes has one receipt, whatever their projects', async () => {
  const api = await serve({ settings: { classes: ['cat', 'dog'] } });
  const votes = [
    ['a', 'cat'],
    ['b', 'cta'],
    ['b', 'dog'],
    ['a', ''],
    ['a', 'dgo'],
  ];
  const { body } = await api.post(
    votes.map(([project, label], at) => ({ project, ...vote(`t${at}`, 'w', label) })),
  );
  expect(body).toMatchObject({ accepted: 2, rejected: [{ index: 1 }, { index: 3 }, { index: 4 }] });
  expect((await api.get('/v1/projects/b/tasks/t2')).body.label).toBe('dog');
  expect((await api.post({ project: 'b', ...vote('t9') })).body).toEqual({ accepted: 1, rejected: [] });
  expect((await api.post(vote('t9', 'w', ''))).status).toBe(400);
});

test("a list's receipt has the warnings of each of its projects", async () => {
  const api = await serve();
  const remarks = Array.from({ length: 12 }, (_, at) =>
    vote(`t${at}`, 'w', `it looks like bird number ${at}`),
  );
  const { body } = await api.post([vote('t'), ...remarks.map((one) => ({ project: 'birds', ...one }))]);
  expect(body.warnings).toEqual([expect.stringMatching(/"birds" look like free text/)]);
});

test('a misplaced project is in the receipt, the log and a metric', async () => {
  const api = await serve();
  const { body } = await api.post({ project_id: 'acme', votes: [vote('t')] });
  expect(body).toMatchObject({ accepted: 1, warnings: [expect.stringContaining('"project_id"')] });
  expect(api.logged()).toEqual([expect.stringContaining('project_id')]);
  expect(sample((await api.get('/metrics')).text, 'bila_input_warnings_total')).toBe(1);
});

test('labels that are free text are warned of, though they come one by one, unless they were declared', async () => {
  const api = await serve();
  const remarks = Array.from({ length: 12 }, (_, at) => `it looks like bird number ${at}`);
  const votes = remarks.map((remark, at) => vote('t', `w${at}`, remark));
  expect((await api.post({ project: 'declared', classes: remarks, votes })).body.warnings).toBeUndefined();
  expect((await api.post({ votes: votes.slice(1) })).body.warnings).toBeUndefined();
  expect((await api.post(votes[0])).body.warnings).toEqual([expect.stringContaining('free text')]);
  expect(api.logged()).toEqual([expect.stringContaining('free text')]);
  expect(sample((await api.get('/metrics')).text, 'bila_input_warnings_total')).toBe(1);
});

test('a service can require a project', async () => {
  const api = await serve({ requireProject: true });
  expect((await api.post({ project_id: 'acme', votes: [vote('t')] })).status).toBe(400);
  expect((await api.post({ project: 'default', votes: [vote('t')] })).status).toBe(200);
});

test('rejections are logged at once, and then once a minute with their count', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const api = await serve();
  for (let sent = 0; sent < 5; sent++) await api.post('junk');
  vi.advanceTimersByTime(60_000);
  await api.post('junk');
  expect(api.logged().map((line) => JSON.parse(line)[0].count)).toEqual([1, 5]);
});
