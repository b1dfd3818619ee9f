import type { Topic } from '../topics/topics.js';
import type { NewRecord, ProducerBatch, Writer } from '../transport.js';

/** The most that a record's lengths, deltas and attributes take. */
const RECORD_OVERHEAD = 32;
/** Even a topic that takes more gets no more than this in a batch, which its readers must fetch whole. */
const BATCH_BYTES = 1_000_000;

/** The records of one transaction, in batches that the brokers will accept. */
export class Outbox {
  readonly #batches: ProducerBatch[] = [];
  /** By topic, and then by partition. */
  readonly #filling = new Map<string, { records: NewRecord[]; bytes: number }[]>();

  /** Adds nothing, and returns false, if the record alone is too large for the topic. */
  add(topic: Topic, partition: number, record: NewRecord): boolean {
    const bytes = sizeOf(record);
    if (bytes > topic.maxBytes) return false;
    let ofTopic = this.#filling.get(topic.name);
    if (!ofTopic) this.#filling.set(topic.name, (ofTopic = []));
    let batch = ofTopic[partition];
    if (!batch || batch.bytes + bytes > Math.min(topic.maxBytes, BATCH_BYTES)) {
      batch = ofTopic[partition] = { records: [], bytes: 0 };
      this.#batches.push({ topic: topic.name, partition, records: batch.records });
    }
    batch.records.push(record);
    batch.bytes += bytes;
    return true;
  }

  async commit(writer: Writer): Promise<void> {
    await writer.send(...this.#batches);
    await writer.commit();
  }
}

function sizeOf({ key, value, headers }: NewRecord): number {
  const headerBytes = headers ? Buffer.byteLength(JSON.stringify(headers)) : 0;
  return RECORD_OVERHEAD + (key?.length ?? 0) + (value?.length ?? 0) + headerBytes;
}
