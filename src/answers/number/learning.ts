import { ClippedRmsProp } from '../../model/clipped-rmsprop.js';
import { fused } from '../../model/fused.js';
import type { Context, ModelState } from '../../model/model.js';
import { Parameters } from '../../model/parameters.js';
import { STREAMING } from '../../model/schedule.js';
import type { Scalar, Tensor2D } from '../../model/tf.js';
import type { Evidence } from '../evidence.js';
import type { Learning, TrainingBatch } from '../kind.js';
import { BIAS, inferValue, LOG_NOISE, lossOf, medianOf, Posterior, WIDTH } from './model.js';

const RULE = { rate: 0.1, decay: 0.9, lower: 1e-4, upper: 0.2, maxSteps: 400 };
/** The widths of the zero-mean Gaussian priors on b and l. They draw the label towards the plain mean. */
const WIDTHS = [0.6, 0.3];
/** The votes that the crowd's scale remembers. */
const MEMORY = 10_000;
/** A Gaussian's deviation, over its mean distance from the centre, and over its median one. */
const MEAN_TO_DEVIATION = Math.sqrt(Math.PI / 2);
const MEDIAN_TO_DEVIATION = 1.4826;
const [SEEN, UNIT, CENTRE, SPREAD] = [0, 1, 2, 3];

/** Each worker's bias and noise, by gradient; and the crowd's scale, by running means. */
export class NumberLearning implements Learning {
  readonly schedule = STREAMING;
  readonly workers = new Parameters(RULE.rate);
  readonly #scale = new Float64Array(4);
  readonly #optimizer = new ClippedRmsProp(RULE);

  /** The deviation of a vote around its task's others. It is 0 until two votes have differed. */
  get unit(): number {
    return this.#scale[UNIT];
  }

  /** The mean and the deviation of all values, which is what a blind guess has to go by. */
  get centre(): number {
    return this.#scale[CENTRE];
  }

  get spread(): number {
    return this.#scale[SPREAD];
  }

  grow(workers: number): void {
    this.workers.grow(workers, WIDTH);
  }

  infer(evidence: Evidence, out: Posterior): void {
    inferValue(
      evidence,
      (vote) => evidence.worker[vote],
      this.workers.values,
      this.unit || unitOf(evidence),
      out,
    );
  }

  newBatch(): TrainingBatch {
    let tasks: Evidence[] = [];
    let votes = 0;
    return {
      votes: () => votes,
      isFull: () => false,
      add(evidence): void {
        tasks.push(evidence.copy());
        votes += evidence.weighed;
      },
      step: (context): number => {
        const batch = tasks;
        [tasks, votes] = [[], 0];
        this.#measure(batch);
        return this.unit > 0 ? this.#step(batch, context) / batch.length : 0;
      },
    };
  }

  saveShared(): ModelState {
    return [this.#scale];
  }

  loadShared([scale = []]: ArrayLike<number>[]): void {
    this.#scale.fill(0).set(scale);
  }

  saveWorker(worker: number): ModelState {
    return [this.workers.save(worker)];
  }

  loadWorker(worker: number, [own]: ModelState): void {
    this.workers.load(worker, own);
  }

  #measure(batch: Evidence[]): void {
    const scale = this.#scale;
    for (const evidence of batch) {
      const values = valuesOf(evidence);
      const unit = errorOf(values, evidence.gold?.code);
      for (const value of values) {
        const seen = (scale[SEEN] = Math.min(MEMORY, scale[SEEN] + 1));
        scale[UNIT] += (unit - scale[UNIT]) / seen;
        scale[CENTRE] += (value - scale[CENTRE]) / seen;
        scale[SPREAD] += (MEAN_TO_DEVIATION * Math.abs(value - scale[CENTRE]) - scale[SPREAD]) / seen;
      }
    }
  }

  #step(batch: Evidence[], context: Context): number {
    const rows = new Map<number, number>();
    for (const { worker, length } of batch) {
      for (let vote = 0; vote < length; vote++) rows.set(worker[vote], rows.get(worker[vote]) ?? rows.size);
    }
    const slice = { parameters: this.workers, rows: [...rows.keys()] };
    return this.#optimizer.step([slice], ([own]) => numberLoss(own, batch, rows, this.unit, context));
  }
}

/** BiLA's equation 11 for values, as one op. As in the default model, q is inferred, and is constant in the gradient. */
function numberLoss(
  own: Tensor2D,
  batch: Evidence[],
  rows: Map<number, number>,
  unit: number,
  context: Context,
): Scalar {
  return fused([own], ([parameters]) => {
    const gradient = new Float32Array(parameters.length);
    const q = new Posterior();
    let loss = 0;
    for (const evidence of batch) {
      const rowOf = (vote: number): number => rows.get(evidence.worker[vote])!;
      inferValue(evidence, rowOf, parameters, unit, q);
      for (let vote = 0; vote < evidence.length; vote++) {
        const weight = evidence.weight[vote];
        if (weight === 0) continue;
        const at = WIDTH * rowOf(vote);
        const residual = q.value[vote] - q.mean;
        loss +=
          weight *
          lossOf(residual / (unit * Math.exp(parameters[at + LOG_NOISE])), parameters[at + LOG_NOISE]);
        gradient[at + BIAS] -= q.given[vote] * residual * unit;
        gradient[at + LOG_NOISE] += weight - q.given[vote] * (residual ** 2 + 1 / q.precision);
        // A prior counts once over all of a worker's votes, so each vote bears its share.
        const share = 1 / context.votesOf(evidence.worker[vote]);
        WIDTHS.forEach((width, term) => {
          gradient[at + term] += (share * parameters[at + term]) / width ** 2;
          loss += (share * (parameters[at + term] / width) ** 2) / 2;
        });
      }
    }
    return {
      values: Float32Array.of(loss),
      shape: [],
      gradients: ([upstream]) => [gradient.map((g) => g * upstream)],
    };
  });
}

function valuesOf({ answer, weight, length }: Evidence): number[] {
  return Array.from(answer.subarray(0, length)).filter((_, vote) => weight[vote] > 0);
}

/** The deviation of a task's values, by the median distance. They lie closer to their own median than to the truth. */
function errorOf(values: number[], truth: number | undefined): number {
  const centre = truth ?? medianOf(values);
  const distance = medianOf(values.map((value) => Math.abs(value - centre)));
  return MEDIAN_TO_DEVIATION * distance * (truth === undefined ? 1 + 1 / Math.max(1, values.length) : 1);
}

/** Before the crowd has a scale, a task has only its own to go by; and a lone value is as doubtful as it is large. */
function unitOf(evidence: Evidence): number {
  const values = valuesOf(evidence);
  return errorOf(values, undefined) || Math.abs(values[0] ?? 0) || 1;
}
