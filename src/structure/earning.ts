// How far a task's neighbours are believed: as far as they predict votes that they have not seen.
import { softmax } from '../maths/chances.js';
import { zeros } from '../maths/numbers.js';
import type { Work } from '../messages/work.js';

/** The nats that must be gained. Each pair of neighbours is tried both ways, and so counts twice. */
export const LEAST_GAIN = 8;
const WEIGHTS = [0, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 1, 1.3, 1.7, 2.2, 3];
const EXCEPTIONS = [0.005, 0.02, 0.05, 0.1, 0.15, 0.22, 0.3, 0.4, 0.55];
const SWEEPS = 2;

/** Log evidence for each class, from each kind of neighbour that the task has. */
export type Fields = readonly (number[] | undefined)[];

export interface Trial {
  fields: Fields;
  /** The chance of each class without the neighbours and the votes; and the votes' likelihood. */
  prior: number[];
  likelihood: number[];
}

export interface Trust {
  /** The power of each field. */
  weights: number[];
  /** The share of tasks that have nothing to do with their neighbours, however many of those agree. */
  exceptions: number;
}

/** The factor on each class's chance. */
export function factorsOf(fields: Fields, { weights, exceptions }: Trust, shares: number[]): number[] {
  const factors = zeros(shares.length);
  fields.forEach((field, kind) => {
    if (field) for (let c = 0; c < factors.length; c++) factors[c] += weights[kind] * field[c];
  });
  softmax(factors);
  let mean = 0;
  for (let c = 0; c < factors.length; c++) mean += shares[c] * factors[c];
  for (let c = 0; c < factors.length; c++) factors[c] = ((1 - exceptions) * factors[c]) / mean + exceptions;
  return factors;
}

/** The trust that predicts the trials' votes best, one number at a time, and the nats that it gains. */
export function* earn(
  trials: readonly Trial[],
  heaviest: readonly number[],
  leastExceptions: number,
  shares: number[],
): Work<{ trust: Trust; gain: number }> {
  const isTried = heaviest.map((_, kind) => trials.some(({ fields }) => fields[kind]));
  const allowed = EXCEPTIONS.filter((share) => share >= leastExceptions);
  let trust: Trust = { weights: isTried.map(Number), exceptions: allowed[0] };
  let gain = gainOf(trials, trust, shares);
  /** Goes along the values from the present one, each way, for as long as that gains. */
  function* climb(values: number[], now: number, withValue: (value: number) => Trust): Work {
    for (const way of [-1, 1]) {
      for (let at = values.indexOf(now) + way; at >= 0 && at < values.length; at += way) {
        const other = withValue(values[at]);
        const otherGain = gainOf(trials, other, shares);
        yield;
        if (otherGain <= gain) break;
        [trust, gain] = [other, otherGain];
      }
    }
  }
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    yield* climb(allowed, trust.exceptions, (exceptions) => ({ ...trust, exceptions }));
    for (const [kind, most] of heaviest.entries()) {
      const values = isTried[kind] ? WEIGHTS.filter((weight) => weight <= most) : [];
      yield* climb(values, trust.weights[kind], (weight) => ({
        ...trust,
        weights: trust.weights.map((old, at) => (at === kind ? weight : old)),
      }));
    }
  }
  return { trust, gain };
}

function gainOf(trials: readonly Trial[], trust: Trust, shares: number[]): number {
  let gain = 0;
  for (const { fields, prior, likelihood } of trials) {
    const factors = factorsOf(fields, trust, shares);
    let [without, helped, total] = [0, 0, 0];
    for (let c = 0; c < shares.length; c++) {
      without += prior[c] * likelihood[c];
      helped += prior[c] * factors[c] * likelihood[c];
      total += prior[c] * factors[c];
    }
    gain += Math.log(helped / (total * without));
  }
  return gain;
}
