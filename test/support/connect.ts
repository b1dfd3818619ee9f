// A real Kafka Connect with Debezium, from Maven, and a real PostgreSQL, all on loopback.
import { chownSync, readFileSync, writeFileSync } from 'node:fs';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { root } from '../../scripts/workspace.js';
import { cached, JavaServer, maven, steadyPort } from './broker-java.js';
import { postgresFolder } from './needs.js';
import { output, scratchFolder, start } from './processes.js';

const DEBEZIUM_VERSION = '3.2.0.Final';
/** The one that this Debezium is built for. It uses a class that Kafka 4.4 has moved. */
const CONNECT_VERSION = '4.0.0';
const NOBODY = 65534;

export async function startPostgres() {
  const [cwd, port] = [scratchFolder(), await steadyPort()];
  const program = (name: string) => join(postgresFolder()!, name);
  // It does not run as root.
  const uid = process.getuid?.() === 0 ? NOBODY : undefined;
  if (uid) chownSync(cwd, uid, -1);
  await output(program('initdb'), ['-D', 'data', '-U', 'postgres', '-A', 'trust', '--no-sync'], { cwd, uid });
  const settings = [
    'listen_addresses=127.0.0.1',
    `port=${port}`,
    'unix_socket_directories=',
    'wal_level=logical',
    'fsync=off',
  ];
  const server = start(
    program('postgres'),
    ['-D', 'data', ...settings.flatMap((setting) => ['-c', setting])],
    { cwd, uid },
  );
  const sql = (text: string) =>
    output(program('psql'), ['-h', '127.0.0.1', '-p', `${port}`, '-U', 'postgres', '-c', text]);
  await server.until('database', () => sql('select 1'));
  return { port, sql, stop: () => server.stop('SIGQUIT') };
}

function fetchConnect(): Promise<string> {
  return cached(`connect-${CONNECT_VERSION}-debezium-${DEBEZIUM_VERSION}`, async (draft) => {
    await maven(draft, [
      `org.apache.kafka:connect-runtime:${CONNECT_VERSION}`,
      'org.slf4j:slf4j-simple:1.7.36',
    ]);
    const cwd = join(draft, 'plugins');
    await mkdir(cwd);
    const artifact = `io.debezium:debezium-connector-postgres:${DEBEZIUM_VERSION}:tar.gz:plugin`;
    await output('mvn', ['-B', '-q', 'dependency:copy', `-Dartifact=${artifact}`, '-DoutputDirectory=.'], {
      cwd,
    });
    const [archive] = await readdir(cwd);
    await output('tar', ['xzf', archive], { cwd });
    await rm(join(cwd, archive));
  });
}

/** Runs the files of deploy/connect, with some of the worker's and the connector's settings replaced. */
export async function startConnect(worker: object, connector: object): Promise<JavaServer> {
  const [cache, folder] = [await fetchConnect(), scratchFolder()];
  const copy = (name: string, settings: object) => {
    const lines = Object.entries(settings).map(([key, value]) => `${key}=${value}\n`);
    writeFileSync(
      join(folder, name),
      readFileSync(join(root, 'deploy/connect', name), 'utf8') + lines.join(''),
    );
    return join(folder, name);
  };
  const own = {
    listeners: `http://127.0.0.1:${await steadyPort()}`,
    'offset.storage.file.filename': join(folder, 'offsets'),
    'plugin.path': join(cache, 'plugins'),
    'plugin.discovery': 'service_load',
  };
  const files = [
    copy('worker.properties', { ...own, ...worker }),
    copy('postgres-votes.properties', connector),
  ];
  const args = [
    '-Xmx300m',
    '-cp',
    join(cache, 'libs', '*'),
    'org.apache.kafka.connect.cli.ConnectStandalone',
    ...files,
  ];
  const server = new JavaServer(args, join(folder, 'connect.log'), 'Processing messages');
  await server.start();
  return server;
}
