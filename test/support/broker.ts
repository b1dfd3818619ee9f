// Real Kafka brokers on loopback, run from Kafka's Maven artifacts. Needs `java` (17 or later) and `mvn`.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { cached, JavaServer, maven, QUICK_JVM, run, steadyPort } from './broker-java.js';
import {
  ACL_PROPERTIES,
  makeCertificates,
  SCRAM_FORMAT_FLAGS,
  SECURE_LISTENERS,
  securityProperties,
  type Certificates,
  type SecureListener,
} from './broker-security.js';
import { Route } from './route.js';

const KAFKA_VERSION = '4.4.0';
const CLUSTER_ID = 'YmlsYS1zdHJlYW0tdGVzdA';

export interface ClusterOptions {
  nodes?: 1 | 3;
  /** Adds the listeners of `SECURE_LISTENERS`, and turns ACLs on. Needs `openssl`. */
  secure?: boolean;
  heapMegabytes?: number;
  /** Adds as many ways to every node, each through relays that a test can cut or slow. */
  routes?: number;
  /** A folder of compiled plug-ins. */
  classes?: string;
  /** Broker settings, over the defaults here. */
  properties?: Record<string, string | number | boolean>;
}

export interface Cluster {
  /** `host:port` of each node's plaintext listener. */
  brokers: string[];
  /** Each has `stop`, `kill`, `start`, `restart`, `pid` and `log`. A node keeps its ports and its data. */
  nodes: JavaServer[];
  /** With the `secure` option: the first node's other listeners, and a client's certificate files. */
  secure?: Certificates & Record<SecureListener, string>;
  routes: Route[];
  /** Kills every node and deletes its data. */
  close(): Promise<void>;
}

/** The class path of Kafka and its tools, fetched on first use. */
export async function fetchKafka(): Promise<string> {
  const folder = await cached(`kafka-${KAFKA_VERSION}`, (draft) =>
    maven(draft, [
      `org.apache.kafka:kafka_2.13:${KAFKA_VERSION}`,
      `org.apache.kafka:kafka-tools:${KAFKA_VERSION}`,
      'org.slf4j:slf4j-simple:1.7.36',
    ]),
  );
  return join(folder, 'libs', '*');
}

/** Runs one of Kafka's Java tools, such as `org.apache.kafka.tools.ConsoleProducer`, and gives its output. */
export async function kafkaTool(
  mainClass: string,
  args: string[],
  input = '',
  classPath?: string,
): Promise<string> {
  const quiet = '-Dorg.slf4j.simpleLogger.defaultLogLevel=error';
  const running = run(
    'java',
    [...QUICK_JVM, '-Xmx256m', quiet, '-cp', classPath ?? (await fetchKafka()), mainClass, ...args],
    {
      maxBuffer: 2 ** 30,
    },
  );
  running.child.stdin?.end(input);
  return (await running).stdout;
}

export async function startCluster(options: ClusterOptions = {}): Promise<Cluster> {
  const classPath = [await fetchKafka(), options.classes ?? []].flat().join(delimiter);
  const folder = await mkdtemp(join(tmpdir(), 'bila-kafka-'));
  const certificates = options.secure ? await makeCertificates(folder) : undefined;
  const relayed = Array.from({ length: options.routes ?? 0 }, (_, route) => `route${route}`);
  const protocols = {
    plain: 'PLAINTEXT',
    controller: 'PLAINTEXT',
    ...Object.fromEntries(relayed.map((name) => [name, 'PLAINTEXT'])),
    ...(options.secure && SECURE_LISTENERS),
  };
  const addresses: Record<string, string>[] = [];
  for (let id = 0; id < (options.nodes ?? 1); id++) {
    addresses.push({});
    for (const name of Object.keys(protocols)) addresses[id][name] = `127.0.0.1:${await steadyPort()}`;
  }

  // A listener advertises its relay, so a client that comes by one route stays on it.
  const routes = await Promise.all(relayed.map((name) => Route.open(addresses.map((node) => node[name]))));
  const advertised = (id: number): object => ({
    ...addresses[id],
    ...Object.fromEntries(relayed.map((name, route) => [name, routes[route].brokers[id]])),
  });

  const format = async (id: number): Promise<JavaServer> => {
    const file = join(folder, `${id}.properties`);
    const properties = {
      'node.id': id,
      'log.dirs': join(folder, `data-${id}`),
      'controller.quorum.voters': addresses.map((node, voter) => `${voter}@${node.controller}`).join(),
      listeners: pairs(addresses[id], '://').join(),
      ...(routes.length > 0 && { 'advertised.listeners': pairs(advertised(id), '://').join() }),
      'listener.security.protocol.map': pairs(protocols, ':').join(),
      ...defaultProperties(addresses.length),
      ...(options.secure && { ...securityProperties(folder), ...ACL_PROPERTIES }),
      ...options.properties,
    };
    await writeFile(file, pairs(properties, '=').join('\n'));
    const scram = options.secure ? SCRAM_FORMAT_FLAGS : [];
    await kafkaTool(
      'kafka.tools.StorageTool',
      ['format', '-t', CLUSTER_ID, '-c', file, ...scram],
      '',
      classPath,
    );
    const args = [`-Xmx${options.heapMegabytes ?? 400}m`, '-cp', classPath, 'kafka.Kafka', file];
    return new JavaServer(args, join(folder, `${id}.log`), 'Kafka Server started');
  };

  const nodes: JavaServer[] = [];
  const close = async (): Promise<void> => {
    await Promise.all(nodes.map((node) => node.kill()));
    for (const route of routes) route.close();
    await rm(folder, { recursive: true, force: true });
  };
  try {
    nodes.push(...(await Promise.all(addresses.map((_, id) => format(id)))));
    await Promise.all(nodes.map((node) => node.start()));
  } catch (error) {
    await close();
    throw error;
  }
  const secure = certificates && { ...certificates, ...(addresses[0] as Record<SecureListener, string>) };
  return { brokers: addresses.map((node) => node.plain), nodes, secure, routes, close };
}

function pairs(values: object, separator: string): string[] {
  return Object.entries(values).map(([name, value]) => `${name}${separator}${value}`);
}

function defaultProperties(nodes: number): Record<string, string | number | boolean> {
  const inSync = Math.min(nodes, 2);
  return {
    'process.roles': 'broker,controller',
    'controller.listener.names': 'CONTROLLER',
    'inter.broker.listener.name': 'PLAIN',
    'auto.create.topics.enable': false,
    'default.replication.factor': nodes,
    'min.insync.replicas': inSync,
    'offsets.topic.replication.factor': nodes,
    'offsets.topic.num.partitions': nodes,
    'transaction.state.log.replication.factor': nodes,
    'transaction.state.log.min.isr': inSync,
    'transaction.state.log.num.partitions': nodes,
    'share.coordinator.state.topic.replication.factor': nodes,
    'share.coordinator.state.topic.min.isr': inSync,
    // The rest shortens waits that suit production and not a test.
    'group.initial.rebalance.delay.ms': 0,
    'group.min.session.timeout.ms': 1000,
    'transaction.abort.timed.out.transaction.cleanup.interval.ms': 1000,
    'broker.heartbeat.interval.ms': 500,
    'broker.session.timeout.ms': 6000,
    'log.cleaner.backoff.ms': 300,
    'log.cleaner.dedupe.buffer.size': 16 * 1024 * 1024,
    'log.initial.task.delay.ms': 500,
    'log.retention.check.interval.ms': 1000,
    'log.index.size.max.bytes': 1024 * 1024,
    'num.network.threads': 2,
    'num.io.threads': 4,
  };
}
