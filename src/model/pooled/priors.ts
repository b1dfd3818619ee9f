import { normalise } from '../../maths/chances.js';
import { exp, log } from '../../maths/exp.js';
import { sumOf } from '../../maths/numbers.js';
import type { Batch, Voters } from '../batch.js';
import type { Context, ModelState } from '../model.js';
import { RunningShares } from '../running-shares.js';
import { POOLED } from './constants.js';

/** Votes on one task past which the lean to the majority grows no further, so that it cannot overflow. */
const MOST_LEANED = 100;

/** The default model's prior on a task's level and class, which is the running mean of q. */
export class TaskPrior {
  /** levels x classes. */
  cells = new Float64Array(0);
  readonly #classes: RunningShares;
  readonly #levels: RunningShares;
  readonly #answers: RunningShares;
  /** From 1 down to 0, as tasks are learnt from. */
  #ignorance = 1;
  #logClasses = new Float64Array(0);

  /** `memory` is the tasks that it remembers. */
  constructor(memory: number) {
    this.#classes = new RunningShares(memory);
    this.#levels = new RunningShares(memory);
    this.#answers = new RunningShares(memory);
    this.#levels.grow(POOLED.scales.length);
  }

  grow(classes: number): void {
    this.#classes.grow(classes);
    this.#answers.grow(classes);
  }

  /** Brings `cells` up to date. */
  refresh(): void {
    const { imagined, fromVotes } = POOLED.prior;
    const classes = this.#classes.shares(imagined);
    const levels = this.#levels.shares(imagined);
    const answers = this.#answers.shares(imagined);
    const learnt = sumOf(this.#levels.counts);
    this.#ignorance = Math.max(0, 1 - learnt / POOLED.untried.tasks);
    if (this.#logClasses.length !== classes.length) {
      this.cells = new Float64Array(levels.length * classes.length);
      this.#logClasses = new Float64Array(classes.length);
    }
    for (let c = 0; c < classes.length; c++) {
      const share = (1 - fromVotes) * classes[c] + fromVotes * answers[c];
      for (let level = 0; level < levels.length; level++)
        this.cells[level * classes.length + c] = levels[level] * share;
      this.#logClasses[c] = log(this.cells[c]);
    }
  }

  /**
   * Workers err together, so each further vote is worth less than the model takes it for. The class prior was learnt
   * from the same workers, and fades faster still: otherwise a common class swallows the rare ones. `untried`
   * is what a vote gains while nothing has been learnt.
   */
  temper(batch: Batch, posterior: Float64Array, untried: number): number {
    const { given, weight: weights } = batch;
    const votes = batch.start[1];
    let weight = 0;
    for (let vote = 0; vote < votes; vote++) weight += weights[vote];
    const gain = untried * this.#ignorance;
    if (weight <= 1 && gain === 0) return 1;
    const power = 1 / (1 + POOLED.doubt * Math.sqrt(Math.max(0, weight - 1)));
    const ofPrior = Math.max(0, 1.5 * power - 0.5) - power;
    for (let c = 0; c < posterior.length; c++)
      posterior[c] = power * log(posterior[c]) + ofPrior * this.#logClasses[c];
    if (gain > 0) {
      for (let vote = 0; vote < votes; vote++) posterior[given[vote]] += power * gain * weights[vote];
      const most = Math.max(...posterior);
      for (let c = 0; c < posterior.length; c++) posterior[c] -= most;
    }
    for (let c = 0; c < posterior.length; c++) posterior[c] = exp(posterior[c]);
    normalise(posterior, posterior.length);
    return power;
  }

  /** By answer, from 0 to 1: how far it is in use. With two, neither is a stray. */
  use(): Float64Array | undefined {
    const { length } = this.#answers.counts;
    if (length <= 2) return undefined;
    return this.#answers.shares().map((share) => Math.min(1, (share * length) / POOLED.stray));
  }

  /** `seen` is the sum of q over the batch. The project's size keeps a replayed task from counting twice. */
  count(batch: Batch, seen: Float64Array, { crowdShare }: Shares): void {
    const classes = new Float64Array(batch.classes);
    const levels = new Float64Array(POOLED.scales.length);
    const answers = new Float64Array(batch.classes);
    for (let cell = 0; cell < seen.length; cell++) {
      classes[cell % batch.classes] += seen[cell];
      levels[Math.floor(cell / batch.classes)] += seen[cell];
    }
    const share = batch.tasks / batch.votes;
    for (let vote = 0; vote < batch.votes; vote++) answers[batch.given[vote]] += share;
    const population = batch.tasks / crowdShare;
    this.#classes.add(classes, population);
    this.#levels.add(levels, population);
    this.#answers.add(answers, population);
  }

  /** The levels stay, on a quarter of their tasks. */
  restart(): void {
    this.#classes.load([]);
    this.#answers.load([]);
    this.#levels.load(this.#levels.counts.map((count) => count / 4));
  }

  save(): ModelState {
    return [this.#classes.counts, this.#levels.counts, this.#answers.counts];
  }

  load([classes, levels, answers]: ModelState): void {
    this.#classes.load(classes);
    this.#levels.load(levels);
    this.#answers.load(answers);
  }
}

/** A parameter's prior counts once over all of the votes, so a batch bears its share: for each voter, and for the crowd. */
export interface Shares {
  workerShares: Float64Array;
  crowdShare: number;
}

export function sharesOf(batch: Batch, voters: Voters, context: Context): Shares {
  const workerShares = new Float64Array(voters.workers.length);
  for (let row = 0; row < workerShares.length; row++) {
    workerShares[row] = Math.min(1, voters.votes[row] / context.votesOf(voters.workers[row]));
  }
  return { workerShares, crowdShare: Math.min(1, batch.votes / context.votes) };
}

/**
 * In training, each vote adds a little to the log prior of its class. This does the work of the paper's start from
 * majority vote (Algorithm 1, line 4): the first few tasks cannot settle the model on classes with swapped names.
 */
export function leanToMajority(batch: Batch, { crowdShare }: Shares): void {
  const { first, tasks, lasting, votes } = POOLED.lean;
  const population = batch.tasks / crowdShare;
  lean(batch, lasting, votes);
  if (population < tasks) lean(batch, first * (1 - population / tasks), MOST_LEANED);
}

function lean(batch: Batch, amount: number, most: number): void {
  const { classes, start, known, given, weight } = batch;
  const whole = Math.exp(amount);
  for (let task = 0; task < batch.tasks; task++) {
    const part = Math.min(1, most / (start[task + 1] - start[task]));
    for (let vote = start[task]; vote < start[task + 1]; vote++) {
      const power = part * weight[vote];
      known[task * classes + given[vote]] *= power === 1 ? whole : exp(amount * power);
    }
  }
}
