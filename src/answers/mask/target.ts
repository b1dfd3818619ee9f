// Whether a picture has an object, and who outlined it. These are the errors that a whole vote makes at once. Voter k
//
//   draws nothing though there is an object, with the chance   overlooking[k]
//   outlines something else in its place, with the chance      straying[k]
//   draws though there is none, with the chance                imagining[k]
//
// Each vote's mask in turn is supposed to be the object, and the likeliest is taken.
import { sigmoid } from '../parts/pooled-learning.js';
import type { Regions } from './regions.js';

export const T = { FIT: 20, POWER: 3 };

export interface Aim {
  /** The power to which the vote's likelihood is raised. */
  weight: number;
  overlooking: number;
  straying: number;
  imagining: number;
}

export interface Target {
  /** The voter whose mask is likeliest to be of the object, or -1 if nobody drew. */
  best: number;
  /** Given that there is an object: the chance that it is that one; and by voter, that they outlined it. */
  chance: number;
  aimed: number[];
  /** The chance that there is none. */
  bare: number;
  /** The log odds of that, and by voter what they add to those. */
  odds: number;
  against: number[];
}

/** Gold is the voter after the last, if `isGold`. */
export function targetOf(
  regions: Regions,
  voters: readonly Aim[],
  bareShare: number,
  isGold: boolean,
): Target {
  const drawn = voters.flatMap((_, voter) => (regions.covered[voter] > 0 ? [voter] : []));
  const aimedAt = (object: number): number[] =>
    voters.map(({ straying }, voter) =>
      regions.covered[voter] > 0 ? 1 - straying / (straying + ifAimed(regions, voters, voter, object)) : 0,
    );
  if (isGold) {
    const bare = Number(regions.covered[voters.length] === 0);
    return {
      best: bare ? -1 : voters.length,
      chance: 1,
      aimed: aimedAt(voters.length),
      bare,
      odds: 0,
      against: [],
    };
  }
  // Nobody may have outlined the object, which is then none of theirs.
  const ifAllStray = drawn.reduce(
    (sum, voter) => sum + voters[voter].weight * Math.log(voters[voter].straying),
    0,
  );
  const logs = drawn.map((object) =>
    drawn.reduce((sum, voter) => {
      const { weight, straying } = voters[voter];
      return (
        sum +
        weight *
          Math.log(voter === object ? 1 - straying : straying + ifAimed(regions, voters, voter, object))
      );
    }, 0),
  );
  const most = Math.max(...logs, ifAllStray);
  const best = drawn[logs.indexOf(Math.max(...logs))] ?? -1;
  let [same, all] = [0, Math.exp(ifAllStray - most)];
  drawn.forEach((object, at) => {
    // Masks that are alike share one object's prior.
    const alike = drawn.filter((other) => regions.overlapOf(object, other) > 0.5).length;
    all += Math.exp(logs[at] - most) / alike;
    if (regions.overlapOf(object, best) > 0.5) same += Math.exp(logs[at] - most) / alike;
  });
  const against = voters.map((_, voter) => againstObject(regions, voters, voter));
  // Those who drew share the credit for agreeing.
  for (const voter of drawn) against[voter] -= (most + Math.log(all)) / drawn.length;
  const odds = against.reduce((sum, log) => sum + log, Math.log(bareShare / (1 - bareShare)));
  const aimed = best < 0 ? voters.map(() => 0) : aimedAt(best);
  return { best, chance: same / all, aimed, bare: sigmoid(odds), odds, against };
}

/** The chance that there is no object, by the other voters alone. */
export function bareWithout({ odds, against }: Target, voter: number): number {
  return sigmoid(odds - against[voter]);
}

/** The log likelihood ratio for "no object", from whether the voter drew at all. */
function againstObject(regions: Regions, voters: readonly Aim[], voter: number): number {
  const { weight, overlooking, imagining } = voters[voter];
  return (
    weight *
    Math.log(regions.covered[voter] > 0 ? imagining / (1 - overlooking) : (1 - imagining) / overlooking)
  );
}

/** The chance that a voter aims at the object and draws this mask, over that of drawing it astray. */
function ifAimed(regions: Regions, voters: readonly Aim[], voter: number, object: number): number {
  return (1 - voters[voter].straying) * T.FIT * regions.overlapOf(voter, object) ** T.POWER;
}
