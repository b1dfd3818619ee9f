// For a process of its own, since a release brings its own TensorFlow.js.
import { join } from 'node:path';
import type { Chunk } from '../../src/messages/chunk.js';
import type { LabelRecord, WorkerRecord } from '../../src/messages/records.js';

export interface Folded {
  labels: Record<string, LabelRecord>;
  workers: Record<string, WorkerRecord>;
}

/** Folds each stream with the library of the release that is built in `dist`. Gives only what is asked for. */
export async function foldEach(
  dist: string,
  streams: Omit<Chunk, 'project'>[][],
  wanted: { tasks: string[]; workers: string[] },
): Promise<Folded[]> {
  const { Aggregator } = await import(join(dist, 'index.js'));
  return streams.map((chunks) => {
    const engine = new Aggregator();
    for (const chunk of chunks) engine.push(chunk);
    return {
      labels: Object.fromEntries(wanted.tasks.map((task) => [task, engine.label(task)])),
      workers: Object.fromEntries(wanted.workers.map((worker) => [worker, engine.worker(worker)])),
    };
  });
}
