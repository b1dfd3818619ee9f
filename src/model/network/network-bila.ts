import { votersOf, type Batch } from '../batch.js';
import { LEAST_LIKELIHOOD } from '../bayes.js';
import { ConfusionModel } from '../confusion-model.js';
import { ClippedRmsProp, type Rule } from '../gradient/clipped-rmsprop.js';
import { Parameters } from '../gradient/parameters.js';
import type { Context, Model, ModelState } from '../model.js';
import { RunningShares } from '../running-shares.js';
import type { Schedule } from '../schedule.js';
import { tf } from '../tf.js';
import { fitCounts, logLikelihood, writeLogPsi, type Generative } from './generative.js';
import { bilaLoss } from './loss.js';
import { majorityCounts } from './majority-counts.js';
import { Network } from './network.js';
import { scheduleOf, type Training } from './training.js';

/** The weight of the prior in equation 11. At 1 the loss is the evidence bound itself; less gained nothing. */
const ZETA = 1;
/** M of equation 11. */
const BATCH_TASKS = 50;
/** Passes over each round's tasks. More of them overfit the first few votes of a stream. */
const EPOCHS = 2;
/** mu of Algorithm 1, for p. Its parameters are log odds, and have further to go than the network's weights. */
const RATE = 0.1;
/** The loss is a mean over a batch, so one worker's gradient is small, and the upper bound is large to match. */
const RULE: Rule = { rate: RATE, decay: 0.9, lower: 1e-4, upper: 10, maxSteps: 400 };
/** Imagined votes for each class, which keep the first estimates of the prior near even. */
const PRIOR_SMOOTHING = 5;
/** In place of log 0 for a class that gold rules out, since 0 x infinity would poison the loss. */
const RULED_OUT = -30;

/** BiLA as published (Hong et al., 2021, Algorithm 1): the network q and the workers' p, trained together. */
export class NetworkBila extends ConfusionModel implements Model {
  readonly schedule: Schedule;
  readonly #p: Generative;
  readonly #q: Network;
  readonly #epochs: number;
  readonly #omega = new Parameters(RATE);
  /** The class prior is the votes' frequencies (equation 10). */
  readonly #answers = new RunningShares(Infinity);
  readonly #optimizer = new ClippedRmsProp(RULE);

  constructor(p: Generative, seed: number, training: Training) {
    super(1);
    this.#p = p;
    this.#q = new Network(seed);
    this.#epochs = training.epochs ?? EPOCHS;
    this.schedule = scheduleOf(training);
  }

  override grow(classes: number, workers: number): void {
    super.grow(classes, workers);
    this.#omega.grow(workers, this.#p.width(classes));
    this.#q.grow(classes, workers);
    this.#answers.grow(classes);
  }

  /** Lines 11-27. */
  learn(batch: Batch, { random }: Context): number {
    const answers = new Float64Array(this.classes);
    for (let vote = 0; vote < batch.votes; vote++) answers[batch.given[vote]] += 1;
    this.#answers.add(answers);
    this.refresh();
    this.#startNewcomers(batch);
    const order = Array.from({ length: batch.tasks }, (_, task) => task);
    let loss = 0;
    for (let epoch = 0; epoch < this.#epochs; epoch++) {
      random.shuffle(order);
      loss = 0;
      for (let from = 0; from < order.length; from += BATCH_TASKS) {
        const part = batch.select(order.slice(from, from + BATCH_TASKS));
        if (part.votes > 0) loss += (this.#step(part) * part.tasks) / batch.tasks;
      }
    }
    this.invalidate();
    return loss;
  }

  saveShared(): ModelState {
    return [this.#answers.counts, ...this.#q.save()];
  }

  loadShared([answers, ...network]: ModelState): void {
    this.#answers.load(answers);
    this.#q.load(network);
    this.invalidate();
  }

  saveWorker(worker: number): ModelState {
    return [this.#omega.save(worker), this.#q.workers.save(worker)];
  }

  loadWorker(worker: number, [omega, weights]: ModelState): void {
    this.#omega.load(worker, omega);
    this.#q.workers.load(worker, weights);
    this.invalidate(worker);
  }

  protected refresh(): void {
    this.prior.set(this.#answers.shares(PRIOR_SMOOTHING));
  }

  /** Labels are read from the confusion matrices, not from q (line 29). */
  protected writeTable(worker: number, table: Float32Array, at: number): void {
    writeLogPsi(this.#p, this.classes, this.#omega.values, worker * this.#omega.width, table, at);
    for (let i = at; i < at + this.classes ** 2; i++) table[i] = Math.exp(table[i]) + LEAST_LIKELIHOOD;
  }

  /** Line 4, for each worker as they first come: their p starts from majority vote. */
  #startNewcomers(batch: Batch): void {
    const { steps, values, width } = this.#omega;
    for (const [worker, counts] of majorityCounts(batch, (worker) => steps[worker] === 0)) {
      fitCounts(this.#p, this.classes, counts, values, worker * width);
    }
  }

  #step(batch: Batch): number {
    const voters = votersOf(batch);
    const slices = [{ parameters: this.#omega, rows: voters.workers }, ...this.#q.slices(voters)];
    const logKnown = Float32Array.from(batch.known.subarray(0, batch.tasks * this.classes), (known) =>
      Math.max(Math.log(known), RULED_OUT),
    );
    return this.#optimizer.step(slices, ([omega, ...weights]) =>
      bilaLoss(this.#q.logits(weights, batch, voters), logLikelihood(this.#p, omega, batch, voters), {
        logPrior: tf.tensor1d(Float32Array.from(this.prior, Math.log)),
        logKnown: tf.tensor2d(logKnown, [batch.tasks, this.classes]),
        zeta: ZETA,
      }),
    );
  }
}
