// The orders in which a job's votes may come, beside a shuffle. Only the harness sees the truth that it sorts by.
import { arrange } from '../../src/evaluation/order.js';
import type { Vote } from '../../src/messages/chunk.js';
import { Random } from '../../src/model/random.js';
import { folded, mean } from './trial.js';

export interface Job {
  votes: readonly Vote[];
  truth: ReadonlyMap<string, string>;
}

export const ORDERS = {
  shuffled: ({ votes }) => arrange(votes, 'shuffled', new Random(1)),
  file: ({ votes }) => votes,
  'by worker': ({ votes }) => sorted(votes, (vote) => vote.worker),
  'by label': ({ votes }) => sorted(votes, (vote) => vote.label ?? ''),
  'by class': (job) => byClass(job, 1),
  'by class, down': (job) => byClass(job, -1),
  'shares shift': shifted,
} satisfies Record<string, (job: Job) => readonly Vote[]>;
export type Order = keyof typeof ORDERS;

export interface Replayed {
  accuracy: number;
  confidence: number;
  degraded: number;
  correlated: number;
}

export function replayIn(job: Job, order: Order): Replayed {
  const engine = folded(ORDERS[order](job));
  const scored = [...job.truth].flatMap(([task, truth]) => {
    const record = engine.label(task);
    return record ? [{ isRight: record.label === truth, confidence: record.confidence }] : [];
  });
  const { degraded, correlated } = engine.totals().alerts;
  return {
    accuracy: mean(scored.map(({ isRight }) => isRight)),
    confidence: mean(scored.map(({ confidence }) => confidence)),
    degraded,
    correlated,
  };
}

/** Votes with equal keys keep their order. */
function sorted(votes: readonly Vote[], keyOf: (vote: Vote) => string | number, sign = 1): Vote[] {
  const keyed = votes.map((vote) => ({ vote, key: keyOf(vote) }));
  return keyed.sort((a, b) => sign * (Number(a.key > b.key) - Number(a.key < b.key))).map(({ vote }) => vote);
}

/** A task with no known answer takes its commonest vote. */
function classesOf({ votes, truth }: Job): Map<string, string> {
  const labels = new Map<string, string[]>();
  for (const { task, label } of votes)
    labels.set(task, [...(labels.get(task) ?? []), ...(label ? [label] : [])]);
  const commonest = (given: string[]): string => {
    const counts = new Map<string, number>();
    for (const label of given) counts.set(label, (counts.get(label) ?? 0) + 1);
    return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? '';
  };
  return new Map([...labels].map(([task, given]) => [task, truth.get(task) ?? commonest(given)]));
}

function byClass(job: Job, sign: number): Vote[] {
  const classes = classesOf(job);
  return sorted(job.votes, ({ task }) => classes.get(task)!, sign);
}

/** Nine in ten tasks of half of the classes come first, with one in ten of the others. */
function shifted(job: Job): Vote[] {
  const classes = classesOf(job);
  const names = [...new Set(classes.values())].sort();
  const random = new Random(1);
  const placeOf = (name: string): number =>
    Number(random.next() >= (names.indexOf(name) < names.length / 2 ? 0.9 : 0.1)) + random.next();
  const places = new Map([...classes].map(([task, name]) => [task, placeOf(name)]));
  return sorted(job.votes, ({ task }) => places.get(task)!);
}
