import type { Cluster } from 'kafkajs';
import type { Log } from '../../service/log.js';
import type { KafkaSettings } from '../settings.js';
import { BrokerError, type ProducerBatch, type Writer } from '../transport.js';
import { backOff } from '../waiting.js';
import { hasType } from './errors.js';
import { askLeaders, byTopic } from './leaders.js';
import { clusterOf, Reconnecting } from './link.js';
import { type EncodedBatch, produce } from './produce.js';
import { encodeBatch, type ProducerSequence } from './records/encode.js';

const TRANSACTION_COORDINATOR = 1;
const SEQUENCES = 2 ** 31;
/** Long enough for a leader's election, which then costs no restore. */
const DEADLINE_MS = 45_000;
/** With these answers the coordinator says that it has done nothing. */
const NOT_TAKEN = ['NOT_COORDINATOR_FOR_GROUP', 'GROUP_COORDINATOR_NOT_AVAILABLE', 'GROUP_LOAD_IN_PROGRESS'];

type Identity = Omit<ProducerSequence, 'sequence'>;

interface Coordinator {
  nodeId: number;
  initProducerId(request: object): Promise<Identity>;
  addPartitionsToTxn(request: object): Promise<unknown>;
  endTxn(request: object): Promise<unknown>;
}

/**
 * A transactional producer on kafkajs's connections. kafkajs's own can retry a batch under a new sequence number,
 * which doubles it. Here a batch gets its number once, so the broker drops every copy but the first.
 */
export class KafkajsWriter implements Writer {
  readonly #transactionalId: string;
  readonly #transactionTimeout: number;
  readonly #cluster: Reconnecting<Cluster>;
  readonly #closed = new AbortController();
  readonly #sequences = new Map<string, number>();
  /** The partitions that the open transaction has written to. */
  readonly #joined = new Set<string>();
  #identity!: Identity;
  #coordinator?: number;

  constructor(settings: KafkaSettings, log: Log, transactionalId: string) {
    this.#transactionalId = transactionalId;
    this.#transactionTimeout = settings.transactionTimeoutMs;
    this.#cluster = new Reconnecting(settings, log, clusterOf);
  }

  /** Takes the id's next epoch. It comes before any send. */
  async fence(): Promise<void> {
    const request = { transactionTimeout: this.#transactionTimeout };
    const { producerId, producerEpoch } = await this.#ask('initProducerId', request);
    this.#identity = { producerId, producerEpoch };
  }

  async send(...batches: ProducerBatch[]): Promise<void> {
    const topics = byTopic(batches.filter((batch) => !this.#joined.has(placeOf(batch)))).map(
      ([topic, ofTopic]) => ({
        topic,
        partitions: [...new Set(ofTopic.map(({ partition }) => partition))],
      }),
    );
    if (topics.length > 0) await this.#ask('addPartitionsToTxn', { topics });
    for (const batch of batches) this.#joined.add(placeOf(batch));
    for (const round of rounds(batches)) {
      const encoded = round.map((batch) => this.#encode(batch));
      const write = (cluster: Cluster): Promise<unknown> =>
        askLeaders(cluster, encoded, (leader, share) => produce(leader, this.#transactionalId, share));
      await this.#retry(write, isPassing);
    }
  }

  /** A request that got no answer is not sent again: it might yet arrive, and commit half of the next transaction. */
  async commit(): Promise<void> {
    this.#joined.clear();
    await this.#ask('endTxn', { transactionResult: true }, (error) => hasType(error, ...NOT_TAKEN));
  }

  close(): void {
    this.#closed.abort(new BrokerError('The producer is closed.'));
    this.#cluster.close();
  }

  #encode(batch: ProducerBatch): EncodedBatch {
    const { topic, partition, records } = batch;
    const sequence = this.#sequences.get(placeOf(batch)) ?? 0;
    this.#sequences.set(placeOf(batch), (sequence + records.length) % SEQUENCES);
    return { topic, partition, bytes: encodeBatch(records, { ...this.#identity, sequence }) };
  }

  #ask<Call extends Exclude<keyof Coordinator, 'nodeId'>>(
    call: Call,
    request: object,
    mayRetry = isPassing,
  ): ReturnType<Coordinator[Call]> {
    const transactionalId = this.#transactionalId;
    const attempt = async (cluster: Cluster): Promise<unknown> => {
      await cluster.refreshMetadataIfNecessary();
      const query = { groupId: transactionalId, coordinatorType: TRANSACTION_COORDINATOR };
      const coordinator = (await (this.#coordinator === undefined
        ? cluster.findGroupCoordinator(query)
        : cluster.findBroker({ nodeId: String(this.#coordinator) }))) as unknown as Coordinator;
      this.#coordinator = coordinator.nodeId;
      return coordinator[call]({ transactionalId, ...this.#identity, ...request });
    };
    return this.#retry(attempt, mayRetry) as ReturnType<Coordinator[Call]>;
  }

  /** Each further attempt starts on new connections and new metadata. */
  async #retry<T>(attempt: (cluster: Cluster) => Promise<T>, mayRetry: typeof isPassing): Promise<T> {
    const deadline = Date.now() + DEADLINE_MS;
    for (let failures = 0; ; failures++) {
      try {
        return await this.#cluster.use(attempt);
      } catch (error) {
        this.#coordinator = undefined;
        if (!(error instanceof BrokerError && mayRetry(error)) || Date.now() > deadline) throw error;
        await backOff(Math.min(failures, 2), this.#closed.signal);
      }
    }
  }
}

/** All but a broker's final no, such as that this producer is fenced. */
function isPassing(error: BrokerError): boolean {
  const { name, retriable } = (error.cause ?? {}) as { name?: string; retriable?: boolean };
  return name !== 'KafkaJSProtocolError' || retriable === true;
}

/** A round has at most one batch of each partition, so a partition's batches keep their order. */
function* rounds(batches: ProducerBatch[]): Iterable<ProducerBatch[]> {
  for (let left = batches; left.length > 0;) {
    const round = new Map<string, ProducerBatch>();
    for (const batch of left) {
      if (!round.has(placeOf(batch))) round.set(placeOf(batch), batch);
    }
    yield [...round.values()];
    left = left.filter((batch) => round.get(placeOf(batch)) !== batch);
  }
}

function placeOf({ topic, partition }: ProducerBatch): string {
  return `${partition} ${topic}`;
}
