import type { OutputRecord } from '../../messages/records.js';
import { recordKey } from '../../formats/encoder.js';
import { rejectedRecord } from '../../formats/rejected.js';
import type { Batch } from '../../service/fold.js';
import { homePartition } from '../routing.js';
import { ROLE_OF } from '../settings.js';
import type { Topic } from '../topics/topics.js';
import type { InputRecord } from './input-record.js';
import type { PartitionContext } from './context.js';
import type { Outbox } from './outbox.js';
import { forwarded } from './routed.js';

/** Sends a chunk on to its project's partition. */
export function forward(
  { topics: { routed } }: PartitionContext,
  outbox: Outbox,
  { home, origin, bytes }: InputRecord,
): void {
  const added = (value: Buffer | null): boolean =>
    !!routed && outbox.add(routed, home, forwarded(origin, value));
  if (!added(bytes) && !added(null)) throw new Error(`A chunk cannot be forwarded to partition ${home}.`);
}

/**
 * Adds the tombstones, records and rejects of a batch. `inputs` are its messages.
 * A project's output stays in one partition of each topic: that keeps its order, and fills few batches.
 */
export function publish(
  context: PartitionContext,
  outbox: Outbox,
  batch: Batch,
  inputs: InputRecord[],
): void {
  const { topics, encoder, log } = context;
  const add = (topic: Topic, project: string, key: string, value: Buffer | null): boolean =>
    outbox.add(topic, homePartition(project, topic.partitions), { key: Buffer.from(key), value });

  for (const key of batch.removed) {
    const [type, project] = key;
    add(topics[ROLE_OF[type]], project, JSON.stringify(key), null);
  }
  for (const record of batch.records) {
    const topic = topics[ROLE_OF[record.type]];
    const value = encoder.record(record);
    if (add(topic, record.project, recordKey(record), value)) continue;
    // To fail would stop every project of the partition for good.
    const cause = inputs.findLastIndex(({ chunk }) => chunk?.project === record.project);
    batch.receipts[cause].rejected.push({ reason: 'limit', message: tooLarge(record, value, topic) });
  }
  for (const [index, input] of inputs.entries()) {
    const { topic, origin } = input;
    const position = { topic, partition: origin.partition, offset: Number(origin.offset) };
    for (const rejection of batch.receipts[index].rejected) {
      const record = rejectedRecord(rejection, input, input.bytes, position);
      if (add(topics.rejected, record.project ?? '', recordKey(record), encoder.record(record))) continue;
      log.warn(position, `${topics.rejected.name} cannot take this reject: ${rejection.message}`);
    }
  }
}

function tooLarge(record: OutputRecord, value: Buffer, topic: Topic): string {
  return (
    `The votes counted, but the record ${recordKey(record)} was not published: its ${value.length} bytes ` +
    `are too many for ${topic.name}. Raise the topic's max.message.bytes, and restart the service.`
  );
}
