// The service in this process, so that a test can hold its fold, on a real broker.
import { describe, expect, inject, onTestFinished, test, vi } from 'vitest';
import { Decoder } from '../../src/formats/decoder.js';
import { Encoder } from '../../src/formats/encoder.js';
import { KafkajsWriter } from '../../src/kafka/client/writer.js';
import { KafkajsMembership } from '../../src/kafka/group/kafkajs-membership.js';
import { KafkajsTransport } from '../../src/kafka/kafkajs-transport.js';
import { PartitionedService } from '../../src/kafka/partitioned-service.js';
import { ScratchFolder } from '../../src/kafka/scratch-folder.js';
import { kafkaSettingsSchema } from '../../src/kafka/settings.js';
import { Metrics } from '../../src/server/metrics/metrics.js';
import { SILENT_LOG } from '../../src/service/log.js';
import { listen, sample, vote } from '../server/support.js';
import { holdFolds, watchBuilds } from '../support/held-fold.js';
import { lacks } from '../support/needs.js';
import { scratchFolder, waitFor } from '../support/processes.js';
import { readAll, uniqueName } from './client/support.js';

async function serve() {
  const kafka = kafkaSettingsSchema.parse({
    brokers: inject('brokers'),
    topicPrefix: uniqueName(),
    partitions: 1,
  });
  const metrics = new Metrics();
  const transport = new KafkajsTransport(kafka, SILENT_LOG);
  // A thread would need the built code.
  transport.join = (member) => new KafkajsMembership(kafka, SILENT_LOG, member);
  const service = new PartitionedService({
    kafka,
    observer: metrics,
    log: SILENT_LOG,
    url: 'http://127.0.0.1',
    transport,
    scratch: ScratchFolder.open(scratchFolder(), 'votes', SILENT_LOG),
    openCodecs: async () => ({ decoder: new Decoder(), encoder: new Encoder('avro') }),
  });
  onTestFinished(() => service.stop());
  const api = await listen(service, { metrics });
  await waitFor('readiness', () => service.ready());
  const standing = async () =>
    sample((await api.get('/metrics')).text, 'bila_standing_votes{project="default"}');
  return { ...api, service, standing, prefix: kafka.topicPrefix };
}

describe.skipIf(lacks('java', 'maven'))('on Kafka', () => {
  test('probes are answered during a fold, and a query waits for the commit', async () => {
    const api = await serve();
    await api.post({ votes: [vote('t1')] });
    await waitFor('the first vote', api.standing);
    const hold = holdFolds();
    await api.post({ votes: [vote('t1', 'other')] });
    await waitFor('the fold', () => hold.isHolding);

    const query = vi.fn((view) => view.label('t1').votes);
    const asked = api.service.read('default', query);
    expect([(await api.get('/healthz')).status, await api.standing()]).toEqual([200, 1]);
    expect(query).not.toHaveBeenCalled();
    hold.isReleased = true;
    expect(await asked).toBe(2);
  });

  test('large reports are built once each, and no further ahead than the next send', async () => {
    const api = await serve();
    const built = watchBuilds();
    const workersIn = (keys) => keys.filter((key) => String(key).includes('worker')).length;
    const { send } = KafkajsWriter.prototype;
    const ahead: number[] = [];
    let sent = 0;
    const spy = vi.spyOn(KafkajsWriter.prototype, 'send').mockImplementation(function (
      this: KafkajsWriter,
      ...batches
    ) {
      for (const { topic, records } of batches) if (topic.endsWith('.workers')) sent += records.length;
      ahead.push(workersIn(built) - sent);
      return send.apply(this, batches);
    });
    onTestFinished(() => spy.mockRestore());
    const classes = Array.from({ length: 256 }, (_, at) => `c${at}`);
    await api.post({ classes, votes: classes.slice(0, 12).map((name) => vote(name, name, name)) });
    await waitFor('the votes', api.standing);
    expect([workersIn(built), sent, Math.max(...ahead)]).toEqual([12, 12, 1]);

    // Their buffers are used again and again.
    const records = await readAll(inject('brokers'), `${api.prefix}.workers`);
    const reports = await Promise.all(records.map(({ value }) => new Decoder().record(value)));
    expect(reports.map(({ worker }) => worker)).toEqual(records.map(({ key }) => JSON.parse(String(key))[2]));
    expect(reports).toHaveLength(12);
  });
});
