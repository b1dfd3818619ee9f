// A picture's mask, from its votes and the workers' terms; and the loss that those terms are learnt by.
//
// Errors are correlated in space: who is wrong at one point is wrong at the next. So a vote is not thousands of trials,
// one a pixel. It takes or leaves each part whole (presence.ts), aims at one thing in it (target.ts), and then counts
// as a few trials of how far that reaches (extent.ts).
import { sigmoid } from '../../maths/chances.js';
import { sumOf } from '../../maths/numbers.js';
import type { Evidence } from '../evidence.js';
import { fingerprint } from '../parts/fingerprint.js';
import { rateLoss, type Term } from '../parts/pooled-learning.js';
import { Recent } from '../../columns/recent.js';
import type { ShapeLearning } from '../shapes/learning.js';
import { overlayOf } from '../shapes/overlay.js';
import { errorsOf, extentOf, type Extent, type ExtentRates } from './extent.js';
import { partsOf, type Part } from './geometry/parts.js';
import { MOST_VOTERS } from './geometry/regions.js';
import { pointsIn, type Mask } from './geometry/rings.js';
import {
  presenceByGold,
  presenceOf,
  type Candidate,
  type PresenceRates,
  type Presence,
  type Shares,
} from './presence.js';
import { targetOf, type Target } from './target.js';

/** Each is the logit of a rate, and has two statistics: its hits and its misses. Of the last, only the crowd's is used. */
const [MISSING, INVENTING, STRAYING, OVERLOOKING, SKIPPING, IMAGINING, LESSER] = [0, 1, 2, 3, 4, 5, 6];
export const TERMS: Term[] = [
  { start: -2.5, crowd: 1, worker: 1 },
  { start: -2.5, crowd: 1, worker: 1 },
  { start: -2.7, crowd: 1, worker: 1.2 },
  { start: -3, crowd: 1, worker: 1.2 },
  { start: -0.8, crowd: 1, worker: 0.8 },
  { start: -3, crowd: 1, worker: 1.2 },
  { start: -2, crowd: 2, worker: 0.2 },
];
export const STATISTICS = 2 * TERMS.length;
/** The trials of `missing` and of `inventing` that one outline counts as. */
const TRIALS = 10;
/** One place is kept for gold. */
const MOST_OVERLAID = { votes: MOST_VOTERS - 1, size: 100_000 };

const overlays = new Recent<number, Part[]>(32 * 2 ** 20, (parts) =>
  sumOf(parts.map(({ regions }) => regions.bytes)),
);

export type Voter = PresenceRates & ExtentRates;

/** What is inferred of one part. */
export interface Site {
  part: Part;
  /** Those of the part's voters who are not gold. */
  voters: Voter[];
  target: Target;
  extent: Extent;
}

/** All that is inferred of one picture. Voters are numbered by their place in `rows`. */
export interface Picture extends Presence {
  rows: number[];
  voters: Voter[];
  /** By voter, and then gold's, if there is one. */
  masks: Mask[];
  codes: number[];
  isGold: boolean;
  sites: Site[];
  candidates: Candidate[];
  shares: Shares;
}

export function inferPicture(evidence: Evidence, learning: ShapeLearning): Picture {
  const { rows, codes, details: masks, isGold } = overlayOf(evidence, pointsIn, MOST_OVERLAID);
  const parts = overlays.get(fingerprint(codes), () => partsOf(masks));
  const voters = rows.map((row) => voterOf(learning, evidence.worker[row], evidence.weight[row]));
  const sites = parts.map((part) => siteOf(part, voters));
  const candidates = sites.map(({ part, target }) => ({ voters: part.voters, accord: target.accord }));
  const shares = { bare: learning.bareShare, lesser: sigmoid(learning.crowdTerm(LESSER)) };
  const presence = isGold ? presenceByGold(candidates, voters) : presenceOf(candidates, voters, shares);
  return { rows, voters, masks, codes, isGold, sites, candidates, shares, ...presence };
}

function voterOf(learning: ShapeLearning, worker: number, weight: number): Voter {
  const rateOf = (term: number): number => sigmoid(learning.termOf(worker, term));
  return {
    weight,
    missing: rateOf(MISSING),
    inventing: rateOf(INVENTING),
    straying: rateOf(STRAYING),
    overlooking: rateOf(OVERLOOKING),
    skipping: rateOf(SKIPPING),
    imagining: rateOf(IMAGINING),
  };
}

function siteOf(part: Part, all: readonly Voter[]): Site {
  const voters = part.voters.filter((voter) => voter < all.length).map((voter) => all[voter]);
  const target = targetOf(part.regions, voters);
  const says = voters.map(({ weight }, voter) => weight * target.aimed[voter]);
  return { part, voters, target, extent: extentOf(part.regions, voters, says) };
}

export function addStatistics(picture: Picture, statisticsOf: (row: number) => Float64Array): void {
  const { rows, voters, sites, main, real, bare, chance, hasDrawn, loyal } = picture;
  const all = rows.map(statisticsOf);
  const add = (voter: number, term: number, trials: number, rate: number): void => {
    all[voter][2 * term] += voters[voter].weight * trials * rate;
    all[voter][2 * term + 1] += voters[voter].weight * trials * (1 - rate);
  };
  const [found, imagined] = [voters.map(() => 0), voters.map(() => 0)];
  sites.forEach(({ part, voters: own, target, extent }, site) => {
    const errors = errorsOf(part.regions, extent);
    const share = (1 - bare) * real[site];
    own.forEach((_, at) => {
      const voter = part.voters[at];
      found[voter] += real[site];
      imagined[voter] += 1 - real[site];
      // Where the object is in doubt, the likeliest must not get all the credit.
      add(voter, STRAYING, share * chance * target.chance, 1 - target.aimed[at]);
      add(voter, MISSING, TRIALS * share * target.aimed[at], errors[at].missing);
      add(voter, INVENTING, TRIALS * share * target.aimed[at], errors[at].inventing);
    });
  });
  const lesser = Math.max(
    0,
    real.reduce((sum, one) => sum + one, -1),
  );
  voters.forEach((_, voter) => {
    const isOnMain = Number(sites[main]?.part.voters.includes(voter) ?? false);
    // One who drew a real part beside the main one was not astray after all.
    const strayed = (1 - loyal[voter]) * Math.max(0, 1 - found[voter]);
    const share = (1 - bare) * (1 - strayed);
    add(voter, STRAYING, (1 - bare) * chance * strayed, 1);
    add(voter, OVERLOOKING, share, 1 - isOnMain);
    if (lesser > 0) add(voter, SKIPPING, share * lesser, Math.max(0, 1 - (found[voter] - isOnMain) / lesser));
    add(voter, IMAGINING, share * (1 + lesser), Math.min(1, imagined[voter] / (1 + lesser)));
    add(voter, LESSER, ((1 - bare) * (1 + lesser)) / voters.length, lesser / (1 + lesser));
    add(voter, IMAGINING, bare, Number(hasDrawn[voter]));
  });
}

/** The expected -log p of one worker's votes. It adds the gradient of that to `gradient`. */
export function lossOf(terms: Float64Array, sums: Float64Array, gradient: Float64Array): number {
  return TERMS.reduce(
    (loss, _, term) => loss + rateLoss(terms, term, sums[2 * term], sums[2 * term + 1], gradient),
    0,
  );
}
