// A real registry, behind a gateway that adds TLS and a password, and that can be taken down.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request as forward } from 'node:http';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { beforeAll, describe, expect, inject, it } from 'vitest';
import { confluentHeader } from '../../../src/formats/avro/framing.js';
import { compileSchema } from '../../../src/formats/avro/schema.js';
import { schemaText } from '../../../src/formats/schemas.js';
import { withoutNullFields } from '../../formats/samples.js';
import { consumed, crowdCsv, file, lastLabels, PATIENT, succeeds, voteCounts } from '../../remote/support.js';
import { makeCertificates } from '../../support/broker-security.js';
import { runBila, scratchFolder } from '../../support/cli.js';
import { lacks } from '../../support/needs.js';
import { output } from '../../support/processes.js';
import { startRegistry, type TestRegistry } from '../../support/registry.js';
import { serveOn } from './service.js';
import { createKafka } from '../../../src/kafka/client/create-kafka.js';
import { SILENT_LOG } from '../../../src/service/log.js';
import { kcatRead, peer, settingsOf, uniqueName } from './support.js';

const brokers = inject('brokers');
const PASSWORD = 'registry-pass-4d2e';
const env = { BILA_REGISTRY_PASSWORD: PASSWORD };

const field = (name: string, type: unknown = 'string', more = {}) => ({ name, type, ...more });
const voteSchema = (...more) => ({
  type: 'record',
  name: 'Ballot',
  fields: [field('task'), field('worker'), field('label'), ...more],
});
const chunkSchema = (items: unknown, ...more) => ({
  type: 'record',
  name: 'Batch',
  fields: [...more, field('votes', { type: 'array', items })],
});
const ballot = (task: string, more = {}) => ({ votes: [{ task, worker: 'w', label: 'yes', ...more }] });

describe.skipIf(lacks('java', 'maven', 'python', 'kcat', 'openssl'))('with a schema registry', () => {
  let registry: TestRegistry;
  /** What the gateway does in place of forwarding: hang up, or answer with this status. */
  let outage: 'hang up' | number | undefined;
  let turnedAway = 0;
  let access: string[];
  let running: Awaited<ReturnType<typeof serveOn>>;

  const write = (messages: object[]) =>
    peer('produce-avro', { brokers, topic: `${running.prefix}.votes`, registry: registry.url, messages });
  const read = (role: string) =>
    peer('consume-avro', { brokers, topic: `${running.prefix}.${role}`, registry: registry.url });
  const isLabelled = (task: string) => async () =>
    (await fetch(`${running.service.url}/v1/projects/default/tasks/${task}`)).ok;

  beforeAll(async () => {
    const folder = scratchFolder();
    const { caFile } = await makeCertificates(folder);
    registry = await startRegistry();
    const pem = readFileSync(join(folder, 'broker.pem'));
    const gateway = createServer({ key: pem, cert: pem }, (request, response) => {
      const {
        url: path,
        method,
        headers: { authorization, ...headers },
      } = request;
      if (outage) turnedAway++;
      if (outage === 'hang up') request.socket.destroy();
      else if (outage) response.writeHead(outage).end('<html>');
      else if (authorization !== `Basic ${btoa(`bila:${PASSWORD}`)}`) response.writeHead(401).end();
      else if (path.includes('/ids/999')) response.writeHead(403).end();
      else {
        const onward = forward({ host: '127.0.0.1', port: registry.port, path, method, headers }, (answer) =>
          answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
        );
        request.pipe(onward.on('error', () => response.destroy()));
      }
    }).listen(0, '127.0.0.1');
    await once(gateway, 'listening');
    const url = `https://127.0.0.1:${(gateway.address() as AddressInfo).port}${new URL(registry.url).pathname}`;
    access = ['--registry-url', url, '--registry-username', 'bila', '--registry-ca-file', caFile];
    const prefix = uniqueName();
    const oneOutput = ['--workers-topic', `${prefix}.labels`];
    running = await serveOn(brokers, [...access, ...oneOutput, '--log-level', 'debug'], { env }, prefix);
    running.to.push(...PATIENT);
    return async () => {
      gateway.close().closeAllConnections();
      await registry.close();
    };
  });

  it("reads a producer's schema as it evolves, and publishes what Confluent's client reads", async () => {
    const confidence = field('confidence', ['null', 'double'], { default: null });
    const own = field('campaign', { type: 'map', values: 'long' }, { default: {} });
    const ours = JSON.parse(schemaText('chunk'));
    await write([
      { schema: chunkSchema(voteSchema()), value: ballot('first') },
      {
        schema: chunkSchema(voteSchema(confidence), own),
        value: { campaign: { a: 1 }, ...ballot('added', { confidence: 0.9 }) },
      },
      { schema: chunkSchema('Ballot'), refersTo: voteSchema(), value: ballot('reference') },
      { schema: chunkSchema(voteSchema()), value: ballot('first', { worker: 'old again' }) },
      { schema: ours, value: ballot('ours') },
    ]);
    await running.service.until('label', isLabelled('ours'));
    const records = await read('labels');
    expect(voteCounts(records)).toEqual({ first: 2, added: 1, reference: 1, ours: 1 });
    expect(records.filter(({ type }) => type === 'worker').map(({ worker }) => worker)).toContain(
      'old again',
    );
    const subjects = await (await fetch(`${registry.url}/subjects`)).json();
    const expected = ['labels-bila.Label', 'labels-bila.Worker', 'alerts-value', 'rejected-value'];
    expect(subjects).toEqual(expect.arrayContaining(expected.map((name) => `${running.prefix}.${name}`)));
  });

  it('waits while the registry is down, and rejects nothing', async () => {
    outage = 'hang up';
    await write([
      {
        schema: chunkSchema(voteSchema(), field('note', 'string', { default: '' })),
        value: { note: '', ...ballot('late') },
      },
    ]);
    for (outage of ['hang up', 503, 404] as const) {
      const before = turnedAway;
      await running.service.until('retry', () => turnedAway > before);
    }
    expect(await isLabelled('late')()).toBe(false);
    expect(running.service.stderr).toContain('Waiting for the schema registry');
    outage = undefined;
    await running.service.until('label', isLabelled('late'));
    expect(await kcatRead(brokers, `${running.prefix}.rejected`)).toEqual([]);
  });

  it('rejects an id that the registry says it does not have, and serves produce and consume', async () => {
    const topic = `${running.prefix}.votes`;
    await output('kcat', ['-P', '-b', brokers.join(), '-t', topic], {
      input: Buffer.from([0, 0, 1, 0, 0, 2]),
    });
    await succeeds(
      ['produce', file('votes.csv', crowdCsv(20)), '--project', 'file', '--sync', ...running.to, ...access],
      { env },
    );
    expect((await kcatRead(brokers, topic)).at(-1)[0]).toBe('\0');
    expect(await read('rejected')).toMatchObject([
      { reason: 'undecodable', message: expect.stringContaining('schema 65536') },
    ]);
    const labels = lastLabels(await consumed([...running.to, '--type', 'label', ...access], { env }));
    expect(labels.t19.votes).toBe(5);
    expect(labels).toEqual(lastLabels((await read('labels')).map(withoutNullFields)));
  });

  it('rejects a forbidden id and an unknown GUID, and reads one vote whose schema id is in a header', async () => {
    const subject = `${registry.url}/subjects/${running.prefix}-flat/versions`;
    const body = JSON.stringify({ schema: JSON.stringify(voteSchema()) });
    const registered = await fetch(subject, {
      method: 'POST',
      body,
      headers: { 'content-type': 'application/json' },
    });
    const producer = createKafka(settingsOf({ brokers }), SILENT_LOG).producer();
    await producer.connect();
    const messages = [
      { value: Buffer.from('00000003e7616263', 'hex') },
      { value: Buffer.alloc(20, 1) },
      {
        value: compileSchema(JSON.stringify(voteSchema())).toBuffer(ballot('header').votes[0]),
        headers: { __value_schema_id: confluentHeader((await registered.json()).id) },
      },
    ];
    await producer.send({ topic: `${running.prefix}.votes`, messages }).finally(() => producer.disconnect());
    await running.service.until('label', isLabelled('header'));
    expect((await read('rejected')).slice(1).map(({ message }) => message)).toEqual([
      expect.stringContaining('schema 999'),
      expect.stringContaining('schema 01010101-'),
    ]);
  });

  it.each([
    ['no registry', () => [], {}, 2, '--registry-url'],
    ['a wrong password', () => access, { BILA_REGISTRY_PASSWORD: 'wrong' }, 1, 'BILA_REGISTRY_PASSWORD'],
    ['no certificate authority', () => access.slice(0, -2), env, 1, '--registry-ca-file'],
  ])('says what to do about %s', async (_name, flags, env, code, advice) => {
    const result = await runBila(['consume', '-e', '--type', 'label', ...running.to, ...flags()], { env });
    expect(result).toMatchObject({ code, stderr: expect.stringContaining(advice) });
  });

  it('stops cleanly during an outage, and has never logged the password', async () => {
    outage = 503;
    const before = turnedAway;
    await output('kcat', ['-P', '-b', brokers.join(), '-t', `${running.prefix}.votes`], {
      input: Buffer.from([0, 0, 2, 0, 0, 2]),
    });
    await running.service.until('request', () => turnedAway > before);
    const { code, stderr } = await running.service.stop();
    expect(code).toBe(0);
    for (const secret of [PASSWORD, btoa(`bila:${PASSWORD}`)]) expect(stderr).not.toContain(secret);
    expect(await kcatRead(brokers, `${running.prefix}.rejected`, '%o')).toHaveLength(3);
  });
});
