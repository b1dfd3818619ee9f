// Whether the votes disagree with a rule over groups. Each group gives the log of a Bayes factor, for "it breaks the rule"
// against "it keeps it". A mixture then finds the share that breaks it, so that noise in many groups does not add up to one.
import { clamp, sumOf } from '../maths/numbers.js';
import { peakOf } from '../maths/search.js';
import { finish } from '../messages/work.js';

/** The nats by which the mixture must beat the rule, and the least share of the groups that is worth an alert. */
const CLEAR = { gain: 10, share: 0.1 };
const LIKELIEST = 4;

/** The share of the groups that break the rule, if the votes leave no doubt that some do. */
export function breakingShare(logFactors: readonly number[]): number | undefined {
  const factors = logFactors.map((log) => Math.exp(clamp(log, -50, 50)));
  const gainAt = (share: number): number =>
    factors.reduce((sum, factor) => sum + Math.log(1 - share + share * factor), 0);
  const [share, gain] = finish(peakOf(gainAt, 0, 1));
  return gain >= CLEAR.gain && share >= CLEAR.share ? share : undefined;
}

/**
 * For a group that should have one member of a class: the log likelihood of its votes if it has one and if it has two, over
 * that if it has none. The case for two rests on the likeliest few, since a slight bias in every member adds up in a large group.
 */
export function ofCounts(logRatios: readonly number[]): { one: number; two: number } {
  const { length } = logRatios;
  const ratios = Float64Array.from(logRatios, (log) => Math.exp(clamp(log, -50, 50))).sort();
  let [before, pairs] = [0, 0];
  for (const ratio of ratios.subarray(-LIKELIEST)) {
    pairs += before * ratio;
    before += ratio;
  }
  const one = sumOf(ratios) / length;
  return { one: Math.log(one), two: Math.log((2 * pairs) / Math.max(1, length * (length - 1))) };
}

/** For a group whose own votes should agree with its members'. `prior` is the log odds that a group is active. */
export function ofPresence(prior: number, whole: number, members: number): number {
  const [ofWhole, ofMembers] = [Math.exp(clamp(prior + whole, -50, 50)), Math.exp(clamp(members, -50, 50))];
  return Math.log((ofMembers + ofWhole) / (1 + ofWhole * ofMembers));
}
