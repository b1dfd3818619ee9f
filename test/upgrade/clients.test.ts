// Producers and consumers that stay on a release, while the service is upgraded.
import { join } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { schemaText } from '../../src/formats/schemas.js';
import { ANSWER_NAMES } from '../../src/messages/answers.js';
import { keyOf } from '../../src/messages/records.js';
import { VERSION } from '../../src/service/version.js';
import { jsonLines, uniqueName } from '../kafka/client/support.js';
import { simulatedChunks } from '../state/chunks.js';
import { post, recordsAt } from '../state/fixture.js';
import { bilaPath, scratchFolder } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { output } from '../support/processes.js';
import { runPython } from '../support/python.js';
import { startRegistry } from '../support/registry.js';
import { buildOf, RELEASES } from './releases.js';
import { bila, get, serve, type Service } from './services.js';

const brokers = inject('brokers').join();

/** A project of each kind of answer that is no class, and one with labels from features. */
const PROJECTS = [...ANSWER_NAMES.filter((answer) => answer !== 'class'), 'vectors'];
const CHUNKS = simulatedChunks().before.filter(({ project }) => PROJECTS.includes(project));

describe.each(RELEASES)('the clients of $version', async ({ version, commit }) => {
  const { home, main } = await buildOf(commit);
  const crowd = await bila(main, ['simulate', '--tasks', '200', '--workers', '6', '--plant', 'random=2']);
  const asRelease = (args: string[], input?: string) =>
    output(process.execPath, [main, ...args], { input: input ?? '' });

  /** The release's `bila produce` sends classes, and HTTP every other kind. Gives the service's labels and alerts. */
  async function feed(service: Service, flags: string[]) {
    await post(service.url, CHUNKS);
    await asRelease(
      ['produce', '-', '--classes', 'c1,c2,c3', '--sync', ...flags],
      `${crowd.stdout}t1,w1,stray\n`,
    );
    expect((await get(service, 'projects', 'default')).votes).toBe(1000);
    const records = await Promise.all(
      ['default', ...PROJECTS].map((project) => recordsAt(service.url, project)),
    );
    return records.flat();
  }

  /** Each of `held` was read, with every field of the release and the value that the service has. */
  function expectAll(held, text: string, types = ['alert', 'label', 'rejected', 'worker']): void {
    const read = jsonLines(text);
    expect([...new Set(read.map(({ type }) => type))].sort()).toEqual(types);
    const latest = new Map(read.map((record) => [keyOf(record).join(), record]));
    for (const record of held) {
      const found = latest.get(keyOf(record).join());
      expect(Object.keys(found ?? {})).toEqual(expect.arrayContaining(fieldsOf(record.type)));
      // A report is published only when it has moved, so the service's own may be later.
      if (record.type !== 'worker') expect(found).toMatchObject(only(record));
    }
  }
  const fieldsOf = (type: string): string[] =>
    JSON.parse(schemaText(type, version)).fields.map(({ name }) => name);
  const only = (record) => Object.fromEntries(fieldsOf(record.type).map((name) => [name, record[name]]));

  function cluster() {
    const prefix = uniqueName();
    const flags = ['--brokers', brokers, '--topic-prefix', prefix];
    const topics = ['labels', 'workers', 'alerts', 'rejected'].map((role) => `${prefix}.${role}`);
    const script = join(import.meta.dirname, 'consumer.py');
    const fastavro = (registry = '') =>
      runPython([script, join(home, 'config'), brokers, registry, ...topics]);
    return { prefix, flags, single: [...flags, '--partitions', '1'], fastavro };
  }

  test('use the embedded service', async () => {
    const service = await serve(bilaPath, ['--state', scratchFolder()]);
    const flags = ['--url', service.url];
    const held = await feed(service, flags);
    expectAll(held, await asRelease(['consume', '--until-end', ...flags]), ['alert', 'label', 'worker']);
  });

  describe.skipIf(lacks('java', 'maven', 'python'))('use Kafka', () => {
    test('in single-object Avro, until the operator asks for the new schemas', async () => {
      const { flags, single, fastavro } = cluster();
      await (await serve(main, single)).stop();
      let service = await serve(bilaPath, flags);
      const held = await feed(service, flags);
      expectAll(held, await asRelease(['consume', '--until-end', ...flags]));
      expectAll(held, await fastavro());
      expect((await service.stop()).stderr).toContain(`--output-schemas ${VERSION}`);

      service = await serve(bilaPath, [...flags, '--output-schemas', VERSION]);
      await post(service.url, [{ project: 'number', votes: [{ task: 'new', worker: 'w1', value: 7 }] }]);
      const label = await service.until('label', () => get(service, 'projects', 'number', 'tasks', 'new'));
      expect(label.value).toBeTypeOf('number');
      const { code, stdout } = await bila(bilaPath, ['consume', '--until-end', ...flags]);
      expect([code, jsonLines(stdout).findLast(({ task }) => task === 'new')]).toEqual([0, label]);
      expectAll(
        held.filter(({ project }) => project !== 'number'),
        stdout,
      );
      expect((await service.stop()).stderr).not.toContain('--output-schemas');
    });

    test.each([
      ['single-object Avro of a new deployment that names the release', ['--output-schemas', version]],
      ['JSON', ['--output-format', 'json']],
    ])('in %s', async (_, setting) => {
      const { flags, single } = cluster();
      const service = await serve(bilaPath, [...single, ...setting]);
      expectAll(await feed(service, flags), await asRelease(['consume', '--until-end', ...flags]));
      await service.stop();
    });

    test('through a registry that allows only fully compatible schemas', async ({ onTestFinished }) => {
      const registry = await startRegistry();
      onTestFinished(() => registry.close());
      const { prefix, flags, single, fastavro } = cluster();
      const framed = ['--registry-url', registry.url];
      const ask = (path: string, method = 'GET', body?: object) =>
        fetch(registry.url + path, {
          method,
          headers: { 'content-type': 'application/json' },
          body: JSON.stringify(body),
        });
      expect((await ask('/config', 'PUT', { compatibility: 'FULL_TRANSITIVE' })).ok).toBe(true);

      await (await serve(main, [...single, ...framed])).stop();
      const service = await serve(bilaPath, [...flags, ...framed]);
      const held = await feed(service, [...flags, ...framed]);
      expectAll(held, await asRelease(['consume', '--until-end', ...flags, ...framed]));
      expectAll(held, await fastavro(registry.url));
      expect((await bila(bilaPath, ['produce', '-', ...flags, ...framed], crowd.stdout)).code).toBe(0);
      await service.stop();

      // The rule was in force: it refuses a field with no default.
      const schema = JSON.parse(schemaText('label'));
      schema.fields.push({ name: 'pay', type: 'double' });
      const refused = await ask(`/subjects/${prefix}.labels-value/versions`, 'POST', {
        schema: JSON.stringify(schema),
      });
      expect(refused.status).toBe(409);
    });
  });
});
