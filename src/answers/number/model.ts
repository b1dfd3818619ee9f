// The generative model p, after Rodrigues's MA-sLDAr. Worker k gives a task of true value x the value
//
//   y = x + unit (b[k] + exp(l[k]) e)
//
// where `unit` is the crowd's usual error at the task's size, and e is Gaussian but for a few wild values. A range is a
// vote for its middle, with the further variance of a value that lies evenly over it.
import { grown } from '../../columns/columns.js';
import { exp } from '../../maths/exp.js';
import type { Evidence } from '../evidence.js';
import { NUMBER } from './constants.js';
import type { Scale } from './scale.js';
import { deviationOf, medianVote, summarise, Summary } from './summary.js';

/** Where b and l lie among a worker's terms. */
export const [BIAS, LOG_NOISE] = [0, 1];
const ITERATIONS = 3;
/** In units. A wider range says no less, and its weight would underflow. */
const WIDEST = 1e6;

/** What has been learnt. */
export interface Crowd {
  readonly scale: Scale;
  biasOf(worker: number): number;
  termOf(worker: number, term: number): number;
}

/** q(x), a Gaussian, and what each vote gave to it. Values are as the answers are, and variances in units. */
export class Posterior extends Summary {
  mean = 0;
  /** The sum of the weights in `mean`. It is 0 when nothing is known, and infinite for gold. */
  precision = 0;
  /** Over `precision`, this is the variance of `mean` if workers err apart. It is below 1, by the floor on their noise. */
  looseness = 1;
  /** With the task's own scatter, and the error that its voters share. */
  variance = 0;
  /** By row of the evidence: the value less its worker's bias, its variance, and its weight. */
  value = new Float64Array(8);
  noise = new Float64Array(8);
  given = new Float64Array(8);
}

/** Iteratively reweighted least squares, from the median. An outside term is [precision x mean, precision]. */
export function inferValue(evidence: Evidence, crowd: Crowd, out: Posterior): void {
  const { length, answer, weight, worker, terms, gold } = evidence;
  if (length > out.value.length)
    [out.value, out.noise, out.given] = [out.value, out.noise, out.given].map((old) => grown(old, length));
  summarise(evidence, crowd.scale, out);
  const { value, noise, given, unit } = out;
  const floor = (NUMBER.floor.least + NUMBER.floor.ties * crowd.scale.ties) ** 2;
  for (let vote = 0; vote < length; vote++) {
    value[vote] = answer[vote] - unit * crowd.biasOf(worker[vote]);
    noise[vote] = exp(2 * crowd.termOf(worker[vote], LOG_NOISE)) + varianceOf(evidence.detailOf(vote), unit);
  }
  out.mean = gold?.code ?? out.exact ?? medianVote(evidence, value);
  const wild = NUMBER.wild * Math.max(unit, deviationOf(evidence, value, out.mean));
  for (let iteration = 0; iteration < (gold ? 1 : ITERATIONS); iteration++) {
    let precision = 0;
    let pull = 0;
    for (let vote = 0; vote < length; vote++) {
      given[vote] = 0;
      if (weight[vote] === 0) continue;
      const residual = value[vote] - out.mean;
      const far = (residual / wild) * (residual / wild);
      precision += given[vote] = weight[vote] / (1 + far * far) / (noise[vote] + floor);
      pull += given[vote] * residual;
    }
    for (const term of terms) {
      precision += term[1] * unit ** 2;
      pull += (term[0] - term[1] * out.mean) * unit ** 2;
    }
    out.precision = gold ? Infinity : precision;
    if (precision > 0) out.mean += pull / out.precision;
  }
  out.looseness = 1;
  out.variance = gold ? 0 : NUMBER.unknown ** 2;
  if (!gold && out.precision > 0) addDoubt(evidence, floor, out);
}

/** Writes `looseness` and `variance`. */
function addDoubt(evidence: Evidence, floor: number, out: Posterior): void {
  const { value, noise, given, unit, mean, precision } = out;
  let [votes, misfit, ofFloor, deviation, narrowest] = [0, 0, 0, 0, Infinity];
  for (let vote = 0; vote < evidence.length; vote++) {
    if (given[vote] === 0) continue;
    const counted = given[vote] * (noise[vote] + floor);
    const share = given[vote] / precision;
    votes += counted;
    misfit += (counted * ((value[vote] - mean) / unit) ** 2) / noise[vote];
    ofFloor += (share * floor) / (noise[vote] + floor);
    deviation += share * Math.sqrt(noise[vote]);
    narrowest = Math.min(narrowest, varianceOf(evidence.detailOf(vote), unit));
  }
  out.looseness = 1 - ofFloor;
  const scatter = (NUMBER.imagined + misfit) / (NUMBER.imagined + Math.max(0, votes - 1));
  const shared = NUMBER.shared * deviation ** 2;
  const variance =
    scatter * (out.looseness / precision + shared) * (out.exact === undefined ? 1 : NUMBER.exact);
  // Ranges that agree say no more than the narrowest does.
  out.variance = Math.max(variance, votes > 0 ? narrowest : 0);
}

/** An answer's detail is its range, if it is one. In units, the variance of a value that lies evenly over that. */
export function varianceOf(range: unknown, unit: number): number {
  if (range === undefined) return 0;
  const [low, high] = range as number[];
  return Math.min((high - low) / unit, WIDEST) ** 2 / 12;
}
