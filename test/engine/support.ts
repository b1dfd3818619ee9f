import { Aggregator } from '../../src/engine/aggregator.js';
import type { Chunk, Vote } from '../../src/messages/chunk.js';
import { MemoryStore } from '../../src/store/memory-store.js';
import type { Outcome } from '../../src/messages/outcome.js';
import type { OutputRecord } from '../../src/messages/records.js';
import type { SettingsInput } from '../../src/messages/settings.js';
import type { Store } from '../../src/messages/store.js';
import { Random } from '../../src/model/random.js';

export type Fields = Omit<Chunk, 'project'>;

/** A store that counts the bytes that it is given. */
export class CountingStore extends MemoryStore {
  written = 0;

  override put(key: string, value: Uint8Array | undefined): void {
    this.written += value?.length ?? 0;
    super.put(key, value);
  }
}

/** An engine with its store, and the loss of each training step, which shows all that it learns. */
export class Job {
  engine: Aggregator;
  readonly losses: number[] = [];
  /** Every record that was published. */
  readonly records: OutputRecord[] = [];

  constructor(
    readonly settings: SettingsInput = {},
    readonly store = new CountingStore(),
  ) {
    this.engine = this.#open();
  }

  push(fields: Fields): Outcome {
    const outcome = this.engine.push({ project: 'default', ...fields });
    for (const record of outcome.records) this.records.push(record);
    return outcome;
  }

  /** Sends votes that are written as for `votesOf`. */
  vote(text: string): Outcome {
    return this.push({ votes: votesOf(text) });
  }

  restart(): void {
    this.engine.save();
    this.engine = this.#open();
  }

  /** Another job, which goes on from what this one has saved. */
  fork(): Job {
    this.engine.save();
    const store = new CountingStore();
    for (const key of this.store.keys('')) store.put(key, this.store.get(key));
    return new Job(this.settings, store);
  }

  label(task: string) {
    return this.engine.label(task)!;
  }

  worker(worker: string) {
    return this.engine.worker(worker)!;
  }

  /** What the store holds after a save. */
  state(): Record<string, string> {
    this.engine.save();
    return contentsOf(this.store);
  }

  #open(): Aggregator {
    const watchStep = () => (loss: number) => void this.losses.push(loss);
    return new Aggregator({ settings: this.settings, store: this.store, watchStep });
  }
}

export function contentsOf(store: Store): Record<string, string> {
  const keys = [...store.keys('')].sort();
  return Object.fromEntries(keys.map((key) => [key, Buffer.from(store.get(key)!).toString('hex')]));
}

/** `t1: a=X b=X|Y c=? d=-; t2: a=Y` has a label, a `oneOf`, an abstention and a retraction, and then another task. */
export function votesOf(text: string): Vote[] {
  return text.split(';').flatMap((part) => {
    const [task, answers] = part.trim().split(': ');
    return answers.split(' ').map((answer) => {
      const [worker, label] = answer.split('=');
      if (label === '?') return { task, worker, abstain: true };
      if (label === '-') return { task, worker, retract: true };
      return label.includes('|') ? { task, worker, oneOf: label.split('|') } : { task, worker, label };
    });
  });
}

export interface CrowdOptions {
  classes?: string[];
  seed?: number;
  /** The number of the first task. */
  from?: number;
}

/** Each worker votes on each of the tasks `h0`, `h1`... at their accuracy. The true classes take turns. */
export function history(
  tasks: number,
  accuracies: Record<string, number>,
  options: CrowdOptions = {},
): Vote[] {
  const { classes = ['X', 'Y'], seed = 1, from = 0 } = options;
  const random = Random.at(seed, from);
  return range(tasks).flatMap((i) =>
    Object.entries(accuracies).map(([worker, accuracy]) => {
      const slip = random.next() < accuracy ? 0 : 1 + random.below(classes.length - 1);
      return { task: `h${from + i}`, worker, label: classes[(from + i + slip) % classes.length] };
    }),
  );
}

/** The truth of the first tasks of a `history`. */
export function truthOf(tasks: number, classes = ['X', 'Y']) {
  return range(tasks).map((i) => ({ task: `h${i}`, label: classes[i % classes.length] }));
}

/** Workers of one accuracy, each named by a letter. */
export function equals(letters: string, accuracy: number): Record<string, number> {
  return Object.fromEntries([...letters].map((letter) => [letter, accuracy]));
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, i) => i);
}

export function shuffled<T>(items: readonly T[], seed: number): T[] {
  const copy = [...items];
  new Random(seed).shuffle(copy);
  return copy;
}

export function sum(values: Iterable<number>): number {
  return [...values].reduce((total, value) => total + value, 0);
}

/** The paths of the numbers in a value that are NaN or infinite. */
export function nonFinite(value: unknown, path = ''): string[] {
  if (typeof value === 'number') return Number.isFinite(value) ? [] : [path];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => nonFinite(inner, `${path}/${key}`));
}

/** The answer to every kind of query. */
export function answersOf(engine: Aggregator) {
  const [labels, workers] = [[...engine.labels()], [...engine.workers()]];
  return {
    labels,
    workers,
    alerts: [...engine.alerts()],
    report: engine.report(),
    explained: labels.slice(0, 20).map(({ task }) => engine.explain(task)),
    reasons: labels.slice(0, 20).map(({ task }) => engine.reason(task)),
    nextTasks: [undefined, 'newcomer', workers[0]?.worker].map((worker) => engine.nextTasks(5, worker)),
    bestWorkers: [labels[0]?.task ?? 'none', 'new'].map((task) => engine.bestWorkers(task, 5)),
    plan: engine.plan(0.7),
    toCheck: engine.tasksToCheck(5),
  };
}
