import { DEFAULT_PROJECT } from '../../messages/chunk.js';
import type { Answer, Chunk, TaskItem } from '../../messages/chunk.js';
import { InputError } from '../../messages/errors.js';
import { Random } from '../../model/random.js';
import { batches } from '../order.js';
import { type ChunkOptions, named, Population, type PopulationPlan } from './population.js';
import { type ClassReply, pick } from './workers/behaviour.js';
import { classWorker, type WorkerGroup } from './workers/kinds.js';

/** As JSON, so many numbers fit in a Kafka record. */
const CHUNK_FEATURES = 100_000;

export interface CrowdPlan extends PopulationPlan<WorkerGroup> {
  /** Names, or how many: `c1`, `c2` and so on. The default is 2. */
  classes?: number | string[];
  /** How common each class is, in any unit. The default is even. */
  shares?: number[];
  /** The length of each task's vector, at least one for each class. By default there is none. */
  features?: number;
  /** How far a class's own feature lies from 0, in deviations of the noise. The default is 3. */
  separation?: number;
}

/** A simulated crowd whose answers are classes. */
export class Crowd extends Population<number, ClassReply, WorkerGroup> {
  readonly answer = 'class';
  readonly classes: string[];
  readonly features: number;
  readonly #separation: number;

  constructor(plan: CrowdPlan) {
    const { features = 0, separation = 3 } = plan;
    const classes = named(plan.classes ?? 2, 'c');
    const weights = plan.shares ?? classes.map(() => 1);
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    const shares = weights.map((weight) => weight / total);
    check(classes, shares, features);
    super(plan, {
      truth: (random) => pick(shares, random),
      worker: (group, place) => classWorker(group, place, { classes, shares }),
      fill(vote, { given, confidence }) {
        if (given === undefined) vote.abstain = true;
        else vote.label = classes[given];
        if (confidence !== undefined) vote.confidence = confidence;
      },
    });
    this.classes = classes;
    this.features = features;
    this.#separation = separation;
  }

  /** The true class of a task, by its id. */
  truthOf(task: string): string {
    return this.classes[this.taskAt(Number(task.slice(1)) - 1).truth];
  }

  *truth(): Generator<Answer> {
    for (let index = 0; index < this.tasks; index++) {
      yield { task: `t${index + 1}`, label: this.classes[this.taskAt(index).truth] };
    }
  }

  /** A task's vector, by its index from 0: unit Gaussian noise, and `separation` more in the place of its class. */
  describe(index: number): TaskItem {
    const { truth, seed } = this.taskAt(index);
    // The workers' generators are numbered from 0.
    const random = Random.at(seed, -1);
    const features = Array.from({ length: this.features }, (_, at) => {
      const value = random.normal() + (at === truth ? this.#separation : 0);
      return Math.round(1e4 * value) / 1e4 + 0;
    });
    return { task: `t${index + 1}`, features };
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
}

function check(classes: string[], shares: number[], features: number): void {
  const { length } = classes;
  if (length < 2 || new Set(classes).size < length)
    throw new InputError('A crowd needs two or more classes, each with its own name.');
  if (shares.length !== length || !shares.every((share) => share >= 0))
    throw new InputError(`Give one share for each of the ${length} classes, with at least one above 0.`);
  if (features > 0 && features < length)
    throw new InputError(
      `Each class has a feature of its own, so ${length} classes need ${length} features or more.`,
    );
}
