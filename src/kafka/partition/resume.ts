import { randomUUID } from 'node:crypto';
import { StopError } from '../../messages/errors.js';
import { REPROCESS_ADVICE } from '../topic-checks.js';
import type { Writer } from '../transport.js';
import { unlessAborted } from '../waiting.js';
import {
  decodeLayout,
  decodePosition,
  encodeBookmark,
  type Layout,
  LAYOUT_KEY,
  type Position,
  POSITION_KEY,
  type Source,
} from './bookmarks.js';
import type { Tenure } from './context.js';
import type { ScratchStore } from './local-state.js';
import { Outbox } from './outbox.js';
import { readState } from './restore.js';
import { claim } from './routed.js';

export interface Resumption {
  position: Position;
  lineage: string;
}

/** Checks restored state against the topics as they are now, and says where to read on. */
export async function resume(tenure: Tenure, writer: Writer, store: ScratchStore): Promise<Resumption> {
  const [anyKey] = store.keys('');
  if (anyKey === undefined) return begin(tenure, writer, store);
  const place = `partition ${tenure.partition} of ${tenure.topics.state.name}`;
  const layout = decodeLayout(store.get(LAYOUT_KEY), place);
  const stored = decodePosition(store.get(POSITION_KEY), place);
  checkLayout(tenure, layout);
  const position = {
    votes: await checkOffset(tenure, 'votes', stored.votes),
    routed: await checkOffset(tenure, 'routed', stored.routed),
  };
  // A skip is stored at once, so that the next start needs no flag even if no vote comes before it.
  if (position.votes !== stored.votes || position.routed !== stored.routed) {
    await commitBookmarks(tenure, writer, store, new Map([[POSITION_KEY, encodeBookmark(position)]]));
  }
  return { position, lineage: layout.lineage };
}

/** Throws, unless the operator has chosen to go on without input that is gone. */
export function lostInput({ kafka, log }: Tenure, loss: string): void {
  if (kafka.skipLostInput) return log.error(`${loss} Going on without it, as --skip-lost-input asks.`);
  throw new StopError(
    `${loss} Raise the topic's retention. To go on without those votes, start once with --skip-lost-input; ` +
      'then send them again if you have them.',
  );
}

export function staleRouted({ topics }: Tenure): StopError {
  return new StopError(
    `${topics.routed?.name} holds chunks that were forwarded for an earlier state, and they would count twice. ` +
      `To start afresh, stop every instance and delete both it and ${topics.state.name}.`,
  );
}

/** Commits the first state of a partition, which starts from the earliest vote. */
async function begin(tenure: Tenure, writer: Writer, store: ScratchStore): Promise<Resumption> {
  const { partition, topics, log } = tenure;
  // A partition that was added later has no state to remember the old count, but the first one has.
  if (partition > 0) await checkFirstPartition(tenure);
  if (topics.routed && (await bounds(tenure, topics.routed.name)).start > 0n) throw staleRouted(tenure);
  const { start } = await bounds(tenure, topics.votes.name);
  if (start > 0n)
    log.warn(`Partition ${partition} of ${topics.votes.name} holds nothing before offset ${start}.`);

  const layout = { input: topics.votes.name, partitions: topics.votes.partitions, lineage: randomUUID() };
  const position = { votes: start, routed: 0n };
  const records = new Map([
    [LAYOUT_KEY, encodeBookmark(layout)],
    [POSITION_KEY, encodeBookmark(position)],
  ]);
  const outbox = new Outbox();
  if (topics.routed) outbox.add(topics.routed, partition, claim(layout.lineage));
  await commitBookmarks(tenure, writer, store, records, outbox);
  return { position, lineage: layout.lineage };
}

async function commitBookmarks(
  { topics, partition, signal }: Tenure,
  writer: Writer,
  store: ScratchStore,
  records: Map<string, Buffer>,
  outbox = new Outbox(),
): Promise<void> {
  for (const [key, value] of records) outbox.add(topics.state, partition, { key: Buffer.from(key), value });
  await unlessAborted(outbox.commit(writer), signal);
  store.write(records);
}

async function checkFirstPartition(tenure: Tenure): Promise<void> {
  const { transport, topics, signal } = tenure;
  const { start, end } = await unlessAborted(transport.admin.bounds(topics.state.name, 0), signal);
  if (start === end) return;
  for await (const { records, next } of readState(tenure, 0)) {
    const layout = records.find(({ key }) => key?.toString() === LAYOUT_KEY)?.value;
    if (layout) checkLayout(tenure, decodeLayout(layout, `partition 0 of ${topics.state.name}`));
    if (layout || next >= end) return;
  }
}

function checkLayout({ topics: { votes, state } }: Tenure, { input, partitions }: Layout): void {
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

async function checkOffset(tenure: Tenure, source: Source, offset: bigint): Promise<bigint> {
  const topic = tenure.topics[source]?.name;
  if (topic === undefined) return offset;
  const { start, end } = await bounds(tenure, topic);
  const place = `partition ${tenure.partition} of ${topic}`;
  if (offset > end) {
    throw new StopError(
      `The state has read ${place} up to offset ${offset}, but it now ends at ${end}. ` +
        `The topic was deleted or has lost records: ${REPROCESS_ADVICE}.`,
    );
  }
  if (offset >= start) return offset;
  lostInput(tenure, `Input expired unread: offsets ${offset} to ${start - 1n} in ${place}.`);
  return start;
}

function bounds(
  { transport, partition, signal }: Tenure,
  topic: string,
): Promise<{ start: bigint; end: bigint }> {
  return unlessAborted(transport.admin.bounds(topic, partition), signal);
}
