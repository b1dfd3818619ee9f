import kafkajs, { type Consumer, type PartitionAssigner, type TopicPartitionOffset } from 'kafkajs';
import { z } from 'zod';
import type { Log } from '../../service/log.js';
import { translate } from '../client/errors.js';
import { openLink } from '../client/link.js';
import { groupName, type KafkaSettings, topicNames } from '../settings.js';
import type { Member, Membership } from '../transport.js';
import { Condition, retry, unlessAborted, within } from '../waiting.js';
import { sharePartitions } from './assigner.js';

const { MemberAssignment, MemberMetadata } = kafkajs.AssignerProtocol;

const HEARTBEAT_MS = 1000;
/** With nothing to fetch, kafkajs sleeps this long before it looks whether to heartbeat or to stop. */
const TICK_MS = 500;
/** How soon a new partition of the input topic is noticed. */
const METADATA_AGE_MS = 10_000;
const ANSWER_MS = 2000;

const subscriptionSchema = z.object({ url: z.string(), held: z.array(z.number()) });
type Subscription = z.infer<typeof subscriptionSchema>;

/**
 * A kafkajs consumer that stays paused. It never fetches, so no commit can delay its heartbeats, none of
 * our errors reaches its retries, and it never resets an offset.
 */
export class KafkajsMembership implements Membership {
  readonly #settings: KafkaSettings;
  readonly #log: Log;
  readonly #member: Member;
  readonly #leaving = new AbortController();
  readonly #confirmed = new Condition();
  readonly #positions = new Map<string, TopicPartitionOffset & { mirrored: boolean }>();
  readonly #left: Promise<void>;
  #consumer?: Consumer;
  #held: number[] = [];
  #owners?: Promise<Map<number, string>>;

  constructor(settings: KafkaSettings, log: Log, member: Member) {
    this.#settings = settings;
    this.#log = log;
    this.#member = member;
    // Leaving is not cut short by its own signal, so that the last attempt can say goodbye.
    let attempt: Promise<void> | undefined;
    const { signal } = this.#leaving;
    this.#left = retry('stay in the consumer group', () => (attempt = this.#attend()), { log, signal })
      .catch((error: Error) => (signal.aborted ? attempt : member.failed(error)))
      .catch(() => undefined);
  }

  confirmed(): Promise<void> {
    return this.#confirmed.wait();
  }

  async owner(partition: number): Promise<string | undefined> {
    const lookup = (this.#owners ??= this.#describe().catch(() => new Map<number, string>()));
    const url = await within(ANSWER_MS, lookup, () => undefined).then((urls) => urls?.get(partition));
    if (url === undefined && this.#owners === lookup) this.#owners = undefined;
    return this.#held.includes(partition) ? undefined : url;
  }

  mirror(topic: string, partition: number, offset: bigint): void {
    this.#positions.set(`${partition} ${topic}`, { topic, partition, offset: `${offset}`, mirrored: false });
  }

  leave(): Promise<void> {
    this.#leaving.abort();
    return this.#left;
  }

  /** One consumer's life. It ends in an error, unless this member leaves. */
  async #attend(): Promise<void> {
    const { sessionTimeoutMs } = this.#settings;
    const { topic } = this.#member;
    const link = openLink(this.#settings, this.#log);
    const consumer = link.kafka.consumer({
      groupId: groupName(this.#settings),
      partitionAssigners: [this.#assigner],
      sessionTimeout: sessionTimeoutMs,
      // A member needs no time to hand over. This stays under kafkajs's 30 s for an answer.
      rebalanceTimeout: Math.min(2 * sessionTimeoutMs, 25_000),
      heartbeatInterval: Math.min(HEARTBEAT_MS, sessionTimeoutMs / 4),
      maxWaitTimeInMs: Math.min(TICK_MS, sessionTimeoutMs / 8),
      metadataMaxAge: METADATA_AGE_MS,
      allowAutoTopicCreation: false,
      retry: { retries: 4, restartOnFailure: () => Promise.resolve(false) },
    });
    this.#consumer = consumer;
    consumer.on(consumer.events.GROUP_JOIN, ({ payload }) => {
      if (this.#consumer !== consumer) return;
      this.#held = payload.memberAssignment[topic] ?? [];
      this.#owners = undefined;
      this.#member.assigned(this.#held);
      this.#confirmed.notifyAll();
    });
    consumer.on(consumer.events.HEARTBEAT, () => {
      this.#confirmed.notifyAll();
      void this.#commitPositions(consumer);
    });
    const run = async (): Promise<void> => {
      await consumer.connect();
      await consumer.subscribe({ topic, fromBeginning: true });
      // A crash rejects nothing: `run` resolves, and the consumer just stops.
      await new Promise((_, reject) => {
        consumer.on(consumer.events.CRASH, ({ payload }) => reject(payload.error));
        consumer.run({ autoCommit: false }).catch(reject);
        consumer.pause([{ topic }]);
      });
    };
    try {
      await unlessAborted(run(), this.#leaving.signal);
    } catch (error) {
      if (!this.#leaving.signal.aborted) throw translate(error);
      const goodbye = this.#commitPositions(consumer).then(() => consumer.stop());
      await within(ANSWER_MS, goodbye, () => undefined);
    } finally {
      this.#consumer = undefined;
      link.cut();
    }
  }

  async #commitPositions(consumer: Consumer): Promise<void> {
    const due = [...this.#positions.values()].filter(
      ({ partition, mirrored }) => !mirrored && this.#held.includes(partition),
    );
    if (due.length === 0) return;
    for (const position of due) position.mirrored = true;
    await consumer.commitOffsets(due).catch(() => due.forEach((position) => (position.mirrored = false)));
  }

  async #describe(): Promise<Map<number, string>> {
    const urls = new Map<number, string>();
    const group = await this.#consumer?.describeGroup();
    for (const { memberMetadata, memberAssignment } of group?.state === 'Stable' ? group.members : []) {
      const partitions = MemberAssignment.decode(memberAssignment)?.assignment[this.#member.topic] ?? [];
      for (const partition of partitions) urls.set(partition, subscriptionOf(memberMetadata).url);
    }
    return urls;
  }

  /** Shares out the input topic alone. Its owner reads the same partition of the other topics. */
  readonly #assigner: PartitionAssigner = ({ cluster }) => ({
    name: protocolOf(this.#settings),
    version: 0,
    protocol: ({ topics }) => {
      const subscription: Subscription = { url: this.#member.url, held: this.#held };
      const userData = Buffer.from(JSON.stringify(subscription));
      return {
        name: protocolOf(this.#settings),
        metadata: MemberMetadata.encode({ version: 0, topics, userData }),
      };
    },
    assign: ({ members, topics: [topic] }) => {
      const shares = sharePartitions(
        cluster.findTopicPartitionMetadata(topic).length,
        members.map(({ memberId, memberMetadata }) => ({
          id: memberId,
          held: subscriptionOf(memberMetadata).held,
        })),
      );
      const assignments = [...shares].map(([memberId, partitions]) => ({
        memberId,
        memberAssignment: MemberAssignment.encode({
          version: 0,
          assignment: { [topic]: partitions },
          userData: Buffer.alloc(0),
        }),
      }));
      return Promise.resolve(assignments);
    },
  });
}

/** The brokers admit only members of one protocol. So a service with other state cannot take this one's partitions. */
function protocolOf(settings: KafkaSettings): string {
  return `bila/${topicNames(settings).state}`;
}

function subscriptionOf(metadata: Buffer): Subscription {
  return subscriptionSchema.parse(JSON.parse(String(MemberMetadata.decode(metadata)?.userData)));
}
