import type { Vote } from '../../messages/chunk.js';
import { InputError } from '../../messages/errors.js';
import { Random } from '../../model/random.js';
import { groupedPlaces, shuffledPlaces } from '../order.js';
import { panelDrawer } from './panel.js';

export const CROWD_ORDERS = ['task', 'worker', 'shuffled'] as const;
export type CrowdOrder = (typeof CROWD_ORDERS)[number];

export type Seeds = Record<'task' | 'panel' | 'worker' | 'order', number>;

export function seedsOf(seed = 1): Seeds {
  const root = new Random(seed);
  const next = (): number => root.below(2 ** 32);
  return { task: next(), panel: next(), worker: next(), order: next() };
}

/** Which workers of a simulated crowd vote on which task, and in what order. Both are indices from 0. */
export class Turnout {
  readonly #tasks: number;
  readonly #votesPerTask: number;
  readonly #workers: number;
  readonly #seeds: Seeds;
  readonly #drawPanel: (random: Random) => number[];

  /** `activities` has each worker's weight when a task's voters are drawn. */
  constructor(plan: { tasks: number; votesPerTask: number }, activities: number[], seeds: Seeds) {
    if (plan.votesPerTask > activities.length) {
      throw new InputError(
        `${plan.votesPerTask} votes a task need as many workers, and there are ${activities.length}.`,
      );
    }
    this.#tasks = plan.tasks;
    this.#votesPerTask = plan.votesPerTask;
    this.#workers = activities.length;
    this.#seeds = seeds;
    this.#drawPanel = panelDrawer(activities, plan.votesPerTask);
  }

  /** By task this holds nothing. The other orders hold eight bytes a vote. */
  *votes<Task>(
    order: CrowdOrder,
    taskAt: (index: number) => Task,
    voteOf: (task: Task, worker: number) => Vote,
  ): Generator<Vote> {
    if (order === 'task') {
      for (let index = 0; index < this.#tasks; index++) {
        const task = taskAt(index);
        for (const worker of this.#panel(index)) yield voteOf(task, worker);
      }
      return;
    }
    if (this.#tasks === Infinity) throw new InputError('An endless crowd can only vote in order of task.');
    const size = this.#votesPerTask;
    const voters = new Uint32Array(this.#tasks * size);
    for (let index = 0; index < this.#tasks; index++) voters.set(this.#panel(index), index * size);
    const places =
      order === 'worker'
        ? groupedPlaces(voters, this.#workers)
        : shuffledPlaces(voters.length, new Random(this.#seeds.order));
    for (const place of places) yield voteOf(taskAt(Math.floor(place / size)), voters[place]);
  }

  #panel(task: number): number[] {
    return this.#drawPanel(Random.at(this.#seeds.panel, task));
  }
}
