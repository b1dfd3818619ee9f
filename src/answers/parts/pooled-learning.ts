// What most kinds of answer learn: a few terms for each worker, each the crowd's plus their own. A batch's tasks are
// inferred and leave sufficient statistics (the E step), and the terms take one step on the loss of those (the M step).
import { sigmoid } from '../../maths/chances.js';
import type { Schedule } from '../../model/schedule.js';
import type { Evidence } from '../evidence.js';
import { TermLearning, Terms } from './term-learning.js';

const RATES = { crowd: 0.15, workers: 0.3 };

export interface Term {
  /** Its value before anything is learnt. */
  start: number;
  /** The deviations of the Gaussian priors: of the crowd from the start, and of a worker from the crowd. */
  crowd: number;
  worker: number;
}

export interface WorkerModel {
  readonly terms: readonly Term[];
  /** How many statistics a worker has. */
  readonly statistics: number;
  /** Infers a task, and adds to the statistics of each of its voters, by their row of the evidence. */
  observe(evidence: Evidence, statisticsOf: (vote: number) => Float64Array): void;
  /** The expected -log p of one worker's votes. It adds the gradient of that to `gradient`. */
  loss(terms: Float64Array, statistics: Float64Array, gradient: Float64Array): number;
}

export class PooledLearning extends TermLearning {
  readonly #model: WorkerModel;
  readonly #crowd: Terms;
  readonly #workers: Terms;
  /** By worker, of the batch in hand. */
  readonly #statistics = new Map<number, Float64Array>();
  /** Those of earlier batches, since a typed array costs more to make than to clear. */
  readonly #spare: Float64Array[] = [];

  constructor(model: WorkerModel, schedule?: Schedule) {
    const deviationsOf = (whose: 'crowd' | 'worker'): number[] => model.terms.map((term) => term[whose]);
    const crowd = new Terms(RATES.crowd, deviationsOf('crowd')).grow(1);
    const workers = new Terms(RATES.workers, deviationsOf('worker'));
    super({ workers, shared: [crowd] }, schedule);
    [this.#model, this.#crowd, this.#workers] = [model, crowd, workers];
  }

  crowdTerm(term: number): number {
    return this.#model.terms[term].start + this.#crowd.values[term];
  }

  termOf(worker: number, term: number): number {
    return this.crowdTerm(term) + this.#workers.values[worker * this.#workers.width + term];
  }

  observe(evidence: Evidence): number {
    this.#model.observe(evidence, (vote) => this.#statisticsOf(evidence.worker[vote]));
    return 0;
  }

  finishBatch(): number {
    const { width, gradient: ofWorkers } = this.#workers;
    const [terms, gradient] = [new Float64Array(width), new Float64Array(width)];
    let loss = 0;
    for (const [worker, statistics] of this.#statistics) {
      for (let term = 0; term < width; term++) terms[term] = this.termOf(worker, term);
      loss += this.#model.loss(terms, statistics, gradient.fill(0));
      for (let term = 0; term < width; term++) {
        this.#crowd.gradient[term] += gradient[term];
        ofWorkers[worker * width + term] = gradient[term];
      }
      this.#spare.push(statistics.fill(0));
    }
    this.#statistics.clear();
    return loss;
  }

  #statisticsOf(worker: number): Float64Array {
    let statistics = this.#statistics.get(worker);
    if (!statistics) {
      statistics = this.#spare.pop() ?? new Float64Array(this.#model.statistics);
      this.#statistics.set(worker, statistics);
    }
    return statistics;
  }
}

/** For a term that is the logit of a rate: the loss of so many hits and misses. */
export function rateLoss(
  terms: Float64Array,
  term: number,
  hits: number,
  misses: number,
  gradient: Float64Array,
): number {
  if (hits + misses === 0) return 0;
  const rate = sigmoid(terms[term]);
  gradient[term] += (hits + misses) * rate - hits;
  return -hits * Math.log(rate + 1e-12) - misses * Math.log(1 - rate + 1e-12);
}
