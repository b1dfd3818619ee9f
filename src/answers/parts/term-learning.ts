// How every kind of answer but a class is learnt: as tables of terms with Gaussian priors. Each task adds its gradient to
// the rows that it touches, and a step moves only those rows.
import { grown } from '../../columns/columns.js';
import { addTo } from '../../maths/numbers.js';
import { ClippedRmsProp } from '../../model/gradient/clipped-rmsprop.js';
import { fusedLoss } from '../../model/gradient/fused.js';
import { Parameters } from '../../model/gradient/parameters.js';
import type { Context, ModelState } from '../../model/model.js';
import { STREAMING, type Schedule } from '../../model/schedule.js';
import type { Evidence } from '../evidence.js';
import type { Learning, TrainingBatch } from '../kind.js';

const RULE = { rate: 0.3, decay: 0.9, lower: 1e-4, upper: 0.5, maxSteps: 400 };
/** A batch is cut here, so that a step is soon over. */
const MOST_VOTES = 8192;

/** Rows of terms, each with a Gaussian prior at 0, and the gradient of the batch in hand. */
export class Terms {
  readonly parameters: Parameters;
  readonly width: number;
  /** Laid out as `values`. */
  gradient = new Float64Array(0);
  /** The rows of the batch, each with the share of its prior that the batch bears. */
  readonly shares = new Map<number, number>();
  rows = 0;

  /** @param deviations Those of the priors, by column. */
  constructor(
    rate: number,
    readonly deviations: number[],
  ) {
    this.parameters = new Parameters(rate);
    this.width = deviations.length;
  }

  get values(): Float32Array {
    return this.parameters.values;
  }

  grow(rows: number): this {
    this.rows = Math.max(this.rows, rows);
    this.parameters.grow(rows, this.width);
    if (this.gradient.length < rows * this.width) this.gradient = grown(this.gradient, rows * this.width);
    return this;
  }

  /** Empties the batch into `into`, with the priors' gradient added. Returns their loss. */
  takeGradient(values: Float32Array, into: Float32Array): number {
    const { width, gradient, deviations } = this;
    let [loss, at] = [0, 0];
    for (const [row, share] of this.shares) {
      for (let term = 0; term < width; term++, at++) {
        const pull = (share * values[at]) / (deviations[term] * deviations[term]);
        into[at] = gradient[row * width + term] + pull;
        gradient[row * width + term] = 0;
        loss += (pull * values[at]) / 2;
      }
    }
    this.shares.clear();
    return loss;
  }

  /** The step counts, the values and the mean squares. */
  save(): Float32Array {
    const { steps, values, meanSquares } = this.parameters;
    const [rows, cells] = [this.rows, this.rows * this.width];
    const saved = new Float32Array(rows + 2 * cells);
    saved.set(steps.subarray(0, rows));
    saved.set(values.subarray(0, cells), rows);
    saved.set(meanSquares.subarray(0, cells), rows + cells);
    return saved;
  }

  load(saved: ModelState[number] = new Float32Array(0)): void {
    const rows = saved.length / (1 + 2 * this.width);
    const { steps, values, meanSquares } = this.grow(rows).parameters;
    steps.fill(0).set(saved.subarray(0, rows));
    values.fill(0).set(saved.subarray(rows, rows + rows * this.width));
    meanSquares.fill(0).set(saved.subarray(rows + rows * this.width));
  }
}

/** The tables of a model. Every row of `shared` is in every batch, and a row of `sparse` only when it is given a share. */
export interface Tables {
  workers: Terms;
  shared: Terms[];
  sparse?: Terms;
}

export abstract class TermLearning implements Learning {
  readonly schedule: Schedule;
  /** Rises whenever a term may have changed, so that what is worked out from them can be kept until then. */
  version = 0;
  readonly #tables: Tables;
  readonly #optimizer = new ClippedRmsProp(RULE);

  constructor(tables: Tables, schedule = STREAMING) {
    this.schedule = schedule;
    this.#tables = tables;
  }

  /** Returns -log p of the task's votes, and adds the gradient of that to the tables. */
  abstract observe(evidence: Evidence): number;

  /** Adds whatever part of the gradient was summed over the batch's tasks, and returns any loss that `observe` left out. */
  abstract finishBatch(): number;

  grow(workers: number): void {
    this.#tables.workers.grow(workers);
  }

  newBatch(): TrainingBatch {
    const voters = new Map<number, number>();
    let [tasks, votes, loss] = [0, 0, 0];
    return {
      votes: () => votes,
      isFull: () => votes > MOST_VOTES,
      add: (evidence): void => {
        const { worker, weight, length } = evidence;
        loss += this.observe(evidence);
        for (let vote = 0; vote < length; vote++)
          if (weight[vote] > 0) addTo(voters, worker[vote], weight[vote]);
        tasks += 1;
        votes += evidence.weighed;
      },
      step: (context): number => {
        const mean = this.#step(loss, voters, votes, context) / tasks;
        [tasks, votes, loss] = [0, 0, 0];
        voters.clear();
        return mean;
      },
    };
  }

  saveShared(): ModelState {
    return this.#tables.shared.map((terms) => terms.save());
  }

  loadShared(state: ModelState): void {
    this.#tables.shared.forEach((terms, at) => terms.load(state[at]));
    this.version += 1;
  }

  saveWorker(worker: number): ModelState {
    return [this.#tables.workers.parameters.save(worker)];
  }

  loadWorker(worker: number, [own]: ModelState): void {
    this.#tables.workers.parameters.load(worker, own);
    this.version += 1;
  }

  /** BiLA's equation 11 with q held constant, plus the priors. A prior counts once over all votes, so a batch bears its share. */
  #step(loss: number, voters: Map<number, number>, votes: number, context: Context): number {
    const { workers, shared, sparse } = this.#tables;
    loss += this.finishBatch();
    for (const [worker, own] of voters)
      workers.shares.set(worker, Math.min(1, own / Math.max(1, context.votesOf(worker))));
    for (const terms of shared)
      for (let row = 0; row < terms.rows; row++) terms.shares.set(row, Math.min(1, votes / context.votes));
    const tables = [workers, ...shared, ...(sparse ? [sparse] : [])].filter(({ shares }) => shares.size > 0);
    const slices = tables.map(({ parameters, shares }) => ({ parameters, rows: [...shares.keys()] }));
    this.version += 1;
    return this.#optimizer.step(slices, (tensors) =>
      fusedLoss(tensors, (inputs, gradients) =>
        tables.reduce((sum, terms, at) => sum + terms.takeGradient(inputs[at], gradients[at]), loss),
      ),
    );
  }
}
