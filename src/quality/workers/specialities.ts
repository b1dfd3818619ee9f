// Whether workers are better at some cells of tasks than at others, and which cells are alike in that. Each worker has a
// normal effect in each group of cells, and a vote's residual is that effect and noise.
import { addTo, zeros } from '../../maths/numbers.js';

/** Cells stay apart only if joining them would lose this share of all that they explain, and more nats than luck gives. */
const LEAST_LOSS = { share: 0.04, nats: 4 };
/** Imagined votes behind a worker's mean on one class. */
const IMAGINED = 1;

export interface Observation {
  worker: number;
  /** The task's place in the sample, and its class, or 0 for a kind of answer that has none. */
  task: number;
  sort: number;
  agreement: number;
}

/** By worker: their residuals in some cells. */
interface Sums {
  count: number[];
  sum: number[];
}

export class Specialities {
  /** By how many standard errors a worker's votes in a cell predict their other votes there. */
  readonly errors: number;
  /** The deviation of the effects. */
  readonly spread: number;
  readonly #observations: readonly Observation[];
  readonly #residuals: number[];
  readonly #workers = new Map<number, number>();
  readonly #cells: Sums[];
  readonly #noise: number;

  /**
   * `cellOf` is by task. What a worker's confusion matrix says already, their skill at each class, is taken out first. So is
   * a cell's difficulty, which is the same for everyone.
   */
  constructor(observations: readonly Observation[], cellOf: ArrayLike<number>, cells: number) {
    for (const { worker } of observations)
      if (!this.#workers.has(worker)) this.#workers.set(worker, this.#workers.size);
    const lessMeans = (values: number[], keyOf: (vote: Observation) => number, imagined = 0): number[] =>
      centred(values, observations.map(keyOf), imagined);
    let residuals = lessMeans(
      observations.map(({ agreement }) => agreement),
      ({ worker }) => worker,
    );
    residuals = lessMeans(residuals, ({ worker, sort }) => worker + 2 ** 20 * sort, IMAGINED);
    residuals = lessMeans(residuals, ({ task, sort }) => cellOf[task] + cells * sort);
    this.#observations = observations;
    this.#residuals = residuals;
    this.#cells = this.#sumsOf(cellOf, cells, 1);
    this.#noise =
      residuals.reduce((sum, residual) => sum + residual ** 2, 1e-9) / Math.max(1, residuals.length);

    // The product of two residuals of one worker in one cell is like that of any two of theirs, unless they have an effect
    // there. That is a little below 0, since their mean was taken out.
    const [squares, fourths] = [2, 4].map((power) => this.#sumsOf(cellOf, cells, power));
    const [all, allSquares] = [this.#cells, squares].map((sums) => sums.reduce(joined));
    const usual = all.count.map(
      (votes, worker) => (all.sum[worker] ** 2 - allSquares.sum[worker]) / Math.max(1, votes * (votes - 1)),
    );
    let [products, pairs, variance] = [0, 0, 1e-12];
    this.#cells.forEach(({ count, sum }, cell) =>
      count.forEach((votes, worker) => {
        products += sum[worker] ** 2 - squares[cell].sum[worker] - votes * (votes - 1) * usual[worker];
        pairs += votes * (votes - 1);
        variance += 2 * (squares[cell].sum[worker] ** 2 - fourths[cell].sum[worker]);
      }),
    );
    this.errors = products / Math.sqrt(variance);
    this.spread = Math.sqrt(Math.max(0, products) / Math.max(1, pairs));
  }

  /** The nats by which the tasks' groups predict each vote from those before it. -1 is no group. */
  gainOf(groupOf: ArrayLike<number>, groups: number): number {
    return this.#sumsOf(groupOf, groups, 1).reduce((sum, group) => sum + this.#gain(group), 0);
  }

  /** By cell, its group. The two groups that differ least are joined, for as long as that loses little. */
  groups(): number[] {
    const groups = this.#cells.map((sums, cell) => ({ cells: [cell], sums, gain: this.#gain(sums) }));
    while (groups.length > 1) {
      let best = { loss: Infinity, first: 0, second: 0, sums: groups[0].sums, gain: 0 };
      for (let second = 1; second < groups.length; second++) {
        for (let first = 0; first < second; first++) {
          const sums = joined(groups[first].sums, groups[second].sums);
          const gain = this.#gain(sums);
          const loss = groups[first].gain + groups[second].gain - gain;
          if (loss < best.loss) best = { loss, first, second, sums, gain };
        }
      }
      const whole = groups.reduce((sum, { gain }) => sum + gain, 0);
      if (worthKeeping(best.loss, whole)) break;
      const [{ cells }] = groups.splice(best.second, 1);
      groups[best.first] = {
        cells: [...groups[best.first].cells, ...cells],
        sums: best.sums,
        gain: best.gain,
      };
    }
    return this.#cells.map((_, cell) => groups.findIndex(({ cells }) => cells.includes(cell)));
  }

  /** The log marginal likelihood with an effect for each worker, less that with none. */
  #gain({ count, sum }: Sums): number {
    const ratio = this.spread ** 2 / this.#noise;
    let gain = 0;
    for (let worker = 0; worker < count.length; worker++) {
      const precision = 1 + ratio * count[worker];
      gain += (ratio * sum[worker] ** 2) / (this.#noise * precision) - Math.log(precision);
    }
    return gain / 2;
  }

  #sumsOf(groupOf: ArrayLike<number>, groups: number, power: number): Sums[] {
    const { size } = this.#workers;
    const sums = Array.from({ length: groups }, () => ({ count: zeros(size), sum: zeros(size) }));
    this.#observations.forEach(({ worker, task }, at) => {
      if (groupOf[task] < 0) return;
      const row = this.#workers.get(worker)!;
      sums[groupOf[task]].count[row] += 1;
      sums[groupOf[task]].sum[row] += this.#residuals[at] ** power;
    });
    return sums;
  }
}

/** Whether a difference between groups is, if without it their `gain` would fall by `loss`. */
export function worthKeeping(loss: number, gain: number): boolean {
  return loss > Math.max(LEAST_LOSS.nats, LEAST_LOSS.share * gain);
}

/** From 0 to 1: the share of wrong guesses at a task's class that knowing its group would spare (Goodman and Kruskal's tau). */
export function classesFollowed(groups: readonly number[], sorts: readonly number[]): number {
  const rightBy = (keys: readonly number[]): number => {
    const sizes = countsOf(keys);
    const pairs = keys.map((key, task) => key + groups.length * sorts[task]);
    const alike = countsOf(pairs);
    return keys.reduce((sum, key, task) => sum + alike.get(pairs[task])! / sizes.get(key)!, 0);
  };
  const blind = rightBy(groups.map(() => 0));
  return (rightBy(groups) - blind) / Math.max(1, groups.length - blind);
}

function countsOf(keys: readonly number[]): Map<number, number> {
  const counts = new Map<number, number>();
  for (const key of keys) addTo(counts, key, 1);
  return counts;
}

function centred(values: number[], keys: number[], imagined: number): number[] {
  const counts = countsOf(keys);
  const sums = new Map<number, number>();
  keys.forEach((key, at) => addTo(sums, key, values[at]));
  return values.map((value, at) => value - sums.get(keys[at])! / (counts.get(keys[at])! + imagined));
}

function joined(one: Sums, other: Sums): Sums {
  return {
    count: one.count.map((count, worker) => count + other.count[worker]),
    sum: one.sum.map((sum, worker) => sum + other.sum[worker]),
  };
}
