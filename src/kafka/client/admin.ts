import kafkajs, { type Admin as Client, type ConfigResourceTypes } from 'kafkajs';
import type { Log } from '../../service/log.js';
import type { Admin, ClusterFacts, TopicPartition, TopicFacts, TopicPlan } from '../transport.js';
import { hasType } from './errors.js';
import { Reconnecting } from './link.js';
import type { ClientSettings } from './settings.js';

const { BROKER, TOPIC } = kafkajs.ConfigResourceTypes;
const BROKERS_DEFAULT = -1;
const DENIED = ['TOPIC_AUTHORIZATION_FAILED', 'CLUSTER_AUTHORIZATION_FAILED'];
const REFUSED = [
  ...DENIED,
  'POLICY_VIOLATION',
  'INVALID_CONFIG',
  'INVALID_REQUEST',
  'INVALID_PARTITIONS',
  'INVALID_REPLICATION_FACTOR',
  'INVALID_TOPIC_EXCEPTION',
];

export class KafkajsAdmin implements Admin {
  readonly #client: Reconnecting<Client>;

  constructor(settings: ClientSettings, log: Log) {
    this.#client = new Reconnecting(settings, log, (kafka) => kafka.admin());
  }

  cluster(): Promise<ClusterFacts> {
    return this.#client.use(async (admin) => {
      const { brokers } = await admin.describeCluster();
      // A managed service may not describe its brokers at all, and nothing depends on it.
      const config = await configOf(admin, BROKER, `${brokers[0].nodeId}`).catch(() => undefined);
      return { brokers: brokers.length, config };
    });
  }

  describe(topic: string): Promise<TopicFacts | undefined> {
    return this.#client.use(async (admin) => {
      try {
        const [{ partitions }] = (await admin.fetchTopicMetadata({ topics: [topic] })).topics;
        const replicas = Math.min(...partitions.map((partition) => partition.replicas.length));
        return { partitions: partitions.length, replicas, config: await configOf(admin, TOPIC, topic) };
      } catch (error) {
        // To a user with no right on a topic, the brokers do not say whether it exists.
        if (hasType(error, 'UNKNOWN_TOPIC_OR_PARTITION', ...DENIED)) return undefined;
        throw error;
      }
    });
  }

  create(plans: TopicPlan[]): Promise<string | undefined> {
    return this.#client.use(async (admin) => {
      const topics = plans.map(({ topic, partitions, replicas, config }) => ({
        topic,
        numPartitions: partitions,
        replicationFactor: replicas ?? BROKERS_DEFAULT,
        configEntries: Object.entries(config).map(([name, value]) => ({ name, value })),
      }));
      try {
        await admin.createTopics({ topics, waitForLeaders: false });
        return undefined;
      } catch (error) {
        const { errors = [error] } = error as { errors?: unknown[] };
        const refused = errors.find((each) => hasType(each, ...REFUSED));
        if (refused instanceof Error) return refused.message;
        throw error;
      }
    });
  }

  bounds(topic: string, partition: number): Promise<{ start: bigint; end: bigint }> {
    return this.#client.use(async (admin) => {
      const found = (await admin.fetchTopicOffsets(topic)).find((each) => each.partition === partition);
      if (!found) throw new Error(`The brokers know of no partition ${partition} of ${topic}.`);
      return { start: BigInt(found.low), end: BigInt(found.high) };
    });
  }

  /** The position that a group has committed, or -1. */
  groupOffset(groupId: string, { topic, partition }: TopicPartition): Promise<bigint> {
    return this.#client.use(async (admin) => {
      const [{ partitions }] = await admin.fetchOffsets({ groupId, topics: [topic] });
      return BigInt(partitions.find((each) => each.partition === partition)?.offset ?? -1);
    });
  }

  close(): void {
    this.#client.close();
  }
}

async function configOf(
  admin: Client,
  type: ConfigResourceTypes,
  name: string,
): Promise<Record<string, string> | undefined> {
  try {
    const { resources } = await admin.describeConfigs({
      resources: [{ type, name }],
      includeSynonyms: false,
    });
    return Object.fromEntries(
      resources[0].configEntries.map((entry) => [entry.configName, entry.configValue]),
    );
  } catch (error) {
    const isUnsupported =
      error instanceof Error &&
      /ServerDoesNotSupportApiKey/.test(`${error.name} ${(error.cause as Error | undefined)?.name}`);
    if (isUnsupported || hasType(error, ...DENIED)) return undefined;
    throw error;
  }
}
