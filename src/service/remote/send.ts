import type { Chunk } from '../../messages/chunk.js';
import { InputError } from '../../messages/errors.js';
import { LIMITS } from '../../messages/limits.js';
import type { Rejection } from '../../messages/outcome.js';
import type { Delivery, Producer } from './remote.js';

/** As much of a producer as sending needs. The dashboard's page has one too, without Avro. */
export interface Sender extends Pick<Producer, 'name' | 'maxBytes'> {
  encoder: { chunk(chunk: Chunk): Uint8Array };
  send(project: string, message: Uint8Array): Promise<Delivery>;
}

/** In the order in which they apply. */
const LISTS = ['workers', 'tasks', 'gold', 'votes', 'undoRefs', 'withdraw', 'audits', 'predictions'] as const;

/**
 * Sends a chunk in as many messages as its size needs, one after another, so that their order holds.
 * The rejections have the indices of the whole chunk.
 */
export async function sendChunk(producer: Sender, chunk: Chunk): Promise<Rejection[]> {
  const items = LISTS.reduce((sum, list) => sum + lengthOf(chunk, list), 0);
  const message = producer.encoder.chunk(chunk);
  // What cannot be split may still fit once it is compressed.
  if ((message.length <= producer.maxBytes && items <= LIMITS.chunkItems) || items <= 1) {
    const delivery = await producer.send(chunk.project, message);
    if ('rejected' in delivery) return delivery.rejected;
    if ('refused' in delivery) {
      if (items === 0) return [delivery.refused];
      throw new InputError(`${producer.name} refused a whole chunk: ${delivery.refused.message}`);
    }
    if (items <= 1) return leaveOut(producer, chunk);
  }
  const [first, second] = split(chunk, items >> 1);
  const earlier = await sendChunk(producer, first);
  const later = await sendChunk(producer, second);
  const moved = later.map((rejection) => {
    const { list, index } = rejection;
    return list && index !== undefined ? { ...rejection, index: index + lengthOf(first, list) } : rejection;
  });
  return [...earlier, ...moved];
}

/** Rejects the one item of a chunk that is too large, and still sends whatever else the chunk says. */
async function leaveOut(producer: Sender, chunk: Chunk): Promise<Rejection[]> {
  const rejection: Rejection = { reason: 'limit', message: `too large for ${producer.name}` };
  const list = LISTS.find((each) => lengthOf(chunk, each) > 0);
  if (!list) return [rejection];
  const others = await sendChunk(producer, { ...chunk, [list]: undefined });
  return [
    ...others,
    list === 'undoRefs' || list === 'withdraw' ? rejection : { ...rejection, list, index: 0 },
  ];
}

/** A chunk's fields apply in order, so what comes before its lists goes first, and its flush last. */
function split({ flush, ...chunk }: Chunk, count: number): [Chunk, Chunk] {
  const first: Chunk = chunk;
  const second: Chunk = { project: chunk.project, flush };
  for (const list of LISTS) {
    const items = chunk[list];
    if (!items) continue;
    Object.assign(first, { [list]: items.slice(0, count) });
    Object.assign(second, { [list]: items.slice(count) });
    count = Math.max(0, count - items.length);
  }
  return [first, second];
}

function lengthOf(chunk: Chunk, list: (typeof LISTS)[number]): number {
  return chunk[list]?.length ?? 0;
}
