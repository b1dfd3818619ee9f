// A group has a class if and only if some member has it (Varma et al., "Multi-Resolution Weak Supervision for Sequential
// Data"). A share of the groups is active. In one of those each member has the class at some rate, and at least one does:
//
//   P(members' votes | active, rate) / P(their votes | not active) = (prod (1 - rate + rate L) - (1 - rate)^n) / (1 - (1 - rate)^n)
//
// where L is a member's likelihood ratio. So nothing is enumerated. The share and a mixture of rates are learnt by EM.
import type { Work } from '../messages/work.js';
import { clamp } from '../quality/estimate.js';
import { LEAST, normalised, softmax } from './likelihood.js';

/** At the first, an active group of any size has about one such member. */
const RATES = [1e-5, 0.01, 0.03, 0.1, 0.25, 0.5, 0.7, 0.85, 0.97];
const ITERATIONS = 20;
/** Imagined members at the crowd's prior chance. */
const IMAGINED = 30;
/** The crowd's log odds on members are scaled and shifted in these steps, while each gains this many nats. */
const READING = { scale: 1.25, shift: 0.4, leap: 2, gain: 2, moves: 12 };
const OF_NEIGHBOURS = [0, 0.5, 1];

/** All are log odds of the class. */
export interface Member {
  /** By its votes, if it has any. */
  crowd: number | undefined;
  /** What its features add, and what its links and its chain add. */
  features: number;
  neighbours: number;
}

export interface Group {
  /** The log likelihood ratio of the votes on the whole. */
  whole: number;
  members: Member[];
}

export interface Presence {
  active: number;
  /** The share of the active groups that has each rate. */
  rates: number[];
  /** A member's log likelihood ratio is `scale` x the crowd's log odds + `offset`. */
  scale: number;
  offset: number;
  /** The power of the neighbours' evidence, of which the group already tells a part. */
  ofNeighbours: number;
}

/** What is believed of one group. */
export interface Verdict {
  chance: number;
  /** If it is active: its rate, and the chance that members at that rate would give it one of the class. */
  rate: number;
  ofAny: number;
  /** The log likelihood ratio of its members' votes. */
  members: number;
}

export function logit(chance: number): number {
  return Math.log(Math.max(LEAST, chance) / Math.max(LEAST, 1 - chance));
}

export function unlearnt(prior: number): Presence {
  return {
    active: 0.5,
    rates: normalised(RATES.map(() => 1)),
    scale: 1,
    offset: -logit(prior),
    ofNeighbours: 1,
  };
}

export function verdictOf({ whole, members }: Group, presence: Presence): Verdict {
  const logs = byRate(members, presence).map((log, at) => log + Math.log(presence.rates[at]));
  const ofMembers = logSum(logs);
  const rate = softmax(logs).reduce((sum, share, at) => sum + share * RATES[at], 0);
  let logNone = 0;
  for (const member of members) logNone -= softplus(oddsOf(member, rate, presence));
  const chance = sigmoid(logit(presence.active) + whole + ofMembers);
  return { chance, rate, ofAny: -Math.expm1(logNone), members: ofMembers };
}

/** It is never above the group's. */
export function chanceOf(member: Member, { chance, rate, ofAny }: Verdict, presence: Presence): number {
  return chance * clamp(sigmoid(oddsOf(member, rate, presence)) / ofAny);
}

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

/** The log of the equation above, at each rate. */
function byRate(members: readonly Member[], presence: Presence): number[] {
  const ratios = members.map((member) => Math.exp(clamp(ratioOf(member, presence), -60, 60)));
  return RATES.map((rate) => {
    const logNone = members.length * Math.log1p(-rate);
    let gained = 0;
    for (const ratio of ratios) gained += Math.log1p((rate / (1 - rate)) * ratio);
    return logNone + gained + Math.log(-Math.expm1(-gained)) - Math.log(-Math.expm1(logNone));
  });
}

function ratioOf({ crowd, features }: Member, { scale, offset }: Presence): number {
  return features + (crowd === undefined ? 0 : scale * crowd + offset);
}

function oddsOf(member: Member, rate: number, presence: Presence): number {
  return logit(rate) + ratioOf(member, presence) + presence.ofNeighbours * member.neighbours;
}

function sigmoid(odds: number): number {
  return 1 / (1 + Math.exp(-odds));
}

function softplus(odds: number): number {
  return Math.max(odds, 0) + Math.log1p(Math.exp(-Math.abs(odds)));
}

function logSum(logs: readonly number[]): number {
  const most = Math.max(...logs);
  return most + Math.log(logs.reduce((sum, log) => sum + Math.exp(log - most), 0));
}
