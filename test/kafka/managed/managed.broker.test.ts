// A real broker with the ways of a managed one: OAuth logins, a cap on requests, and a policy on new topics.
import { writeFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { file, PATIENT, standIn, succeeds } from '../../remote/support.js';
import { type Cluster, fetchKafka, startCluster } from '../../support/broker.js';
import { runBila, scratchFolder, spawnBila } from '../../support/cli.js';
import { lacks } from '../../support/needs.js';
import { output } from '../../support/processes.js';
import { serveOn } from '../client/service.js';
import { uniqueName, withAdmin } from '../client/support.js';

const OAUTH = ['--sasl-mechanism', 'oauthbearer'];

/** The unsigned JWT that Kafka's own validator for tests takes. */
function token(seconds = 600) {
  const now = Math.floor(Date.now() / 1000);
  const parts = [{ alg: 'none' }, { sub: 'admin', iat: now - 900, exp: now + seconds }];
  return `${parts.map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.')}.`;
}

describe.skipIf(lacks('java', 'maven', 'openssl'))('on a broker like a managed one', () => {
  let cluster: Cluster;
  const votes = (worker: string) => file('votes.csv', `task,worker,label\nt,${worker},yes\n`);

  beforeAll(async () => {
    const classes = scratchFolder();
    const policy = fileURLToPath(new URL('NoSegmentBytes.java', import.meta.url));
    await output('javac', ['-cp', await fetchKafka(), '-d', classes, policy]);
    cluster = await startCluster({
      secure: true,
      classes,
      properties: {
        'create.topic.policy.class.name': 'NoSegmentBytes',
        'socket.request.max.bytes': 1_046_528,
        'listener.name.sasl.sasl.enabled.mechanisms': 'OAUTHBEARER',
        'listener.name.sasl.oauthbearer.sasl.jaas.config':
          'org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required unsecuredLoginStringClaim_sub="admin";',
      },
    });
    return () => cluster.close();
  });

  it('logs in with a token from an endpoint, makes its topics, and publishes megabytes', async () => {
    const asked: string[] = [];
    const issued = token();
    const endpoint = await standIn(async (request, response) => {
      asked.push(`${atob(request.headers.authorization.slice(6))} ${await text(request)}`);
      response.end(JSON.stringify({ access_token: issued, expires_in: 600 }));
    });
    const login = [
      ...OAUTH,
      '--oauth-token-url',
      endpoint,
      '--oauth-scope',
      'kafka',
      '--sasl-username',
      'bila',
    ];
    const flags = [
      ...login,
      '--oauth-extensions',
      'logicalCluster=a',
      '--output-format',
      'json',
      '--log-level',
      'debug',
    ];
    const { service } = await serveOn([cluster.secure.sasl], flags, { env: { BILA_SASL_PASSWORD: 'hush' } });
    expect(service.stderr).toContain('segment.bytes is ours to set');

    const many = Array.from({ length: 8000 }, (_, at) => ({
      task: `${at}`.padEnd(200, 't'),
      worker: 'w',
      label: 'x',
    }));
    await fetch(`${service.url}/v1/chunks`, { method: 'POST', body: JSON.stringify({ votes: many }) });
    await service.until(
      'the labels',
      async () => (await (await fetch(`${service.url}/v1/projects/default`)).json()).tasks === 8000,
    );
    const { code, stderr } = await service.stop();
    expect(code).toBe(0);
    for (const unwanted of ['will be restored', 'hush', issued]) expect(stderr).not.toContain(unwanted);
    // The group's thread has a token of its own.
    expect(asked).toEqual(Array(2).fill('bila:hush grant_type=client_credentials&scope=kafka'));
  });

  it('takes a token from a file or a command, and stops on one that has expired', async () => {
    const path = file('token', `${token()}\n`);
    const produce = (...source: string[]) => [
      ...['produce', votes('w'), '--brokers', cluster.secure.sasl, '--topic-prefix', uniqueName()],
      ...[...PATIENT, ...OAUTH, ...source],
    ];
    await succeeds(produce('--oauth-token-file', path));
    await succeeds(produce('--oauth-token-command', `cat "${path}"`));
    writeFileSync(path, token(-600));
    expect(await runBila(produce('--oauth-token-file', path))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('refused the OAuth token'),
    });
    expect((await runBila(produce())).code).toBe(2);
  });

  it("shows the brokers' own reason for refusing a topic", async () => {
    const result = await runBila([
      'serve',
      '--port',
      '0',
      '--brokers',
      cluster.brokers[0],
      '--topic-prefix',
      'taboo',
    ]);
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('that name is taboo') });
  });
});

describe.skipIf(lacks('java', 'maven'))('on one broker that is set up as one of three', () => {
  let cluster: Cluster;
  const serve = (...flags: string[]) =>
    spawnBila(['serve', '--port', '0', '--brokers', cluster.brokers[0], ...flags]);

  beforeAll(async () => {
    const properties = {
      'transaction.state.log.replication.factor': 3,
      'transaction.state.log.min.isr': 2,
      'default.replication.factor': 3,
    };
    cluster = await startCluster({ properties });
    return () => cluster.close();
  });

  it("makes no topic with fewer replicas than the brokers' default", async () => {
    const service = serve();
    await service.until('a warning', () => service.stderr.includes('New topics need 3 brokers'));
    expect(await withAdmin(cluster.brokers, (admin) => admin.listTopics())).toEqual([]);
    await service.stop();
  });

  it('names the two settings for transactions, before any other complaint', async () => {
    const service = serve('--replication-factor', '1');
    const [line] = await service.until('a warning', () => /.*"level":"warn".*/.exec(service.stderr));
    expect(line).toContain(
      'set transaction.state.log.replication.factor=1 and transaction.state.log.min.isr=1',
    );
    const url = /"url":"([^"]+)"/.exec(service.stderr)![1];
    const statuses = await Promise.all(
      ['readyz', 'readyz/posts'].map(async (path) => (await fetch(`${url}/${path}`)).status),
    );
    expect(statuses).toEqual([503, 200]);
  });
});
