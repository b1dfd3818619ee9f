// What most kinds of answer learn: a few terms for each worker, each the crowd's plus their own. A batch's tasks are
// inferred and leave sufficient statistics (the E step), and the terms take one step on the loss of those (the M step).
import { sigmoid } from '../../maths/chances.js';
import { ClippedRmsProp } from '../../model/gradient/clipped-rmsprop.js';
import { fused } from '../../model/gradient/fused.js';
import { Parameters } from '../../model/gradient/parameters.js';
import type { Context, ModelState } from '../../model/model.js';
import { STREAMING, type Schedule } from '../../model/schedule.js';
import type { Scalar, Tensor2D } from '../../model/tf.js';
import type { Evidence } from '../evidence.js';
import type { Learning, TrainingBatch } from '../kind.js';

const RULE = { rate: 0.3, decay: 0.9, lower: 1e-4, upper: 0.5, maxSteps: 400 };
const CROWD_RATE = 0.15;

export interface Term {
  /** Its value before anything is learnt. */
  start: number;
  /** The deviations of the Gaussian priors: of the crowd from the start, and of a worker from the crowd. */
  crowd: number;
  worker: number;
}

export interface WorkerModel {
  /** A new class may only append to these. */
  terms(): readonly Term[];
  /** How many statistics a worker has. */
  statistics(): number;
  /** Infers a task, and adds to the statistics of each of its voters, by their row of the evidence. */
  observe(evidence: Evidence, statisticsOf: (vote: number) => Float64Array): void;
  /** The expected -log p of one worker's votes. It adds the gradient of that to `gradient`. */
  loss(terms: Float64Array, statistics: Float64Array, gradient: Float64Array): number;
}

/** A worker's statistics in a batch, and the summed weight of their votes. */
interface Voter {
  statistics: Float64Array;
  votes: number;
}
type Voters = Map<number, Voter>;

export class PooledLearning implements Learning {
  readonly schedule: Schedule;
  /** Rises whenever a term may have changed, so that what is worked out from them can be kept until then. */
  version = 0;
  readonly #model: WorkerModel;
  readonly #crowd = new Parameters(CROWD_RATE);
  readonly #workers = new Parameters(RULE.rate);
  readonly #optimizer = new ClippedRmsProp(RULE);
  #terms: readonly Term[] = [];
  #size = 0;
  /** Batches never overlap, and a typed array costs more to make than to clear. */
  readonly #voters: Voter[] = [];

  constructor(model: WorkerModel, schedule: Schedule = STREAMING) {
    this.#model = model;
    this.schedule = schedule;
  }

  /** Call it too when a class has been learnt. */
  grow(workers: number = this.#size): void {
    const terms = this.#model.terms();
    if (terms.length !== this.#terms.length) this.version += 1;
    this.#terms = terms;
    this.#crowd.grow(1, terms.length);
    this.#workers.grow((this.#size = workers), terms.length);
  }

  crowdTerm(term: number): number {
    return this.#terms[term].start + this.#crowd.values[term];
  }

  termOf(worker: number, term: number): number {
    return this.crowdTerm(term) + this.#workers.values[worker * this.#workers.width + term];
  }

  newBatch(): TrainingBatch {
    let voters: Voters = new Map();
    let [tasks, votes] = [0, 0];
    const voterOf = (worker: number): Voter =>
      voters.get(worker) ?? voters.set(worker, this.#newVoter(voters.size)).get(worker)!;
    return {
      votes: () => votes,
      isFull: () => voters.size * this.#model.statistics() > MOST.cells || votes > MOST.votes,
      add: (evidence): void => {
        const { worker, weight, length } = evidence;
        this.#model.observe(evidence, (vote) => voterOf(worker[vote]).statistics);
        for (let vote = 0; vote < length; vote++)
          if (weight[vote] > 0) voterOf(worker[vote]).votes += weight[vote];
        tasks += 1;
        votes += evidence.weighed;
      },
      step: (context): number => {
        const slices = [
          { parameters: this.#crowd, rows: [0] },
          { parameters: this.#workers, rows: [...voters.keys()] },
        ];
        const loss =
          this.#optimizer.step(slices, (tensors) => this.#loss(tensors, voters, votes, context)) / tasks;
        this.version += 1;
        [voters, tasks, votes] = [new Map() as Voters, 0, 0];
        return loss;
      },
    };
  }

  saveShared(): ModelState {
    return [this.#crowd.save(0)];
  }

  loadShared([crowd]: ModelState): void {
    this.#crowd.load(0, crowd);
    this.version += 1;
  }

  saveWorker(worker: number): ModelState {
    return [this.#workers.save(worker)];
  }

  loadWorker(worker: number, [own]: ModelState): void {
    this.#workers.load(worker, own);
    this.version += 1;
  }

  #newVoter(row: number): Voter {
    const length = this.#model.statistics();
    const voter = this.#voters[row];
    if (voter?.statistics.length !== length)
      return (this.#voters[row] = { statistics: new Float64Array(length), votes: 0 });
    voter.statistics.fill(0);
    voter.votes = 0;
    return voter;
  }

  /** BiLA's equation 11 with q held constant, plus the priors. A prior counts once over all votes, so a batch bears its share. */
  #loss(tensors: Tensor2D[], voters: Voters, votes: number, context: Context): Scalar {
    const priors = this.#terms;
    const width = priors.length;
    return fused(tensors, ([crowd, own]) => {
      const [ofCrowd, ofOwn] = [new Float32Array(width), new Float32Array(own.length)];
      const [terms, gradient] = [new Float64Array(width), new Float64Array(width)];
      let [loss, row] = [0, 0];
      for (const [worker, voter] of voters) {
        for (let term = 0; term < width; term++)
          terms[term] = priors[term].start + crowd[term] + own[row + term];
        loss += this.#model.loss(terms, voter.statistics, gradient.fill(0));
        const share = Math.min(1, voter.votes / Math.max(1, context.votesOf(worker)));
        for (let term = 0; term < width; term++) {
          const pull = (share * own[row + term]) / priors[term].worker ** 2;
          ofCrowd[term] += gradient[term];
          ofOwn[row + term] = gradient[term] + pull;
          loss += (pull * own[row + term]) / 2;
        }
        row += width;
      }
      for (let term = 0; term < width; term++) {
        const pull = (Math.min(1, votes / context.votes) * crowd[term]) / priors[term].crowd ** 2;
        ofCrowd[term] += pull;
        loss += (pull * crowd[term]) / 2;
      }
      return {
        values: Float32Array.of(loss),
        shape: [],
        gradients: ([upstream]) => [ofCrowd, ofOwn].map((all) => all.map((one) => one * upstream)),
      };
    });
  }
}

/** A batch is cut where its statistics or its votes pass these, so that a step is soon over. */
const MOST = { cells: 2 ** 21, votes: 8192 };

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
