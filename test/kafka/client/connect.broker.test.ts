// The recipe of the docs, on a real database.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { root } from '../../../scripts/workspace.js';
import { startConnect, startPostgres } from '../../support/connect.js';
import { lacks } from '../../support/needs.js';
import { published, serveOn } from './service.js';

const brokers = inject('brokers');

describe.skipIf(lacks('java', 'maven', 'kcat', 'postgres'))('through Kafka Connect and Debezium', () => {
  test("a table's rows count, and so do its inserts, updates and deletes", async () => {
    const [database, { service, prefix }] = await Promise.all([
      startPostgres(),
      serveOn(brokers, ['--output-format', 'json', '--partitions', '2']),
    ]);
    onTestFinished(async () => void (await database.stop()));
    await database.sql(/```sql\n([^`]+)```/.exec(readFileSync(join(root, 'docs/databases.md'), 'utf8'))![1]);
    const insert = 'insert into votes (project, item_id, annotator, answer, confidence) values';
    await database.sql(
      `${insert} ('pets', 1, 'ann', 'cat', 0.9), ('pets', 1, 'bo', 'cat', null), ('birds', 1, 'ann', 'owl', 1)`,
    );
    const connect = await startConnect(
      { 'bootstrap.servers': brokers.join() },
      {
        'database.hostname': '127.0.0.1',
        'database.port': database.port,
        'transforms.input.replacement': `${prefix}.votes`,
      },
    );
    onTestFinished(() => connect.kill());

    const votesOn = async (project: string, task: number) => {
      const { votes = [] } = await (
        await fetch(`${service.url}/v1/projects/${project}/tasks/${task}/votes`)
      ).json();
      return votes.map(({ worker, answer }) => `${worker} ${answer}`).sort();
    };
    const settles = () =>
      expect.poll(() => Promise.all([votesOn('pets', 1), votesOn('pets', 2), votesOn('birds', 1)]), {
        timeout: 90_000,
      });
    await settles().toEqual([['ann cat', 'bo cat'], [], ['ann owl']]);

    await database.sql(`
      ${insert} ('pets', 1, 'cy', 'cat', 0.5), ('pets', 1, 'di', 'cat', 0.5);
      update votes set answer = 'dog' where annotator = 'bo';
      update votes set item_id = 2 where annotator = 'cy';
      update votes set project = 'birds' where annotator = 'di';
      delete from votes where annotator = 'ann' and project = 'pets'`);
    await settles().toEqual([['bo dog'], ['cy cat'], ['ann owl', 'di cat']]);
    expect(await published(brokers, `${prefix}.rejected`)).toEqual([]);
  });
});
