import { votersOf, type Batch } from '../batch.js';
import { normalise } from '../bayes.js';
import { ClippedRmsProp } from '../clipped-rmsprop.js';
import { ConfusionModel } from '../confusion-model.js';
import { exp } from '../exp.js';
import type { Context, Model, ModelState } from '../model.js';
import { Parameters } from '../parameters.js';
import { RunningShares } from '../running-shares.js';
import { STREAMING } from '../schedule.js';
import { POOLED } from './constants.js';
import { Layout } from './layout.js';
import { pooledLoss } from './loss.js';
import { Tables } from './tables.js';

/** Votes on one task past which the lean to the majority grows no further, so that it cannot overflow. */
const MOST_LEANED = 100;

/** The default model: pooled confusion matrices with task difficulty. tables.ts states p, and loss.ts the loss. */
export class PooledBila extends ConfusionModel implements Model {
  readonly schedule = STREAMING;
  readonly maxClasses = Infinity;
  readonly #crowd = new Parameters(POOLED.rates.crowd);
  readonly #workers = new Parameters(POOLED.rates.workers);
  readonly #classShares = new RunningShares(POOLED.prior.memory);
  readonly #levelShares = new RunningShares(POOLED.prior.memory);
  readonly #answerShares = new RunningShares(POOLED.prior.memory);
  readonly #optimizer = new ClippedRmsProp(POOLED.rule);
  #layout = new Layout(0);
  #tables = new Tables(this.#layout);
  #logClassPrior = new Float64Array(0);

  constructor() {
    super(POOLED.scales.length);
    this.#levelShares.grow(POOLED.scales.length);
  }

  override grow(classes: number, workers: number): void {
    super.grow(classes, workers);
    if (classes !== this.#layout.classes) this.#tables = new Tables((this.#layout = new Layout(classes)));
    this.#crowd.grow(1, this.#layout.crowdWidth);
    this.#workers.grow(workers, this.#layout.workerWidth);
    this.#classShares.grow(classes);
    this.#answerShares.grow(classes);
  }

  /**
   * Workers err together, so each further vote is worth less than the model takes it for. The class prior was learnt
   * from the same workers, and fades faster still: otherwise a common class swallows the rare ones.
   */
  temper(batch: Batch, out: Float64Array): void {
    let weight = 0;
    for (let vote = 0; vote < batch.start[1]; vote++) weight += batch.weight[vote];
    if (weight <= 1) return;
    const power = 1 / (1 + POOLED.doubt * Math.sqrt(weight - 1));
    const ofPrior = Math.max(0, 1.5 * power - 0.5) - power;
    for (let c = 0; c < out.length; c++) {
      out[c] = exp(power * Math.log(out[c]) + ofPrior * this.#logClassPrior[c]);
    }
    normalise(out, out.length);
  }

  learn(batch: Batch, context: Context): number {
    this.prepare();
    const voters = votersOf(batch);
    const crowdShare = Math.min(1, batch.votes / context.votes);
    const tasks = batch.tasks / crowdShare;
    const { lean } = POOLED;
    leanToMajority(batch, lean.lasting, lean.votes);
    if (tasks < lean.tasks) leanToMajority(batch, lean.first * (1 - tasks / lean.tasks), MOST_LEANED);
    const workerShares = new Float64Array(voters.workers.length);
    for (let row = 0; row < workerShares.length; row++) {
      workerShares[row] = Math.min(1, voters.votes[row] / context.votesOf(voters.workers[row]));
    }
    const problem = {
      layout: this.#layout,
      batch,
      voters,
      prior: this.prior,
      workerShares,
      crowdShare,
      seen: new Float64Array(this.prior.length),
    };
    const slices = [
      { parameters: this.#crowd, rows: [0] },
      { parameters: this.#workers, rows: voters.workers },
    ];
    const loss = this.#optimizer.step(slices, ([crowd, workers]) => pooledLoss(crowd, workers, problem));
    this.#countShares(batch, problem.seen, tasks);
    this.invalidate();
    return loss / batch.tasks;
  }

  saveShared(): ModelState {
    return [
      this.#crowd.save(0),
      this.#classShares.counts,
      this.#levelShares.counts,
      this.#answerShares.counts,
    ];
  }

  loadShared([crowd, classes, levels, answers]: ModelState): void {
    this.#crowd.load(0, crowd);
    this.#classShares.load(classes);
    this.#levelShares.load(levels);
    this.#answerShares.load(answers);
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
    const { imagined, fromVotes } = POOLED.prior;
    const classes = this.#classShares.shares(imagined);
    const answers = this.#answerShares.shares(imagined);
    this.#levelShares.shares(imagined).forEach((share, level) => {
      for (let c = 0; c < this.classes; c++) {
        this.prior[level * this.classes + c] =
          share * ((1 - fromVotes) * classes[c] + fromVotes * answers[c]);
      }
    });
    this.#logClassPrior = this.prior.slice(0, this.classes).map(Math.log);
    this.#tables.setCrowd(this.#crowd.values);
  }

  protected writeTable(worker: number, table: Float32Array, at: number): void {
    const { values, width } = this.#workers;
    this.#tables.write(values, worker * width, table, at);
  }

  /** `population` is about how many tasks the project has, so that a replayed task does not count twice. */
  #countShares(batch: Batch, seen: Float64Array, population: number): void {
    const classes = new Float64Array(this.classes);
    const levels = new Float64Array(POOLED.scales.length);
    const answers = new Float64Array(this.classes);
    for (let cell = 0; cell < seen.length; cell++) {
      classes[cell % this.classes] += seen[cell];
      levels[Math.floor(cell / this.classes)] += seen[cell];
    }
    const share = batch.tasks / batch.votes;
    for (let vote = 0; vote < batch.votes; vote++) answers[batch.given[vote]] += share;
    this.#classShares.add(classes, population);
    this.#levelShares.add(levels, population);
    this.#answerShares.add(answers, population);
  }
}

/**
 * In training, each vote adds `lean` to the log prior of its class. This does the work of the paper's start from
 * majority vote (Algorithm 1, line 4): the first few tasks cannot settle the model on classes with swapped names.
 */
function leanToMajority(batch: Batch, lean: number, most: number): void {
  const { classes, start, known, given, weight } = batch;
  const whole = Math.exp(lean);
  for (let task = 0; task < batch.tasks; task++) {
    const part = Math.min(1, most / (start[task + 1] - start[task]));
    for (let vote = start[task]; vote < start[task + 1]; vote++) {
      const power = part * weight[vote];
      known[task * classes + given[vote]] *= power === 1 ? whole : exp(lean * power);
    }
  }
}
