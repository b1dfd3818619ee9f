import { setTimeout } from 'node:timers/promises';
import type { Chunk } from '../../messages/chunk.js';

/** Ten chunks a second look like a steady flow. */
export function pacedChunkVotes(votesPerSecond: number): number {
  return Math.min(1000, Math.ceil(votesPerSecond / 10));
}

/** Hands the chunks on no faster than the rate. A pause is not made up for with a burst. */
export async function* paced(chunks: Iterable<Chunk>, votesPerSecond: number): AsyncGenerator<Chunk> {
  let due = performance.now();
  for (const chunk of chunks) {
    const wait = due - performance.now();
    if (wait > 0) await setTimeout(wait);
    const interval = (1000 * (chunk.votes?.length ?? 0)) / votesPerSecond;
    due = Math.max(due, performance.now() - interval) + interval;
    yield chunk;
  }
}
