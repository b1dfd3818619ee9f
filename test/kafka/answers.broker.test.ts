// Every kind of answer through a real broker. Only librdkafka and fastavro write the input and read the output.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, inject, test } from 'vitest';
import type { Chunk } from '../../src/messages/chunk.js';
import { keyOf, type OutputRecord } from '../../src/messages/records.js';
import { jobOf, OTHER_ANSWERS, resultsOf } from '../support/answer-jobs.js';
import { serveBila } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { jsonLines } from './client/support.js';
import { avroPeer, PEERS } from './support/peers.js';

const brokers = inject('brokers');
/** Each look starts a process that reads a whole topic, and would starve the service. */
const PATIENT = { timeout: 90_000, interval: 1500 };
const RELEASE = '0.1.0';

/** The last record under each key. Avro has null where JSON has nothing, and a revision counts commits. */
function latest(records: OutputRecord[], fields?: string[]) {
  const isKept = ([name, value]: [string, unknown]) =>
    value !== null && name !== 'revision' && (fields?.includes(name) ?? true);
  return new Map(
    records.map((record) => [
      keyOf(record).join(),
      Object.fromEntries(Object.entries(record).filter(isKept)),
    ]),
  );
}

function releasedFields(type: string): string[] {
  const path = new URL(`../../config/released/${RELEASE}/${type}.avsc`, import.meta.url);
  return JSON.parse(readFileSync(path, 'utf8')).fields.map(({ name }: { name: string }) => name);
}

describe.skipIf(lacks('java', 'maven', 'kcat', 'python'))('every kind of answer', () => {
  const jobs = OTHER_ANSWERS.map(jobOf);
  let byChunk: OutputRecord[][][];
  beforeAll(() => void (byChunk = jobs.map((job) => resultsOf(job).byChunk)));

  test.each(['avro', 'json'] as const)(
    "gives the library's records in %s, across a restart",
    async (format) => {
      const prefix = `answers-${randomUUID().slice(0, 8)}`;
      const serve = () =>
        serveBila(['--brokers', brokers.join(), '--topic-prefix', prefix, '--output-format', format]);
      const write = (chunks: Chunk[]) => PEERS[format].write(brokers, `${prefix}.votes`, chunks);
      const read = async (type: string) => latest(await PEERS[format].read(brokers, `${prefix}.${type}s`));
      const expected = (type: string, chunks: number): OutputRecord[] =>
        byChunk.flatMap((job) => job.slice(0, chunks).flat()).filter((record) => record.type === type);

      const first = await serve();
      await write(jobs.flatMap((job) => job.slice(0, 2)));
      await expect.poll(() => read('label'), PATIENT).toEqual(latest(expected('label', 2)));
      expect((await first.stop('SIGTERM')).code).toBe(0);
      await write(jobs.flatMap((job) => job.slice(2)));
      const second = await serve();

      for (const type of ['label', 'worker']) {
        const records = expected(type, Infinity);
        expect(new Set(records.map(({ project }) => project))).toEqual(new Set(OTHER_ANSWERS));
        await expect.poll(() => read(type), PATIENT).toEqual(latest(records));
        if (format === 'json') continue;
        const old = await avroPeer('read', { brokers, topic: `${prefix}.${type}s`, release: RELEASE });
        expect(latest(old)).toEqual(latest(records, releasedFields(type)));
      }
      const { code, stderr } = await second.stop('SIGTERM');
      expect([code, jsonLines(stderr).filter(({ level }) => level === 'error')]).toEqual([0, []]);
    },
  );
});
