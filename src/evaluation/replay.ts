import { Aggregator } from '../engine/aggregator.js';
import type { AggregatorOptions } from '../engine/aggregator.js';
import { DEFAULT_PROJECT } from '../messages/chunk.js';
import type { Chunk } from '../messages/chunk.js';
import type { Outcome } from '../messages/outcome.js';
import type { Ballots } from './dataset.js';
import { batches } from './order.js';

/** The size of the chunks in which files are read. */
const ORDINARY_CHUNK_VOTES = 5000;

export interface ReplayOptions extends Pick<AggregatorOptions, 'settings' | 'watchStep'> {
  chunkVotes?: number;
  /** Called after each chunk and after the flush, off the clock. */
  onOutcome?: (outcome: Outcome, chunk: Chunk) => void;
}

export interface Replay {
  engine: Aggregator;
  /** Time in the engine, from its making to the end of the flush. */
  seconds: number;
}

/** Runs the votes through a new engine in one pass, and then flushes it. */
export function replay({ declarations, tasks = [], votes }: Ballots, options: ReplayOptions = {}): Replay {
  const { chunkVotes = ORDINARY_CHUNK_VOTES, onOutcome, ...engineOptions } = options;
  let milliseconds = -performance.now();
  const engine = new Aggregator(engineOptions);
  milliseconds += performance.now();

  const push = (fields: Partial<Chunk>): void => {
    const chunk = { project: DEFAULT_PROJECT, ...fields };
    const start = performance.now();
    const outcome = engine.push(chunk);
    milliseconds += performance.now() - start;
    onOutcome?.(outcome, chunk);
  };
  push(declarations);
  for (const batch of batches(tasks, ORDINARY_CHUNK_VOTES)) push({ tasks: batch });
  for (const batch of batches(votes, chunkVotes)) push({ votes: batch });
  push({ flush: true });
  return { engine, seconds: milliseconds / 1000 };
}
