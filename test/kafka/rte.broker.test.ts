// Real votes through a real broker. Only librdkafka and fastavro write the input and read the output.
import { randomUUID } from 'node:crypto';
import { describe, expect, inject, test } from 'vitest';
import type { LabelRecord, OutputRecord } from '../../src/messages/records.js';
import { batches } from '../../src/evaluation/order.js';
import { withoutNullFields } from '../formats/samples.js';
import { runBila, serveBila } from '../support/cli.js';
import { accuracyOf, datasetPath, readDataset } from '../support/datasets.js';
import { lacks } from '../support/needs.js';
import { jsonLines } from './client/support.js';
import { PEERS } from './support/peers.js';

const brokers = inject('brokers');
const project = 'rte';
const PATIENT = { timeout: 90_000, interval: 1500 };

/** The last label of each task. Revisions are left out, since they count the chunks that touched a task. */
function lastLabels(records: OutputRecord[]) {
  const labels = records.filter((record): record is LabelRecord => record.type === 'label');
  return new Map(
    labels.map((label) => [
      label.task,
      { ...(withoutNullFields(label) as LabelRecord), revision: undefined },
    ]),
  );
}

describe.skipIf(lacks('java', 'maven', 'kcat', 'python', 'datasets'))('the RTE votes', () => {
  test.each(['avro', 'json'] as const)(
    'become labels and worker reports in %s, across a restart',
    async (format) => {
      const { write, read } = PEERS[format];
      const { votes, truth } = readDataset('standard/rte');
      const chunks = [...batches(votes, 125)].map((votes) => ({ project, votes }));
      const prefix = `rte-${randomUUID().slice(0, 8)}`;
      const serve = () =>
        serveBila(['--brokers', brokers.join(), '--topic-prefix', prefix, '--output-format', format]);
      const labels = async () => lastLabels(await read(brokers, `${prefix}.labels`));
      const counted = async () => [...(await labels()).values()].reduce((sum, label) => sum + label.votes, 0);

      const first = await serve();
      await write(brokers, `${prefix}.votes`, chunks.slice(0, chunks.length / 2));
      await expect.poll(counted, PATIENT).toBe(4000);
      expect((await first.stop('SIGTERM')).code).toBe(0);
      await write(brokers, `${prefix}.votes`, chunks.slice(chunks.length / 2));
      const second = await serve();
      await expect.poll(counted, PATIENT).toBe(8000);

      const unflushed = new Map([...(await labels())].map(([task, { label }]) => [task, label]));
      expect(unflushed.size).toBe(800);
      expect.soft(accuracyOf(unflushed, truth)).toBeGreaterThanOrEqual(0.925);
      const workers = async () =>
        new Set(
          (await read(brokers, `${prefix}.workers`)).map(
            (record) => record.type === 'worker' && record.worker,
          ),
        );
      await expect.poll(workers, PATIENT).toEqual(new Set(votes.map(({ worker }) => worker)));
      expect((await workers()).size).toBe(164);

      await write(brokers, `${prefix}.votes`, [{ project, flush: true }]);
      const file = datasetPath('standard/rte', 'votes.csv');
      const aggregated = lastLabels(
        jsonLines((await runBila(['aggregate', file, '--stream', '--project', project])).stdout),
      );
      await expect.poll(labels, PATIENT).toEqual(aggregated);
      const { code, stderr } = await second.stop('SIGTERM');
      expect(code).toBe(0);
      expect(jsonLines(stderr).filter(({ level }) => level === 'error')).toEqual([]);
    },
  );
});
