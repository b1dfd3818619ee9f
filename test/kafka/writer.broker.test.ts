import { describe, expect, inject, onTestFinished, test, vi } from 'vitest';
import { internal } from '../../src/kafka/client/internals.js';
import { encodeBatch } from '../../src/kafka/client/records/encode.js';
import { KafkajsTransport } from '../../src/kafka/kafkajs-transport.js';
import { kafkaSettingsSchema } from '../../src/kafka/settings.js';
import { BrokerError } from '../../src/kafka/transport.js';
import { SILENT_LOG } from '../../src/service/log.js';
import { lacks } from '../support/needs.js';
import { createTopic, kcatRead, recordingLog, uniqueName } from './client/support.js';

const brokers = inject('brokers');

function connect(log = SILENT_LOG) {
  const transport = new KafkajsTransport(kafkaSettingsSchema.parse({ brokers }), log);
  onTestFinished(() => transport.close());
  return transport;
}

const batch = (topic: string, partition: number, ...values: string[]) => ({
  topic,
  partition,
  records: values.map((value) => ({ key: null, value: Buffer.from(value) })),
});

const committed = (topic: string, format?: string) =>
  expect.poll(async () => (await kcatRead(brokers, topic, format)).sort(), { timeout: 60_000 });

/** The first such request reaches the broker, and its answer is lost. Returns how often it was sent. */
function loseAnswer(apiName: string) {
  type Send = (protocol: { request: { apiName: string } }) => Promise<unknown>;
  const { prototype } = internal<{ prototype: { send: Send } }>('network/connection');
  const { send } = prototype;
  let sent = 0;
  const spy = vi.spyOn(prototype, 'send').mockImplementation(async function (this: unknown, protocol) {
    const answer = await send.call(this, protocol);
    if (protocol.request.apiName === apiName && sent++ === 0) throw new Error('The connection broke.');
    return answer;
  });
  onTestFinished(() => spy.mockRestore());
  return () => sent;
}

describe.skipIf(lacks('java', 'maven', 'kcat'))('the transactional writer', () => {
  test('writes keys, values, tombstones and headers of every size as librdkafka reads them', async () => {
    const topic = await createTopic(brokers);
    const sizes = [0, 1, 63, 64, 8191, 8192, 500_000, ...Array.from({ length: 200 }, (_, size) => size)];
    const records = sizes.map((size, index) => ({
      key: index % 2 ? Buffer.alloc(size % 9000, 'k') : null,
      value: index % 5 === 3 ? null : Buffer.alloc(size, 'v'),
      headers: index % 3 ? undefined : { größe: `${size}`, empty: '' },
    }));
    const writer = await connect().fence(topic);
    await writer.send({ topic, partition: 0, records });
    await writer.commit();
    const lines = records.map(({ key, value, headers }, offset) =>
      [
        offset,
        key?.length ?? -1,
        key,
        value?.length ?? -1,
        value,
        headers && `größe=${headers.größe},empty=`,
      ].join('|'),
    );
    await committed(topic, '%o|%K|%k|%S|%s|%h').toEqual(lines.sort());
  });

  test('compresses large records as librdkafka reads them', async () => {
    const topic = await createTopic(brokers);
    const values = ['a', 'b'].map((letter) => letter.repeat(100_000));
    const writer = await connect().fence(topic);
    await writer.send(batch(topic, 0, ...values));
    await writer.commit();
    await committed(topic).toEqual(values);
    const stamp = { producerId: '1', producerEpoch: 0, sequence: 0 };
    expect(encodeBatch(batch(topic, 0, ...values).records, stamp).length).toBeLessThan(2000);
  });

  test('keeps order in each partition, and doubles nothing when the answer to a send is lost', async () => {
    const [wide, narrow] = [await createTopic(brokers, {}, uniqueName(), 20), await createTopic(brokers)];
    const partitions = Array.from({ length: 20 }, (_, partition) => partition);
    const writer = await connect().fence(wide);
    const sent = loseAnswer('Produce');
    const across = (value: string) => partitions.map((partition) => batch(wide, partition, value));
    await writer.send(batch(narrow, 0, 'a', 'b'), ...across('a'), ...across('b'), batch(narrow, 0, 'c'));
    await writer.commit();
    // Two rounds, of which the first is sent again.
    expect(sent()).toBe(3);
    await committed(narrow, '%o%s').toEqual(['0a', '1b', '2c']);
    await committed(wide, '%p %o%s').toEqual(partitions.flatMap((at) => [`${at} 0a`, `${at} 1b`]).sort());
  });

  test('commits many transactions in a row, and logs nothing', async () => {
    const topic = await createTopic(brokers);
    const { log, loud } = recordingLog();
    const writer = await connect(log).fence(topic);
    const values = Array.from({ length: 30 }, (_, index) => `${10 + index}`);
    for (const value of values) {
      await writer.send(batch(topic, 0, value));
      await writer.commit();
    }
    await committed(topic).toEqual(values);
    expect(loud()).toEqual([]);
  });

  test('never repeats a commit whose answer is lost, and the next writer goes on', async () => {
    const topic = await createTopic(brokers);
    const transport = connect();
    const writer = await transport.fence(topic);
    const sent = loseAnswer('EndTxn');
    await writer.send(batch(topic, 0, 'first'));
    await expect(writer.commit()).rejects.toThrow(BrokerError);
    expect(sent()).toBe(1);
    const next = await transport.fence(topic);
    await next.send(batch(topic, 0, 'second'));
    await next.commit();
    await committed(topic).toEqual(['first', 'second']);
  });

  test.each(['send', 'commit'])("aborts a zombie's transaction, and refuses its late %s", async (call) => {
    const topic = await createTopic(brokers);
    const zombie = await connect().fence(topic);
    await zombie.send(batch(topic, 0, 'zombie'));
    const heir = await connect().fence(topic);
    await expect(call === 'send' ? zombie.send(batch(topic, 0, 'late')) : zombie.commit()).rejects.toThrow(
      /epoch/,
    );
    await heir.send(batch(topic, 0, 'heir'));
    await heir.commit();
    await committed(topic).toEqual(['heir']);
  });

  test('has a plain append beside it, which fails where kafkajs would drop the record', async () => {
    const topic = await createTopic(brokers);
    await expect(connect().append(topic, 1, { key: null, value: null })).rejects.toThrow(BrokerError);
  });
});
