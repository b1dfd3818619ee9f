// What a vote costs on Kafka when each comes in a message of its own, beside large chunks.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Crowd } from '../src/evaluation/simulation/crowd.js';
import { batches } from '../src/evaluation/order.js';
import { KafkajsTransport } from '../src/kafka/kafkajs-transport.js';
import { kafkaSettingsSchema } from '../src/kafka/settings.js';
import { SILENT_LOG } from '../src/service/log.js';
import { startCluster } from '../test/support/broker.js';
import { bilaPath } from '../test/support/cli.js';
import { cleanUp } from '../test/support/processes.js';
import { builtRelease, RELEASE } from './support/release.js';
import { count, progress, quick, Report } from './support/report.js';
import { metric, serve } from './support/service.js';

const CROWD = { workers: 500, classes: 4, votesPerTask: 5 };
const CHUNK_VOTES = 1000;
const EARLIER_VOTES = 20_000;
const TRICKLE = { size: 1, votes: quick ? 100 : 750, perSecond: 25 };
const CHUNKS = { size: CHUNK_VOTES, votes: quick ? 20_000 : 200_000, perSecond: 10 };

const report = new Report('trickle');
const cluster = await startCluster({ properties: { 'log.cleaner.min.compaction.lag.ms': 3_600_000 } });
const transport = new KafkajsTransport(kafkaSettingsSchema.parse({ brokers: cluster.brokers }), SILENT_LOG);

/** The bytes of keys and values in a topic. */
async function bytesIn(topic: string): Promise<number> {
  const { end } = await transport.admin.bounds(topic, 0);
  const reader = transport.reader(topic, 0);
  let bytes = 0;
  for (let offset = 0n; offset < end;) {
    const { records, next } = await reader.fetch(offset);
    for (const { key, value } of records) bytes += (key?.length ?? 0) + (value?.length ?? 0);
    offset = next;
  }
  reader.close();
  return bytes;
}

async function measure(program: string, load: typeof TRICKLE, flags: string[] = []): Promise<string[]> {
  const service = await serve(program, cluster.brokers, flags);
  const votes = [
    ...new Crowd({ ...CROWD, tasks: (EARLIER_VOTES + load.votes) / CROWD.votesPerTask }).votes(),
  ];
  const send = (part: object[]): Promise<boolean> =>
    transport.append(`${service.prefix}.votes`, 0, {
      key: null,
      value: Buffer.from(JSON.stringify({ votes: part })),
    });
  /** CPU seconds, commits and bytes of state, once so many votes have counted. */
  const costsAt = async (total: number): Promise<number[]> => {
    const hasCounted = async (): Promise<boolean> => (await metric(service, 'bila_votes_total')) === total;
    await service.until('votes', hasCounted, { intervalMs: 500 });
    const counters = ['bila_process_cpu_seconds_total', 'bila_commit_seconds_count'].map((name) =>
      metric(service, name),
    );
    return Promise.all([...counters, bytesIn(`${service.prefix}.state`)]);
  };
  for (const part of batches(votes.slice(0, EARLIER_VOTES), CHUNK_VOTES)) await send(part);
  const before = await costsAt(EARLIER_VOTES);
  const began = performance.now();
  for (const [index, part] of [...batches(votes.slice(EARLIER_VOTES), load.size)].entries()) {
    await sleep(Math.max(0, began + (1000 * index) / load.perSecond - performance.now()));
    await send(part);
  }
  const [cpu, commits, bytes] = (await costsAt(votes.length)).map((cost, at) => cost - before[at]);
  await service.stop();
  return [(load.votes / commits).toFixed(1), count(load.votes / cpu), count(bytes / load.votes)];
}

try {
  const release = join(await builtRelease(), 'cli/main.js');
  const cases: [string, ...Parameters<typeof measure>][] = [
    [`One vote each, in ${RELEASE.version}`, release, TRICKLE],
    ['One vote each', bilaPath, TRICKLE],
    ['One vote each, with `--linger-ms 1000`', bilaPath, TRICKLE, ['--linger-ms', '1000']],
    [`Chunks of ${count(CHUNK_VOTES)}, in ${RELEASE.version}`, release, CHUNKS],
    [`Chunks of ${count(CHUNK_VOTES)}`, bilaPath, CHUNKS],
  ];
  const rows: string[][] = [];
  for (const [name, ...run] of cases) {
    progress(name);
    rows.push([name, ...(await measure(...run))]);
  }
  await report.table(
    ['Messages', 'Votes a transaction', 'Votes a CPU second', 'Bytes of state topic a vote'],
    rows,
  );
  await report.text(
    `${TRICKLE.perSecond} votes or ${CHUNKS.perSecond} chunks a second, in JSON, to a project that has ${count(EARLIER_VOTES)} ` +
      `votes already, with ${CROWD.workers} workers, ${CROWD.classes} classes and ${CROWD.votesPerTask} votes a task. ` +
      "The CPU time is all of the service's. The bytes are those of keys and values, before compaction.",
  );
  await report.finish();
} finally {
  await Promise.all([cleanUp(), transport.close()]);
  await cluster.close();
}
