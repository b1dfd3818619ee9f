import { votersOf, type Batch } from '../batch.js';
import { bayes } from '../bayes.js';
import { ConfusionModel } from '../confusion-model.js';
import { ClippedRmsProp } from '../gradient/clipped-rmsprop.js';
import { Parameters } from '../gradient/parameters.js';
import type { Context, Model, ModelState, Order } from '../model.js';
import { STREAMING } from '../schedule.js';
import { POOLED } from './constants.js';
import { Distances } from './distances.js';
import { Layout } from './layout.js';
import { pooledLoss } from './loss.js';
import { leanToMajority, sharesOf, TaskPrior } from './priors.js';
import { Tables } from './tables.js';

/** The default model: pooled confusion matrices with task difficulty. tables.ts states p, and loss.ts the loss. */
export class PooledBila extends ConfusionModel implements Model {
  readonly schedule = STREAMING;
  readonly #crowd = new Parameters(POOLED.rates.crowd);
  readonly #workers = new Parameters(POOLED.rates.workers);
  readonly #prior = new TaskPrior(POOLED.prior.memory);
  readonly #optimizer = new ClippedRmsProp(POOLED.rule);
  #untried = 0;
  #use: Float64Array | undefined = undefined;
  #layout = new Layout(0);
  #tables = new Tables(this.#layout);
  #distances: Distances | undefined = undefined;
  readonly #order: Order | undefined;

  constructor(order?: Order) {
    super(POOLED.scales.length);
    this.#order = order;
  }

  override grow(classes: number, workers: number): void {
    super.grow(classes, workers);
    const ranks = this.#order?.ranks;
    if (classes !== this.#layout.classes || ranks !== this.#distances?.ranks) {
      this.#tables = new Tables((this.#layout = new Layout(classes, ranks !== undefined)));
      this.#distances = ranks && new Distances(this.#layout, ranks);
      this.invalidate();
    }
    this.#crowd.grow(1, this.#layout.crowdWidth);
    this.#workers.grow(workers, this.#layout.workerWidth);
    this.#prior.grow(classes);
    this.#untried = POOLED.untried.few * Math.log(Math.max(1, classes - 1));
  }

  temper(batch: Batch, posterior: Float64Array): number {
    return this.#prior.temper(batch, posterior, this.#untried);
  }

  learn(batch: Batch, context: Context): number {
    this.prepare();
    const voters = votersOf(batch);
    const shares = sharesOf(batch, voters, context);
    leanToMajority(batch, shares);
    const seen = new Float64Array(this.prior.length);
    const problem = {
      layout: this.#layout,
      batch,
      voters,
      prior: this.prior,
      use: this.#use,
      distances: this.#distances,
      ...shares,
      seen,
    };
    const slices = [
      { parameters: this.#crowd, rows: [0] },
      { parameters: this.#workers, rows: voters.workers },
    ];
    const loss = this.#optimizer.step(slices, ([crowd, workers]) => pooledLoss(crowd, workers, problem));
    this.#prior.count(batch, seen, shares);
    this.invalidate();
    return loss / batch.tasks;
  }

  lossOf(batch: Batch): number {
    this.prepare();
    return -bayes(batch, 0, this.prior, this, new Float64Array(this.cells), true);
  }

  restart(): void {
    this.#crowd.restart(0, 1);
    this.#prior.restart();
    this.invalidate();
  }

  saveShared(): ModelState {
    return [this.#crowd.save(0), ...this.#prior.save()];
  }

  loadShared([crowd, ...prior]: ModelState): void {
    this.#crowd.load(0, crowd);
    this.#prior.load(prior);
    this.invalidate();
  }

  saveWorker(worker: number): ModelState {
    return [this.#workers.save(worker)];
  }

  loadWorker(worker: number, [own]: ModelState): void {
    this.#workers.load(worker, own);
    this.invalidate(worker);
  }

  protected refresh(): void {
    this.#prior.refresh();
    this.prior.set(this.#prior.cells);
    const { values } = this.#crowd;
    this.#tables.setCrowd(this.#distances?.setCrowd(values) ?? values, (this.#use = this.#prior.use()));
  }

  protected writeTable(worker: number, table: Float32Array, at: number): void {
    const { values, width } = this.#workers;
    if (this.#distances) this.#tables.write(this.#distances.workerRow(values, worker * width), 0, table, at);
    else this.#tables.write(values, worker * width, table, at);
  }
}
