import { InputError, StopError } from '../../messages/errors.js';
import { type KafkaSettings, TOPIC_ROLES, type TopicNames, topicNames, type TopicRole } from '../settings.js';
import { checkTopic, DEFAULT_BATCH_BYTES, recordBytes, SAFE_REPLICAS } from './checks.js';
import { type Admin, BrokerError, type ClusterFacts, type TopicFacts, type TopicPlan } from '../transport.js';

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
  const missing = needed.filter(
    (role) => !facts.has(names[role]) && needed.find((r) => names[r] === names[role]) === role,
  );
  if (missing.length > 0) {
    const { replicas, config } = replicationOf(await admin.cluster(), settings.replicationFactor);
    const plans = missing.map((role) => ({
      topic: names[role],
      partitions,
      replicas,
      config: { ...CONFIGS[role], ...config },
    }));
    await create(admin, plans, warn);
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

/** A topic keeps its replicas for good, so they must not follow how many brokers happen to be up. */
function replicationOf(
  { brokers, config }: ClusterFacts,
  asked?: number,
): Pick<TopicPlan, 'replicas' | 'config'> {
  const usual = Number(config?.['default.replication.factor'] ?? 0);
  if (asked === undefined && usual > brokers) {
    throw new BrokerError(
      `New topics need ${usual} brokers (default.replication.factor), and ${brokers} answer. ` +
        'Start the others, or set --replication-factor.',
    );
  }
  const isKnown = usual > 0 || brokers >= SAFE_REPLICAS;
  const replicas = asked ?? (isKnown ? Math.max(usual, Math.min(brokers, SAFE_REPLICAS)) : undefined);
  const isLax = (replicas ?? 0) >= SAFE_REPLICAS && Number(config?.['min.insync.replicas'] ?? 1) < 2;
  return { replicas, config: isLax ? { 'min.insync.replicas': '2' } : {} };
}

/** Managed services forbid some settings. Only the cleanup policy is vital, and the rest is checked afterwards. */
async function create(admin: Admin, plans: TopicPlan[], warn: (message: string) => void): Promise<void> {
  const refusal = await admin.create(plans);
  if (refusal === undefined) return;
  const keeping = (keeps: (name: string) => boolean): TopicPlan[] =>
    plans.map((plan) => ({
      ...plan,
      config: Object.fromEntries(Object.entries(plan.config).filter(([name]) => keeps(name))),
    }));
  let last = refusal;
  for (const fewer of [
    keeping((name) => name !== 'segment.bytes'),
    keeping((name) => name === 'cleanup.policy'),
  ]) {
    const again = await admin.create(fewer);
    if (again === undefined)
      return warn(`The topics were made with fewer settings, after a refusal: ${refusal}`);
    last = again;
  }
  throw cannotCreate(plans, last);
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
