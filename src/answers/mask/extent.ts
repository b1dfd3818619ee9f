// How far the object reaches. As in STAPLE (Warfield et al., 2004), a voter who aims at it leaves out a share `missing`
// of it, and a share `inventing` of what they cover lies outside it. Both are shares of shapes, and not of the picture,
// whose size is unknown and would drown the second.
//
// Errors are correlated in space: who strays at one point strays at the next. So a vote is not thousands of trials, one
// a pixel. It has rates of its own, drawn around its worker's, and counts as a few trials of those.
import { sigmoid } from '../parts/pooled-learning.js';
import type { Regions } from './regions.js';

export const E = { OWN: 0.5, ITERATIONS: 2, SHARED: 0.3, FLOOR: 0.01, LEAN: 0 };

export interface Hand {
  /** The vote's weight, times the chance that it is of the object. */
  say: number;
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

export function extentOf(regions: Regions, hands: readonly Hand[]): Extent {
  // Voters are misled by the same picture, so n of them say less than n times as much (Kish's design effect).
  const says = hands.reduce((sum, { say }) => sum + say, 0);
  const temper = 1 / (1 + E.SHARED * Math.max(0, says - 1));
  let extent = expected(regions, hands, temper);
  for (let iteration = 0; iteration < E.ITERATIONS; iteration++) {
    const errors = errorsOf(regions, extent.chances);
    const own = hands.map(({ say, missing, inventing }, voter) => ({
      say,
      missing: missing + E.OWN * (errors[voter].missing - missing),
      inventing: inventing + E.OWN * (errors[voter].inventing - inventing),
    }));
    extent = expected(regions, own, temper);
  }
  return extent;
}

/** Each voter's two rates, against an object of which each region is a part with this chance. */
export function errorsOf(regions: Regions, chances: Float64Array): Omit<Hand, 'say'>[] {
  const area = regions.areaOf(chances);
  return Array.from(regions.areasOf(chances), (shared, voter) => ({
    missing: Math.max(0, 1 - shared / area) || 0,
    inventing: Math.max(0, 1 - shared / regions.covered[voter]) || 0,
  }));
}

function expected(regions: Regions, hands: readonly Hand[], temper: number): Extent {
  const ifLeft: number[] = [];
  const ifCovered: number[] = [];
  for (const hand of hands) {
    // No vote is perfect, and none counts against what it covers.
    const [missing, inventing] = [hand.missing, hand.inventing].map((rate) => Math.min(0.49, rate + E.FLOOR));
    ifLeft.push(hand.say * (Math.log(missing / (1 - inventing)) - E.LEAN));
    ifCovered.push(hand.say * Math.log(((1 - missing) * (1 - inventing)) / (missing * inventing)));
  }
  const scores = regions.sumsOf(
    ifLeft.reduce((sum, log) => sum + log, 0),
    ifCovered,
  );
  const chances = new Float64Array(scores.length);
  for (let region = 1; region < scores.length; region++) chances[region] = sigmoid(temper * scores[region]);
  return { scores, chances, ifLeft, ifCovered };
}
