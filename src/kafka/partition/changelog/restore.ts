import { randomUUID } from 'node:crypto';
import { BrokerError, type Fetched, type StoredRecord, type Writer } from '../../transport.js';
import { retry, unlessAborted } from '../../waiting.js';
import { BARRIER_KEY, damaged, encodeCheckpoint } from './checkpoint.js';
import type { PartitionContext } from '../context.js';
import type { ScratchStore } from './local-state.js';

/** A barrier that never arrives was compacted away under that of a later owner. */
const STALL_MS = 30_000;

/**
 * Fills `store` with all the state that was committed before `writer` fenced the earlier owners.
 * No offset tells when that is read: the log may end in markers, and an earlier commit may not be visible yet.
 * So the new writer commits a barrier, and reads up to it.
 */
export async function restore(context: PartitionContext, writer: Writer, store: ScratchStore): Promise<void> {
  const { partition, topics, signal } = context;
  const barrier = encodeCheckpoint({ nonce: randomUUID() });
  const records = [{ key: Buffer.from(BARRIER_KEY), value: barrier }];
  await unlessAborted(writer.send({ topic: topics.state.name, partition, records }), signal);
  await unlessAborted(writer.commit(), signal);

  for await (const fetched of readState(context, partition)) {
    context.observer.fetched(partition, Date.now());
    const end = fetched.records.findIndex(({ value }) => value?.equals(barrier));
    const earlier = end < 0 ? fetched.records : fetched.records.slice(0, end);
    // Most of a log that is not compacted yet is superseded within the same fetch.
    const latest = new Map(earlier.map((record) => [keyOf(record, context), record.value ?? undefined]));
    latest.delete(BARRIER_KEY);
    store.write(latest);
    if (end >= 0) return;
  }
}

/** Reads a state partition from its start, until the caller has enough. */
export async function* readState(context: PartitionContext, partition: number): AsyncGenerator<Fetched> {
  const { transport, topics, signal } = context;
  const topic = topics.state.name;
  let offset = (await unlessAborted(transport.admin.bounds(topic, partition), signal)).start;
  const reader = transport.reader(topic, partition);
  try {
    for (let progressed = Date.now(); Date.now() - progressed < STALL_MS;) {
      const fetched = await retry(`read ${topic}`, () => reader.fetch(offset), context);
      yield fetched;
      if (fetched.next > offset) progressed = Date.now();
      offset = fetched.next;
    }
    throw new BrokerError(`Reading ${topic} made no progress past offset ${offset}.`);
  } finally {
    reader.close();
  }
}

function keyOf({ key, fault, offset }: StoredRecord, { topics, partition }: PartitionContext): string {
  if (key?.length && !fault) return key.toString();
  throw damaged(
    `partition ${partition} of ${topics.state.name}`,
    fault?.message ?? `the record at offset ${offset} has no key`,
  );
}
