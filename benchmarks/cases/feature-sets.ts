// Sets whose tasks have a text or a vector, and the ways in which the benchmark changes them.
import { Crowd } from '../../dist/evaluation/simulation/crowd.js';
import { readDataset, type DatasetFiles } from '../../dist/evaluation/dataset.js';
import { attempt } from '../../dist/evaluation/simulation/workers/behaviour.js';
import { groupedBy } from '../../dist/formats/counting.js';
import type { TaskItem, Vote } from '../../dist/messages/chunk.js';
import { Random } from '../../dist/model/random.js';

export interface FeatureSet {
  name: string;
  votes: readonly Vote[];
  tasks: TaskItem[];
  /** Of the tasks that are scored. */
  truth: Map<string, string>;
}

/** `unvoted` has the known answers of the tasks that nobody voted on. */
export async function readSet(files: DatasetFiles): Promise<FeatureSet & { unvoted: Map<string, string> }> {
  const { name, ballots, truth, unvoted = new Map() } = await readDataset(files);
  return { name, votes: ballots.votes, tasks: ballots.tasks!, truth, unvoted };
}

function shuffled<Item>(items: readonly Item[], seed: number): Item[] {
  const copy = [...items];
  new Random(seed).shuffle(copy);
  return copy;
}

/** Keeps up to `most` of each task's votes, at random and in their order. */
export function cut(set: FeatureSet, most: number, seed: number): FeatureSet {
  const byTask = groupedBy(shuffled(set.votes, seed), ({ task }) => task);
  const kept = new Set(byTask.flatMap((votes) => votes.slice(0, most)));
  return { ...set, votes: set.votes.filter((vote) => kept.has(vote)) };
}

/** Each task gets another's text or vector, which then says nothing of it. */
export function mismatched(set: FeatureSet, seed: number): FeatureSet {
  const others = shuffled(set.tasks, seed);
  return { ...set, tasks: set.tasks.map(({ task }, at) => ({ ...others[at], task })) };
}

/** Hides the votes of one of several parts of the tasks, and scores only that part. */
export function hidden(set: FeatureSet, part: number, parts: number): FeatureSet {
  const ids = shuffled([...new Set(set.votes.map(({ task }) => task))], 1);
  const unvoted = new Set(ids.filter((_, at) => at % parts === part));
  const votes = set.votes.filter(({ task }) => !unvoted.has(task));
  return { ...set, votes, truth: new Map([...set.truth].filter(([task]) => unvoted.has(task))) };
}

export function inRandomOrder(set: FeatureSet, seed: number): FeatureSet {
  return { ...set, votes: shuffled(set.votes, seed), tasks: shuffled(set.tasks, seed) };
}

/** A class at a time, which is the worst order for a learner that forgets. */
export function sortedBy(set: FeatureSet, labelOf: (task: string) => string): FeatureSet {
  const order = (first: { task: string }, second: { task: string }): number =>
    labelOf(first.task).localeCompare(labelOf(second.task)) || first.task.localeCompare(second.task);
  return { ...set, votes: set.votes.toSorted(order), tasks: set.tasks.toSorted(order) };
}

/** Four classes in ten numbers, and one vote a task from ten workers whose accuracies run evenly from .4 to .9. */
export function oneVoteCrowd(tasks: number): FeatureSet & { crowd: Crowd } {
  const workers = Array.from({ length: 10 }, (_, at) => ({
    kind: 'honest' as const,
    count: 1,
    accuracy: 0.4 + (0.5 * at) / 9,
  }));
  const crowd = new Crowd({
    tasks,
    workers,
    votesPerTask: 1,
    classes: 4,
    features: 10,
    separation: 3,
    seed: 1,
  });
  return {
    name: 'one vote a task',
    crowd,
    votes: [...crowd.votes()],
    tasks: Array.from({ length: tasks }, (_, index) => crowd.describe(index)),
    truth: new Map(Array.from(crowd.truth(), ({ task, label }) => [task, label!])),
  };
}

/** Points on a board of ten squares by ten. One source votes on a fifth, with an accuracy of .9, and the rest are scored. */
export function checkerboard(points: number): FeatureSet {
  const random = new Random(1);
  const set = {
    name: 'checkerboard',
    votes: [] as Vote[],
    tasks: [] as TaskItem[],
    truth: new Map<string, string>(),
  };
  for (let index = 0; index < points; index++) {
    const [task, features] = [`t${index}`, [random.next(), random.next()]];
    const colour = (Math.floor(10 * features[0]) + Math.floor(10 * features[1])) % 2;
    set.tasks.push({ task, features });
    if (random.next() < 0.2)
      set.votes.push({ task, worker: 'source', label: `c${attempt(colour, 0.9, 2, random)}` });
    else set.truth.set(task, `c${colour}`);
  }
  return set;
}

/** Forty workers, each with a share of the tasks from 0 to .1 and an accuracy from .6 to .9. Voted tasks are scored. */
export function sparseCrowd(
  name: string,
  data: { features: number[][]; classes: number[] },
  seed: number,
): FeatureSet {
  const random = new Random(seed);
  const classes = new Set(data.classes).size;
  const workers = Array.from({ length: 40 }, () => ({
    share: 0.1 * random.next(),
    accuracy: 0.6 + 0.3 * random.next(),
  }));
  const tasks = data.features.map((features, index) => ({ task: `t${index}`, features }));
  const [votes, truth] = [[] as Vote[], new Map<string, string>()];
  for (const [index, { task }] of tasks.entries()) {
    for (const [worker, { share, accuracy }] of workers.entries()) {
      if (random.next() >= share) continue;
      votes.push({
        task,
        worker: `w${worker}`,
        label: `c${attempt(data.classes[index], accuracy, classes, random)}`,
      });
      truth.set(task, `c${data.classes[index]}`);
    }
  }
  return { name, votes, tasks, truth };
}
