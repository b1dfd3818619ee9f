import { DEFAULT_PROJECT } from '../messages/chunk.js';
import type { Answer, Chunk, Vote } from '../messages/chunk.js';
import { InputError } from '../messages/errors.js';
import { Random } from '../model/random.js';
import { batches, groupedPlaces, shuffledPlaces } from './order.js';
import { panelDrawer } from './panel.js';
import { pick } from './workers/behaviour.js';
import type { Behaviour, SimulatedTask, Traits } from './workers/behaviour.js';
import { behaviourOf } from './workers/kinds.js';
import type { Kind, WorkerGroup } from './workers/kinds.js';

export const CROWD_ORDERS = ['task', 'worker', 'shuffled'] as const;
export type CrowdOrder = (typeof CROWD_ORDERS)[number];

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
  seed?: number;
}

export interface WorkerTruth extends Traits {
  worker: string;
  kind: Kind;
}

/**
 * A simulated crowd, with tasks `t1`, `t2`... and workers `w1`, `w2`... in the order of their groups.
 * A vote is a function of the seed, its task and its worker, so none is stored and every order gives the same votes.
 */
export class Crowd {
  readonly tasks: number;
  readonly classes: string[];
  readonly workers: WorkerTruth[] = [];
  readonly #votesPerTask: number;
  readonly #shares: number[];
  readonly #segments: string[];
  readonly #behaviours: Behaviour[] = [];
  readonly #drawPanel: (random: Random) => number[];
  readonly #seeds: Record<'task' | 'panel' | 'worker' | 'order', number>;

  constructor(plan: CrowdPlan) {
    const root = new Random(plan.seed ?? 1);
    const seed = (): number => root.below(2 ** 32);
    this.#seeds = { task: seed(), panel: seed(), worker: seed(), order: seed() };
    this.tasks = plan.tasks;
    this.#votesPerTask = plan.votesPerTask;
    this.classes = named(plan.classes ?? 2, 'c');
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
    this.#drawPanel = panelDrawer(activities, plan.votesPerTask);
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

  /** What any worker would say of any task, both by index from 0. */
  vote(task: number, worker: number): Vote {
    return this.#vote(this.#task(task), worker);
  }

  /** By task this holds nothing. The other orders hold eight bytes a vote. */
  *votes(order: CrowdOrder = 'task'): Generator<Vote> {
    if (order === 'task') {
      for (let index = 0; index < this.tasks; index++) {
        const task = this.#task(index);
        for (const worker of this.#panel(index)) yield this.#vote(task, worker);
      }
      return;
    }
    if (this.tasks === Infinity) throw new InputError('An endless crowd can only vote in order of task.');
    const voters = new Uint32Array(this.tasks * this.#votesPerTask);
    for (let index = 0; index < this.tasks; index++)
      voters.set(this.#panel(index), index * this.#votesPerTask);
    const places =
      order === 'worker'
        ? groupedPlaces(voters, this.workers.length)
        : shuffledPlaces(voters.length, new Random(this.#seeds.order));
    for (const place of places) yield this.vote(Math.floor(place / this.#votesPerTask), voters[place]);
  }

  /** The votes as chunks, with no flush. The first declares the classes, and which workers are rules. */
  *chunks(options: { size?: number; order?: CrowdOrder; project?: string } = {}): Generator<Chunk> {
    const { size = 1000, order, project = DEFAULT_PROJECT } = options;
    const rules = this.workers.filter(({ kind }) => kind === 'rule');
    let opening: Partial<Chunk> = { classes: this.classes };
    if (rules.length > 0) opening.workers = rules.map(({ worker }) => ({ worker, kind: 'rule' }));
    for (const votes of batches(this.votes(order), size)) {
      yield { project, ...opening, votes };
      opening = {};
    }
  }

  #task(index: number): SimulatedTask {
    const random = Random.at(this.#seeds.task, index);
    const trueClass = pick(this.#shares, random);
    return { index, trueClass, segment: random.below(this.#segments.length), seed: random.below(2 ** 32) };
  }

  #panel(task: number): number[] {
    return this.#drawPanel(Random.at(this.#seeds.panel, task));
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
    const workers = groups.reduce((sum, group) => sum + group.count, 0);
    if (classes < 2 || new Set(this.classes).size < classes) {
      throw new InputError('A crowd needs two or more classes, each with its own name.');
    }
    if (this.#shares.length !== classes || !this.#shares.every((share) => share >= 0)) {
      throw new InputError(`Give one share for each of the ${classes} classes, with at least one above 0.`);
    }
    if (this.#votesPerTask > workers) {
      throw new InputError(
        `${this.#votesPerTask} votes a task need as many workers, and there are ${workers}.`,
      );
    }
    if (this.#segments.length === 0 && groups.some(({ kind, count }) => kind === 'specialist' && count > 0)) {
      throw new InputError('Specialists need segments.');
    }
  }
}

function named(names: number | string[], prefix: string): string[] {
  return typeof names === 'number' ? Array.from({ length: names }, (_, i) => `${prefix}${i + 1}`) : names;
}
