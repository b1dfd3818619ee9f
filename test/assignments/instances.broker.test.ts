import { describe, expect, test } from 'vitest';
import { homePartition } from '../../src/kafka/routing.js';
import { client, vote } from '../server/support.js';
import { serveBila } from '../support/cli.js';
import { onTwoPartitions } from '../support/instances.js';
import { lacks } from '../support/needs.js';
import { registered } from './support.js';

const PATIENTLY = { timeout: 120_000, interval: 200 };

describe.skipIf(lacks('java', 'maven'))('on Kafka', () => {
  test('either instance counts, leases and lists for every project, and one goes on alone', async () => {
    const flags = onTwoPartitions();
    const env = { BILA_TOKEN: 'sesame' };
    const headers = { authorization: 'Bearer sesame' };
    const services = await Promise.all([serveBila(flags, { env }), serveBila(flags, { env })]);
    const [one, two] = services.map(({ url }) => client(url));
    const projects = [0, 1].map((home) => [...'abcdefgh'].find((name) => homePartition(name, 2) === home));
    const post = async (api, path, body) => (await api.send('POST', `/v1/${path}`, { body, headers })).body;
    const ask = async (api, project, worker) =>
      (await post(api, `projects/${project}/assignments`, { worker })).tasks?.map(({ task }) => task).sort();
    for (const project of projects)
      await one.post({ project, classes: ['cat', 'dog'], tasks: registered(2) }, headers);
    const held = () =>
      Promise.all(
        [one, two].map(async (api) => (await api.get('/v1/projects', headers)).body.projects?.length),
      );
    await expect.poll(held, PATIENTLY).toEqual([1, 1]);

    for (const project of projects) {
      const given = [
        await ask(one, project, 'ann'),
        await ask(two, project, 'bo'),
        await ask(one, project, 'cy'),
      ];
      expect(given).toEqual([['t1', 't2'], ['t1', 't2'], []]);
      const votes = [
        vote('t1', 'ann'),
        vote('t2', 'ann', 'cta'),
        { task: 't2', worker: 'bo', abstain: true },
      ];
      const counted = await post(one, 'chunks?wait=true', { project, votes });
      expect(counted).toMatchObject({
        counted: true,
        accepted: 2,
        rejected: [{ reason: 'unknown_class', index: 1 }],
      });
      expect(counted.records[0]).toMatchObject({ task: 't1', label: 'cat', votes: 1 });
      expect(await ask(two, project, 'cy')).toEqual(['t2']);
    }
    const list = await post(
      two,
      'chunks?wait=true',
      projects.map((project) => ({ project, ...vote('t1', 'bo') })),
    );
    expect(list.records.filter(({ task }) => task)).toMatchObject(
      projects.map((project) => ({ project, votes: 2 })),
    );

    const pageOf = async (api, project, cursor = '') =>
      (await api.get(`/v1/projects/${project}/tasks?limit=1&cursor=${cursor}`, headers)).body;
    const cursors = await Promise.all(projects.map(async (project) => (await pageOf(one, project)).next));
    await services[0].stop();
    for (const [at, project] of projects.entries()) {
      await expect
        .poll(() => pageOf(two, project, cursors[at]), PATIENTLY)
        .toMatchObject({ items: [{ task: 't2' }], next: null });
    }
    // The project that moved has lost its leases, and the one that stayed has kept them.
    const last = await Promise.all(projects.map((project) => ask(two, project, 'di')));
    expect(last.sort((a, b) => a.length - b.length)).toEqual([['t1'], ['t1', 't2']]);
  });
});
