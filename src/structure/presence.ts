// A group has a class if and only if some member has it (Sala et al., "Multi-Resolution Weak Supervision for Sequential
// Data"). A share of the groups is active. In one of those each member has the class at some rate, and at least one does:
//
//   P(members' votes | active, rate) / P(their votes | not active) = (prod (1 - rate + rate L) - (1 - rate)^n) / (1 - (1 - rate)^n)
//
// where L is a member's likelihood ratio. So nothing is enumerated.
import { logit, logSum, normalised, sigmoid, softmax, softplus } from '../maths/chances.js';
import { clamp } from '../maths/numbers.js';

/** At the first, an active group of any size has about one such member. */
export const RATES = [1e-5, 0.01, 0.03, 0.1, 0.25, 0.5, 0.7, 0.85, 0.97];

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

/** The log of the equation above, at each rate. */
export function byRate(members: readonly Member[], presence: Presence): number[] {
  const ratios = members.map((member) => Math.exp(clamp(ratioOf(member, presence), -60, 60)));
  return RATES.map((rate) => {
    const logNone = members.length * Math.log1p(-rate);
    let gained = 0;
    for (const ratio of ratios) gained += Math.log1p((rate / (1 - rate)) * ratio);
    return logNone + gained + Math.log(-Math.expm1(-gained)) - Math.log(-Math.expm1(logNone));
  });
}

export function ratioOf({ crowd, features }: Member, { scale, offset }: Presence): number {
  return features + (crowd === undefined ? 0 : scale * crowd + offset);
}

function oddsOf(member: Member, rate: number, presence: Presence): number {
  return logit(rate) + ratioOf(member, presence) + presence.ofNeighbours * member.neighbours;
}
