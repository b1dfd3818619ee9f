import type { Vote } from '../../messages/chunk.js';
import { Random } from '../../model/random.js';
import { type CrowdOrder, type Seeds, seedsOf, Turnout } from './turnout.js';
import type { Behaviour, Place, SimulatedTask, Traits } from './workers/behaviour.js';

/** Some workers of one kind. */
interface Group {
  kind: string;
  count: number;
  activity?: number;
}

export interface PopulationPlan<Workers> {
  /** `Infinity` makes an endless stream, which comes by task only. */
  tasks: number;
  /** A number means that many honest workers. */
  workers: number | Workers[];
  votesPerTask: number;
  /** Names, or how many: `s1`, `s2` and so on. Votes then carry their task's segment. */
  segments?: number | string[];
  seed?: number;
}

export interface ChunkOptions {
  size?: number;
  order?: CrowdOrder;
  project?: string;
}

export interface WorkerTruth<Kind = string> extends Traits {
  worker: string;
  kind: Kind;
}

/** What depends on the kind of answer. */
interface Answering<Truth, Reply, Workers> {
  truth(random: Random): Truth;
  worker(group: Workers, place: Place): Behaviour<Truth, Reply>;
  /** Writes a reply into its vote. */
  fill(vote: Vote, reply: Reply): void;
}

/**
 * Simulated tasks `t1`, `t2`... and workers `w1`, `w2`... in the order of their groups.
 * A vote is a function of the seed, its task and its worker, so none is stored and every order gives the same votes.
 */
export class Population<Truth, Reply, Workers extends Group> {
  readonly tasks: number;
  readonly workers: WorkerTruth<Workers['kind']>[] = [];
  readonly #answering: Answering<Truth, Reply, Workers>;
  readonly #segments: string[];
  readonly #behaviours: Behaviour<Truth, Reply>[] = [];
  readonly #turnout: Turnout;
  readonly #seeds: Seeds;

  constructor(plan: PopulationPlan<Workers>, answering: Answering<Truth, Reply, Workers>) {
    const { tasks, workers } = plan;
    const groups = typeof workers === 'number' ? [{ kind: 'honest', count: workers } as Workers] : workers;
    this.tasks = tasks;
    this.#answering = answering;
    this.#seeds = seedsOf(plan.seed);
    this.#segments = named(plan.segments ?? 0, 's');
    const activities: number[] = [];
    for (const [index, group] of groups.entries()) {
      for (let member = 0; member < group.count; member++) {
        const random = Random.at(this.#seeds.worker, this.workers.length);
        const behaviour = answering.worker(group, { segments: this.#segments, group: index, member, random });
        this.#behaviours.push(behaviour);
        this.workers.push({ worker: `w${this.workers.length + 1}`, kind: group.kind, ...behaviour.traits });
        activities.push(group.activity ?? 1);
      }
    }
    this.#turnout = new Turnout(plan, activities, this.#seeds);
  }

  /** What any worker would say of any task, both by index from 0. */
  vote(task: number, worker: number): Vote {
    return this.#vote(this.taskAt(task), worker);
  }

  votes(order: CrowdOrder = 'task'): Generator<Vote> {
    return this.#turnout.votes(
      order,
      (index) => this.taskAt(index),
      (task, worker) => this.#vote(task, worker),
    );
  }

  protected taskAt(index: number): SimulatedTask<Truth> {
    const random = this.randomOf(index);
    const truth = this.#answering.truth(random);
    return { index, truth, segment: random.below(this.#segments.length), seed: random.below(2 ** 32) };
  }

  /** The draws that make up a task. */
  protected randomOf(task: number): Random {
    return Random.at(this.#seeds.task, task);
  }

  #vote(task: SimulatedTask<Truth>, worker: number): Vote {
    const vote: Vote = { task: `t${task.index + 1}`, worker: this.workers[worker].worker };
    this.#answering.fill(vote, this.#behaviours[worker].reply(task, Random.at(task.seed, worker)));
    if (this.#segments.length > 0) vote.segment = this.#segments[task.segment];
    return vote;
  }
}

export function named(names: number | string[], prefix: string): string[] {
  return typeof names === 'number' ? Array.from({ length: names }, (_, i) => `${prefix}${i + 1}`) : names;
}
