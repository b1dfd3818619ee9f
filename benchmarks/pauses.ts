// How long probes wait during long work, and what a chunk with many classes costs in memory, on both services.
import { readFileSync } from 'node:fs';
import { Agent, get } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Crowd } from '../dist/evaluation/simulation/crowd.js';
import { batches } from '../dist/evaluation/order.js';
import { startCluster } from '../test/support/broker.js';
import { bilaPath } from '../test/support/cli.js';
import { cleanUp } from '../test/support/processes.js';
import { builtRelease, RELEASE } from './support/release.js';
import { count, progress, quick, Report } from './support/report.js';
import { metric, post, serve, type Served } from './support/service.js';

const CHUNK_VOTES = quick ? 10_000 : 100_000;
const PROJECT_VOTES = 6 * CHUNK_VOTES;
const CROWD = { workers: 500, classes: 4, votesPerTask: 5 };
const MANY = { classes: 256, workers: 400 };
const PROBES = ['/healthz', '/metrics'];

const report = new Report('pauses');
const cluster = await startCluster({ heapMegabytes: 1024 });
const release = join(await builtRelease(), 'cli/main.js');
const SERVICES = [
  { name: 'Embedded', brokers: undefined },
  { name: 'Kafka', brokers: cluster.brokers },
];
const agent = new Agent({ keepAlive: true });

/** Sends a chunk, and returns once it is committed. */
async function fold(service: Served, body: string): Promise<void> {
  const before = await metric(service, 'bila_chunks_total');
  await post(service, body);
  await service.until('commit', async () => (await metric(service, 'bila_chunks_total')) > before);
  // A query waits for the rest of the batch's work.
  await (await fetch(`${service.url}/v1/projects`)).text();
}

/** The longest that each probe waits, in milliseconds, until the chunk is committed and its report is scraped. */
async function waits(service: Served, chunk: object): Promise<number[]> {
  const body = JSON.stringify(chunk);
  let isDone = false;
  const probing = PROBES.map(async (path) => {
    let longest = 0;
    while (!isDone) {
      const began = performance.now();
      await new Promise((resolve, reject) =>
        get(service.url + path, { agent }, (answer) => answer.resume().on('end', resolve)).on(
          'error',
          reject,
        ),
      );
      longest = Math.max(longest, performance.now() - began);
      await sleep(10);
    }
    return longest;
  });
  await fold(service, body)
    .then(() => sleep(300))
    .finally(() => (isDone = true));
  return Promise.all(probing);
}

async function longWork(program: string, brokers?: string[]): Promise<Map<string, number[]>> {
  const service = await serve(program, brokers);
  const crowd = new Crowd({ ...CROWD, tasks: (PROJECT_VOTES + CHUNK_VOTES) / CROWD.votesPerTask });
  const chunks = [...batches(crowd.votes(), CHUNK_VOTES)];
  const last = chunks.pop()!;
  for (const votes of chunks) await fold(service, JSON.stringify({ votes }));
  const work = {
    [`A chunk of ${count(CHUNK_VOTES)} votes`]: { votes: last },
    'A flush': { flush: true },
    'A new target': { settings: { targetConfidence: 0.99 } },
    'An erasure': { workers: [{ worker: last[0].worker, erase: true }] },
    'A delete': { delete: true },
  };
  const results = new Map<string, number[]>();
  for (const [name, chunk] of Object.entries(work)) results.set(name, await waits(service, chunk));
  await service.stop();
  return results;
}

/** Resident megabytes when idle, and how far the chunk raises the peak above that. */
async function manyClasses(program: string, brokers?: string[]): Promise<[idle: number, more: number]> {
  const service = await serve(program, brokers);
  const megabytes = (field: string): number => {
    const status = readFileSync(`/proc/${service.child.pid}/status`, 'utf8');
    return (Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)![1]) * 1024) / 1e6;
  };
  await metric(service, 'bila_ready');
  const idle = megabytes('VmRSS');
  const classes = Array.from({ length: MANY.classes }, (_, at) => `c${at}`);
  const votes = Array.from({ length: MANY.workers }, (_, at) => ({
    task: `t${at}`,
    worker: `w${at}`,
    label: classes[at % MANY.classes],
  }));
  await fold(service, JSON.stringify({ classes, votes }));
  const peak = megabytes('VmHWM');
  await service.stop();
  return [idle, peak - idle];
}

try {
  const pauses: string[][] = [];
  const memory: string[][] = [];
  for (const { name, brokers } of SERVICES) {
    progress(`${name}: many classes`);
    const [[idle, more], [, before]] = [
      await manyClasses(bilaPath, brokers),
      await manyClasses(release, brokers),
    ];
    memory.push([name, ...[idle, more, before].map((value) => `${count(value)} MB`)]);
    progress(`${name}: long work`);
    const [now, then] = [await longWork(bilaPath, brokers), await longWork(release, brokers)];
    for (const [work, both] of now) {
      pauses.push([name, work, ...[...both, Math.max(...then.get(work)!)].map((ms) => `${count(ms)} ms`)]);
    }
  }
  await report.table(
    ['Service', 'Work', ...PROBES.map((path) => `\`${path}\``), `Either, in ${RELEASE.version}`],
    pauses,
  );
  await report.text(
    `The longest wait of a probe that is repeated every 10 ms, in a project of ${count(PROJECT_VOTES)} votes by ` +
      `${CROWD.workers} workers, with ${CROWD.classes} classes and ${CROWD.votesPerTask} votes a task. It runs from the ` +
      "post, in JSON, until after the commit and the next scrape of the project's report.",
  );
  await report.table(['Service', 'Idle', 'More at the peak', `More, in ${RELEASE.version}`], memory);
  await report.text(
    `Resident memory for one chunk of ${MANY.classes} classes, in which ${MANY.workers} workers have a vote each. ` +
      `Each of their reports has ${count(MANY.classes ** 2)} cells, and on Kafka all are published, in Avro.`,
  );
  await report.finish();
} finally {
  agent.destroy();
  await cleanUp();
  await cluster.close();
}
