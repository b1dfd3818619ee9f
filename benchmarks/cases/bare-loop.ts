// A transactional loop on kafkajs that decodes, learns and encodes nothing. It writes again what the service wrote.
import kafkajs, { type Kafka, type Message, type Producer } from 'kafkajs';
import { createKafka } from '../../src/kafka/client/create-kafka.js';
import { KafkajsReader } from '../../src/kafka/client/reader.js';
import { clientSettingsSchema } from '../../src/kafka/client/settings.js';
import { decodePosition, POSITION_KEY } from '../../src/kafka/partition/changelog/checkpoint.js';
import type { StoredRecord } from '../../src/kafka/transport.js';
import { SILENT_LOG } from '../../src/service/log.js';

const WRITTEN = ['labels', 'workers', 'alerts', 'rejected', 'state'];
const BATCH_BYTES = 1_000_000;

/** Both prefixes have topics of one partition. */
export interface Replay {
  brokers: string[];
  from: string;
  to: string;
}

interface Recorded {
  /** The first input offset that it covers. */
  first: bigint;
  /** Each request holds at most one batch of a topic. */
  requests: { topic: string; messages: Message[] }[][];
}

/** Writes the transactions back to back. */
export async function saturated(
  replay: Replay,
): Promise<{ seconds: number; cpuSeconds: number; records: number; transactions: number }> {
  const transactions = await recorded(replay);
  const { producer } = await connect(replay);
  const [began, used] = [performance.now(), process.cpuUsage()];
  for (const transaction of transactions) await commit(producer, [transaction]);
  const { user, system } = process.cpuUsage(used);
  const batches = transactions.flatMap(({ requests }) => requests.flat());
  return {
    seconds: (performance.now() - began) / 1000,
    cpuSeconds: (user + system) / 1e6,
    records: batches.reduce((sum, { messages }) => sum + messages.length, 0),
    transactions: transactions.length,
  };
}

/** Consumes the input, and writes each transaction as soon as its first chunk has come. */
export async function following(replay: Replay): Promise<void> {
  const transactions = await recorded(replay);
  const { kafka, producer } = await connect(replay);
  const consumer = kafka.consumer({ groupId: replay.to });
  await consumer.subscribe({ topic: `${replay.to}.votes`, fromBeginning: true });
  await new Promise<void>((done, fail) => {
    consumer.on(consumer.events.CRASH, ({ payload }) => fail(payload.error));
    void consumer.run({
      autoCommit: false,
      async eachBatch({ batch }) {
        const due = transactions.findLastIndex(({ first }) => first <= BigInt(batch.lastOffset())) + 1;
        if (due > 0) await commit(producer, transactions.splice(0, due));
        if (transactions.length === 0) done();
      },
    });
  });
}

/** It has the service's repairs of kafkajs, without which each transaction would wait 300 ms for the last. */
async function connect({ brokers, to }: Replay): Promise<{ kafka: Kafka; producer: Producer }> {
  const kafka = createKafka(clientSettingsSchema.parse({ brokers }), SILENT_LOG);
  const producer = kafka.producer({
    transactionalId: to,
    createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
  });
  await producer.connect();
  await (await producer.transaction()).abort();
  return { kafka, producer };
}

async function commit(producer: Producer, parts: Recorded[]): Promise<void> {
  const transaction = await producer.transaction();
  for (const topicMessages of parts.flatMap(({ requests }) => requests))
    await transaction.sendBatch({ topicMessages });
  await transaction.commit();
}

/** The position is the last record of each transaction, so its timestamp tells where that ends in the other topics. */
async function recorded({ brokers, from, to }: Replay): Promise<Recorded[]> {
  const logs = await Promise.all(WRITTEN.map((role) => readAll(brokers, `${from}.${role}`)));
  const ends = logs[WRITTEN.indexOf('state')].filter(({ key }) => String(key) === POSITION_KEY);
  const transactions = ends.map((_, index): Recorded => ({
    first: index === 0 ? 0n : decodePosition(ends[index - 1].value!, from).votes,
    requests: [],
  }));
  for (const [index, log] of logs.entries()) {
    const topic = `${to}.${WRITTEN[index]}`;
    let [transaction, request, bytes] = [0, 0, 0];
    for (const { key, value, timestamp } of log) {
      while (timestamp > ends[transaction].timestamp) [transaction, request, bytes] = [transaction + 1, 0, 0];
      const size = 32 + (key?.length ?? 0) + (value?.length ?? 0);
      if ((bytes += size) > BATCH_BYTES) [request, bytes] = [request + 1, size];
      const batches = (transactions[transaction].requests[request] ??= []);
      if (batches.at(-1)?.topic !== topic) batches.push({ topic, messages: [] });
      batches.at(-1)!.messages.push({ key, value, partition: 0 });
    }
  }
  // The first only began the state.
  return transactions.slice(1);
}

async function readAll(brokers: string[], topic: string): Promise<StoredRecord[]> {
  const reader = new KafkajsReader(clientSettingsSchema.parse({ brokers }));
  const fetches: StoredRecord[][] = [];
  for (let next = 0n, end = 1n; next < end;) {
    const fetched = await reader.fetch({ topic, partition: 0, offset: next }, { waitMs: 50 });
    fetches.push(fetched.records);
    ({ next, end } = fetched);
  }
  reader.close();
  return fetches.flat();
}
