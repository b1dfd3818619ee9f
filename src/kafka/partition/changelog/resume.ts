import { randomUUID } from 'node:crypto';
import { StopError } from '../../../messages/errors.js';
import { VERSION } from '../../../service/version.js';
import { REPROCESS_ADVICE } from '../../topics/checks.js';
import type { Writer } from '../../transport.js';
import { unlessAborted } from '../../waiting.js';
import {
  decodeLayout,
  decodePosition,
  encodeCheckpoint,
  type Layout,
  LAYOUT_KEY,
  type Position,
  POSITION_KEY,
  type Source,
} from './checkpoint.js';
import type { PartitionContext } from '../context.js';
import type { ScratchStore } from './local-state.js';
import { Outbox } from '../output/outbox.js';
import { readState } from './restore.js';
import { claim } from '../input/routed.js';

export interface Checkpoint {
  position: Position;
  lineage: string;
  release: string;
}

/** Checks restored state against the topics as they are now, and says where to read on. */
export async function resume(
  context: PartitionContext,
  writer: Writer,
  store: ScratchStore,
): Promise<Checkpoint> {
  const [anyKey] = store.keys('');
  if (anyKey === undefined) return begin(context, writer, store);
  const place = `partition ${context.partition} of ${context.topics.state.name}`;
  const layout = decodeLayout(store.get(LAYOUT_KEY), place);
  const stored = decodePosition(store.get(POSITION_KEY), place);
  checkLayout(context, layout);
  const position = {
    votes: await checkOffset(context, 'votes', stored.votes),
    routed: await checkOffset(context, 'routed', stored.routed),
  };
  // A skip is stored at once, so that the next start needs no flag even if no vote comes before it.
  if (position.votes !== stored.votes || position.routed !== stored.routed) {
    await commitCheckpoint(context, writer, store, new Map([[POSITION_KEY, encodeCheckpoint(position)]]));
  }
  return { position, lineage: layout.lineage, release: layout.release };
}

/** Throws, unless the operator has chosen to go on without input that is gone. */
export function lostInput({ kafka, log }: PartitionContext, loss: string): void {
  if (kafka.skipLostInput) return log.error(`${loss} Going on without it, as --skip-lost-input asks.`);
  throw new StopError(
    `${loss} Raise the topic's retention. To go on without those votes, start once with --skip-lost-input; ` +
      'then send them again if you have them.',
  );
}

export function staleRouted({ topics }: PartitionContext): StopError {
  return new StopError(
    `${topics.routed?.name} holds chunks that were forwarded for an earlier state, and they would count twice. ` +
      `To start afresh, stop every instance and delete both it and ${topics.state.name}.`,
  );
}

/** Commits the first state of a partition, which starts from the earliest vote. */
async function begin(context: PartitionContext, writer: Writer, store: ScratchStore): Promise<Checkpoint> {
  const { partition, topics, log } = context;
  // A partition that was added later has no state to remember the old count, but the first one has.
  if (partition > 0) await checkFirstPartition(context);
  if (topics.routed && (await bounds(context, topics.routed.name)).start > 0n) throw staleRouted(context);
  const { start } = await bounds(context, topics.votes.name);
  if (start > 0n)
    log.warn(`Partition ${partition} of ${topics.votes.name} holds nothing before offset ${start}.`);

  const { name: input, partitions } = topics.votes;
  const layout = { input, partitions, lineage: randomUUID(), release: VERSION };
  const position = { votes: start, routed: 0n };
  const records = new Map([
    [LAYOUT_KEY, encodeCheckpoint(layout)],
    [POSITION_KEY, encodeCheckpoint(position)],
  ]);
  const outbox = new Outbox(writer);
  if (topics.routed) await outbox.add(topics.routed, partition, claim(layout.lineage));
  await commitCheckpoint(context, writer, store, records, outbox);
  return { position, lineage: layout.lineage, release: layout.release };
}

export async function commitCheckpoint(
  { topics, partition, signal }: PartitionContext,
  writer: Writer,
  store: ScratchStore,
  records: Map<string, Buffer>,
  outbox = new Outbox(writer),
): Promise<void> {
  for (const [key, value] of records)
    await outbox.add(topics.state, partition, { key: Buffer.from(key), value });
  await unlessAborted(outbox.commit(), signal);
  store.write(records);
}

async function checkFirstPartition(context: PartitionContext): Promise<void> {
  const { transport, topics, signal } = context;
  const { start, end } = await unlessAborted(transport.admin.bounds(topics.state.name, 0), signal);
  if (start === end) return;
  for await (const { records, next } of readState(context, 0)) {
    const layout = records.find(({ key }) => key?.toString() === LAYOUT_KEY)?.value;
    if (layout) checkLayout(context, decodeLayout(layout, `partition 0 of ${topics.state.name}`));
    if (layout || next >= end) return;
  }
}

function checkLayout({ topics: { votes, state } }: PartitionContext, { input, partitions }: Layout): void {
  if (input !== votes.name) {
    throw new StopError(
      `The state in ${state.name} is that of the input topic ${input}, not ${votes.name}. ` +
        'Give another input another --topic-prefix.',
    );
  }
  if (partitions !== votes.partitions) {
    throw new StopError(
      `The partition count of ${input} has changed from ${partitions} to ${votes.partitions}, ` +
        `so projects would be parted from their state: ${REPROCESS_ADVICE}.`,
    );
  }
}

async function checkOffset(context: PartitionContext, source: Source, offset: bigint): Promise<bigint> {
  const topic = context.topics[source]?.name;
  if (topic === undefined) return offset;
  const { start, end } = await bounds(context, topic);
  const place = `partition ${context.partition} of ${topic}`;
  if (offset > end) {
    throw new StopError(
      `The state has read ${place} up to offset ${offset}, but it now ends at ${end}. ` +
        `The topic was deleted or has lost records: ${REPROCESS_ADVICE}.`,
    );
  }
  if (offset >= start) return offset;
  lostInput(context, `Input expired unread: offsets ${offset} to ${start - 1n} in ${place}.`);
  return start;
}

function bounds(
  { transport, partition, signal }: PartitionContext,
  topic: string,
): Promise<{ start: bigint; end: bigint }> {
  return unlessAborted(transport.admin.bounds(topic, partition), signal);
}
