import type { Log } from '../../service/log.js';
import { RetriableError, type Backoff } from '../../service/remote/backoff.js';
import { KafkajsAdmin } from '../client/admin.js';
import { hasType } from '../client/errors.js';
import type { PartitionFetch, PartitionOffset } from '../client/fetch.js';
import { KafkajsReader } from '../client/reader.js';
import type { ClientSettings } from '../client/settings.js';
import type { TopicPartition, StoredRecord } from '../transport.js';
import { retryOutage } from './outage.js';

const POLL_MS = 500;
const NEW_PARTITIONS_MS = 30_000;
/** A live service ends a transaction well within this. One that was killed leaves it open for minutes. */
const OPEN_TRANSACTION_MS = 3000;

interface Cursor extends PartitionOffset {
  /** The high watermark at the first fetch. */
  end?: bigint;
  /** Whether more can be read without waiting. */
  isBehind: boolean;
}

export interface PartitionRecords extends TopicPartition {
  records: StoredRecord[];
}

/** Reads every partition of some topics from the start. It joins no group, and so leaves no trace. */
export class Tail {
  readonly #brokers: string | undefined;
  readonly #admin: KafkajsAdmin;
  readonly #reader: KafkajsReader;
  readonly #backoff: Backoff;
  readonly #log: Log;
  readonly #cursors: Cursor[] = [];

  constructor(settings: ClientSettings, backoff: Backoff, log: Log) {
    this.#brokers = settings.brokers?.join();
    this.#admin = new KafkajsAdmin(settings, log);
    this.#reader = new KafkajsReader(settings);
    this.#backoff = backoff;
    this.#log = log;
  }

  /** Committed records. Without `follow`, it ends where the topics ended when it began. */
  async *read(topics: string[], follow: boolean): AsyncGenerator<PartitionRecords> {
    try {
      await this.#findPartitions(topics);
      let searched = Date.now();
      let moved = Date.now();
      for (;;) {
        const due = this.#cursors.filter(({ offset, end }) => follow || end === undefined || offset < end);
        if (due.length === 0) return;
        const answers = await retryOutage(this.#backoff, `read ${topics.join(', ')}`, () => this.#fetch(due));
        for (const [index, cursor] of due.entries()) {
          const { records, next, stable, end } = answers[index];
          const wasBehind = cursor.isBehind || next > cursor.offset;
          Object.assign(cursor, { offset: next, end: cursor.end ?? end, isBehind: next < stable });
          if (records.length > 0) yield { topic: cursor.topic, partition: cursor.partition, records };
          if (wasBehind) moved = Date.now();
        }
        if (!follow && Date.now() - moved > OPEN_TRANSACTION_MS) {
          this.#log.warn(
            `${placeOf(due[0])} is in a transaction that is still open. What follows was not read.`,
          );
          return;
        }
        if (follow && Date.now() - searched > NEW_PARTITIONS_MS) {
          await this.#findPartitions(topics);
          searched = Date.now();
        }
      }
    } finally {
      this.#admin.close();
      this.#reader.close();
    }
  }

  #findPartitions(topics: string[]): Promise<void> {
    return retryOutage(this.#backoff, `find the topics at ${this.#brokers}`, async () => {
      for (const topic of topics) {
        const facts = await this.#admin.describe(topic);
        if (!facts) {
          throw new RetriableError(
            `${topic} does not exist, or this user may not read it. "bila serve" creates it. Check --topic-prefix.`,
          );
        }
        const known = this.#cursors.filter((cursor) => cursor.topic === topic).length;
        for (let partition = known; partition < facts.partitions; partition++) {
          this.#cursors.push({ topic, partition, offset: 0n, isBehind: true });
        }
      }
    });
  }

  /** A fetch waits for its slowest broker, so none may wait while another has records to give. */
  async #fetch(cursors: Cursor[]): Promise<PartitionFetch[]> {
    const waitMs = cursors.some(({ isBehind }) => isBehind) ? 0 : POLL_MS;
    try {
      return await this.#reader.fetchAll(cursors, { waitMs });
    } catch (error) {
      if (!hasType(error, 'OFFSET_OUT_OF_RANGE')) throw error;
    }
    for (const cursor of cursors) {
      const { start } = await this.#admin.bounds(cursor.topic, cursor.partition);
      if (cursor.offset >= start) continue;
      if (cursor.end !== undefined)
        this.#log.warn(`${placeOf(cursor)} expired unread, up to offset ${start}.`);
      cursor.offset = start;
    }
    return this.#reader.fetchAll(cursors, { waitMs });
  }
}

export function placeOf({ topic, partition, offset }: PartitionOffset): string {
  return `Offset ${offset} in partition ${partition} of ${topic}`;
}
