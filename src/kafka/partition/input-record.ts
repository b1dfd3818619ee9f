import type { Rejection } from '../../messages/outcome.js';
import type { CheckedChunk } from '../../formats/check-chunk.js';
import type { Message } from '../../service/fold.js';
import { homePartition } from '../routing.js';
import { OffsetError, type StoredRecord } from '../transport.js';
import { retry } from '../waiting.js';
import type { Source } from './checkpoint.js';
import type { PartitionContext } from './context.js';
import { lostInput, staleRouted } from './resume.js';
import { claimOf, type Origin, originOf } from './routed.js';

/** A decoded record, with the place where its producer put it. */
export interface InputRecord extends Message {
  bytes: Buffer;
  topic: string;
  origin: Origin;
  /** The partition that folds it. What cannot be decoded is rejected where it is. */
  home: number;
}

/** Decodes a record of either topic. Tombstones and claims give nothing. */
export async function decodeInput(
  context: PartitionContext,
  lineage: string,
  source: Source,
  record: StoredRecord,
): Promise<InputRecord | undefined> {
  const { partition, topics } = context;
  const timestamp = record.timestamp > 0 ? record.timestamp : Date.now();
  const here = { partition, offset: record.offset, timestamp };
  if (source === 'votes') return decode(context, topics.votes.name, here, record);

  const claim = claimOf(record);
  if (claim === lineage) return undefined;
  if (claim !== undefined) throw staleRouted(context);
  const origin = originOf(record);
  if (!origin) {
    const message = `Only the service writes to this topic. Send chunks to ${topics.votes.name}.`;
    const fault: Rejection = record.fault ?? { reason: 'invalid', message };
    return decode(context, topics.routed?.name ?? '', here, { ...record, fault });
  }
  const original = record.value ? record : await fetchOriginal(context, origin);
  return original && decode(context, topics.votes.name, origin, original);
}

async function decode(
  { decoder, topics, partition }: PartitionContext,
  topic: string,
  origin: Origin,
  { value: bytes, fault }: StoredRecord,
): Promise<InputRecord | undefined> {
  if (!bytes) return undefined;
  const checked: CheckedChunk = fault
    ? { chunk: undefined, rejected: [fault], source: undefined }
    : await decoder.chunk(bytes);
  const home = checked.chunk ? homePartition(checked.chunk.project, topics.votes.partitions) : partition;
  return { ...checked, arrived: origin.timestamp, bytes, topic, origin, home };
}

async function fetchOriginal(
  context: PartitionContext,
  { partition, offset }: Origin,
): Promise<StoredRecord | undefined> {
  const { transport, topics } = context;
  const topic = topics.votes.name;
  const reader = transport.reader(topic, partition);
  try {
    for (;;) {
      const { records, next } = await retry(`read ${topic}`, () => reader.fetch(offset), context);
      if (records[0]?.offset === offset) return records[0];
      if (next > offset) break;
    }
  } catch (error) {
    if (!(error instanceof OffsetError)) throw error;
    const { start } = await transport.admin.bounds(topic, partition);
    if (start <= offset) throw error;
  } finally {
    reader.close();
  }
  lostInput(context, `Input expired unread: offset ${offset} in partition ${partition} of ${topic}.`);
  return undefined;
}
