// Which of the things that were outlined in one part is the object. Voter k outlines something else in its place with
// the chance straying[k]. Each voter's mask in turn is supposed to be the object, and the likeliest is taken.
import { greatest } from '../../maths/numbers.js';
import type { Regions } from './geometry/regions.js';

/** A mask that overlaps the object by u is `most` u^`power` times as likely if it was aimed at it. */
const FIT = { most: 40, power: 4 };
/** Masks that overlap by more than this are of one thing. */
const ALIKE = 0.5;

export interface TargetRates {
  /** The power to which the vote's likelihood is raised. */
  weight: number;
  straying: number;
}

export interface Target {
  /** The voter whose mask is likeliest to be of the object, and the chance that it is. */
  best: number;
  chance: number;
  /** By voter: the chance that they aimed at that one. */
  aimed: number[];
  /** The log likelihood ratio that the masks' likeness gives for there being an object. */
  accord: number;
}

/** If the regions have one more voter than `voters`, that is gold. */
export function targetOf(regions: Regions, voters: readonly TargetRates[]): Target {
  const fitOf = (voter: number, object: number): number =>
    regions.covered[voter] > 0
      ? (1 - voters[voter].straying) * FIT.most * regions.overlapOf(voter, object) ** FIT.power
      : 0;
  const aimedAt = (object: number): number[] =>
    voters.map(({ straying }, voter) => 1 - straying / (straying + fitOf(voter, object)));
  if (regions.covered.length > voters.length)
    return { best: voters.length, chance: 1, aimed: aimedAt(voters.length), accord: 0 };
  const logs = voters.map((_, object) => {
    let log = regions.covered[object] > 0 ? 0 : -Infinity;
    for (let voter = 0; voter < voters.length; voter++) {
      const { weight, straying } = voters[voter];
      log += weight * Math.log(voter === object ? 1 - straying : straying + fitOf(voter, object));
    }
    return log;
  });
  const best = greatest(logs);
  // It may be that all strayed.
  let all = Math.exp(
    voters.reduce((sum, { weight, straying }) => sum + weight * Math.log(straying), -logs[best]),
  );
  let same = 0;
  logs.forEach((log, object) => {
    // Masks of one thing share its prior.
    let alike = 0;
    for (let other = 0; other < voters.length; other++)
      if (regions.overlapOf(object, other) > ALIKE) alike += 1;
    all += Math.exp(log - logs[best]) / alike;
    if (regions.overlapOf(object, best) > ALIKE) same += Math.exp(log - logs[best]) / alike;
  });
  return { best, chance: same / all, aimed: aimedAt(best), accord: logs[best] + Math.log(all) };
}
