// Learns by EM how many groups are active and at what rates, and how to read the crowd's odds on their members.
import { logit, logSum, normalised, sigmoid, softmax, softplus } from '../maths/chances.js';
import type { Work } from '../messages/work.js';
import { LEAST } from './likelihood.js';
import { byRate, RATES, ratioOf, unlearnt, verdictOf, type Group, type Presence } from './presence.js';

const ITERATIONS = 20;
/** Imagined members at the crowd's prior chance. */
const IMAGINED = 30;
/** The crowd's log odds on members are scaled and shifted in these steps, while each gains this many nats. */
const READING = { scale: 1.25, shift: 0.4, leap: 2, gain: 2, moves: 12 };
const OF_NEIGHBOURS = [0, 0.5, 1];

/** `prior` is the crowd's chance of the class before any vote. `gain` is in nats, over tasks that are independent. */
export function* learnPresence(
  groups: readonly Group[],
  prior: number,
): Work<{ presence: Presence; gain: number }> {
  let [scale, shift] = [1, 0];
  let best = fitted(groups, prior, scale, shift);
  for (let move = 0, hasMoved = true; hasMoved && move < READING.moves; move++) {
    const from = best;
    for (const [otherScale, otherShift] of [
      [scale * READING.scale, shift],
      [scale, shift - READING.shift],
      [scale, shift + READING.shift],
      [scale, shift - READING.leap],
    ]) {
      const other = fitted(groups, prior, otherScale, otherShift);
      yield;
      if (other.gain > Math.max(best.gain, from.gain + READING.gain))
        [best, scale, shift] = [other, otherScale, otherShift];
    }
    hasMoved = best !== from;
  }
  return {
    presence: { ...best.presence, ofNeighbours: powerOfNeighbours(groups, best.presence) },
    gain: best.gain,
  };
}

/** A member's likelihoods are its chances over their means, so that readings can be compared (see likelihood.ts). */
function fitted(
  groups: readonly Group[],
  prior: number,
  scale: number,
  shift: number,
): { presence: Presence; gain: number } {
  let [sum, count, gain] = [IMAGINED * sigmoid(scale * logit(prior) + shift), IMAGINED, 0];
  for (const { members } of groups) {
    for (const { crowd } of members) {
      if (crowd === undefined) continue;
      sum += sigmoid(scale * crowd + shift);
      count += 1;
      gain -= softplus(scale * crowd + shift);
    }
  }
  gain -= (count - IMAGINED) * Math.log(Math.max(LEAST, 1 - sum / count));
  const presence = { ...unlearnt(prior), scale, offset: shift - logit(sum / count) };
  // Each group's likelihood at each rate, and last when it is not active, over the greatest of those.
  const likelihoods = groups.map(({ whole, members }) => {
    const logs = [...byRate(members, presence).map((log) => log + whole), 0];
    gain += logSum(logs);
    return softmax(logs);
  });
  let shares = [...presence.rates.map((share) => share / 2), 0.5];
  let logLikelihood = 0;
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const counts = [...RATES.map(() => 1 / RATES.length), 1];
    logLikelihood = 0;
    for (const likelihood of likelihoods) {
      let total = 0;
      for (let at = 0; at < shares.length; at++) total += shares[at] * likelihood[at];
      for (let at = 0; at < shares.length; at++) counts[at] += (shares[at] * likelihood[at]) / total;
      logLikelihood += Math.log(total);
    }
    shares = normalised(counts);
  }
  const active = 1 - shares[RATES.length];
  for (const { whole, members } of groups) {
    gain -= softplus(logit(active) + whole) + Math.log(1 - active);
    for (const { crowd, features } of members) {
      // What the features alone predict is no gain of the rule's.
      const [base, ratio] = [logit(sum / count), crowd === undefined ? 0 : scale * crowd + presence.offset];
      if (features !== 0) gain -= softplus(base + features + ratio) - softplus(base + ratio);
    }
  }
  return {
    presence: { ...presence, active, rates: normalised(shares.slice(0, -1)) },
    gain: gain + logLikelihood,
  };
}

/** The one that best predicts the votes on the members of active groups. */
function powerOfNeighbours(groups: readonly Group[], presence: Presence): number {
  const gains = OF_NEIGHBOURS.map(() => 0);
  for (const group of groups) {
    if (group.members.every(({ neighbours }) => neighbours === 0)) continue;
    const { chance, rate } = verdictOf(group, presence);
    for (const member of group.members) {
      OF_NEIGHBOURS.forEach((power, at) => {
        const before = logit(rate) + member.features + power * member.neighbours;
        gains[at] +=
          chance * (softplus(before + ratioOf(member, presence) - member.features) - softplus(before));
      });
    }
  }
  return OF_NEIGHBOURS[gains.lastIndexOf(Math.max(...gains))];
}
