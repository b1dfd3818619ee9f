import { z } from 'zod';
import { releases } from '../formats/schemas.js';
import { VERSION } from '../service/version.js';
import { clientSettingsSchema } from './client/settings.js';

const topicName = z
  .string()
  .max(200)
  .regex(/^[\w.-]+$/, 'a topic name has only letters, digits, ".", "_" and "-"');
const topic = (role: string, holds: string): z.ZodOptional<z.ZodString> =>
  topicName.optional().describe(`The topic of ${holds}, in place of <prefix>.${role}.`);
const count = z.number().int().min(1);

export const kafkaSettingsSchema = z.strictObject({
  ...clientSettingsSchema.shape,
  topicPrefix: topicName.default('bila').describe("The start of every topic's name."),
  votesTopic: topic('votes', 'input'),
  labelsTopic: topic('labels', 'labels'),
  workersTopic: topic('workers', 'worker reports'),
  alertsTopic: topic('alerts', 'alerts'),
  rejectedTopic: topic('rejected', 'rejected input'),
  stateTopic: topic('state', "the service's state"),
  routedTopic: topic('routed', "chunks on their way to their project's partition"),
  group: z.string().min(1).optional().describe('The consumer group, in place of the topic prefix.'),
  outputFormat: z
    .enum(['avro', 'json'])
    .default('avro')
    .describe('The encoding of what is written to Kafka.'),
  outputSchemas: z
    .string()
    .refine(
      (version) => version === VERSION || releases().includes(version),
      `expected the version of a release, such as ${VERSION}`,
    )
    .optional()
    .describe(
      'The release whose Avro schemas the output has, if there is no registry. Without it: the one that began the state.',
    ),
  partitions: count
    .default(4)
    .describe('Partitions of a new input topic, which is the most instances that can share the work.'),
  replicationFactor: count
    .optional()
    .describe(
      "Replicas of new topics. Without it: the brokers' default, raised to three if there are as many brokers.",
    ),
  sessionTimeoutMs: count
    .min(1000)
    .default(10_000)
    .describe('How long a silent instance keeps its partitions.'),
  transactionTimeoutMs: count
    .min(1000)
    .default(600_000)
    .describe("How long a transaction may take. At most the brokers' transaction.max.timeout.ms."),
  lingerMs: z
    .number()
    .int()
    .min(0)
    .max(60_000)
    .default(0)
    .describe(
      'How long input may wait for more to share its transaction. It makes a trickle cheaper, and its labels later.',
    ),
  skipRecords: z
    .array(z.string().regex(/^(0|[1-9]\d*):(0|[1-9]\d*)$/, 'expected PARTITION:OFFSET, such as 2:1057'))
    .default([])
    .describe('Records of the input topic, each as PARTITION:OFFSET, to reject without reading them.'),
  skipLostInput: z
    .boolean()
    .default(false)
    .describe('Carry on past input that expired unread, where the service would stop.'),
});

export type KafkaSettings = z.infer<typeof kafkaSettingsSchema>;

export const TOPIC_ROLES = ['votes', 'labels', 'workers', 'alerts', 'rejected', 'state', 'routed'] as const;
export type TopicRole = (typeof TOPIC_ROLES)[number];
export type TopicNames = Record<TopicRole, string>;

export function topicNames(settings: KafkaSettings): TopicNames {
  const names = TOPIC_ROLES.map((role) => [
    role,
    settings[`${role}Topic`] ?? `${settings.topicPrefix}.${role}`,
  ]);
  return Object.fromEntries(names) as TopicNames;
}

/** The topic of each type of record that is published. */
export const ROLE_OF = { label: 'labels', worker: 'workers', alert: 'alerts', rejected: 'rejected' } as const;

export function groupName({ group, topicPrefix }: KafkaSettings): string {
  return group ?? topicPrefix;
}
