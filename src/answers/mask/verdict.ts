// How well one mask agrees with a picture's other votes: by its intersection over union with what they would make of it.
import { clamp } from '../../maths/numbers.js';
import { surenessOf, type Verdict } from '../shapes/judging.js';
import { pairOf } from './geometry/regions.js';
import type { Mask } from './geometry/rings.js';
import { outlineOf, type MaskBelief } from './labels.js';
import type { Picture } from './model.js';
import { presenceOf, type Candidate } from './presence.js';

/** The areas of a vote, of the object, and of both; and the chance that there is no object. */
interface Areas {
  drawn: number;
  object: number;
  shared: number;
  /** The first two, in the parts where they overlap. */
  aimed: [drawn: number, object: number];
  bare: number;
}

/** A vote that overlaps the object less than this is of something else, and is neither wide nor tight. */
const LEAST_AIMED = 0.2;

export function verdictOn(belief: MaskBelief, row: number, mask: Mask): Verdict {
  const { picture } = belief;
  const voter = picture.rows.indexOf(row);
  const {
    drawn,
    object,
    shared,
    aimed: both,
    bare,
  } = voter < 0 ? asOutsider(belief, mask) : asVoter(picture, voter);
  const sureness = picture.isGold ? 1 : surenessOf(picture.voters, voter);
  const real = object > 0 ? 1 - bare : 0;
  const union = drawn + object - shared;
  const overlap = shared / union || 0;
  const aimed = both[1] > 0 ? real : 0;
  const agreement = drawn > 0 ? real * overlap : 1 - real;
  // The mean of n others errs by 1 / sqrt(n) as much as one voter, and errors add as squares.
  const others = picture.isGold ? Infinity : picture.voters.length - Number(voter >= 0);
  return {
    agreement,
    accuracy: agreement + aimed * overlap * (1 - overlap) * (1 - (1 + 1 / others) ** -0.5),
    sureness,
    missed: [real * (1 - (shared / object || 0)), real],
    invented: drawn > 0 && sureness > 0 ? [1 - (real * shared) / drawn, 1] : [0, 0],
    manner: [aimed > 0 ? aimed * Math.log(both[0] / both[1]) : 0, aimed],
  };
}

function asVoter(picture: Picture, voter: number): Areas {
  const { sites, candidates, voters, isGold, shares } = picture;
  const others = voters.map((one, at) => (at === voter ? { ...one, weight: 0 } : one));
  const { bare, real } = isGold
    ? picture
    : presenceOf(
        candidates.map((part) => without(part, voter)),
        others,
        shares,
      );
  const areas: Areas = { drawn: 0, object: 0, shared: 0, aimed: [0, 0], bare };
  sites.forEach(({ part: { regions, voters: drawers }, extent: { scores, ifLeft, ifCovered } }, site) => {
    const own = drawers.indexOf(voter);
    const covered = own < 0 ? undefined : regions.coveredBy(own);
    const [left, more] = own < 0 || isGold ? [0, 0] : [ifLeft[own], ifCovered[own]];
    // Where the others split evenly a region counts by half, or a slight lean of theirs would be laid to this voter.
    const voice = isGold ? 0 : Math.max(0, ...ifCovered.filter((_, at) => at !== own));
    let [object, shared] = [0, 0];
    for (let region = 1; region < regions.length && (isGold || voice > 0); region++) {
      const isCovered = covered ? covered[region] : 0;
      const score = scores[region] - left - isCovered * more;
      const area = regions.area[region] * (isGold ? score : clamp(0.5 + (2 * score) / voice));
      object += area;
      shared += isCovered * area;
    }
    const drawn = own < 0 ? 0 : regions.covered[own];
    if (shared > LEAST_AIMED * (drawn + object - shared))
      areas.aimed = [areas.aimed[0] + real[site] * drawn, areas.aimed[1] + real[site] * object];
    areas.drawn += drawn;
    areas.object += real[site] * object;
    areas.shared += real[site] * shared;
  });
  return areas;
}

/** The part's accord is taken to come evenly from each voter after the first. With no voter left, it is not real. */
function without(part: Candidate, voter: number): Candidate {
  const { voters, accord } = part;
  if (!voters.includes(voter)) return part;
  const { length } = voters;
  return {
    voters: voters.filter((one) => one !== voter),
    accord: length > 1 ? (accord * (length - 2)) / (length - 1) : -1e3,
  };
}

/** For a vote that had no part in the belief. */
function asOutsider(belief: MaskBelief, mask: Mask): Areas {
  const regions = pairOf(mask, outlineOf(belief));
  const [drawn, object] = regions.covered;
  const aimed: Areas['aimed'] = regions.overlapOf(0, 1) > LEAST_AIMED ? [drawn, object] : [0, 0];
  return { drawn, object, shared: regions.sharedBy(0, 1), aimed, bare: belief.picture.bare };
}
