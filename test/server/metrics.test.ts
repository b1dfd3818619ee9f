import { describe, expect, test, vi } from 'vitest';
import { Metrics } from '../../src/server/metrics/metrics.js';
import { NAMED_PROJECTS } from '../../src/server/metrics/project-metrics.js';
import { MOST_NAMES } from '../../src/server/metrics/report-metrics.js';
import { jobOf, OTHER_ANSWERS } from '../support/answer-jobs.js';
import { lacks } from '../support/needs.js';
import { promtool, startPrometheus } from '../support/prometheus.js';
import { embedded, postBusyProject, sample, serve, vote } from './support.js';

const scrape = async (api) => (await api.get('/metrics')).text;
const series = (text, start) => text.split('\n').filter((line) => line.startsWith(start));
const bytes = (chunk) => Buffer.from(JSON.stringify(chunk));

test('counts what was taken, what stands and what was rejected', async () => {
  const api = await serve();
  const before = await scrape(api);
  expect(sample(before, 'bila_rejected_total{reason="invalid"}')).toBe(0);
  expect(sample(before, 'bila_loss')).toBeUndefined();
  await api.post({ votes: [vote('t1'), vote('t1', 'w', 'dog'), {}], gold: [{ task: 't2', label: 'cat' }] });
  await api.post('not a chunk');
  await api.get('/v1/projects/default/tasks/t1');
  const text = await scrape(api);
  const expected = {
    'bila_votes_total{project="default"}': 2,
    'bila_standing_votes{project="default"}': 1,
    'bila_labels{project="default",status="open"}': 1,
    'bila_labels{project="default",status="gold"}': 1,
    'bila_rejected_total{reason="invalid"}': 1,
    'bila_rejected_total{reason="undecodable"}': 1,
    'bila_http_requests_total{route="/v1/projects/{project}/tasks/{task}",status="200"}': 1,
    'bila_consumer_lag{partition="0"}': 0,
    // Nothing supports these yet, and a zero would be a claim.
    'bila_agreement{project="default"}': undefined,
    'bila_audited_accuracy{project="default",bound="value"}': undefined,
    bila_label_confidence_count: 2,
    bila_vote_to_label_seconds_count: 1,
    bila_commit_seconds_count: 2,
    bila_ready: 1,
  };
  expect(Object.fromEntries(Object.keys(expected).map((name) => [name, sample(text, name)]))).toEqual(
    expected,
  );
  expect(sample(text, 'bila_state_bytes{partition="0"}')).toBeGreaterThan(0);
  expect(text.split('\n').filter((line) => !/^(#|bila_|$)/.test(line))).toEqual([]);

  await api.post({ delete: true });
  expect(series(await scrape(api), 'bila_').filter((line) => /^\w+(?<!_total)\{project/.test(line))).toEqual(
    [],
  );
});

test('users cannot make series without end, and no vote is left out of the sum', async () => {
  const api = await serve({ settings: { model: 'majority' } });
  const send = (chunk) => api.service.submit(bytes(chunk));
  const many = Array.from({ length: 3 * MOST_NAMES }, (_, at) => `name${at}`);
  await send({
    votes: many.flatMap((name, at) => [
      vote(name, 'a', name),
      vote(name, 'b', name),
      vote(name, 'c', many.at(at - 1)),
    ]),
    predictions: many.map((name) => ({ task: name, model: name, label: name })),
  });
  const first = await scrape(api);
  expect(series(first, 'bila_class_share')).toHaveLength(MOST_NAMES);
  expect(series(first, 'bila_confused_share').length).toBeLessThanOrEqual(MOST_NAMES);
  expect(series(first, 'bila_graded_accuracy')).toHaveLength(3 * MOST_NAMES);

  const names = Array.from({ length: NAMED_PROJECTS + 20 }, (_, at) => `p${at}`);
  await Promise.all(names.map((project) => send({ project, votes: [vote('t1')] })));
  for (const path of ['/a', '/b', '/c']) await api.get(path);
  const text = await scrape(api);
  const votes = series(text, 'bila_standing_votes').map((line) => Number(line.split(' ')[1]));
  expect([votes.length, votes.reduce((sum, count) => sum + count)]).toEqual([
    NAMED_PROJECTS + 1,
    90 + names.length,
  ]);
  expect(series(text, 'bila_http_requests_total')).toHaveLength(2);

  await send({ project: 'p0', delete: true });
  await send({ project: 'successor', votes: [vote('t1')] });
  const later = await scrape(api);
  expect(sample(later, 'bila_votes_total{project="successor"}')).toBe(1);
  expect(later).not.toContain('"p0"');
});

test.each(OTHER_ANSWERS)(
  'a project of the kind %s says so, and its figures are true of its labels',
  async (answer) => {
    const api = await serve();
    for (const chunk of jobOf(answer)) await api.post(chunk);
    const labels = await api.service.read(answer, (view) => [...view.labels()]);
    // A scrape does not wait for a slow report.
    await expect
      .poll(() => scrape(api))
      .toContain(`bila_project_info{project="${answer}",answer="${answer}",`);
    const text = await scrape(api);
    const of = (name, more = '') => sample(text, `bila_${name}{project="${answer}"${more}}`);
    const meanOf = (figure) => labels.reduce((sum, label) => sum + Number(figure(label)), 0) / labels.length;

    expect(series(text, 'bila_').filter((line) => !Number.isFinite(Number(line.split(' ').at(-1))))).toEqual(
      [],
    );
    expect([of('standing_votes'), of('audits'), sample(text, 'bila_input_warnings_total')]).toEqual([
      300, 20, 0,
    ]);
    expect(of('labels', ',status="settled"') / labels.length).toBeCloseTo(
      meanOf(({ status }) => status === 'settled'),
    );
    expect(of('votes_per_task')).toBeCloseTo(meanOf(({ votes }) => votes));
    expect(of('expected_accuracy')).toBeCloseTo(meanOf(({ confidence }) => confidence));
    expect(of('agreement')).toBeGreaterThan(0);
    expect(of('agreement')).toBeLessThan(1);
    for (const line of series(text, 'bila_class_share')) {
      const [, name, share] = /class="(.*)"\} (.*)/.exec(line);
      const has = ({ label, labels, spans, boxes }) =>
        (labels ?? (spans ?? boxes)?.map((mark) => mark.label) ?? [label]).includes(name);
      expect(Number(share)).toBeCloseTo(meanOf(has));
    }
  },
);

test('a scrape makes a report only after a change, and does not wait out a stuck commit', async () => {
  const metrics = new Metrics();
  const service = await embedded({ observer: metrics });
  const read = vi.spyOn(service, 'read');
  const votesPerTask = async () =>
    sample(await metrics.text(service), 'bila_votes_per_task{project="default"}');
  await service.submit(bytes({ votes: [vote('t1')] }));
  expect([await votesPerTask(), await votesPerTask(), read.mock.calls.length]).toEqual([1, 1, 1]);
  await service.submit(bytes({ votes: [vote('t1', 'other')] }));
  expect(await votesPerTask()).toBe(2);
  await service.submit(bytes({ votes: [vote('t1', 'third')] }));
  read.mockReturnValue(new Promise(() => {}));
  expect(await votesPerTask()).toBe(2);
});

describe.skipIf(lacks('prometheus'))('a real Prometheus', () => {
  test('scrapes the report and the alerts, and promtool has nothing to say', async () => {
    const api = await serve();
    const odd = 'a "b" \\ c\nd} 語';
    await api.post({ project: odd, votes: [vote('t1', 'w', odd)] });
    await postBusyProject(api);
    expect(await promtool(['check', 'metrics'], await scrape(api))).toMatchObject({
      code: 0,
      stdout: '',
      stderr: '',
    });

    const prometheus = await startPrometheus({ targets: [api.url] });
    const value = async (expression) => (await prometheus.query(expression))[0].value;
    const report = (await api.get('/v1/projects/default')).body;
    expect(await value('sum(bila_votes_total)')).toBe(4502);
    expect(await value('sum(bila_alerts_total{kind="spammer"})')).toBe(2);
    expect(await value('bila_agreement')).toBe(report.alpha);
    expect(await value('bila_audited_accuracy{bound="low"}')).toBe(report.auditedAccuracy.low);
    expect(await value('bila_graded_accuracy{model="net",bound="value"}')).toBe(
      report.models[0].accuracy.value,
    );
    expect(await value('max(bila_confused_share)')).toBe(report.confused[0].share);
    expect(await value('bila_step_seconds_count * bila_loss')).toBeGreaterThan(0);
    const [{ labels }] = await prometheus.query('bila_class_share{project!="default"}');
    expect(labels).toMatchObject({ project: odd, class: odd });
    await prometheus.stop();
  });
});
