// A service that was healthy falls into trouble, and a real Prometheus has to fire. The rules are the real ones,
// with each of their minutes made a second.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { confluentHeader } from '../../src/formats/avro/framing.js';
import { KafkajsTransport } from '../../src/kafka/kafkajs-transport.js';
import { kafkaSettingsSchema } from '../../src/kafka/settings.js';
import { SILENT_LOG } from '../../src/service/log.js';
import { serveOn, vote } from '../kafka/client/service.js';
import { projectAt } from '../kafka/support/workload.js';
import { type Cluster, startCluster } from '../support/broker.js';
import { lacks } from '../support/needs.js';
import { freePort, scratchFolder, waitFor } from '../support/processes.js';
import { type Prometheus, startPrometheus } from '../support/prometheus.js';
import { deployPath } from './files.js';

describe.skipIf(lacks('java', 'maven', 'prometheus'))('Prometheus pages', () => {
  let cluster: Cluster;
  let prometheus: Prometheus;
  let send: (partition: number, value: string | Buffer) => Promise<unknown>;

  const firing = async (alert: string) =>
    (await prometheus.query(`ALERTS{alertname="${alert}", alertstate="firing"}`)).map(
      ({ labels }) => labels.partition ?? 'all',
    );
  const value = async (query: string) => (await prometheus.query(query))[0]?.value;

  beforeAll(async () => {
    cluster = await startCluster();
    // Nothing listens there, and the service needs a registry only for a message that names a schema.
    const registry = ['--registry-url', `http://127.0.0.1:${await freePort()}`, '--output-format', 'json'];
    const { service, prefix } = await serveOn(cluster.brokers, [...registry, '--partitions', '2']);
    const transport = new KafkajsTransport(
      kafkaSettingsSchema.parse({ brokers: cluster.brokers }),
      SILENT_LOG,
    );
    send = (partition, value) =>
      transport.append(`${prefix}.votes`, partition, { key: null, value: Buffer.from(value) });
    const rules = join(scratchFolder(), 'alerts.yml');
    writeFileSync(
      rules,
      readFileSync(deployPath('prometheus/alerts.yml'), 'utf8').replace(/(for: |\[)(\d+)m/g, '$1$2s'),
    );
    prometheus = await startPrometheus({ targets: [service.url], ruleFiles: [rules] });
    return () => transport.close().then(() => cluster.close());
  });

  it('nobody while the service is healthy', async () => {
    await send(0, vote(projectAt(0, 2), 't'));
    await waitFor('the vote', () => value('sum(bila_votes_total)'));
    expect(await prometheus.query('ALERTS{severity="critical", alertstate="firing"}')).toEqual([]);
  });

  it('when all input is rejected', async () => {
    const probe = async () => (
      await send(0, '{"votes": 7}'),
      (await firing('BilaAllInputRejected')).length > 0
    );
    await waitFor('the alert', probe, { intervalMs: 300 });
  });

  it('when one partition is stuck, though the other commits, and its lag goes on growing', async () => {
    await send(1, Buffer.concat([confluentHeader(5), Buffer.of(2)]));
    await waitFor('the fetch', () => value('bila_consumer_lag{partition="1"}'));
    for (let sent = 0; sent < 40; sent++) await send(1, vote(projectAt(1, 2), `t${sent}`));
    const probe = async () => (
      await send(0, vote(projectAt(0, 2), 't')),
      (await firing('BilaStalled')).includes('1')
    );
    await waitFor('the alert', probe, { intervalMs: 300 });
    await waitFor('the lag', async () => (await value('bila_consumer_lag{partition="1"}')) === 41);
  });

  it('when the broker is lost, though the lag is 0', async () => {
    await waitFor('the last commit', async () => (await value('bila_consumer_lag{partition="0"}')) === 0);
    expect(await firing('BilaNotFetching')).not.toContain('0');
    await cluster.nodes[0].kill();
    await waitFor('the alert', async () => (await firing('BilaNotFetching')).includes('0'), {
      intervalMs: 300,
    });
  });
});
