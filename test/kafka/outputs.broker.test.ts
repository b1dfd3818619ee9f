import { describe, expect, inject, test } from 'vitest';
import { lacks } from '../support/needs.js';
import { serveOn, vote } from './client/service.js';
import { createTopic, kcatRead, uniqueName, withAdmin } from './client/support.js';
import { projectAt } from './support/workload.js';

const brokers = inject('brokers');

describe.skipIf(lacks('java', 'maven', 'kcat'))('a labels topic that was made by hand', () => {
  test('is warned of if it expires, and may gain partitions without a key moving', async () => {
    const [prefix, project] = [uniqueName(), projectAt(2, 3)];
    const topic = await createTopic(brokers, { 'cleanup.policy': 'delete' }, `${prefix}.labels`);
    const serveOneVote = async (worker: string, labels: number) => {
      const { service } = await serveOn(brokers, [], {}, prefix);
      await fetch(`${service.url}/v1/chunks`, { method: 'POST', body: vote(project, 't', worker) });
      await service.until('label', async () => (await kcatRead(brokers, topic, '%p')).length === labels);
      return (await service.stop()).stderr;
    };
    expect(await serveOneVote('ann', 1)).toContain(`${topic} has cleanup.policy=delete`);
    await withAdmin(brokers, (admin) => admin.createPartitions({ topicPartitions: [{ topic, count: 3 }] }));
    await serveOneVote('bo', 2);
    expect(await kcatRead(brokers, topic, '%p')).toEqual(['0', '0']);
  });
});
