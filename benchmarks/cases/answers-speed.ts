import { Crowd } from '../../dist/evaluation/simulation/crowd.js';
import { batches } from '../../dist/evaluation/order.js';
import { AnswerCrowd } from '../../dist/evaluation/simulation/answer-crowd.js';
import { TRIALS } from '../../dist/evaluation/answers/trials.js';
import { Aggregator, type ChunkInput } from '../../dist/index.js';
import type { AnswerFields, AnswerName, Polygon } from '../../dist/messages/answers.js';
import type { Chunk } from '../../dist/messages/chunk.js';
import { cpuSeconds } from '../support/cpu.js';

export const CLASSES = 5;
const CROWD = { workers: 200, votesPerTask: 5 };
const CHUNK_VOTES = 5000;
/** Wider than a simulated picture. */
const TILE = 1000;

/** The CPU seconds of each push, and last of the flush with a list of all labels. Making the votes is off the clock. */
function timed(aggregator: Aggregator, chunks: Iterable<Partial<Chunk>>): number[] {
  const seconds: number[] = [];
  for (const chunk of chunks) {
    const start = cpuSeconds();
    const { rejected } = aggregator.push(chunk as ChunkInput);
    seconds.push(cpuSeconds() - start);
    if (rejected.length > 0) throw new Error(`A vote was rejected: ${rejected[0].message}`);
  }
  const start = cpuSeconds();
  aggregator.flush();
  Array.from(aggregator.labels());
  return [...seconds, cpuSeconds() - start];
}

export function stream(
  answer: AnswerName,
  votes: number,
): { seconds: number; pushes: number[]; peakBytes: number } {
  const classes = answer === 'number' || answer === 'pair' ? undefined : CLASSES;
  const plan = { ...CROWD, classes, tasks: votes / CROWD.votesPerTask };
  const crowd = answer === 'class' ? new Crowd(plan) : new AnswerCrowd({ ...plan, answer });
  const pushes = timed(new Aggregator({ settings: { answer } }), crowd.chunks({ size: CHUNK_VOTES }));
  const seconds = pushes.reduce((sum, push) => sum + push);
  return { seconds, pushes: pushes.slice(0, -1), peakBytes: 1024 * process.resourceUsage().maxRSS };
}

interface Growth {
  answer: 'spans' | 'text' | 'boxes' | 'mask';
  sizeOf(answer: AnswerFields): number;
  /** One large answer from several of the usual size. */
  join(parts: AnswerFields[]): AnswerFields;
}

export const GROWTHS = {
  tokens: {
    answer: 'spans',
    sizeOf: ({ tags }) => tags!.length,
    join: (parts) => ({ tags: parts.flatMap(({ tags }) => tags!) }),
  },
  words: {
    answer: 'text',
    sizeOf: ({ text }) => text!.split(' ').length,
    join: (parts) => ({ text: parts.map(({ text }) => text).join(' ') }),
  },
  boxes: {
    answer: 'boxes',
    sizeOf: ({ boxes }) => boxes!.length,
    join: (parts) => ({
      boxes: parts.flatMap(({ boxes }, at) =>
        boxes!.map((box) => ({ ...box, x: box.x + shift(at, 0), y: box.y + shift(at, 1) })),
      ),
    }),
  },
  outlines: {
    answer: 'mask',
    sizeOf: ({ polygons }) => polygons!.length,
    join: (parts) => ({
      polygons: parts.flatMap(({ polygons }, at) =>
        polygons!.map((ring) => ring.map((value, axis) => value + shift(at, axis % 2))),
      ),
    }),
  },
  points: {
    answer: 'mask',
    sizeOf: ({ polygons }) => polygons!.flat().length / 2,
    join: (parts) => ({ polygons: parts[0].polygons!.map((ring) => traced(ring, parts.length)) }),
  },
} satisfies Record<string, Growth>;

/** Pictures lie ten to a row. */
function shift(picture: number, axis: number): number {
  return TILE * (axis === 0 ? picture % 10 : Math.floor(picture / 10));
}

/** Each side in so many steps, by a hand that shakes by up to half a pixel. */
function traced(ring: Polygon, steps: number): Polygon {
  return Array.from({ length: ring.length * steps }, (_, at) => {
    const [point, axis] = [at >> 1, at % 2];
    const from = 2 * Math.floor(point / steps) + axis;
    const step = point % steps;
    return (
      ring[from] + ((ring[(from + 2) % ring.length] - ring[from]) * step) / steps + Math.sin(step * at) / 2
    );
  });
}

export interface Grown {
  /** The mean of the votes' sizes. */
  size: number;
  secondsAVote: number;
  /** The kind's first measure. */
  score: number;
}

/** A crowd whose answers are `factor` times the usual size. A small one goes first, to warm the code. */
export function grown(unit: keyof typeof GROWTHS, factor: number, tasks: number): Grown {
  const { answer, sizeOf, join }: Growth = GROWTHS[unit];
  const crowdOf = (tasks: number): AnswerCrowd => new AnswerCrowd({ ...CROWD, workers: 30, answer, tasks });
  timed(new Aggregator({ settings: { answer } }), crowdOf(Math.min(tasks, 300)).chunks());

  const crowd = crowdOf(tasks * factor);
  const indexOf = (id: string): number => Number(id.slice(1)) - 1;
  const votes = Array.from(crowdOf(tasks).votes(), ({ task, worker }) => {
    const parts = Array.from({ length: factor }, (_, at) =>
      crowd.vote(indexOf(task) * factor + at, indexOf(worker)),
    );
    return { task, worker, ...join(parts) };
  });
  const aggregator = new Aggregator({ settings: { answer } });
  const pushes = timed(
    aggregator,
    Array.from(batches(votes, CHUNK_VOTES / factor), (votes) => ({ votes })),
  );
  const cases = Array.from(batches(crowd.truth(), factor), (parts, task) => ({
    truth: join(parts),
    found: aggregator.label(`t${task + 1}`),
  }));
  return {
    size: votes.reduce((sum, vote) => sum + sizeOf(vote), 0) / votes.length,
    secondsAVote: pushes.reduce((sum, push) => sum + push) / votes.length,
    score: TRIALS[answer].measures[0].of(cases),
  };
}
