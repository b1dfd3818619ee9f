// `npm run pin:state`: runs both real services on simulated votes, and keeps their state as that of this version.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { homePartition } from '../../src/kafka/routing.js';
import { VERSION } from '../../src/service/version.js';
import { startCluster } from '../support/broker.js';
import { scratchFolder, serveBila } from '../support/cli.js';
import { cleanUp, output } from '../support/processes.js';
import { simulatedChunks } from './chunks.js';
import {
  post,
  projectsOf,
  type Published,
  recordsAt,
  type Story,
  type TopicRecord,
  type Topics,
  writeFixture,
} from './fixture.js';

const { before, after } = simulatedChunks();
const publishedAt = async (url: string, chunks = before): Promise<Published[]> =>
  (await Promise.all(projectsOf(chunks).map((project) => recordsAt(url, project)))).flat();

async function embedded(): Promise<Story> {
  const state = scratchFolder();
  const first = await serveBila(['--state', state]);
  await post(first.url, before);
  const opened = await publishedAt(first.url);
  await first.stop();
  writeFixture(VERSION, 'state.mdb', readFileSync(join(state, 'state.mdb')));

  const resumed = await serveBila(['--state', state]);
  await post(resumed.url, after);
  const ended = await publishedAt(resumed.url, after);
  const unbroken = await serveBila(['--state', scratchFolder()]);
  await post(unbroken.url, [...before, ...after]);
  assert.deepEqual(
    ended,
    await publishedAt(unbroken.url, after),
    'The state does not continue as an unbroken run does.',
  );
  return { before, opened, after, ended };
}

/** The last chunk arrives astray, and its home's state is taken from before: it is on its way in the routed topic. */
async function onKafka(brokers: string, published: Published[]): Promise<Topics> {
  const prefix = `fixture-${VERSION}`;
  const service = await serveBila(['--brokers', brokers, '--topic-prefix', prefix, '--partitions', '2']);
  const astray = before.at(-1);
  const home = homePartition(astray.project, 2);
  const read = (role: string): TopicRecord[] => readTopic(brokers, `${prefix}.${role}`);
  const isCaughtUp = (): boolean => {
    const [state, input] = [compacted(read('state')), read('votes')];
    return state
      .filter(({ key }) => key === 'kafka/position')
      .every(({ partition, value }) => Number(JSON.parse(atob(value)).votes) === countIn(input, partition));
  };
  // One at a time, so that no deletion shares a transaction with what it deletes.
  for (const chunk of before.slice(0, -1)) {
    await post(service.url, [chunk]);
    await service.until('commit', isCaughtUp);
  }
  const earlier = read('state').filter(({ partition }) => partition === home);
  await output('kcat', ['-P', '-b', brokers, '-t', `${prefix}.votes`, '-p', String(1 - home)], {
    input: JSON.stringify(astray),
  });
  await service.until('records like the embedded ones', async () =>
    isDeepStrictEqual(await publishedAt(service.url), published),
  );
  await service.stop();
  return {
    prefix,
    input: [0, 1].map((partition) => countIn(read('votes'), partition)),
    state: compacted([...earlier, ...read('state').filter(({ partition }) => partition !== home)]),
    routed: read('routed'),
  };
}

const countIn = (records: TopicRecord[], wanted: number): number =>
  records.filter(({ partition }) => partition === wanted).length;

function compacted(records: TopicRecord[]): TopicRecord[] {
  const last = new Map(records.map((record) => [`${record.partition}/${record.key}`, record]));
  return [...last.values()].sort((a, b) => a.partition - b.partition || a.offset - b.offset);
}

function readTopic(brokers: string, topic: string): TopicRecord[] {
  const options = ['-C', '-e', '-q', '-X', 'fetch.wait.max.ms=20', '-b', brokers, '-t', topic];
  const bytes = execFileSync('kcat', [...options, '-f', '%p %o %K %S %h\n%k%s'], { maxBuffer: 2 ** 28 });
  const records: TopicRecord[] = [];
  let at = 0;
  const take = (length: string, encoding: BufferEncoding): string | null =>
    length === '-1' ? null : bytes.toString(encoding, at, (at += Number(length)));
  while (at < bytes.length) {
    const line = bytes.toString('utf8', at, (at = bytes.indexOf('\n', at) + 1));
    const [, partition, offset, key, value, headers] = /^(\d+) (\d+) (\S+) (\S+) (.*)/.exec(line);
    records.push({
      partition: Number(partition),
      offset: Number(offset),
      key: take(key, 'utf8'),
      value: take(value, 'base64'),
      headers: Object.fromEntries(
        headers
          .split(',')
          .filter(Boolean)
          .map((header) => header.split('=')),
      ),
    });
  }
  return records;
}

const cluster = await startCluster({ heapMegabytes: 512 });
try {
  const story = await embedded();
  writeFixture(VERSION, 'story.json', JSON.stringify(story));
  writeFixture(VERSION, 'topics.json', JSON.stringify(await onKafka(cluster.brokers.join(), story.opened)));
} finally {
  await cluster.close();
  await cleanUp();
}
