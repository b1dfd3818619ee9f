import { votersOf, type Batch } from '../batch.js';
import { bayes, LEAST_LIKELIHOOD } from '../bayes.js';
import { ConfusionModel } from '../confusion-model.js';
import { cellOf, Parameters } from '../gradient/parameters.js';
import type { Context, Model, ModelState } from '../model.js';
import { RunningShares } from '../running-shares.js';
import { STREAMING } from '../schedule.js';

/** The Dirichlet prior of a row: imagined right answers, and imagined wrong ones shared among the other classes. */
const PRIOR = { right: 2, wrong: 1 };
/** rho = (t + 1) ^ -kappa, and t stops at `maxSteps` so that a worker who changes is relearnt. */
const FORGETTING = { kappa: 0.6, maxSteps: 400 };

/**
 * Dawid and Skene's model (1979), a confusion matrix for each worker, fitted by online EM. The update is the
 * stochastic one of Rodrigues's thesis (2015), with a clock for each worker so that idle workers do not fade:
 *
 *   counts <- (1 - rho) counts + rho (the worker's votes / their votes in the batch) (soft counts of the batch)
 */
export class DawidSkene extends ConfusionModel implements Model {
  readonly schedule = STREAMING;
  /** Whether rho is at least the share of a worker's votes that the batch has. */
  protected readonly replacesCounts: boolean = false;
  readonly #counts = new Parameters(0);
  readonly #classes = new RunningShares(10_000);

  constructor() {
    super(1);
  }

  override grow(classes: number, workers: number): void {
    super.grow(classes, workers);
    this.#counts.grow(workers, classes * classes);
    this.#classes.grow(classes);
  }

  learn(batch: Batch, context: Context): number {
    this.prepare();
    const { classes } = this;
    const { width, values, steps } = this.#counts;
    const voters = votersOf(batch);
    const soft = new Float64Array(voters.workers.length * width);
    const seen = new Float64Array(classes);
    const q = new Float64Array(classes);
    let loss = 0;
    for (let task = 0; task < batch.tasks; task++) {
      loss -= bayes(batch, task, this.prior, this, q, true);
      for (let c = 0; c < classes; c++) {
        seen[c] += q[c];
        for (let vote = batch.start[task]; vote < batch.start[task + 1]; vote++) {
          soft[voters.row[vote] * width + cellOf(c, batch.given[vote])] += batch.weight[vote] * q[c];
        }
      }
    }
    voters.workers.forEach((worker, row) => {
      const least = this.replacesCounts ? Math.min(1, voters.votes[row] / context.votesOf(worker)) : 0;
      const rho = Math.max((steps[worker] + 1) ** -FORGETTING.kappa, least);
      const scale = context.votesOf(worker) / voters.votes[row];
      for (let cell = 0, at = worker * width; cell < width; cell++, at++) {
        values[at] += rho * (scale * soft[row * width + cell] - values[at]);
      }
      steps[worker] = Math.min(steps[worker] + 1, FORGETTING.maxSteps);
    });
    this.#classes.add(seen, (batch.tasks * context.votes) / batch.votes);
    this.invalidate();
    return loss / batch.tasks;
  }

  saveShared(): ModelState {
    return [this.#classes.counts];
  }

  loadShared([classes]: ModelState): void {
    this.#classes.load(classes);
    this.invalidate();
  }

  saveWorker(worker: number): ModelState {
    return [this.#counts.save(worker)];
  }

  loadWorker(worker: number, [counts]: ModelState): void {
    this.#counts.load(worker, counts);
    this.invalidate(worker);
  }

  protected countOf(worker: number, trueClass: number, given: number): number {
    return this.#counts.values[worker * this.#counts.width + cellOf(trueClass, given)];
  }

  protected refresh(): void {
    this.prior.set(this.#classes.shares(5));
  }

  protected writeTable(worker: number, table: Float32Array, at: number): void {
    const { classes } = this;
    const countOf = (c: number, z: number): number =>
      this.countOf(worker, c, z) + (c === z ? PRIOR.right : PRIOR.wrong / (classes - 1));
    for (let c = 0; c < classes; c++) {
      let total = 0;
      for (let z = 0; z < classes; z++) total += countOf(c, z);
      for (let z = 0; z < classes; z++)
        table[at + z * classes + c] = countOf(c, z) / total + LEAST_LIKELIHOOD;
    }
  }
}
