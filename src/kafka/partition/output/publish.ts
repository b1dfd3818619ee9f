import type { Revision } from '../../../messages/outcome.js';
import { type Encoder, recordKey } from '../../../formats/encoder.js';
import { rejectedRecord } from '../../../formats/rejected.js';
import type { Batch } from '../../../service/fold.js';
import { type RecordSummary, summaryOf } from '../../../service/observer.js';
import { homePartition } from '../../routing.js';
import { ROLE_OF } from '../../settings.js';
import type { Topic } from '../../topics/topics.js';
import type { InputRecord } from '../input/input-record.js';
import type { PartitionContext } from '../context.js';
import type { Outbox } from './outbox.js';
import { forwarded } from '../input/routed.js';

/** Sends a chunk on to its project's partition. */
export async function forward(
  { topics: { routed } }: PartitionContext,
  outbox: Outbox,
  { home, origin, bytes }: InputRecord,
): Promise<void> {
  for (const value of [bytes, null]) {
    if (routed && (await outbox.add(routed, home, forwarded(origin, value)))) return;
  }
  throw new Error(`A chunk cannot be forwarded to partition ${home}.`);
}

/**
 * Adds the tombstones, records and rejects of a batch, and builds each record only as it goes out. `inputs` are its
 * messages. A project's output stays in one partition of each topic: that keeps its order, and fills few batches.
 */
export async function publish(
  { topics, encoder, log }: PartitionContext,
  outbox: Outbox,
  batch: Batch,
  inputs: InputRecord[],
): Promise<RecordSummary[]> {
  const add = (topic: Topic, project: string, key: string, value: Buffer | null): Promise<boolean> =>
    outbox.add(topic, homePartition(project, topic.partitions), { key: Buffer.from(key), value });

  for (const key of batch.removed) {
    const [type, project] = key;
    await add(topics[ROLE_OF[type]], project, JSON.stringify(key), null);
  }
  const summaries: RecordSummary[] = [];
  for (const revision of batch.revisions) {
    const [type, project] = revision.key;
    const topic = topics[ROLE_OF[type]];
    const key = JSON.stringify(revision.key);
    const value = encode(revision, encoder, outbox, summaries);
    if (await add(topic, project, key, value)) continue;
    // To fail would stop every project of the partition for good.
    const cause = inputs.findLastIndex(({ chunk }) => chunk?.project === project);
    batch.receipts[cause].rejected.push({ reason: 'limit', message: tooLarge(key, value, topic) });
  }
  for (const [index, input] of inputs.entries()) {
    const { topic, origin } = input;
    const position = { topic, partition: origin.partition, offset: Number(origin.offset) };
    for (const rejection of batch.receipts[index].rejected) {
      const record = rejectedRecord(rejection, input, input.bytes, position);
      if (await add(topics.rejected, record.project ?? '', recordKey(record), encoder.record(record)))
        continue;
      log.warn(position, `${topics.rejected.name} cannot take this reject: ${rejection.message}`);
    }
  }
  return summaries;
}

/** The built record ends here, so that no wait for a broker keeps it alive. */
function encode(revision: Revision, encoder: Encoder, outbox: Outbox, summaries: RecordSummary[]): Buffer {
  const record = revision.record();
  const summary = summaryOf(record);
  if (summary) summaries.push(summary);
  return encoder.record(record, outbox.buffers.lend);
}

function tooLarge(key: string, value: Buffer, topic: Topic): string {
  return (
    `The votes counted, but the record ${key} was not published: its ${value.length} bytes ` +
    `are too many for ${topic.name}. Raise the topic's max.message.bytes, and restart the service.`
  );
}
