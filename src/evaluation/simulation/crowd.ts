import { DEFAULT_PROJECT } from '../../messages/chunk.js';
import type { Answer, Chunk, TaskItem, Vote } from '../../messages/chunk.js';
import { InputError } from '../../messages/errors.js';
import { Random } from '../../model/random.js';
import { batches } from '../order.js';
import { seedsOf, Turnout, type CrowdOrder, type Seeds } from './turnout.js';
import { pick } from './workers/behaviour.js';
import type { Behaviour, SimulatedTask, Traits } from './workers/behaviour.js';
import { behaviourOf } from './workers/kinds.js';
import type { Kind, WorkerGroup } from './workers/kinds.js';

/** As JSON, so many numbers fit in a Kafka record. */
const CHUNK_FEATURES = 100_000;

export interface ChunkOptions {
  size?: number;
  order?: CrowdOrder;
  project?: string;
}

export interface CrowdPlan {
  /** `Infinity` makes an endless stream, which comes by task only. */
  tasks: number;
  /** A number means that many honest workers. */
  workers: number | WorkerGroup[];
  votesPerTask: number;
  /** Names, or how many: `c1`, `c2` and so on. The default is 2. */
  classes?: number | string[];
  /** How common each class is, in any unit. The default is even. */
  shares?: number[];
  /** Names, or how many: `s1`, `s2` and so on. Votes then carry their task's segment. */
  segments?: number | string[];
  /** The length of each task's vector, at least one for each class. By default there is none. */
  features?: number;
  /** How far a class's own feature lies from 0, in deviations of the noise. The default is 3. */
  separation?: number;
  seed?: number;
}

export interface WorkerTruth<K = Kind> extends Traits {
  worker: string;
  kind: K;
}

/**
 * A simulated crowd, with tasks `t1`, `t2`... and workers `w1`, `w2`... in the order of their groups.
 * A vote is a function of the seed, its task and its worker, so none is stored and every order gives the same votes.
 */
export class Crowd {
  readonly tasks: number;
  readonly classes: string[];
  readonly workers: WorkerTruth[] = [];
  readonly features: number;
  readonly #separation: number;
  readonly #shares: number[];
  readonly #segments: string[];
  readonly #behaviours: Behaviour[] = [];
  readonly #turnout: Turnout;
  readonly #seeds: Seeds;

  constructor(plan: CrowdPlan) {
    this.#seeds = seedsOf(plan.seed);
    this.tasks = plan.tasks;
    this.classes = named(plan.classes ?? 2, 'c');
    this.features = plan.features ?? 0;
    this.#separation = plan.separation ?? 3;
    this.#segments = named(plan.segments ?? 0, 's');
    const shares = plan.shares ?? this.classes.map(() => 1);
    const total = shares.reduce((sum, share) => sum + share, 0);
    this.#shares = shares.map((share) => share / total);
    const groups: WorkerGroup[] =
      typeof plan.workers === 'number' ? [{ kind: 'honest', count: plan.workers }] : plan.workers;
    this.#check(groups);

    const setting = { classes: this.classes, shares: this.#shares, segments: this.#segments };
    const activities: number[] = [];
    for (const [index, group] of groups.entries()) {
      for (let member = 0; member < group.count; member++) {
        const random = Random.at(this.#seeds.worker, this.workers.length);
        const behaviour = behaviourOf(group, { ...setting, group: index, member, random });
        this.#behaviours.push(behaviour);
        this.workers.push({ worker: `w${this.workers.length + 1}`, kind: group.kind, ...behaviour.traits });
        activities.push(group.activity ?? 1);
      }
    }
    this.#turnout = new Turnout(plan, activities, this.#seeds);
  }

  /** The true class of a task, by its id. */
  truthOf(task: string): string {
    return this.classes[this.#task(Number(task.slice(1)) - 1).trueClass];
  }

  *truth(): Generator<Answer> {
    for (let index = 0; index < this.tasks; index++) {
      yield { task: `t${index + 1}`, label: this.classes[this.#task(index).trueClass] };
    }
  }

  /** A task's vector, by its index from 0: unit Gaussian noise, and `separation` more in the place of its class. */
  describe(index: number): TaskItem {
    const { trueClass, seed } = this.#task(index);
    // The workers' generators are numbered from 0.
    const random = Random.at(seed, -1);
    const features = Array.from({ length: this.features }, (_, at) => {
      const value = random.normal() + (at === trueClass ? this.#separation : 0);
      return Math.round(1e4 * value) / 1e4 + 0;
    });
    return { task: `t${index + 1}`, features };
  }

  /** What any worker would say of any task, both by index from 0. */
  vote(task: number, worker: number): Vote {
    return this.#vote(this.#task(task), worker);
  }

  votes(order: CrowdOrder = 'task'): Generator<Vote> {
    return this.#turnout.votes(
      order,
      (index) => this.#task(index),
      (task, worker) => this.#vote(task, worker),
    );
  }

  /** The votes as chunks, with no flush. The first declares the classes, and which workers are rules. */
  *chunks(options: ChunkOptions = {}): Generator<Chunk> {
    const { size = 1000, order, project = DEFAULT_PROJECT } = options;
    const rules = this.workers.filter(({ kind }) => kind === 'rule');
    let opening: Partial<Chunk> = { classes: this.classes };
    if (rules.length > 0) opening.workers = rules.map(({ worker }) => ({ worker, kind: 'rule' }));
    let described = 0;
    for (const votes of batches(this.votes(order), size)) {
      // Tasks go in their own order, and each before its first vote.
      const due =
        this.features > 0 ? votes.reduce((most, { task }) => Math.max(most, Number(task.slice(1))), 0) : 0;
      while (described < due) {
        const length = Math.min(due - described, Math.ceil(CHUNK_FEATURES / this.features));
        yield { project, ...opening, tasks: Array.from({ length }, () => this.describe(described++)) };
        opening = {};
      }
      yield { project, ...opening, votes };
      opening = {};
    }
  }

  #task(index: number): SimulatedTask {
    const random = Random.at(this.#seeds.task, index);
    const trueClass = pick(this.#shares, random);
    return { index, trueClass, segment: random.below(this.#segments.length), seed: random.below(2 ** 32) };
  }

  #vote(task: SimulatedTask, worker: number): Vote {
    const { given, confidence } = this.#behaviours[worker].reply(task, Random.at(task.seed, worker));
    const vote: Vote = { task: `t${task.index + 1}`, worker: this.workers[worker].worker };
    if (given === undefined) vote.abstain = true;
    else vote.label = this.classes[given];
    if (confidence !== undefined) vote.confidence = confidence;
    if (this.#segments.length > 0) vote.segment = this.#segments[task.segment];
    return vote;
  }

  #check(groups: WorkerGroup[]): void {
    const classes = this.classes.length;
    if (classes < 2 || new Set(this.classes).size < classes) {
      throw new InputError('A crowd needs two or more classes, each with its own name.');
    }
    if (this.#shares.length !== classes || !this.#shares.every((share) => share >= 0)) {
      throw new InputError(`Give one share for each of the ${classes} classes, with at least one above 0.`);
    }
    if (this.features > 0 && this.features < classes) {
      throw new InputError(
        `Each class has a feature of its own, so ${classes} classes need ${classes} features or more.`,
      );
    }
    if (this.#segments.length === 0 && groups.some(({ kind, count }) => kind === 'specialist' && count > 0)) {
      throw new InputError('Specialists need segments.');
    }
  }
}

export function named(names: number | string[], prefix: string): string[] {
  return typeof names === 'number' ? Array.from({ length: names }, (_, i) => `${prefix}${i + 1}`) : names;
}
