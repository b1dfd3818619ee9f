import { describe, expect, test } from 'vitest';
import { homePartition } from '../../src/kafka/routing.js';
import { client, vote } from '../server/support.js';
import { serveBila } from '../support/cli.js';
import { onTwoPartitions } from '../support/instances.js';
import { lacks } from '../support/needs.js';
import { useBrowser } from './browsing.js';
import { runJob } from './job.js';

const PATIENTLY = { timeout: 120_000, interval: 200 };

describe.skipIf(lacks('java', 'maven'))('on Kafka', () => {
  test('either instance shows every project', async () => {
    const flags = onTwoPartitions();
    const instances = (await Promise.all([serveBila(flags), serveBila(flags)])).map(({ url }) => client(url));
    const projects = [0, 1]
      .map((home) => [...'abcdefgh'].find((name) => homePartition(name, 2) === home))
      .sort();
    for (const project of projects) await instances[0].post({ project, votes: [vote(`task-${project}`)] });
    const held = () =>
      Promise.all(instances.map(async (api) => (await api.get('/v1/projects')).body.projects?.length));
    await expect.poll(held, PATIENTLY).toEqual([1, 1]);

    for (const api of instances) {
      const text = (path) => expect.poll(async () => (await api.get(`/dashboard/${path}`)).text, PATIENTLY);
      await text('projects').toBe(JSON.stringify({ projects, unreachable: [] }));
      for (const project of projects) {
        await text(`overview?project=${project}`).toContain('"votes":1');
        await text(`workers?project=${project}`).toContain('"worker":"w"');
        await text(`download?project=${project}&table=labels`).toContain(`\ntask-${project},cat,`);
      }
    }
  });
});

describe.skipIf(lacks('java', 'maven', 'browser'))('on Kafka, in Chromium', () => {
  const open = useBrowser();

  test('a job goes from a dropped file, through a correction and a ban, to the download', async () => {
    const { url } = await serveBila(onTwoPartitions());
    await runJob(await open(url), client(url));
  });
});
