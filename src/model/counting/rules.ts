// A rule gives one class or nothing, so its answers say nothing that its name does not. What it knows is in when it fires
// (Ratner et al., 2016). Rule r of class c fires with the chance on[r] on a task of that class, and off[r] on any other.
import { normalise } from '../../maths/chances.js';
import { sumOf } from '../../maths/numbers.js';

const ITERATIONS = 12;
/** Before its record is known, a rule's precision lies this far from its class's share towards 1. */
const PRIOR_LIFT = 0.6;
/**
 * The imagined firings behind that: some, and more for each real one. Rules fire together in ways that the model knows
 * nothing of, and however many tasks there are, that must not carry it far from a count.
 */
const IMAGINED = { firings: 10, perFiring: 0.3 };
/** For the same reason, a rule's silence counts for this part of what it would. */
const SILENCE = 0.45;
const MOST = { precision: 0.995, rate: 0.95 };
/** The first guess gives each firing this many nats. */
export const COUNTED = 2;

/** A task: by class, the likelihood of all else that is known of it; and the rules that fired, each with its weight. */
export interface Firings {
  likelihood: Float64Array;
  fired: [rule: number, weight: number][];
}

export interface RuleFit {
  /** By class, the share of the tasks; and the log evidence of every rule being silent. */
  shares: number[];
  silence: number[];
  /** By rule, the log evidence that its firing adds to its class. */
  weights: number[];
}

/** By EM, from a count. `classOf` gives each rule's class. */
export function fitRules(tasks: readonly Firings[], classOf: readonly number[], classes: number): RuleFit {
  const even = new Array<number>(classes).fill(0);
  let fit: RuleFit = {
    shares: even.map(() => 1 / classes),
    silence: even,
    weights: classOf.map(() => COUNTED),
  };
  for (let iteration = 0; iteration < ITERATIONS; iteration++)
    fit = maximise(expect(tasks, classOf, fit), classOf);
  return fit;
}

/** By class, tasks; and by rule, its firings and those that were right. */
interface Expected {
  tasks: number[];
  firings: number[];
  right: number[];
}

function expect(tasks: readonly Firings[], classOf: readonly number[], fit: RuleFit): Expected {
  const { shares, silence, weights } = fit;
  const sums = { tasks: shares.map(() => 1), firings: weights.map(() => 0), right: weights.map(() => 0) };
  const logPrior = shares.map((share, c) => Math.log(share) + silence[c]);
  const q = new Float64Array(shares.length);
  for (const { likelihood, fired } of tasks) {
    q.set(logPrior);
    for (const [rule, weight] of fired) q[classOf[rule]] += weight * weights[rule];
    let most = -Infinity;
    for (let c = 0; c < q.length; c++) if (likelihood[c] > 0) most = Math.max(most, q[c]);
    for (let c = 0; c < q.length; c++) q[c] = likelihood[c] > 0 ? likelihood[c] * Math.exp(q[c] - most) : 0;
    normalise(q, q.length);
    for (let c = 0; c < q.length; c++) sums.tasks[c] += q[c];
    for (const [rule] of fired) {
      sums.firings[rule] += 1;
      sums.right[rule] += q[classOf[rule]];
    }
  }
  return sums;
}

function maximise({ tasks, firings, right }: Expected, classOf: readonly number[]): RuleFit {
  const total = sumOf(tasks);
  const shares = tasks.map((count) => count / total);
  const silence = shares.map(() => 0);
  const weights = classOf.map((c, rule) => {
    const share = shares[c];
    const imagined = IMAGINED.firings + IMAGINED.perFiring * firings[rule];
    const hoped = share + PRIOR_LIFT * (1 - share);
    const seen = (right[rule] + imagined * hoped) / (firings[rule] + imagined);
    // No rule is taken to speak against its own class.
    const precision = Math.max(share, Math.min(MOST.precision, seen));
    const coverage = Math.max(1, firings[rule]) / total;
    const on = Math.min(MOST.rate, (coverage * precision) / share);
    const off = Math.min(MOST.rate, (coverage * (1 - precision)) / (1 - share));
    const ofSilence = SILENCE * Math.log((1 - on) / (1 - off));
    silence[c] += ofSilence;
    return Math.log(on / off) - ofSilence;
  });
  return { shares, silence, weights };
}
