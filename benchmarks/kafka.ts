// The Kafka service beside a bare kafkajs transactional loop: throughput, latency, and an idle service's CPU.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Chunk } from '../src/messages/chunk.js';
import { Crowd } from '../src/evaluation/simulation/crowd.js';
import { Encoder } from '../src/formats/encoder.js';
import { KafkajsTransport } from '../src/kafka/kafkajs-transport.js';
import { kafkaSettingsSchema } from '../src/kafka/settings.js';
import { prepareTopics } from '../src/kafka/topics/topics.js';
import { SILENT_LOG } from '../src/service/log.js';
import { startCluster } from '../test/support/broker.js';
import { serveBila } from '../test/support/cli.js';
import { cleanUp, waitFor } from '../test/support/processes.js';
import { fresh } from './support/fresh.js';
import { loadOf } from './support/idle.js';
import { quantile } from './support/quantile.js';
import { count, percent, progress, quick, Report, seconds, times } from './support/report.js';
import { metric } from './support/service.js';

const BACKLOG = { votes: quick ? 100_000 : 1_000_000, chunkVotes: 1000 };
const TRICKLE = { chunks: quick ? 200 : 1100, warmUp: 100, chunkVotes: 10, perSecond: 25 };
const IDLE_SECONDS = quick ? 5 : 20;
const CROWD = { workers: 500, classes: 4, votesPerTask: 5 };

const report = new Report('kafka');
const bare = fresh<typeof import('./cases/bare-loop.js')>('cases/bare-loop.ts');
const encoder = new Encoder('avro');
// The state is not compacted before the bare loop has read it.
const cluster = await startCluster({
  heapMegabytes: 1024,
  properties: { 'log.cleaner.min.compaction.lag.ms': 3_600_000 },
});
const { brokers } = cluster;
const transport = new KafkajsTransport(kafkaSettingsSchema.parse({ brokers }), SILENT_LOG);

type Service = Awaited<ReturnType<typeof serveBila>>;
const serve = (prefix: string): Promise<Service> =>
  serveBila(['--brokers', brokers.join(), '--topic-prefix', prefix]);

async function topics(topicPrefix: string): Promise<string> {
  const settings = kafkaSettingsSchema.parse({ topicPrefix, partitions: 1 });
  await waitFor('the topics', () => prepareTopics(transport.admin, settings, console.error));
  return topicPrefix;
}

function chunksOf(votes: number, size: number): Chunk[] {
  return [...new Crowd({ ...CROWD, tasks: votes / CROWD.votesPerTask }).chunks({ size })];
}

function send(prefix: string, value: Buffer): Promise<boolean> {
  return transport.append(`${prefix}.votes`, 0, { key: null, value });
}

/** Calls `seen` with the key of each record as it is committed, until that returns true. */
async function watch(topic: string, seen: (key: string) => boolean): Promise<void> {
  const reader = transport.reader(topic, 0);
  for (let offset = 0n, done = false; !done;) {
    const { records, next } = await reader.fetch(offset);
    done = records.some(({ key }) => seen(String(key)));
    offset = next;
  }
  reader.close();
}

/** The service meets a backlog. The last message is no chunk, so its reject shows when all is committed. */
async function throughput(): Promise<{
  service: number;
  cpuSeconds: number;
  restore: number;
  stateBytes: number;
  memoryBytes: number;
  loop: Awaited<ReturnType<typeof bare.saturated>>;
}> {
  const from = await topics('backlog');
  for (const chunk of chunksOf(BACKLOG.votes, BACKLOG.chunkVotes)) await send(from, encoder.chunk(chunk));
  await send(from, Buffer.from('the end'));
  const ended = watch(`${from}.rejected`, () => true).then(() => Date.now());
  const first = await serve(from);
  const began = Date.parse(/"time":"([^"]+)".*Partition 0 is ready/.exec(first.stderr)![1]);
  const service = ((await ended) - began) / 1000;
  const cpuSeconds = await metric(first, 'bila_process_cpu_seconds_total');
  const stateBytes = await metric(first, 'bila_state_bytes');
  const memoryBytes = await metric(first, 'bila_process_resident_memory_bytes');
  await first.stop();
  const loop = await bare.saturated({ brokers, from, to: await topics('backlog-bare') });
  const second = await serve(from);
  const restore = await metric(second, 'bila_restore_seconds_sum');
  await second.stop();
  return { service, cpuSeconds, restore, stateBytes, memoryBytes, loop };
}

/** Milliseconds from sending each chunk to reading the committed label of its first task. */
async function latencies(prefix: string): Promise<number[]> {
  const chunks = chunksOf(TRICKLE.chunks * TRICKLE.chunkVotes, TRICKLE.chunkVotes);
  const keys = chunks.map(({ project, votes }) => JSON.stringify(['label', project, votes![0].task]));
  const seenAt = new Map<string, number>();
  const watching = watch(`${prefix}.labels`, (key) => {
    if (!seenAt.has(key)) seenAt.set(key, performance.now());
    return key === keys.at(-1);
  });
  const sentAt: number[] = [];
  let began = 0;
  for (const [index, chunk] of chunks.entries()) {
    if (index === 1) began = await waitFor('the first label', () => seenAt.size > 0 && performance.now());
    await sleep(Math.max(0, began + (1000 * index) / TRICKLE.perSecond - performance.now()));
    const value = encoder.chunk(chunk);
    sentAt.push(performance.now());
    await send(prefix, value);
  }
  await watching;
  const taken = keys.map((key, index) => seenAt.get(key)! - sentAt[index]).slice(TRICKLE.warmUp);
  // Where the service took two chunks in one transaction, the bare loop writes the second's label before it is sent.
  return taken.filter((ms) => ms > 0);
}

async function latency(): Promise<{ service: number[]; loop: number[] }> {
  const [from, to] = [await topics('trickle'), await topics('trickle-bare')];
  const running = await serve(from);
  const service = await latencies(from);
  await running.stop();
  const [loop] = await Promise.all([latencies(to), bare.following({ brokers, from, to })]);
  return { service, loop };
}

try {
  // It has the default four partitions. It starts first, since V8 tidies up for a minute after a start.
  const unused = await serve('idle');
  progress('a backlog');
  const busy = await throughput();
  progress('a light load');
  const light = await latency();
  progress('no load');
  const cpu = await loadOf(unused, IDLE_SECONDS);

  const rate = (taken: number): string => count(BACKLOG.votes / taken);
  const megabytes = (bytes: number): string => `${count(bytes / 1e6)} MB`;
  const share = busy.loop.seconds / busy.service;
  const at = (rank: number): string[] => {
    const [service, loop] = [quantile(light.service, rank), quantile(light.loop, rank)];
    return [`${service.toFixed(1)} ms`, `${loop.toFixed(1)} ms`, times(service / loop)];
  };
  await report.table(
    ['Figure', 'Service', 'Bare loop', 'Ratio'],
    [
      ['Votes a second, saturated', rate(busy.service), rate(busy.loop.seconds), percent(share, 1)],
      [
        'CPU time for that backlog',
        seconds(busy.cpuSeconds),
        seconds(busy.loop.cpuSeconds),
        times(busy.cpuSeconds / busy.loop.cpuSeconds),
      ],
      ['Vote to committed label, median', ...at(0.5)],
      ['The same, 99th percentile', ...at(0.99)],
      ['Share of a core, idle', percent(cpu, 2), '', ''],
      ['Memory in use after the backlog', megabytes(busy.memoryBytes), '', ''],
      ['Its state on the local disk', megabytes(busy.stateBytes), '', ''],
      ['Restoring that state, not compacted', seconds(busy.restore), '', ''],
    ],
  );
  await report.text(
    `One project on one partition, in Avro, with the broker on the same machine: ${CROWD.workers} workers, ` +
      `${CROWD.classes} classes and ${CROWD.votesPerTask} votes a task. The bare loop computes nothing. It writes the ` +
      "service's own records, output and state, in the same transactions, with all topics in each request. " +
      `The backlog is ${count(BACKLOG.votes)} votes in chunks of ${count(BACKLOG.chunkVotes)}, which became ` +
      `${count(busy.loop.records)} records in ${count(busy.loop.transactions)} transactions. The light load is ` +
      `${TRICKLE.perSecond} chunks of ${TRICKLE.chunkVotes} votes a second, and ${count(light.service.length)} of ` +
      'them are timed from the send until a consumer reads the label.',
  );
  await report.finish();
} finally {
  await Promise.all([cleanUp(), transport.close()]);
  await cluster.close();
}
