import { isSliceOver, nextSlice } from '../../../service/scheduler.js';
import type { Topic } from '../../topics/topics.js';
import type { NewRecord, ProducerBatch, Writer } from '../../transport.js';
import { BufferPool } from './buffer-pool.js';

/** The most that a record's lengths, deltas and attributes take. */
const RECORD_OVERHEAD = 32;
/** The most that a batch's header and the name of its topic take. */
const BATCH_OVERHEAD = 320;
/** One send is one request to a broker, and Event Hubs takes none over 1,046,528 bytes. A larger record goes alone. */
const SEND_BYTES = 1_000_000;

interface Filling extends ProducerBatch {
  bytes: number;
}

/** Writes one transaction in sends that the brokers will accept. It holds two at most: one fills while one travels. */
export class Outbox {
  /** A value that is lent from here goes back once it is sent. */
  readonly buffers = new BufferPool();
  readonly #writer: Writer;
  #batches: Filling[] = [];
  /** The latest batch of each partition, by topic. */
  readonly #latest = new Map<string, Filling[]>();
  #bytes = 0;
  #sending?: Promise<void>;

  constructor(writer: Writer) {
    this.#writer = writer;
  }

  /** Adds nothing, and gives false, if the record alone is too large for the topic. */
  async add(topic: Topic, partition: number, record: NewRecord): Promise<boolean> {
    if (isSliceOver()) await nextSlice();
    const bytes = sizeOf(record);
    if (bytes > topic.maxBytes) return false;
    if (this.#bytes + bytes > SEND_BYTES) await this.#send();
    const batch = this.#batchFor(topic, partition, bytes);
    batch.records.push(record);
    batch.bytes += bytes;
    this.#bytes += bytes;
    return true;
  }

  async commit(): Promise<void> {
    await this.#send();
    await this.#sending;
    await this.#writer.commit();
  }

  #batchFor({ name, maxBytes }: Topic, partition: number, bytes: number): Filling {
    let ofTopic = this.#latest.get(name);
    if (!ofTopic) this.#latest.set(name, (ofTopic = []));
    if (!ofTopic[partition] || ofTopic[partition].bytes + bytes > maxBytes) {
      this.#batches.push((ofTopic[partition] = { topic: name, partition, records: [], bytes: 0 }));
      this.#bytes += BATCH_OVERHEAD;
    }
    return ofTopic[partition];
  }

  async #send(): Promise<void> {
    if (this.#batches.length === 0) return;
    await this.#sending;
    const batches = this.#batches;
    this.#sending = this.#writer.send(...batches).then(() => {
      for (const { records } of batches) for (const { value } of records) this.buffers.takeBack(value);
    });
    // Its failure is met at the next send, or at the commit.
    this.#sending.catch(() => undefined);
    this.#batches = [];
    this.#latest.clear();
    this.#bytes = 0;
  }
}

function sizeOf({ key, value, headers }: NewRecord): number {
  const headerBytes = headers ? Buffer.byteLength(JSON.stringify(headers)) : 0;
  return RECORD_OVERHEAD + (key?.length ?? 0) + (value?.length ?? 0) + headerBytes;
}
