// kafkajs encodes the request. The answer is decoded here, since its own decoding lets aborted records through.
import { StopError } from '../../messages/errors.js';
import { BrokerError, type Fetched, type TopicPartition } from '../transport.js';
import { internal } from './internals.js';
import { byTopic, type Leader } from './leaders.js';
import type { AbortedTransaction } from './records/aborted.js';
import { committedRecords } from './records/committed.js';

/** The newest that kafkajs speaks. Every broker since Kafka 2.3 has it. */
const FETCH_VERSION = 11;
const READ_COMMITTED = 1;
const RESPONSE_BYTES = 10 * 2 ** 20;

export interface PartitionOffset extends TopicPartition {
  offset: bigint;
}

export interface FetchOptions {
  /** How long the broker may wait for a record. */
  waitMs: number;
  /** From each partition. A first batch that is larger still comes whole. */
  maxBytes?: number;
}

export interface PartitionFetch extends Fetched {
  /** The last stable offset. Nothing from here on can be read yet. */
  stable: bigint;
}

/** As kafkajs's check of the error codes expects it. */
interface Answer {
  clientSideThrottleTime: number;
  responses: { topicName: string; partitions: PartitionAnswer[] }[];
}

interface PartitionAnswer {
  partition: number;
  errorCode: number;
  end: bigint;
  stable: bigint;
  aborted: AbortedTransaction[];
  batches: Buffer;
}

interface Decoder {
  forward(bytes: number): void;
  readInt16(): number;
  readInt32(): number;
  readInt64(): bigint;
  readString(): string;
  readBytes(): Buffer | null;
  readArray<T>(item: () => T): T[];
}

const Decoder = internal<new (bytes: Buffer) => Decoder>('protocol/decoder');
const { createErrorFromCode } = internal<{ createErrorFromCode: (code: number) => Error }>('protocol/error');
const shuffle = internal<<T>(items: T[]) => T[]>('utils/shuffle');

/** The committed records at each of a leader's positions. */
export async function fetchCommitted(
  leader: Leader,
  positions: PartitionOffset[],
  { waitMs, maxBytes = 2 ** 20 }: FetchOptions,
): Promise<[PartitionOffset, PartitionFetch][]> {
  // An answer is bounded, so no partition may always come last.
  const topics = byTopic(shuffle(positions)).map(([topic, ofTopic]) => ({
    topic,
    partitions: ofTopic.map(({ partition, offset }) => ({ partition, fetchOffset: `${offset}`, maxBytes })),
  }));
  const fields = {
    isolationLevel: READ_COMMITTED,
    maxWaitTime: waitMs,
    minBytes: 1,
    maxBytes: RESPONSE_BYTES,
  };
  const protocol = leader.protocol('Fetch', { ...fields, topics });
  if (protocol.request.apiVersion !== FETCH_VERSION) {
    throw new StopError('The brokers are too old. Kafka 2.3 or later is needed.');
  }
  let responses: Answer['responses'] = [];
  // A client over its quota gets an empty answer. kafkajs holds the next request back for as long as it says.
  while (responses.length === 0) {
    const answer = (await leader.send({ ...protocol, response: { ...protocol.response, decode } })) as Answer;
    ({ responses } = answer);
    if (responses.length === 0 && answer.clientSideThrottleTime <= 0)
      throw new BrokerError('A fetch was answered with no partitions.');
  }
  const usage = { bytes: 0, items: 0 };
  return responses.flatMap(({ topicName, partitions }) =>
    partitions.map(({ partition, end, stable, aborted, batches }): [PartitionOffset, PartitionFetch] => {
      const position = positions.find((each) => each.topic === topicName && each.partition === partition)!;
      return [position, { ...committedRecords(batches, aborted, position.offset, usage), end, stable }];
    }),
  );
}

/** Fields are read in the order written. */
function decode(bytes: Buffer): Answer {
  const input = new Decoder(bytes);
  const long = (): bigint => input.readInt64();
  const readPartition = (): PartitionAnswer => {
    const header = {
      partition: input.readInt32(),
      errorCode: input.readInt16(),
      end: long(),
      stable: long(),
    };
    input.forward(8); // The start of the log.
    const aborted = input.readArray(() => ({ producerId: long(), firstOffset: Number(long()) }));
    input.forward(4); // The preferred replica, which only a client with a rack is given.
    return { ...header, aborted, batches: input.readBytes() ?? Buffer.alloc(0) };
  };
  const clientSideThrottleTime = input.readInt32();
  const errorCode = input.readInt16();
  if (errorCode !== 0) throw createErrorFromCode(errorCode);
  input.forward(4); // The id of a fetch session. None is asked for.
  const responses = input.readArray(() => ({
    topicName: input.readString(),
    partitions: input.readArray(readPartition),
  }));
  return { clientSideThrottleTime, responses };
}
