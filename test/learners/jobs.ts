import type { TaskItem, Vote } from '../../src/messages/chunk.js';
import { Random } from '../../src/model/random.js';
import { Job, range } from '../engine/support.js';

export interface Options {
  tasks?: number;
  /** Votes a task; and the last tasks, which get none. */
  votes?: number;
  unvoted?: number;
  accuracies?: number[];
  /** How far each class's mean lies along its own axis. */
  apart?: number;
  dimensions?: number;
  classes?: number;
  as?: 'vectors' | 'texts';
  seed?: number;
}

/** Classes are unit Gaussians, or bags of words of which a part are the class's own. */
export function described(options: Options = {}) {
  const {
    tasks: count = 400,
    votes: each = 2,
    unvoted = 0,
    apart = 3,
    dimensions = 10,
    classes = 3,
  } = options;
  const { accuracies = [0.6, 0.65, 0.7, 0.75, 0.8, 0.7], as = 'vectors', seed = 1 } = options;
  const random = new Random(seed);
  const truth = new Map<string, string>();
  const tasks: TaskItem[] = [];
  const votes: Vote[] = [];
  for (let i = 0; i < count; i++) {
    const [task, c] = [`t${i}`, random.below(classes)];
    const word = () => (random.next() < apart / 8 ? `own${c}x${random.below(8)}` : `any${random.below(60)}`);
    truth.set(task, `c${c}`);
    tasks.push(
      as === 'texts'
        ? { task, text: range(10).map(word).join(' ') }
        : { task, features: range(dimensions).map((at) => random.normal() + (at === c ? apart : 0)) },
    );
    const first = random.below(accuracies.length);
    for (let k = 0; k < each && i < count - unvoted; k++) {
      const worker = (first + k) % accuracies.length;
      const slip = random.next() < accuracies[worker] ? 0 : 1 + random.below(classes - 1);
      votes.push({ task, worker: `w${worker}`, label: `c${(c + slip) % classes}` });
    }
  }
  return { tasks, votes, truth };
}

export function folded(fields: Parameters<Job['push']>[0], settings = {}): Job {
  const job = new Job(settings);
  job.push({ ...fields, flush: true });
  return job;
}

/** Of the tasks that have votes, or of those that have none. */
export function accuracyOf(job: Job, truth: Map<string, string>, inferred = false): number {
  const labels = [...job.engine.labels()].filter(({ votes }) => (votes === 0) === inferred);
  return labels.filter(({ task, label }) => truth.get(task) === label).length / labels.length;
}

/** Each task gets another's text or vector. */
export function mismatched(tasks: TaskItem[]): TaskItem[] {
  return tasks.map((content, at) => ({ ...content, task: tasks[(at + 7) % tasks.length].task }));
}
