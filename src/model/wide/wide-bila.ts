import { grown } from '../../columns/columns.js';
import { votersOf, type Batch } from '../batch.js';
import { ClippedRmsProp } from '../gradient/clipped-rmsprop.js';
import { Parameters } from '../gradient/parameters.js';
import type { Context, Model, ModelState } from '../model.js';
import { POOLED } from '../pooled/constants.js';
import { leanToMajority, sharesOf, TaskPrior } from '../pooled/priors.js';
import { STREAMING, type Schedule } from '../schedule.js';
import { Confusions } from './confusions.js';
import { LEVELS, Likelihood, writeKnowing } from './likelihood.js';
import { wideLoss } from './loss.js';

/** The tasks that the class prior remembers. */
const MEMORY = 20_000;

/**
 * The default model for many classes, in which a worker is one number. likelihood.ts states p, and loss.ts the loss.
 * Its state begins as `PooledBila`'s does, so it takes over from that one as a project's classes grow.
 */
export class WideBila implements Model {
  /** A voter costs a step no more than with few classes. */
  readonly schedule: Schedule = {
    ...STREAMING,
    round: (progress) => STREAMING.round({ ...progress, classes: 2 }),
  };
  cells = 0;
  cellsPerVote = 0;
  readonly #crowd = new Parameters(POOLED.rates.crowd);
  readonly #workers = new Parameters(POOLED.rates.workers);
  readonly #prior = new TaskPrior(MEMORY);
  readonly #confusions = new Confusions();
  readonly #likelihood = new Likelihood(this.#prior, this.#confusions);
  readonly #optimizer = new ClippedRmsProp(POOLED.rule);
  #knowing = new Float64Array(LEVELS);
  #isStale = true;

  grow(classes: number, workers: number): void {
    this.#workers.grow(workers, 1);
    if (classes === this.cellsPerVote) return;
    [this.cells, this.cellsPerVote] = [LEVELS * classes, classes];
    this.#crowd.grow(1, 1);
    this.#prior.grow(classes);
    this.#confusions.grow(classes);
    this.#isStale = true;
  }

  /** Returns the log-likelihood of the votes. */
  infer(batch: Batch, joint: Float64Array): number {
    this.#prepare();
    const votes = batch.start[1];
    if (LEVELS * votes > this.#knowing.length) this.#knowing = grown(this.#knowing, LEVELS * votes);
    for (let vote = 0; vote < votes; vote++) this.#writeKnowing(batch.worker[vote], LEVELS * vote);
    return this.#likelihood.posterior(batch, 0, this.#knowing, joint);
  }

  lossOf(batch: Batch): number {
    return -this.infer(batch, new Float64Array(this.cells));
  }

  marginal(batch: Batch, joint: Float64Array, without: number, out: Float64Array): void {
    if (without < 0) return sumLevels(joint, out);
    this.#writeKnowing(batch.worker[without], 0);
    this.#likelihood.without(joint, batch.given[without], batch.weight[without], this.#knowing, out);
  }

  temper(batch: Batch, posterior: Float64Array): number {
    return this.#prior.temper(batch, posterior, POOLED.untried.many);
  }

  learn(batch: Batch, context: Context): number {
    this.#prepare();
    const voters = votersOf(batch);
    const shares = sharesOf(batch, voters, context);
    leanToMajority(batch, shares);
    const seen = new Float64Array(this.cells);
    const problem = { batch, voters, likelihood: this.#likelihood, ...shares, seen };
    const slices = [
      { parameters: this.#crowd, rows: [0] },
      { parameters: this.#workers, rows: voters.workers },
    ];
    const loss = this.#optimizer.step(slices, ([crowd, workers]) => wideLoss(crowd, workers, problem));
    this.#prior.count(batch, seen, shares);
    this.#confusions.count(batch, context.votes);
    this.#isStale = true;
    return loss / batch.tasks;
  }

  restart(): void {
    this.#crowd.restart(0, 1);
    this.#prior.restart();
    this.#confusions.load([]);
    this.#isStale = true;
  }

  saveShared(): ModelState {
    return [this.#crowd.save(0), ...this.#prior.save(), ...this.#confusions.save()];
  }

  loadShared([crowd, classes, levels, answers, ...confusions]: ModelState): void {
    this.#crowd.load(0, crowd);
    this.#prior.load([classes, levels, answers]);
    this.#confusions.load(confusions);
    this.#isStale = true;
  }

  saveWorker(worker: number): ModelState {
    return [this.#workers.save(worker)];
  }

  loadWorker(worker: number, [own]: ModelState): void {
    this.#workers.load(worker, own);
  }

  #writeKnowing(worker: number, at: number): void {
    writeKnowing(this.#crowd.values[0] + this.#workers.values[worker], this.#knowing, at);
  }

  #prepare(): void {
    if (!this.#isStale) return;
    this.#prior.refresh();
    this.#confusions.refresh();
    this.#isStale = false;
  }
}

function sumLevels(joint: Float64Array, out: Float64Array): void {
  const classes = out.length;
  for (let c = 0; c < classes; c++) out[c] = joint[c];
  for (let first = classes; first < joint.length; first += classes) {
    for (let c = 0; c < classes; c++) out[c] += joint[first + c];
  }
}
