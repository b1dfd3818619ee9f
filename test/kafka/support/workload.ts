import { Crowd } from '../../../src/evaluation/simulation/crowd.js';
import { homePartition } from '../../../src/kafka/routing.js';
import { Random } from '../../../src/model/random.js';

/** A chunk as JSON, and the input partition that it is sent to. */
export interface Delivery {
  partition: number;
  value: string;
}

export interface WorkloadPlan {
  partitions: number;
  chunkVotes: number;
  workers: number;
  seed: number;
}

const VOTES_PER_TASK = 5;
const CHANGES_OF_MIND = 0.1;

/**
 * The engine takes a repeated vote in silence, so labels alone could hide a chunk that was folded twice.
 * Every chunk therefore ends in one invalid vote. Its reject shows when the chunk was folded, and how often.
 */
export function marked(chunk: { project: string; votes?: object[] }, serial: number): string {
  return JSON.stringify({ ...chunk, votes: [...(chunk.votes ?? []), { task: `mark-${serial}` }] });
}

export const serialOf = (text: string) => Number(/mark-(\d+)/.exec(text)?.[1]);

export function projectAt(partition: number, partitions: number, stem = 'home'): string {
  for (let index = 0; ; index++) {
    if (homePartition(`${stem}-${index}`, partitions) === partition) return `${stem}-${index}`;
  }
}

/**
 * Chunks without end, from projects in turn: one sent to each home partition, one sent to a wrong partition as
 * by a producer with another hash, and one scattered as by a producer with no keys.
 */
export function* workload({
  partitions,
  chunkVotes,
  workers,
  seed,
}: WorkloadPlan): Generator<Delivery, never> {
  const random = new Random(seed);
  const routes: [project: string, partition: () => number][] = [
    ...Array.from({ length: partitions }, (_, home): [string, () => number] => [
      projectAt(home, partitions),
      () => home,
    ]),
    [projectAt(0, partitions, 'astray'), () => partitions - 1],
    [projectAt(partitions - 1, partitions, 'scattered'), () => random.below(partitions)],
  ];
  const streams = routes.map((_, index) => votesOf(workers, seed + index));
  for (let serial = 0; ; serial++) {
    const [project, partition] = routes[serial % routes.length];
    const votes = Array.from({ length: chunkVotes }, () => streams[serial % routes.length].next().value);
    yield { partition: partition(), value: marked({ project, votes }, serial) };
  }
}

export function take<T>(source: Iterator<T, never>, count: number): T[] {
  return Array.from({ length: count }, () => source.next().value);
}

/** Some votes come late or replace an earlier one, so the result depends on the order and on old state. */
function* votesOf(workers: number, seed: number): Generator<object, never> {
  const random = new Random(seed);
  const crowd = new Crowd({ tasks: Infinity, workers, votesPerTask: VOTES_PER_TASK, classes: 3, seed });
  const votes = crowd.votes();
  for (let count = 0; ; count++) {
    yield votes.next().value;
    if (random.below(1 / CHANGES_OF_MIND) > 0) continue;
    const late = crowd.vote(random.below(Math.floor(count / VOTES_PER_TASK) + 1), random.below(workers));
    yield { ...late, label: crowd.classes[random.below(crowd.classes.length)] };
  }
}
