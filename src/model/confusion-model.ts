import { grown } from '../columns/columns.js';
import { exp, log } from '../maths/exp.js';
import type { Batch } from './batch.js';
import { bayes, type Likelihoods } from './bayes.js';

/** Numbers that the cache of workers' tables may hold. Past this, workers share its places. */
const CACHE_SIZE = 1 << 24;

/**
 * Inference for every model in which a worker's answer depends only on the task's class and level. A subclass says
 * what the prior and each worker's table are. The tables are cached, and are a pure function of the parameters.
 */
export abstract class ConfusionModel implements Likelihoods {
  values = new Float32Array(0);
  areStable = true;
  protected classes = 0;
  /** levels x classes. */
  protected prior = new Float64Array(0);
  readonly #levels: number;
  /** For each place in the cache, its worker plus 1, or 0 when it is empty. */
  #holders = new Int32Array(0);
  #priorIsStale = true;

  constructor(levels: number) {
    this.#levels = levels;
  }

  /** Writes P(answer | level, class) from `at` on, laid out as answers x levels x classes. */
  protected abstract writeTable(worker: number, table: Float32Array, at: number): void;
  /** Writes `prior`, and whatever else all tables share. */
  protected abstract refresh(): void;

  grow(classes: number, workers: number): void {
    const tableSize = this.#levels * classes * classes;
    const places = Math.min(workers, Math.ceil(CACHE_SIZE / tableSize));
    this.areStable = places === workers;
    if (classes === this.classes && places <= this.#holders.length) return;
    this.#holders = classes === this.classes ? grown(this.#holders, places) : new Int32Array(places);
    this.values = new Float32Array(this.#holders.length * tableSize);
    this.classes = classes;
    this.prior = new Float64Array(this.#levels * classes);
    this.invalidate();
  }

  get cells(): number {
    return this.prior.length;
  }

  get cellsPerVote(): number {
    return this.classes ** 2;
  }

  infer(batch: Batch, joint: Float64Array): void {
    this.prepare();
    bayes(batch, 0, this.prior, this, joint);
  }

  marginal(batch: Batch, joint: Float64Array, without: number, out: Float64Array): void {
    const { classes, values } = this;
    const cells = joint.length;
    const weight = without < 0 ? 0 : batch.weight[without];
    const at = without < 0 ? 0 : this.offsetOf(batch, without);
    let total = 0;
    for (let c = 0; c < classes; c++) {
      let sum = 0;
      for (let cell = c; cell < cells; cell += classes) {
        if (weight === 1) sum += joint[cell] / values[at + cell];
        else sum += weight === 0 ? joint[cell] : joint[cell] * exp(-weight * log(values[at + cell]));
      }
      total += out[c] = sum;
    }
    const scale = 1 / total;
    if (weight !== 0) for (let c = 0; c < classes; c++) out[c] *= scale;
  }

  offsetOf(batch: Batch, vote: number): number {
    const worker = batch.worker[vote];
    const holders = this.#holders;
    const place = worker < holders.length ? worker : worker % holders.length;
    const cells = this.prior.length;
    const at = place * this.classes * cells;
    if (holders[place] !== worker + 1) {
      this.writeTable(worker, this.values, at);
      holders[place] = worker + 1;
    }
    return at + batch.given[vote] * cells;
  }

  /** Brings `prior` up to date. */
  protected prepare(): void {
    if (this.#priorIsStale) this.refresh();
    this.#priorIsStale = false;
  }

  /** To be called after any change of parameters. With a worker, only that worker's changed. */
  protected invalidate(worker?: number): void {
    if (worker === undefined) {
      this.#holders.fill(0);
      this.#priorIsStale = true;
    } else if (this.#holders.length > 0) this.#holders[worker % this.#holders.length] = 0;
  }
}
