// How far the object reaches within a part. As in STAPLE (Warfield et al., 2004), voter k leaves out a share missing[k]
// of it, and a share inventing[k] of what they cover lies outside it. Both are shares of shapes, and not of the picture,
// whose size is unknown and would drown the second.
import { sigmoid } from '../../maths/chances.js';
import { clamp } from '../../maths/numbers.js';
import type { Regions } from './geometry/regions.js';

/** The correlation of voters' errors, since the same picture misleads them all. */
const SHARED = 0.15;
/** No voter is perfect, and none counts against what they cover. */
const RATE = { least: 0.01, most: 0.49 };

export interface ExtentRates {
  missing: number;
  inventing: number;
}

export interface Extent {
  /** By region: the log likelihood ratio for lying inside, as if voters erred apart; and the chance that it does. */
  scores: Float64Array;
  chances: Float64Array;
  /** By voter: what they add to every region's score, and what more to those that they cover. */
  ifLeft: number[];
  ifCovered: number[];
}

/** `says` are the votes' weights, times the chances that they are of the object. Gold is the voter after the last. */
export function extentOf(regions: Regions, rates: readonly ExtentRates[], says: readonly number[]): Extent {
  const ifLeft: number[] = [];
  const ifCovered: number[] = [];
  if (regions.covered.length > rates.length) {
    const known = regions.coveredBy(rates.length);
    return { scores: known, chances: known, ifLeft, ifCovered };
  }
  let [base, voices] = [0, 0];
  rates.forEach((own, voter) => {
    const missing = Math.min(RATE.most, own.missing + RATE.least);
    const inventing = Math.min(RATE.most, own.inventing + RATE.least);
    base += ifLeft[voter] = says[voter] * Math.log(missing / (1 - inventing));
    ifCovered[voter] = says[voter] * Math.log((1 - missing) / inventing) - ifLeft[voter];
    voices += says[voter];
  });
  const scores = regions.sumsOf(base, ifCovered);
  // Kish's design effect.
  const temper = 1 / (1 + SHARED * Math.max(0, voices - 1));
  // What only strays cover is outside. It may be so large that the least chance of it would outweigh the object.
  const chances = regions.sumsOf(0, says);
  const loudest = Math.max(...says);
  for (let region = 1; region < scores.length; region++)
    chances[region] = clamp((2 * chances[region]) / loudest) * sigmoid(temper * scores[region]) || 0;
  return { scores, chances, ifLeft, ifCovered };
}

/** Each voter's two rates in one part. */
export function errorsOf(regions: Regions, { chances }: Extent): ExtentRates[] {
  const area = regions.areaOf(chances);
  return Array.from(regions.areasOf(chances), (shared, voter) => ({
    missing: Math.max(0, 1 - shared / area) || 0,
    inventing: Math.max(0, 1 - shared / regions.covered[voter]) || 0,
  }));
}
