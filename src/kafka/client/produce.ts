import type { TopicPartition } from '../transport.js';
import { internal } from './internals.js';
import { byTopic, type Leader } from './leaders.js';

const ALL_REPLICAS = -1;
/** How long a leader may wait for its replicas. It stays under kafkajs's 30 s for an answer. */
const REPLICATION_MS = 25_000;

export interface EncodedBatch extends TopicPartition {
  bytes: Buffer;
}

interface Encoder {
  writeString(text: string): Encoder;
  writeInt16(value: number): Encoder;
  writeInt32(value: number): Encoder;
  writeBytes(bytes: Buffer): Encoder;
}

const Encoder = internal<new () => Encoder>('protocol/encoder');

/** One request, with no retry. No two of the batches may be for the same partition. */
export function produce(leader: Leader, transactionalId: string, batches: EncodedBatch[]): Promise<unknown> {
  const { request, response } = leader.protocol('Produce', { acks: ALL_REPLICAS });
  return leader.send({ request: { ...request, encode: () => bodyOf(transactionalId, batches) }, response });
}

/** It is the same in versions 3 to 7, which is the newest that kafkajs speaks. */
function bodyOf(transactionalId: string, batches: EncodedBatch[]): Encoder {
  const topics = byTopic(batches);
  const body = new Encoder().writeString(transactionalId).writeInt16(ALL_REPLICAS).writeInt32(REPLICATION_MS);
  body.writeInt32(topics.length);
  for (const [topic, ofTopic] of topics) {
    body.writeString(topic).writeInt32(ofTopic.length);
    for (const { partition, bytes } of ofTopic) body.writeInt32(partition).writeBytes(bytes);
  }
  return body;
}
