// What a project's values are like: how far apart two votes usually lie, and how that grows with the size of the value.
// These are running means, and all that is learnt by gradient is in their units, so it means the same on any scale.
import { exp, log } from '../../maths/exp.js';
import { clamp } from '../../maths/numbers.js';

/** The tasks that the means remember, and those whose values are kept as a sample. */
const [MEMORY, SAMPLE] = [1000, 64];
/** A Gaussian's deviation, over the geometric mean of the distance between two draws. */
const DISTANCE_TO_DEVIATION = 1.334;
/** Once some tasks are known, a log distance counts as no more than this above what was expected. */
const WILD = { tasks: 5, nats: 2.5 };
/** Of two votes, nobody can tell whether one is wild. So such a task counts for this much beside one that has more. */
const OF_TWO = 0.02;
/** When the unit has fallen by this many nats, what was learnt in the old one is void. */
const COLLAPSE = 1.5;
/** Sizes must differ, by about this variance of their logs, before the unit is taken to grow with them. */
const LEAST_VARIED = 0.05;
/** An error that is a share of the value never reaches 0. Between these shares of disputes that do, errors are taken as fixed. */
const CROSSING = { none: 0.2, all: 0.6 };
/** The unit stops following sizes this many deviations below their mean log, so that 0 has a unit. */
const SMALLEST = 3;

/**
 * Of all tasks: their number, the share of pairs of votes that differ, and the mean, least and greatest value. Of those
 * whose votes differ: their number, the share that reach 0, the means of the log size and the log distance, and the
 * first's moments with each. Then the next place of the sample, and how far the unit has lately fallen.
 */
const [
  TASKS,
  DIFFERING,
  CENTRE,
  LEAST,
  GREATEST,
  DISPUTED,
  CROSSED,
  SIZE,
  DISTANCE,
  VARIANCE,
  COVARIANCE,
  NEXT,
  FALL,
  VALUES,
] = Array(14).keys();

export class Scale {
  readonly state = new Float64Array(VALUES + SAMPLE);

  get isKnown(): boolean {
    return this.state[TASKS] > 0;
  }

  /** Whether it rests on tasks that have more than two votes. */
  get isRobust(): boolean {
    return this.state[DISPUTED] > MEMORY * OF_TWO + 1;
  }

  get centre(): number {
    return this.state[CENTRE];
  }

  /** The share of the pairs of votes that are equal. */
  get ties(): number {
    return this.isKnown ? 1 - this.state[DIFFERING] : 0;
  }

  get least(): number {
    return this.isKnown ? this.state[LEAST] : Infinity;
  }

  get greatest(): number {
    return this.isKnown ? this.state[GREATEST] : -Infinity;
  }

  /** At a usual size. */
  get unit(): number {
    return this.unitAt(this.state[DISPUTED] > 0 ? exp(this.state[SIZE]) : Math.abs(this.centre));
  }

  /** The usual deviation of a vote on a task whose values are of this size. */
  unitAt(size: number): number {
    const { state } = this;
    const differing = Math.sqrt((state[DIFFERING] * state[TASKS] + 0.1) / (state[TASKS] + 0.1));
    // Until two votes have differed, a value is as doubtful as it is large.
    if (state[DISPUTED] === 0) return differing * Math.max(size || 1, TINY);
    return Math.max(differing * DISTANCE_TO_DEVIATION * exp(this.#logDistanceAt(size)), TINY);
  }

  /** The share of the tasks whose values lie within `reach` of this one. */
  shareNear(value: number, reach: number): number {
    const { state } = this;
    const kept = Math.min(SAMPLE, state[TASKS]);
    let near = 0;
    for (let at = VALUES; at < VALUES + kept; at++) if (Math.abs(state[at] - value) <= reach) near += 1;
    return (near + 0.5) / (kept + 1);
  }

  /** Says once that the unit has collapsed, as it does when a third worker shows that one of the first two was wild. */
  takeCollapse(): boolean {
    if (this.state[FALL] < COLLAPSE) return false;
    this.state[FALL] = 0;
    return true;
  }

  /** `values` are a task's votes, and `trusts` how far each is to count. */
  addVotes(values: readonly number[], trusts: readonly number[], size: number, middle: number): void {
    const { state } = this;
    const weight = values.length > 2 ? 1 : OF_TWO;
    const expected = state[DISPUTED] >= WILD.tasks * weight ? this.#logDistanceAt(size) : Infinity;
    let [pairs, differing, distances] = [0, 0, 0];
    values.forEach((value, vote) => {
      const next = (vote + 1) % values.length;
      const trust = trusts[vote] * trusts[next];
      pairs += trust;
      if (value === values[next]) return;
      const distance = log(Math.abs(value - values[next]));
      differing += trust;
      distances += trust * Math.min(distance, expected + WILD.nats);
    });
    const [least, greatest] = [Math.min(...values), Math.max(...values)];
    state[LEAST] = Math.min(this.least, least);
    state[GREATEST] = Math.max(this.greatest, greatest);
    const tasks = (state[TASKS] = Math.min(MEMORY, state[TASKS] + 1));
    state[DIFFERING] += (differing / pairs - state[DIFFERING]) / tasks;
    state[CENTRE] += (middle - state[CENTRE]) / tasks;
    state[VALUES + state[NEXT]] = middle;
    state[NEXT] = (state[NEXT] + 1) % SAMPLE;
    if (differing === 0) return;
    if (state[DISPUTED] < MEMORY * weight) state[DISPUTED] += weight;
    const [distance, disputed] = [distances / differing, state[DISPUTED] / weight];
    if (expected < Infinity) state[FALL] = Math.max(0, state[FALL] + (expected - distance) / disputed);
    this.#addDispute(log(size || greatest - least), distance, least <= 0 && greatest >= 0, disputed);
  }

  /** Welford's update, for one task among so many. */
  #addDispute(size: number, distance: number, isCrossed: boolean, disputed: number): void {
    const { state } = this;
    const offset = size - state[SIZE];
    state[CROSSED] += (Number(isCrossed) - state[CROSSED]) / disputed;
    state[SIZE] += offset / disputed;
    state[DISTANCE] += (distance - state[DISTANCE]) / disputed;
    state[VARIANCE] += (offset * (size - state[SIZE]) - state[VARIANCE]) / disputed;
    state[COVARIANCE] += (offset * (distance - state[DISTANCE]) - state[COVARIANCE]) / disputed;
  }

  /** A power law. Its exponent is 0 where errors are of a fixed size, and 1 where they are a share of the value. */
  #logDistanceAt(size: number): number {
    const { state } = this;
    const exponent =
      clamp((CROSSING.all - state[CROSSED]) / (CROSSING.all - CROSSING.none)) *
      clamp(state[COVARIANCE] / (state[VARIANCE] + LEAST_VARIED));
    return (
      state[DISTANCE] + exponent * Math.max(log(size) - state[SIZE], -SMALLEST * Math.sqrt(state[VARIANCE]))
    );
  }
}

/** The least unit. Any value that is allowed, in such units, can still be squared. */
export const TINY = 1e-50;

/** Whether two who work apart could well give this very value: it is round, beside the unit. */
export function isRound(value: number, unit: number): boolean {
  const steps = value / stepOf(unit);
  return Math.abs(steps - Math.round(steps)) < 1e-6;
}

/** Half of the power of ten that lies next below the unit. */
function stepOf(unit: number): number {
  return 10 ** Math.floor(Math.log10(unit)) / 2;
}
