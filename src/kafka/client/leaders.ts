import type { Cluster } from 'kafkajs';
import { BrokerError, type TopicPartition } from '../transport.js';
import { internal } from './internals.js';

/** One request, and how to read its answer. */
interface Protocol {
  request: { apiVersion: number };
  response: object;
}

interface Broker {
  lookupRequest(apiKey: number, versions: unknown): (fields: object) => Protocol;
  connectionPool: { send(protocol: object): Promise<unknown> };
}

/** The broker that leads some partitions. */
export interface Leader {
  /** kafkajs's request of the newest version that both sides speak. */
  protocol(api: 'Fetch' | 'Produce', fields: object): Protocol;
  send(protocol: object): Promise<unknown>;
}

const API_KEYS = internal<Record<string, number>>('protocol/requests/apiKeys');
const VERSIONS = {
  Fetch: internal('protocol/requests/fetch'),
  Produce: internal('protocol/requests/produce'),
};

/** Calls `ask` once for each broker that leads some of `items`, side by side. */
export async function askLeaders<T extends TopicPartition, Answer>(
  cluster: Cluster,
  items: T[],
  ask: (leader: Leader, items: T[]) => Promise<Answer>,
): Promise<Answer[]> {
  await cluster.addMultipleTargetTopics(items.map(({ topic }) => topic));
  await cluster.refreshMetadataIfNecessary();
  const shares = grouped(items, ({ topic, partition }) => {
    const leader = cluster.findTopicPartitionMetadata(topic).find((p) => p.partitionId === partition)?.leader;
    if (leader !== undefined && leader >= 0) return String(leader);
    throw new BrokerError(`Partition ${partition} of ${topic} has no leader.`);
  });
  return Promise.all(
    shares.map(async ([nodeId, share]) => {
      const broker = (await cluster.findBroker({ nodeId })) as unknown as Broker;
      const leader: Leader = {
        protocol: (api, fields) => broker.lookupRequest(API_KEYS[api], VERSIONS[api])(fields),
        send: (protocol) => broker.connectionPool.send(protocol),
      };
      return ask(leader, share);
    }),
  );
}

/** The items of each topic. A broker expects to see a topic once in a request. */
export function byTopic<T extends TopicPartition>(items: T[]): [topic: string, items: T[]][] {
  return grouped(items, ({ topic }) => topic);
}

function grouped<T>(items: T[], keyOf: (item: T) => string): [string, T[]][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups];
}
