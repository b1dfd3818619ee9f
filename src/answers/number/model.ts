// The generative model p, after Rodrigues's MA-sLDAr. Worker k gives a task of true value x the value
//
//   y = x + unit (b[k] + exp(l[k]) e)
//
// where e has Student's distribution, and `unit` is the crowd's usual error. So b and l mean the same on any scale.
import { grown } from '../../columns/columns.js';
import type { Evidence } from '../evidence.js';

/** Where b and l lie in a worker's row of parameters. */
export const [BIAS, LOG_NOISE, WIDTH] = [0, 1, 2];
/** The degrees of freedom of e. Few of them let a wild value count for little. */
const TAILS = 4;
const ITERATIONS = 4;

/** q(x), a Gaussian, and what each vote gave to it. Values are in the answers' own units. */
export class Posterior {
  mean = 0;
  /** 0 when nothing is known, and infinite for gold. */
  precision = 0;
  unit = 1;
  /** By row of the evidence: the value less its worker's bias; and its precision, which is 0 if it has no part. */
  value = new Float64Array(8);
  given = new Float64Array(8);
}

/** Iteratively reweighted least squares, from the median. A prior's term is [precision x mean, precision]. */
export function inferValue(
  evidence: Evidence,
  rowOf: (vote: number) => number,
  parameters: Float32Array,
  unit: number,
  out: Posterior,
): void {
  const { length, answer, weight, terms, gold } = evidence;
  if (length > out.value.length)
    [out.value, out.given] = [grown(out.value, length), grown(out.given, length)];
  const { value, given } = out;
  const counted: number[] = [];
  for (let vote = 0; vote < length; vote++) {
    value[vote] = answer[vote] - unit * parameters[WIDTH * rowOf(vote) + BIAS];
    if (weight[vote] > 0) counted.push(value[vote]);
  }
  out.unit = unit;
  out.mean = gold?.code ?? medianOf(counted);
  for (let iteration = 0; iteration < (gold ? 1 : ITERATIONS); iteration++) {
    let precision = 0;
    let pull = 0;
    for (let vote = 0; vote < length; vote++) {
      given[vote] = 0;
      if (weight[vote] === 0) continue;
      const variance = (unit * Math.exp(parameters[WIDTH * rowOf(vote) + LOG_NOISE])) ** 2;
      const residual = value[vote] - out.mean;
      precision += given[vote] = (weight[vote] * (TAILS + 1)) / (TAILS * variance + residual ** 2);
      pull += given[vote] * residual;
    }
    for (const term of terms) {
      precision += term[1];
      pull += term[0] - term[1] * out.mean;
    }
    out.precision = gold ? Infinity : precision;
    if (precision > 0) out.mean += pull / out.precision;
  }
}

/** -log p(y | x), up to a constant, for a residual that is in units of the worker's noise. */
export function lossOf(residual: number, logNoise: number): number {
  return logNoise + ((TAILS + 1) / 2) * Math.log(1 + residual ** 2 / TAILS);
}

/** 0 of none. */
export function medianOf(values: number[]): number {
  const sorted = Float64Array.from(values).sort();
  return sorted.length === 0 ? 0 : (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The chance that a Gaussian falls within `reach` of a point that lies `offset` from its mean. */
export function chanceWithin(reach: number, offset: number, precision: number): number {
  if (precision === Infinity) return Number(Math.abs(offset) <= reach);
  const scale = Math.sqrt(precision);
  return normalBelow((reach - offset) * scale) - normalBelow((-reach - offset) * scale);
}

/** Page's approximation (1977), which is good to four decimals. */
function normalBelow(z: number): number {
  return (1 + Math.tanh(Math.sqrt(2 / Math.PI) * z * (1 + 0.044715 * z * z))) / 2;
}
