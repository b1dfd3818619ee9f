import { InputError, StopError } from '../../messages/errors.js';
import { type KafkaSettings, TOPIC_ROLES, type TopicNames, topicNames, type TopicRole } from '../settings.js';
import { checkTopic, DEFAULT_BATCH_BYTES, recordBytes } from './checks.js';
import { type Admin, BrokerError, type TopicFacts, type TopicPlan } from '../transport.js';

export interface Topic {
  name: string;
  partitions: number;
  /** The most bytes of records that one send may hold. */
  maxBytes: number;
}

/** With one input partition nothing is ever forwarded, so there is no routed topic. */
export type Topics = Record<Exclude<TopicRole, 'routed'>, Topic> & { routed?: Topic };

const COMPACT = { 'cleanup.policy': 'compact' };
const DELETE = { 'cleanup.policy': 'delete' };
const CONFIGS: Record<TopicRole, Record<string, string>> = {
  votes: DELETE,
  labels: COMPACT,
  workers: COMPACT,
  alerts: COMPACT,
  rejected: DELETE,
  // The newest segment is never compacted, and a restore reads all of it.
  state: { ...COMPACT, 'segment.bytes': `${64 * 2 ** 20}`, 'max.message.bytes': `${DEFAULT_BATCH_BYTES}` },
  routed: DELETE,
};

/** Outputs may share a topic. The input and the internal topics may not. */
export function checkNames(names: TopicNames): void {
  for (const role of ['votes', 'state', 'routed'] as const) {
    const twin = TOPIC_ROLES.find((other) => other !== role && names[other] === names[role]);
    if (twin) throw new InputError(`${role}Topic and ${twin}Topic cannot both be ${names[role]}.`);
  }
}

/** Creates the input topic if it is missing, as the service would. */
export async function prepareInput(admin: Admin, settings: KafkaSettings): Promise<Topic> {
  return (await prepare(admin, settings, ['votes'], () => undefined)).votes;
}

/** Creates the topics that are missing, and throws `StopError` if one that exists would lose state. */
export function prepareTopics(
  admin: Admin,
  settings: KafkaSettings,
  warn: (message: string) => void,
): Promise<Topics> {
  return prepare(admin, settings, TOPIC_ROLES, warn);
}

async function prepare(
  admin: Admin,
  settings: KafkaSettings,
  roles: readonly TopicRole[],
  warn: (message: string) => void,
): Promise<Topics> {
  const names = topicNames(settings);
  const facts = new Map<string, TopicFacts>();
  const learn = async (topic: string): Promise<void> => {
    const found = facts.get(topic) ?? (await admin.describe(topic));
    if (found) facts.set(topic, found);
  };
  for (const role of roles) await learn(names[role]);
  const { partitions } = facts.get(names.votes) ?? settings;
  const needed = roles.filter((role) => role !== 'routed' || partitions > 1);

  // The first role of a shared topic sets its config.
  const plans = needed
    .filter((role) => !facts.has(names[role]) && needed.find((r) => names[r] === names[role]) === role)
    .map((role) => ({
      topic: names[role],
      partitions,
      replicas: settings.replicationFactor,
      config: CONFIGS[role],
    }));
  if (plans.length > 0) {
    const refusal = await admin.create(plans);
    if (refusal !== undefined) throw cannotCreate(plans, refusal);
    for (const { topic } of plans) await learn(topic);
  }

  const topics = needed.map((role): [TopicRole, Topic] => {
    const name = names[role];
    const found = facts.get(name);
    if (!found) throw new BrokerError(`The new topic ${name} is not ready yet.`);
    checkTopic({ role, name, ...found }, facts.get(names.votes)?.partitions ?? partitions).forEach(warn);
    return [role, { name, partitions: found.partitions, maxBytes: recordBytes(found) }];
  });
  return Object.fromEntries(topics) as Topics;
}

function cannotCreate(plans: TopicPlan[], refusal: string): StopError {
  const commands = plans.map(({ topic, partitions, replicas, config }) =>
    [
      `  kafka-topics.sh --bootstrap-server HOST:PORT --create --topic ${topic} --partitions ${partitions}`,
      ...(replicas === undefined ? [] : [`--replication-factor ${replicas}`]),
      ...Object.entries(config).map(([name, value]) => `--config ${name}=${value}`),
    ].join(' '),
  );
  return new StopError(
    `The brokers refused to create the missing topics (${refusal}). Have them created, then start again:\n` +
      `${commands.join('\n')}\n` +
      'If they exist, this user has no right on them: docs/kafka-clients.md lists the rights.',
  );
}
