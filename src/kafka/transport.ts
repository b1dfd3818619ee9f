import type { Rejection } from '../messages/outcome.js';

/** Trying again may succeed. A transport throws only this and `StopError`, so anything else is a fault of ours. */
export class BrokerError extends Error {
  override readonly name: string = 'BrokerError';
}

/** The topic is gone, or the offset is outside its log. The same fetch would fail again. */
export class OffsetError extends BrokerError {
  override readonly name = 'OffsetError';
}

export interface NewRecord {
  key: Buffer | null;
  /** Null is a tombstone. */
  value: Buffer | null;
  /** A value that is read has a character for each byte, since it need not be text. */
  headers?: Record<string, string>;
}

export interface TopicPartition {
  topic: string;
  partition: number;
}

/** Records for one partition that fit in one record batch. */
export interface ProducerBatch extends TopicPartition {
  records: NewRecord[];
}

export interface StoredRecord extends NewRecord {
  offset: bigint;
  /** Epoch milliseconds, or negative if the producer gave none. */
  timestamp: number;
  /** Set when the record stands in for a record batch that cannot be read. It has that batch's last offset. */
  fault?: Rejection;
}

export interface Fetched {
  /** Committed records only. */
  records: StoredRecord[];
  /** Where to fetch next. It also passes transaction markers, aborted records and what compaction removed. */
  next: bigint;
  /** The high watermark. */
  end: bigint;
}

/** Reads one partition. It belongs to no group, and has no position of its own. */
export interface Reader {
  /** Waits some seconds for a record at or after `offset`. */
  fetch(offset: bigint): Promise<Fetched>;
  close(): void;
}

/** A transactional producer. After any error the outcome is unknown, and only `close` may follow. */
export interface Writer {
  /** Begins a transaction if none is open. One send at a time, which the caller bounds in bytes. A partition's batches keep their order. */
  send(...batches: ProducerBatch[]): Promise<void>;
  commit(): Promise<void>;
  close(): void;
}

export interface TopicPlan {
  topic: string;
  partitions: number;
  /** Without it, the brokers' default. */
  replicas?: number;
  config: Record<string, string>;
}

export interface TopicFacts {
  partitions: number;
  replicas: number;
  /** Undefined without the right to read it. */
  config?: Record<string, string>;
}

export interface ClusterFacts {
  /** How many are up. */
  brokers: number;
  /** One broker's settings. Undefined without the right to read them. */
  config?: Record<string, string>;
}

export interface Admin {
  cluster(): Promise<ClusterFacts>;
  /** Undefined if the topic does not exist. */
  describe(topic: string): Promise<TopicFacts | undefined>;
  /** Gives the brokers' reason if they refuse. A topic that exists already is no refusal. */
  create(plans: TopicPlan[]): Promise<string | undefined>;
  /** The first offset that a partition holds, and the last stable one: no reader has got past that. */
  bounds(topic: string, partition: number): Promise<{ start: bigint; end: bigint }>;
}

export interface Member {
  /** The topic whose partitions are shared out. */
  topic: string;
  /** Where the other members reach this one. */
  url: string;
  /** Called after every rebalance, with all the partitions that this member should now hold. */
  assigned(partitions: number[]): void;
  failed(error: Error): void;
}

/** A place in the consumer group. The group shares out work; safety never depends on it. */
export interface Membership {
  /** Resolves when the group next shows that the last assignment still stands. */
  confirmed(): Promise<void>;
  /** The URL of another member that holds the partition, if one is known. */
  owner(partition: number): Promise<string | undefined>;
  /** Copies a position to the group's offsets soon, for tools that watch lag. Nothing reads it back. */
  mirror(topic: string, partition: number, offset: bigint): void;
  leave(): Promise<void>;
}

/** All that the service asks of Kafka. */
export interface Transport {
  readonly admin: Admin;
  reader(topic: string, partition: number): Reader;
  /** Aborts the open transaction of any earlier writer with this id, and makes its later ones fail. */
  fence(transactionalId: string): Promise<Writer>;
  /** Writes one record outside any transaction. False if it is too large for the topic, even compressed. */
  append(topic: string, partition: number, record: NewRecord): Promise<boolean>;
  /** Joins in the background, and again after any outage. */
  join(member: Member): Membership;
  close(): Promise<void>;
}
