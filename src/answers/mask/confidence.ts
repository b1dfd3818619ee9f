// The chance that a mask is right. A voter's error is 1 less their overlap with the truth, and is told by their record
// and by how far the votes lie apart. Some of it is shared, and the rest averages out. The mask's own error is
// log-logistic around what is left, together with the parts that may be wrongly in or out.
import type { Picture, Site, Voter } from './model.js';

/** A label is right if its intersection over union with the truth is at least this, which is COCO's strict test. */
export const RIGHT = 0.75;
/** The share of a voter's squared error that all share; and how steeply the chance falls as the error grows. */
const SHARED = 0.3;
const STEEPNESS = 3.5;
/** The odds against an object are this, times the square of the share of voters who outlined another. */
const DISSENT = 5;

/** Given that the picture has anything in it. */
export function chanceOfRight({ sites, real, chance, voters, loyal }: Picture): number {
  let [whole, wrong, astray] = [0, 0, 0];
  sites.forEach((site, at) => {
    const area = site.part.regions.areaOf(site.extent.chances);
    whole += real[at] * area;
    wrong += area * (real[at] > 0.5 ? 1 - real[at] + real[at] * errorIn(site) : real[at]);
    astray += real[at] * area * (1 - site.target.chance * consentOf(site.voters, site.target.aimed));
  });
  return (
    (chance * consentOf(voters, loyal) * (1 - astray / whole)) /
      (1 + (wrong / whole / (1 - RIGHT)) ** STEEPNESS) || 0
  );
}

/** Those who outline something else may have understood the task better, and then their number is no guide. */
function consentOf(voters: readonly Voter[], aimed: readonly number[]): number {
  let [all, dissent] = [0, 0];
  voters.forEach(({ weight }, voter) => {
    all += weight;
    dissent += weight * (1 - aimed[voter]);
  });
  return 1 / (1 + DISSENT * (dissent / all) ** 2);
}

function errorIn({ part: { regions }, voters, target: { aimed } }: Site): number {
  let [voices, usual, pairs, apart] = [0, 0, 0, 0];
  voters.forEach(({ weight, missing, inventing }, voter) => {
    const say = weight * aimed[voter];
    voices += say;
    usual += say * (missing + inventing);
    for (let other = 0; other < voter; other++) {
      const both = say * voters[other].weight * aimed[other];
      pairs += both;
      apart += both * (1 - regions.overlapOf(voter, other));
    }
  });
  // The records count as one more voter. Two voters lie sqrt(2) times as far from each other as from the truth.
  const seen = pairs > 0 ? Math.max(0, voices - 1) : 0;
  const error = (usual / voices + (seen > 0 ? (seen * Math.SQRT1_2 * apart) / pairs : 0)) / (1 + seen);
  return error * Math.sqrt(SHARED + (1 - SHARED) / voices);
}
