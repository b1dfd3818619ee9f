import kafkajs, { type Producer, type ProducerConfig, type RecordMetadata } from 'kafkajs';
import type { Log } from '../service/log.js';
import { Serial } from '../service/serial.js';
import { KafkajsAdmin } from './client/admin.js';
import { hasType } from './client/errors.js';
import { Reconnecting } from './client/link.js';
import { KafkajsReader } from './client/reader.js';
import { KafkajsWriter } from './client/writer.js';
import { ThreadedMembership } from './group/threaded-membership.js';
import type { KafkaSettings } from './settings.js';
import {
  BrokerError,
  type Member,
  type Membership,
  type NewRecord,
  type Reader,
  type Transport,
  type Writer,
} from './transport.js';

/** A fetch returns as soon as there is a record, so a long wait costs no latency and keeps an idle service idle. */
const POLL_MS = 10_000;
/** A posted chunk is compressed from this size on, so that one larger than the topic's limit may still fit. */
const COMPRESS_BYTES = 8192;

const PRODUCER: ProducerConfig = {
  idempotent: true,
  allowAutoTopicCreation: false,
  // Every record names its partition. Without this, kafkajs warns of its default.
  createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
};

export class KafkajsTransport implements Transport {
  readonly admin: KafkajsAdmin;
  readonly #settings: KafkaSettings;
  readonly #log: Log;
  readonly #appender: Reconnecting<Producer>;
  readonly #appends = new Serial();
  readonly #writers = new Map<string, Writer>();
  #lastFailure?: { error: Error; at: number };

  constructor(settings: KafkaSettings, log: Log) {
    this.#settings = settings;
    this.#log = log;
    this.admin = new KafkajsAdmin(settings, log);
    this.#appender = new Reconnecting(settings, log, (kafka) => kafka.producer(PRODUCER));
  }

  reader(topic: string, partition: number): Reader {
    const reader = new KafkajsReader(this.#settings);
    return {
      fetch: (offset) => reader.fetch({ topic, partition, offset }, { waitMs: POLL_MS }),
      close: () => reader.close(),
    };
  }

  async fence(transactionalId: string): Promise<Writer> {
    const writer = new KafkajsWriter(this.#settings, this.#log, transactionalId);
    this.#writers.get(transactionalId)?.close();
    this.#writers.set(transactionalId, writer);
    await writer.fence();
    return writer;
  }

  /**
   * One at a time, and on a new producer after a failure. kafkajs takes back the sequence number of a failed
   * send. If that send did arrive, the broker would acknowledge the next one as its duplicate, and drop it.
   */
  append(topic: string, partition: number, record: NewRecord): Promise<boolean> {
    const { GZIP, None } = kafkajs.CompressionTypes;
    const compression = (record.value?.length ?? 0) < COMPRESS_BYTES ? None : GZIP;
    const queued = performance.now();
    return this.#appends.run(async () => {
      // In an outage, those in the queue share one failure and do not each wait for their own.
      if (this.#lastFailure && this.#lastFailure.at > queued) throw this.#lastFailure.error;
      try {
        await this.#appender.use((producer) =>
          producer.send({ topic, compression, messages: [{ ...record, partition }] }).then(requireAnswer),
        );
        return true;
      } catch (error) {
        if (hasType(error, 'MESSAGE_TOO_LARGE', 'RECORD_LIST_TOO_LARGE')) return false;
        if (error instanceof BrokerError) this.#lastFailure = { error, at: performance.now() };
        throw error;
      }
    });
  }

  join(member: Member): Membership {
    return new ThreadedMembership(this.#settings, this.#log, member);
  }

  async close(): Promise<void> {
    this.admin.close();
    for (const writer of this.#writers.values()) writer.close();
    await this.#appends.run(() => this.#appender.close());
  }
}

/** kafkajs drops the records for a partition that it does not know, and reports success. */
function requireAnswer(answers: RecordMetadata[]): void {
  if (answers.length === 0) throw new BrokerError('The partition no longer exists.');
}
