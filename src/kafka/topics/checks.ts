import { StopError } from '../../messages/errors.js';
import type { TopicRole } from '../settings.js';
import type { ClusterFacts, TopicFacts } from '../transport.js';

/** Kafka's own default for `max.message.bytes`. */
export const DEFAULT_BATCH_BYTES = 1_048_588;
/** Room for the largest piece of a state record, with its key. */
const STATE_BATCH_BYTES = 1_000_000;
export const SAFE_REPLICAS = 3;
const HOUR_MS = 3_600_000;

export const REPROCESS_ADVICE =
  'reprocess the input under a new --topic-prefix, with --votes-topic naming the input topic';

function batchBytes({ config }: TopicFacts): number {
  return Math.min(
    Number(config?.['max.message.bytes'] ?? DEFAULT_BATCH_BYTES),
    Number(config?.['segment.bytes'] ?? Infinity),
  );
}

/** What is left of a batch after its header, and after what a broker's compression can add to random bytes. */
export function recordBytes(facts: TopicFacts): number {
  return Math.floor(batchBytes(facts) * 0.99) - 128;
}

/** Throws `StopError` for a setting that is sure to lose votes or state, and lists those that might. */
export function checkTopic(
  topic: TopicFacts & { role: TopicRole; name: string },
  inputPartitions: number,
): string[] {
  const { role, name, partitions, replicas, config } = topic;
  const internal = role === 'state' || role === 'routed';
  if (internal && partitions !== inputPartitions) {
    throw new StopError(
      `The input topic has a partition count of ${inputPartitions}, but ${name} has ${partitions}. ` +
        `If ${name} is still empty, make it again with ${inputPartitions}. ` +
        `If the count has changed, projects would be parted from their state: ${REPROCESS_ADVICE}.`,
    );
  }
  if (!config) {
    return [
      `The settings of ${name} cannot be checked without the right DescribeConfigs. ` +
        'It is taken to hold batches of 1 MiB.',
    ];
  }
  const stop = (problem: string, setting: string): never => {
    throw new StopError(
      `The topic ${name} ${problem}. Mend it, then start again:\n` +
        `  kafka-configs.sh --bootstrap-server HOST:PORT --alter --topic ${name} --add-config ${setting}`,
    );
  };
  const policy = config['cleanup.policy'] ?? 'delete';
  const keepsAll = Number(config['retention.ms']) < 0 && Number(config['retention.bytes']) < 0;
  const expires = policy.includes('delete') && !keepsAll;
  if ((role === 'votes' || role === 'routed') && policy.includes('compact')) {
    stop('is compacted, which drops a chunk when a later one has the same key', 'cleanup.policy=delete');
  }
  if (role === 'state') {
    if (expires) {
      stop(`has cleanup.policy=${policy}, so old state would expire`, 'cleanup.policy=compact');
    }
    if (batchBytes(topic) < STATE_BATCH_BYTES) {
      const limit =
        Number(config['segment.bytes']) < STATE_BATCH_BYTES ? 'segment.bytes' : 'max.message.bytes';
      stop(`has ${limit}=${config[limit]}, too little for state`, `${limit}=${DEFAULT_BATCH_BYTES}`);
    }
  }

  const risks = [
    config['unclean.leader.election.enable'] === 'true' &&
      'allows unclean leader elections, which lose committed records',
    replicas > 2 &&
      Number(config['min.insync.replicas']) < 2 &&
      'has min.insync.replicas=1, so the loss of one broker can lose committed records',
    (role === 'labels' || role === 'workers') &&
      expires &&
      `has cleanup.policy=${policy}, so a record expires though it is the latest of its key. Set cleanup.policy=compact`,
    role === 'state' && !policy.includes('compact') && 'is not compacted, so every restore takes longer',
    role === 'state' &&
      Number(config['delete.retention.ms']) < HOUR_MS &&
      'keeps tombstones for under an hour, so a slow restore can miss a deletion',
  ];
  return risks.filter((risk) => risk !== false).map((risk) => `The topic ${name} ${risk}.`);
}

/** Why the brokers may be unable to make the logs that groups and transactions need. */
export function checkCluster({ brokers, config }: ClusterFacts): string[] {
  const logs = [
    ['consumer group', 'offsets.topic.replication.factor'],
    ['transaction', 'transaction.state.log.replication.factor', 'transaction.state.log.min.isr'],
  ];
  return logs.flatMap(([user, ...settings]) => {
    // What cannot be read is taken to be Kafka's default.
    if (settings.every((name) => Number(config?.[name] ?? SAFE_REPLICAS) <= brokers)) return [];
    const values = settings.map((name) => (config ? `${name}=${config[name]}` : name)).join(' and ');
    return (
      `No ${user} can begin while the brokers are too few for their own ${values}, and ${brokers} ${brokers === 1 ? 'is' : 'are'} up. ` +
      `Start the others, or set ${settings.map((name) => `${name}=${brokers}`).join(' and ')} on the brokers.`
    );
  });
}
