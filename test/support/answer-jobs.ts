import { AnswerCrowd } from '../../src/evaluation/simulation/answer-crowd.js';
import type { OtherAnswer } from '../../src/evaluation/answers/trials.js';
import { Aggregator, type ChunkInput } from '../../src/library.js';
import { ANSWER_NAMES } from '../../src/messages/answers.js';
import type { Chunk } from '../../src/messages/chunk.js';

export const OTHER_ANSWERS = ANSWER_NAMES.filter((answer): answer is OtherAnswer => answer !== 'class');

/** A small job in a project that is named for its kind. Most tasks have votes in both halves of it. */
export function jobOf(answer: OtherAnswer): Chunk[] {
  const crowd = new AnswerCrowd({
    answer,
    tasks: 60,
    votesPerTask: 5,
    workers: [
      { kind: 'honest', count: 7 },
      { kind: 'random', count: 1 },
    ],
  });
  const chunks = [...crowd.chunks({ project: answer, order: 'shuffled', size: 75 })];
  // The truth of comparisons is scores, so a task's first vote stands in for its known answer.
  const known = (from: number, to: number) =>
    [...(answer === 'pair' ? crowd.votes() : crowd.truth())]
      .filter((_, at) => answer !== 'pair' || at % 5 === 0)
      .slice(from, to)
      .map((given) => ({ ...given, worker: undefined }));
  chunks[1].gold = known(0, 3);
  return [...chunks, { project: answer, audits: known(3, 23), flush: true }];
}

/** What the library makes of a job, as JSON would carry it. */
export function resultsOf(chunks: Chunk[]) {
  const aggregator = new Aggregator();
  const byChunk = chunks.map((chunk) => {
    const { rejected, records } = aggregator.push(chunk as ChunkInput);
    if (rejected.length > 0) throw new Error(`${chunk.project}: ${rejected[0].message}`);
    return JSON.parse(JSON.stringify(records));
  });
  return {
    byChunk,
    ...JSON.parse(JSON.stringify({ labels: [...aggregator.labels()], workers: [...aggregator.workers()] })),
  };
}
