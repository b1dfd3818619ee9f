import { exp } from '../../maths/exp.js';
import { clamp, medianOf } from '../../maths/numbers.js';
import type { ModelState } from '../../model/model.js';
import { STREAMING, type Schedule } from '../../model/schedule.js';
import type { Evidence } from '../evidence.js';
import { PooledLearning, type WorkerModel } from '../parts/pooled-learning.js';
import { NUMBER } from './constants.js';
import { BIAS, inferValue, LOG_NOISE, Posterior, varianceOf } from './model.js';
import { Scale } from './scale.js';
import { deviationOf, summarise } from './summary.js';

/** A worker whose noise is more than this many times the crowd's counts for less in the unit. */
const NOISY = 2;
/** So does a vote that lies this many of its task's own deviations from the median, whoever gave it. */
const APART = 30;
/** Keeps the sums of a task's precisions above 0. */
const LEAST_SAY = 1e-30;
/** In its worker's deviations, the furthest out that a vote is taken to be. */
const CLIPPED = 3;
/** In units, the least deviation to clip by. One who is taken for more precise would have every change clipped away. */
const FINEST = 0.5;
/**
 * The anchor holds each task's mean bias at 0, with the precision `pull` for each vote. It leaves out a bias that is `far`
 * units from the others, or whose worker is `noisy` times as noisy, and its running mean remembers `memory` tasks.
 */
const ANCHOR = { pull: 0.4, far: 3, noisy: 4, memory: 500 };

/** A bias takes many steps to find, and steps are cheap. So up to this many events, rounds come as often as in a shifted stream. */
const YOUNG = 30_000;
const SCHEDULE: Schedule = {
  ...STREAMING,
  wait: (progress) =>
    STREAMING.wait({
      ...progress,
      isShifted: progress.isShifted || progress.events - progress.freshEvents < YOUNG,
    }),
};

/** A worker's statistics: with r = (y - x) / unit, the expected sums of 1, r and r^2; and the anchor's pull on b. */
const [COUNT, ERRORS, SQUARES, PULL, STATISTICS] = [0, 1, 2, 3, 4];

/** That of the Gaussian r - b. */
export function numberLoss(terms: Float64Array, sums: Float64Array, gradient: Float64Array): number {
  const bias = terms[BIAS];
  const precision = Math.exp(-2 * terms[LOG_NOISE]);
  const squares = sums[SQUARES] - 2 * bias * sums[ERRORS] + bias ** 2 * sums[COUNT];
  gradient[BIAS] += precision * (bias * sums[COUNT] - sums[ERRORS]) + sums[PULL];
  gradient[LOG_NOISE] += sums[COUNT] - precision * squares;
  return sums[COUNT] * terms[LOG_NOISE] + (precision * squares) / 2 + bias * sums[PULL];
}

/** Each worker's bias and noise, by gradient; and the crowd's scale, by running means. */
export class NumberLearning extends PooledLearning {
  readonly scale = new Scale();
  readonly #q = new Posterior();
  /** The running mean of the tasks' mean biases. The anchor draws it to 0 by slow steps, and labels do not wait for that. */
  readonly #drift = new Float64Array(1);

  constructor() {
    const model: WorkerModel = {
      terms: NUMBER.terms,
      statistics: STATISTICS,
      observe: (evidence, sumsOf) => this.#observe(evidence, sumsOf),
      loss: numberLoss,
    };
    super(model, SCHEDULE);
  }

  /** In units, how near to the truth a right value lies. */
  get reach(): number {
    const { deviations, least, most } = NUMBER.reach;
    return deviations * clamp(exp(this.crowdTerm(LOG_NOISE) - NUMBER.terms[LOG_NOISE].start), least, most);
  }

  /** One of whom nothing has been learnt is taken at their word. */
  biasOf(worker: number): number {
    const bias = this.termOf(worker, BIAS);
    return bias === this.crowdTerm(BIAS) ? 0 : bias - this.#drift[0];
  }

  takeUpheaval(): boolean {
    if (!this.scale.takeCollapse()) return false;
    // The crowd's terms are in the old unit too.
    super.loadShared([]);
    this.#drift.fill(0);
    return true;
  }

  override saveShared(): ModelState {
    return [...super.saveShared(), this.scale.state, this.#drift];
  }

  override loadShared(state: ModelState): void {
    super.loadShared(state);
    this.scale.state.fill(0).set(state[1] ?? []);
    this.#drift.fill(0).set(state[2] ?? []);
  }

  #observe(evidence: Evidence, sumsOf: (vote: number) => Float64Array): void {
    const { worker, weight, answer, gold } = evidence;
    const q = this.#q;
    const votes: number[] = [];
    for (let vote = 0; vote < evidence.length; vote++) if (weight[vote] > 0) votes.push(vote);
    this.#measure(evidence, votes);
    inferValue(evidence, this, q);
    const { unit, mean } = q;
    // Two votes that lie wildly apart would blame both workers, so where other tasks can tell which is wild, those decide.
    const isPair = !gold && votes.length === 2 && this.scale.isRobust;
    const far = isPair ? (q.value[votes[0]] - q.value[votes[1]]) / (NUMBER.wild * unit) : 0;
    const say = Math.max(1 / (1 + far ** 4), LEAST_SAY);
    const voters = votes.map((vote) => {
      const bias = this.termOf(worker[vote], BIAS);
      const variance = exp(2 * this.termOf(worker[vote], LOG_NOISE));
      const reach =
        CLIPPED * Math.sqrt(Math.max(variance, FINEST ** 2) + Math.min(1 / q.precision, NUMBER.unknown ** 2));
      const count = (say * weight[vote]) / (1 + varianceOf(evidence.detailOf(vote), unit) / variance);
      // A wild vote counts as one that is only far out. Left out, it would hide who is noisy or far biased.
      const residual = clamp((answer[vote] - mean) / unit - bias + this.#drift[0], -reach, reach);
      return { vote, bias, variance, residual, count, precision: count / variance };
    });
    const total = (term: (voter: (typeof voters)[number]) => number): number =>
      gold ? 0 : voters.reduce((sum, voter) => sum + term(voter), 0);
    // Without gold, votes fix only the differences between biases. So x is taken where the residuals cancel, and the
    // anchor alone moves the crowd's bias: to where labels are, on average, the plain mean.
    const doubt = gold ? 0 : 1 / total(({ precision }) => precision);
    const shift = doubt * total(({ residual, precision }) => residual * precision);
    const meanBias = gold ? 0 : anchorOf(voters);
    if (!gold) this.#drift[0] += (meanBias - this.#drift[0]) / ANCHOR.memory;
    for (const { vote, bias, residual, count } of voters) {
      const [sums, error] = [sumsOf(vote), bias + residual - shift];
      sums[COUNT] += count;
      sums[ERRORS] += count * error;
      sums[SQUARES] += count * (error ** 2 + doubt);
      sums[PULL] += count * ANCHOR.pull * meanBias;
    }
  }

  /** A lone vote is held against gold. Ranges stand in turn for their two quartiles, so that equal ones are not taken as exact. */
  #measure(evidence: Evidence, votes: readonly number[]): void {
    const { worker, answer, gold } = evidence;
    const q = this.#q;
    const values = votes.map((vote, at) => {
      const [low, high] = (evidence.detailOf(vote) as number[] | undefined) ?? [0, 0];
      return answer[vote] + ((at % 2 === 0 ? 1 : -1) * (high - low)) / 4;
    });
    summarise(evidence, this.scale, q);
    const apart = APART * deviationOf(evidence, answer, q.middle) || Infinity;
    const trusts = votes.map((vote) => {
      const precision = exp(2 * (this.crowdTerm(LOG_NOISE) - this.termOf(worker[vote], LOG_NOISE)));
      return clamp(
        Math.min(1, NOISY ** 2 * precision) / (1 + ((answer[vote] - q.middle) / apart) ** 4),
        1e-6,
      );
    });
    if (gold && votes.length === 1) this.scale.addVotes([...values, gold.code], [1, 1], q.size, gold.code);
    else this.scale.addVotes(values, trusts, q.size, q.middle);
  }
}

/** The mean of a task's biases, without any that is far from their median. That of a very noisy worker is mostly chance. */
function anchorOf(voters: readonly { bias: number; variance: number }[]): number {
  const middle = medianOf(voters.map(({ bias }) => bias));
  const usual = medianOf(voters.map(({ variance }) => variance));
  let [pull, trusts] = [0, 0];
  for (const { bias, variance } of voters) {
    const trust = Math.min(1, (ANCHOR.noisy ** 2 * usual) / variance) ** 2;
    pull += (trust * (bias - middle)) / (1 + ((bias - middle) / ANCHOR.far) ** 8);
    trusts += trust;
  }
  return middle + pull / trusts;
}
