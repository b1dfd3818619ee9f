// Runs a job through the engine, in one of the ways in which it may come, and scores its labels.
import { Aggregator } from '../../src/engine/aggregator.js';
import type { Chunk } from '../../src/messages/chunk.js';
import type { LabelRecord } from '../../src/messages/records.js';
import type { SettingsInput } from '../../src/messages/settings.js';
import { Random } from '../../src/model/random.js';
import type { StructuredJob } from './structure-jobs.js';

export interface Way {
  isShuffled?: boolean;
  areTasksLast?: boolean;
  /** Items in a chunk. By default all the tasks are one, and all the votes another. */
  chunk?: number;
  hasNoFlush?: boolean;
}

export const WAYS: Record<string, Way> = {
  'in order': {},
  'in order, small chunks, no flush': { chunk: 100, hasNoFlush: true },
  'shuffled, tasks last, small chunks, no flush': {
    isShuffled: true,
    areTasksLast: true,
    chunk: 100,
    hasNoFlush: true,
  },
};

export function chunksOf(job: StructuredJob, way: Way = {}): Omit<Chunk, 'project'>[] {
  const cut = <Item>(items: Item[]): Item[][] => {
    const [all, size] = [items.slice(), way.chunk ?? Math.max(1, items.length)];
    if (way.isShuffled) new Random(7).shuffle(all);
    return Array.from({ length: Math.ceil(all.length / size) }, (_, at) =>
      all.slice(at * size, (at + 1) * size),
    );
  };
  const [tasks, votes] = [
    cut(job.tasks).map((tasks) => ({ tasks })),
    cut(job.votes).map((votes) => ({ votes })),
  ];
  return [
    { settings: { constraints: job.constraints ?? [] } },
    ...(way.areTasksLast ? [...votes, ...tasks] : [...tasks, ...votes]),
    ...(way.hasNoFlush ? [] : [{ flush: true }]),
  ];
}

export function run(job: StructuredJob, way: Way = {}, settings: SettingsInput = {}): Aggregator {
  const engine = new Aggregator({ settings });
  for (const chunk of chunksOf(job, way)) {
    const { rejected } = engine.push({ project: engine.project, ...chunk });
    if (rejected.length > 0) throw new Error(rejected[0].message);
  }
  return engine;
}

/** The same votes, and nothing else. */
export function bare({ votes, truth }: StructuredJob): StructuredJob {
  return { tasks: [], votes, truth };
}

export interface Score {
  /** Of the tasks that have votes; and of those that have none, where no label is wrong. */
  accuracy: number;
  unvoted: number;
  /** Of the class c1, among the tasks that have votes; and its share of their labels. */
  f1: number;
  share: number;
  confidence: number;
  /** The share of the voted tasks that has settled, and how many of those are right. */
  settled: number;
  settledRight: number;
}

type Scored = Pick<LabelRecord, 'task' | 'label'> & Partial<LabelRecord>;

export function scoreOf({ truth, votes }: StructuredJob, labels: Iterable<Scored>): Score {
  const byTask = new Map([...labels].map((label) => [label.task, label]));
  const hasVotes = new Set(votes.map(({ task }) => task));
  const voted = [...truth.keys()].filter((task) => hasVotes.has(task));
  const mean = (
    tasks: string[],
    value: (label: Scored | undefined, task: string) => number | boolean,
  ): number => tasks.reduce((sum, task) => sum + Number(value(byTask.get(task), task)), 0) / tasks.length;
  const isRight = (label: Scored | undefined, task: string): boolean => label?.label === truth.get(task);
  const settled = voted.filter((task) => byTask.get(task)?.status === 'settled');
  const found = mean(voted, (label, task) => label?.label === 'c1' && isRight(label, task));
  return {
    accuracy: mean(voted, isRight),
    unvoted: mean(
      [...truth.keys()].filter((task) => !hasVotes.has(task)),
      isRight,
    ),
    f1:
      (2 * found) /
      mean(voted, (label, task) => Number(label?.label === 'c1') + Number(truth.get(task) === 'c1')),
    share: mean(voted, (label) => label?.label === 'c1'),
    confidence: mean(voted, (label) => label?.confidence ?? 0),
    settled: settled.length / voted.length,
    settledRight: mean(settled, isRight),
  };
}

export function scored(job: StructuredJob, way?: Way, settings?: SettingsInput): Score {
  return scoreOf(job, run(job, way, settings).labels());
}

/** Each task's commonest answer. A tie goes to the one that got there first. */
export function counted({ votes }: StructuredJob): Scored[] {
  const counts = new Map<string, number>();
  const leaders = new Map<string, [label: string, votes: number]>();
  for (const { task, label } of votes) {
    const count = (counts.get(`${task}\n${label}`) ?? 0) + 1;
    counts.set(`${task}\n${label}`, count);
    if (count > (leaders.get(task)?.[1] ?? 0)) leaders.set(task, [label!, count]);
  }
  return [...leaders].map(([task, [label]]) => ({ task, label }));
}
