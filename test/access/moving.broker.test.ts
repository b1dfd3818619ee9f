import { randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { Crowd } from '../../src/evaluation/simulation/crowd.js';
import { homePartition } from '../../src/kafka/routing.js';
import { client, serve, vote } from '../server/support.js';
import { jobOf } from '../support/answer-jobs.js';
import { runBila, scratchFolder, serveBila } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { contentOf, labelAgreement } from './support.js';

const PATIENTLY = { timeout: 120_000, interval: 200 };
const as = (token: string) => ({ authorization: `Bearer ${token}` });

describe.skipIf(lacks('java', 'maven'))('on two instances on Kafka', () => {
  test('a project moves in from the embedded service, tokens hold, and a replay gives the same statements', async () => {
    const [pets, other] = [0, 1].map((home) =>
      [...'abcdefgh'].find((name) => homePartition(name, 2) === home),
    );
    const folder = scratchFolder();
    const tokens = [
      { token: 'secret-reader', scope: 'read', projects: [pets, 'spans'] },
      { token: 'secret-voter', scope: 'vote', projects: [pets] },
    ];
    writeFileSync(join(folder, 'tokens.json'), JSON.stringify(tokens));
    const prefix = randomUUID();
    const kafka = ['--brokers', inject('brokers').join(), '--topic-prefix', prefix, '--partitions', '2'];
    const start = (flags: string[]) =>
      serveBila([...flags, '--tokens-file', join(folder, 'tokens.json'), '--log-level', 'debug'], {
        env: { BILA_TOKEN: 'secret-root' },
      });
    const starting = Promise.all([start(kafka), start(kafka)]);

    const embedded = await serve();
    const workers = [
      { kind: 'honest', count: 10 },
      { kind: 'random', count: 2 },
    ];
    const crowd = new Crowd({ tasks: 1500, workers, votesPerTask: 5, classes: 3 });
    const truth = [...crowd.truth()];
    for (const chunk of [
      { project: pets, settings: { window: 1000 }, workers: [{ worker: 'w1', banned: true }] },
      ...crowd.chunks({ project: pets }),
      { project: pets, gold: truth.slice(0, 20), audits: truth.slice(20, 80), flush: true },
      ...jobOf('spans'),
    ])
      await embedded.post(chunk);
    const between = Date.now();

    const running = await starting;
    const instances = running.map(({ url }) => client(url));
    await instances[0].post({ project: other, votes: [vote('t')] }, as('secret-root'));
    for (const project of [pets, 'spans']) {
      const path = join(folder, `${project}.jsonl`);
      await runBila(['export', '--url', embedded.url, '--project', project, '--out', path]);
      expect((await runBila(['produce', path, ...kafka, '--sync'])).code).toBe(0);
    }
    const held = () =>
      Promise.all(
        instances.map(
          async (api) => (await api.get('/v1/projects', as('secret-root'))).body.projects?.length > 0,
        ),
      );
    await expect.poll(held, PATIENTLY).toEqual([true, true]);

    const counts = async (api, query: string) =>
      (await api.get(`/v1/projects/${pets}/statements?${query}`, as('secret-reader'))).body.items
        ?.map(({ worker, votes, earlier }) => [worker, votes, earlier])
        .sort();
    for (const api of instances) {
      const reader = { get: (path: string) => api.get(path, as('secret-reader')) };
      for (const project of [pets, 'spans']) {
        const { text } = await reader.get(`/v1/projects/${project}/export`);
        expect(contentOf(text)).toEqual(contentOf(readFileSync(join(folder, `${project}.jsonl`), 'utf8')));
        expect(await labelAgreement([embedded, reader], project)).toBeGreaterThanOrEqual(0.98);
      }
      expect(await counts(api, `to=${between}`)).toEqual(await counts(embedded, ''));
      expect((await reader.get('/dashboard/projects')).body.projects).toEqual([pets, 'spans']);
      expect((await reader.get(`/v1/projects/${other}`)).status).toBe(403);
      expect((await api.get('/v1/backup', as('secret-root'))).status).toBe(501);
    }

    for (const [at, api] of instances.entries()) {
      const post = (body) => api.send('POST', '/v1/chunks?wait=true', { body, headers: as('secret-voter') });
      const own = { project: pets, ...vote('t1', `new${at}`, 'c1') };
      expect((await post([own, { ...own, project: other }])).status).toBe(403);
      expect((await post({ project: pets, gold: truth.slice(90, 91) })).status).toBe(403);
      expect((await post(own)).body).toEqual({ accepted: 1, rejected: [], counted: true });
    }
    const period = `from=${between}&to=${Date.now()}`;
    const since = await counts(instances[0], period);
    expect(since.filter(([, votes]) => votes !== 0)).toEqual([
      ['new0', 1, 0],
      ['new1', 1, 0],
    ]);
    for (const { stderr } of await Promise.all(running.map((each) => each.stop('SIGTERM'))))
      expect(stderr).not.toContain('secret-');

    const replay = await start([
      ...kafka,
      '--topic-prefix',
      `${prefix}-again`,
      '--votes-topic',
      `${prefix}.votes`,
    ]);
    await expect.poll(() => counts(client(replay.url), period), PATIENTLY).toEqual(since);
  });
});
