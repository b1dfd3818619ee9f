// A picture's mask, from its votes and the workers' terms; and the loss that those terms are learnt by.
import type { Evidence } from '../evidence.js';
import { fingerprint } from '../parts/fingerprint.js';
import { rateLoss, sigmoid, type Term } from '../parts/pooled-learning.js';
import type { Scene, ShapeLearning } from '../shapes/learning.js';
import { panelOf } from '../shapes/panel.js';
import { Recent } from '../shapes/recent.js';
import { errorsOf, extentOf, type Extent, type Hand } from './extent.js';
import { MOST_VOTERS, Regions } from './regions.js';
import { areaOf } from './simplify.js';
import { pointsIn, type Mask } from './slabs.js';
import { targetOf, type Aim, type Target } from './target.js';

/** Each is the logit of a rate, and has two statistics: its hits and its misses. */
const [MISSING, INVENTING, STRAYING, OVERLOOKING, IMAGINING] = [0, 1, 2, 3, 4];
export const TERMS: Term[] = [
  { start: -2.5, crowd: 1, worker: 0.7 },
  { start: -2.5, crowd: 1, worker: 0.7 },
  { start: -3, crowd: 1, worker: 1.2 },
  { start: -2.5, crowd: 1, worker: 1.5 },
  { start: -3, crowd: 1, worker: 1.5 },
];
export const STATISTICS = 2 * TERMS.length;
/** The trials of `missing` and of `inventing` that one vote counts as. */
export const M = { TRIALS: 10 };
/** One place is kept for gold. */
const PANEL = { votes: MOST_VOTERS - 1, size: 100_000 };

const overlays = new Recent<Regions>(32 * 2 ** 20);

export type Voter = Aim & Omit<Hand, 'say'>;

/** All that is inferred of one picture. Voters are numbered by their place in `rows`. */
export interface Picture extends Target, Extent {
  rows: number[];
  voters: Voter[];
  /** By voter, and then gold's, if there is one. */
  masks: Mask[];
  codes: number[];
  isGold: boolean;
  regions: Regions;
}

export function inferPicture(evidence: Evidence, learning: ShapeLearning): Picture {
  const rows = panelOf(evidence, pointsIn, PANEL);
  const codes = rows.map((row) => evidence.answer[row]);
  const masks = rows.map((row) => evidence.detailOf(row) as Mask);
  const isGold = evidence.gold?.detail !== undefined;
  if (isGold) {
    codes.push(evidence.gold!.code);
    masks.push(evidence.gold!.detail as Mask);
  }
  const regions = overlays.get(fingerprint(codes), () => new Regions(masks));
  const voters = rows.map((row): Voter => {
    const rateOf = (term: number): number => sigmoid(learning.termOf(evidence.worker[row], term));
    return {
      weight: evidence.weight[row],
      missing: rateOf(MISSING),
      inventing: rateOf(INVENTING),
      straying: rateOf(STRAYING),
      overlooking: rateOf(OVERLOOKING),
      imagining: rateOf(IMAGINING),
    };
  });
  const target = targetOf(regions, voters, learning.bareShare, isGold);
  const hands = voters.map(({ weight, missing, inventing }, voter) => ({
    say: weight * target.aimed[voter],
    missing,
    inventing,
  }));
  const known = isGold ? regions.coveredBy(rows.length) : undefined;
  const extent = known
    ? { scores: known, chances: known, ifLeft: [], ifCovered: [] }
    : extentOf(regions, hands);
  return { rows, voters, masks, codes, isGold, regions, ...target, ...extent };
}

export function addStatistics(picture: Picture, statisticsOf: (row: number) => Float64Array): void {
  const { rows, voters, regions, chances, aimed, bare, chance } = picture;
  const errors = errorsOf(regions, chances);
  rows.forEach((row, voter) => {
    const sums = statisticsOf(row);
    const add = (term: number, trials: number, rate: number): void => {
      sums[2 * term] += voters[voter].weight * trials * rate;
      sums[2 * term + 1] += voters[voter].weight * trials * (1 - rate);
    };
    const hasDrawn = Number(regions.covered[voter] > 0);
    add(OVERLOOKING, 1 - bare, 1 - hasDrawn);
    add(IMAGINING, bare, hasDrawn);
    // Where the object is in doubt, the likeliest must not get all the credit.
    add(STRAYING, hasDrawn * (1 - bare) * chance, 1 - aimed[voter]);
    add(MISSING, M.TRIALS * (1 - bare) * aimed[voter], errors[voter].missing);
    add(INVENTING, M.TRIALS * (1 - bare) * aimed[voter], errors[voter].inventing);
  });
}

/** The expected -log p of one worker's votes. It adds the gradient of that to `gradient`. */
export function lossOf(terms: Float64Array, sums: Float64Array, gradient: Float64Array): number {
  return TERMS.reduce(
    (loss, _, term) => loss + rateLoss(terms, term, sums[2 * term], sums[2 * term + 1], gradient),
    0,
  );
}

/** Each mask is taken to be spread evenly over its bounds. */
export function sceneOf({ masks, best, bare }: Picture): Scene {
  const object = bare > 0.5 || best < 0 ? undefined : boundsOf(masks[best]);
  return {
    bare,
    fitOf(detail): number {
      if (!object) return 0;
      const drawn = boundsOf(detail as Mask);
      const [width, height] = [0, 1].map((axis) =>
        Math.max(
          0,
          Math.min(object.most[axis], drawn.most[axis]) - Math.max(object.least[axis], drawn.least[axis]),
        ),
      );
      const shared = width * height * object.filled * drawn.filled;
      return shared / (object.area + drawn.area - shared) || 0;
    },
  };
}

function boundsOf(mask: Mask): { least: number[]; most: number[]; area: number; filled: number } {
  const least = [Infinity, Infinity];
  const most = [-Infinity, -Infinity];
  let sum = 0;
  for (const ring of mask) {
    sum += areaOf(ring);
    for (let at = 0; at < ring.length; at++) {
      least[at & 1] = Math.min(least[at & 1], ring[at]);
      most[at & 1] = Math.max(most[at & 1], ring[at]);
    }
  }
  const whole = (most[0] - least[0]) * (most[1] - least[1]);
  return { least, most, area: Math.min(sum, whole), filled: Math.min(1, sum / whole) };
}
