import type { Rejection } from '../../../messages/outcome.js';
import { SCHEMA_ID_HEADER } from '../../../formats/avro/framing.js';
import { type CheckedMessage, partsOf } from '../../../formats/stream/check-message.js';
import type { Message } from '../../../service/fold.js';
import { homePartition } from '../../routing.js';
import { TICKET_HEADER } from '../../tickets.js';
import { OffsetError, type StoredRecord } from '../../transport.js';
import { retry } from '../../waiting.js';
import type { Source } from '../changelog/checkpoint.js';
import type { PartitionContext } from '../context.js';
import { blame, recordName } from './poison.js';
import { lostInput, staleRouted } from '../changelog/resume.js';
import { claimOf, type Origin, originOf } from './routed.js';

const SKIPPED: Rejection = {
  reason: 'invalid',
  message: 'an operator skipped this record, with --skip-records',
};

/** A decoded record, or one project's part of it, with the place where its producer put it. */
export interface InputRecord extends Message {
  bytes: Buffer;
  topic: string;
  origin: Origin;
  /** The partition that folds it. What cannot be decoded is rejected where it is. */
  home: number;
  /** By which its sender waits for it. */
  ticket?: string;
}

/** Decodes a record of either topic, into a part for each of its projects. Tombstones and claims give nothing. */
export async function decodeInput(
  context: PartitionContext,
  lineage: string,
  source: Source,
  record: StoredRecord,
): Promise<InputRecord[]> {
  const { partition, topics } = context;
  const timestamp = record.timestamp > 0 ? record.timestamp : Date.now();
  const here = { partition, offset: record.offset, timestamp };
  if (source === 'votes') return decode(context, source, here, record);

  const claim = claimOf(record);
  if (claim === lineage) return [];
  if (claim !== undefined) throw staleRouted(context);
  const origin = originOf(record);
  if (!origin) {
    const message = `Only the service writes to this topic. Send chunks to ${topics.votes.name}.`;
    const fault: Rejection = record.fault ?? { reason: 'invalid', message };
    return decode(context, source, here, { ...record, fault }, topics.routed?.name);
  }
  const original = record.value ? record : await fetchOriginal(context, origin);
  const parts = original ? await decode(context, source, origin, original) : [];
  // Each of its other homes has the whole record too.
  return parts.filter(({ home }) => home === partition);
}

async function decode(
  context: PartitionContext,
  source: Source,
  origin: Origin,
  { value, headers, fault }: StoredRecord,
  topic = context.topics.votes.name,
): Promise<InputRecord[]> {
  const { kafka, topics, partition } = context;
  if (!value) return [];
  // A schema id from a header goes where it usually is, so that a forwarded copy has it too.
  const schemaId = headers?.[SCHEMA_ID_HEADER];
  const bytes = schemaId ? Buffer.concat([Buffer.from(schemaId, 'latin1'), value]) : value;
  const refusal = fault ?? (kafka.skipRecords.includes(recordName(origin)) ? SKIPPED : undefined);
  const checked = refusal
    ? { chunk: undefined, rejected: [refusal], source: undefined }
    : await check(context, source, origin, bytes);
  const ticket = headers?.[TICKET_HEADER];
  const awaited = ticket !== undefined && context.tickets.has(ticket) && { ticket, isAwaited: true };
  return partsOf(checked).map((part) => {
    const home = part.chunk ? homePartition(part.chunk.project, topics.votes.partitions) : partition;
    return { ...part, arrived: origin.timestamp, bytes, topic, origin, home, ...awaited };
  });
}

async function check(
  context: PartitionContext,
  source: Source,
  origin: Origin,
  bytes: Buffer,
): Promise<CheckedMessage> {
  const { decoder, scratch, partition, signal } = context;
  scratch.mark(partition, source, origin);
  try {
    return await decoder.chunk(bytes);
  } catch (error) {
    throw blame(context, origin, error);
  } finally {
    // The mark of an epoch that has ended may be its successor's by now.
    if (!signal.aborted) scratch.mark(partition, source, undefined);
  }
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
