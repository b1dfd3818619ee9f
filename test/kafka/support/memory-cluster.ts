// Kafka's logs and transactions in memory, as far as the service can tell. Time passes only through timers.
import { DEFAULT_BATCH_BYTES } from '../../../src/kafka/topics/checks.js';
import {
  BrokerError,
  type ClusterFacts,
  type Fetched,
  type NewRecord,
  OffsetError,
  type ProducerBatch,
  type StoredRecord,
  type TopicFacts,
  type Writer,
} from '../../../src/kafka/transport.js';
import { Condition, within } from '../../../src/kafka/waiting.js';
import type { Random } from '../../../src/model/random.js';
import type { TextRecord } from './checker.js';

const POLL_MS = 10_000;
const TOPIC_DEFAULTS = {
  'cleanup.policy': 'delete',
  'retention.ms': '604800000',
  'retention.bytes': '-1',
  'max.message.bytes': `${DEFAULT_BATCH_BYTES}`,
};

/** One transaction's part in one log. */
interface Part {
  state: 'open' | 'committed' | 'aborted';
}

export class MemoryLog {
  start = 0n;
  end = 0n;
  readonly grown = new Condition();
  #entries: { record: StoredRecord; part?: Part }[] = [];

  append({ key, value, headers }: NewRecord, part?: Part): void {
    const record = { key, value: value && Buffer.from(value), headers, timestamp: Date.now() };
    this.#entries.push({ record: { ...record, offset: this.end++ }, part });
    if (!part) this.grown.notifyAll();
  }

  /** A transaction's marker takes an offset. */
  mark(part: Part, state: Part['state']): void {
    part.state = state;
    this.end++;
    this.grown.notifyAll();
  }

  get stable(): bigint {
    return this.#entries.find(({ part }) => part?.state === 'open')?.record.offset ?? this.end;
  }

  read(from = 0n, to = this.stable): StoredRecord[] {
    return this.#entries
      .filter(({ record: { offset }, part }) => offset >= from && offset < to && part?.state !== 'aborted')
      .map(({ record }) => record);
  }

  compact(): void {
    const { stable } = this;
    const kept = new Set(new Map(this.read().map((record) => [String(record.key), record])).values());
    this.#entries = this.#entries.filter(({ record }) => record.offset >= stable || kept.has(record));
  }

  /** Drops everything so far, as retention does. */
  expire(): void {
    this.#entries = [];
    this.start = this.end;
  }
}

export class MemoryCluster {
  readonly topics = new Map<
    string,
    { logs: MemoryLog[]; replicas: number; config: Record<string, string> }
  >();
  facts: ClusterFacts = {
    brokers: 1,
    config: {
      'offsets.topic.replication.factor': '1',
      'transaction.state.log.replication.factor': '1',
      'transaction.state.log.min.isr': '1',
    },
  };
  /** While it is true, every call fails. */
  down = false;
  /** The reason with which creating a topic is refused. */
  refusal?: string;
  /** The most offsets that one fetch covers. */
  fetchOffsets = 40;
  readonly #random: Random;
  readonly #fences = new Map<string, () => void>();

  constructor(random: Random) {
    this.#random = random;
  }

  create(topic: string, partitions: number, config: Record<string, string> = {}, replicas = 1): void {
    const logs = Array.from({ length: partitions }, () => new MemoryLog());
    this.topics.set(topic, { logs, replicas, config: { ...TOPIC_DEFAULTS, ...config } });
  }

  describe(topic: string): TopicFacts | undefined {
    const found = this.topics.get(topic);
    return found && { partitions: found.logs.length, replicas: found.replicas, config: found.config };
  }

  log(topic: string, partition: number): MemoryLog {
    const log = this.topics.get(topic)?.logs[partition];
    if (!log) throw new OffsetError(`There is no partition ${partition} of ${topic}.`);
    return log;
  }

  committed(topic: string): TextRecord[] {
    return (this.topics.get(topic)?.logs ?? []).flatMap((log, partition) =>
      log.read().map(({ offset, key, value }) => ({
        partition,
        offset: Number(offset),
        key: String(key),
        value: value && value.toString(),
      })),
    );
  }

  fits(topic: string, records: NewRecord[]): boolean {
    const bytes = records.reduce(
      (sum, { key, value }) => sum + 7 + (key?.length ?? 0) + (value?.length ?? 0),
      61,
    );
    return bytes <= Number(this.topics.get(topic)?.config['max.message.bytes']);
  }

  async fetch(topic: string, partition: number, offset: bigint): Promise<Fetched> {
    const log = this.log(topic, partition);
    if (offset < log.start || offset > log.end) throw new OffsetError(`${topic} has no offset ${offset}.`);
    if (offset >= log.stable) await within(POLL_MS, log.grown.wait(), () => undefined);
    const reach = offset + BigInt(1 + this.#random.below(this.fetchOffsets));
    const next = reach < log.stable ? reach : log.stable > offset ? log.stable : offset;
    return { records: log.read(offset, next), next, end: log.end };
  }

  /** Fences the last writer with this id. A transaction's markers reach its logs one by one, after it has ended. */
  writer(id: string): Pick<Writer, 'send' | 'commit'> {
    const parts = new Map<MemoryLog, Part>();
    const end = (state: Part['state']) => {
      for (const [log, part] of parts) setTimeout(() => log.mark(part, state), this.#random.below(30));
      parts.clear();
    };
    const abort = () => end('aborted');
    const requireEpoch = () => {
      if (this.#fences.get(id) !== abort) throw new BrokerError('The producer is fenced.');
    };
    this.#fences.get(id)?.();
    this.#fences.set(id, abort);
    return {
      send: async ({ topic, partition, records }: ProducerBatch) => {
        requireEpoch();
        const log = this.log(topic, partition);
        if (!this.fits(topic, records)) throw new BrokerError('The batch is too large.');
        if (!parts.has(log)) parts.set(log, { state: 'open' });
        for (const record of records) log.append(record, parts.get(log));
      },
      commit: async () => {
        requireEpoch();
        end('committed');
      },
    };
  }
}
