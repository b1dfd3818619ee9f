import { StopError } from '../../messages/errors.js';
import type { TopicRole } from '../settings.js';
import type { TopicFacts } from '../transport.js';

/** Kafka's own default for `max.message.bytes`. */
export const DEFAULT_BATCH_BYTES = 1_048_588;
/** Room for the largest piece of a state record, with its key. */
const STATE_BATCH_BYTES = 1_000_000;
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
  if ((role === 'votes' || role === 'routed') && policy.includes('compact')) {
    stop('is compacted, which drops a chunk when a later one has the same key', 'cleanup.policy=delete');
  }
  if (role === 'state') {
    const keepsAll = Number(config['retention.ms']) < 0 && Number(config['retention.bytes']) < 0;
    if (policy.includes('delete') && !keepsAll) {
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
    role === 'state' && !policy.includes('compact') && 'is not compacted, so every restore takes longer',
    role === 'state' &&
      Number(config['delete.retention.ms']) < HOUR_MS &&
      'keeps tombstones for under an hour, so a slow restore can miss a deletion',
  ];
  return risks.filter((risk) => risk !== false).map((risk) => `The topic ${name} ${risk}.`);
}
