// A picture's objects, from its votes and the workers' terms; and the loss that those terms are learnt by.
import { sigmoid } from '../../maths/chances.js';
import type { Evidence } from '../evidence.js';
import { fingerprint } from '../parts/fingerprint.js';
import { rateLoss, type PooledLearning, type Term } from '../parts/pooled-learning.js';
import { Recent } from '../../columns/recent.js';
import type { Scene } from '../shapes/learning.js';
import { overlayOf } from '../shapes/overlay.js';
import { overlapOf } from './box-tree.js';
import { copyEdges, WIDTH, type Drawing } from './drawing.js';
import { Existence, FAINT, FALSE, PLAIN, STATES, FAINTER, type MarkingRates } from './existence.js';
import { match, MOST_VOTERS, type Matching } from './matching.js';
import { Naming, type NamingSkill } from './naming.js';
import { SAME } from './pairing.js';
import { Placement, type EdgeNoise } from './placement.js';

/** Boxes that are invented for each object. People leave out far more. */
const USUAL_INVENTING = 0.06;
/** The last is the logit of the share of objects that are faint. Only the crowd's is used. */
const [SEEING, INVENTING, NOISE, NAMING, FAINTNESS] = [0, 1, 2, 3, 4];
export const TERMS: Term[] = [
  { start: 2, crowd: 1, worker: 1 },
  { start: Math.log(USUAL_INVENTING), crowd: 0.7, worker: 1 },
  { start: Math.log(0.05), crowd: 1, worker: 0.35 },
  { start: 2, crowd: 1.5, worker: 1 },
  { start: -1, crowd: 0.7, worker: 0.2 },
];
/** Each statistic is a pair: hits and misses; inventions and objects; squared errors and edges. */
const [OF_PLAIN, OF_FAINT, OF_INVENTED, OF_EDGES, OF_NAMES, OF_FAINTNESS] = [0, 2, 4, 6, 8, 10];
export const STATISTICS = 12;

/** One place is kept for gold. */
const MOST_OVERLAID = { votes: MOST_VOTERS - 1, size: 20_000 };
/** Edges are never taken to be drawn more exactly than this, so that workers who all keep a suggested box stay finite. */
const LEAST_NOISE = 0.005;
/** Boxes of a vote that are tried against another picture. */
const SAMPLED = 3;

const matchings = new Recent<number, Matching>(
  32 * 2 ** 20,
  ({ clusters, voter }) => 800 + 40 * (voter.length + clusters),
);

export type Voter = MarkingRates & EdgeNoise & NamingSkill;

/** All that is inferred of one picture. Voters are numbered by their place in `rows`. */
export interface Picture {
  rows: number[];
  voters: Voter[];
  /** By voter, and then gold's, if there is one. */
  drawings: Drawing[];
  matching: Matching;
  existence: Existence;
  placement: Placement;
  naming: Naming;
}

export function inferPicture(evidence: Evidence, learning: PooledLearning, classes: number): Picture {
  const {
    rows,
    codes,
    details: drawings,
    isGold,
  } = overlayOf<Drawing>(evidence, ({ length }) => length / WIDTH, MOST_OVERLAID);
  const matching = matchings.get(fingerprint(codes), () => match(drawings));
  const voters = rows.map((row) => voterOf(learning, evidence.worker[row], evidence.weight[row]));
  return {
    rows,
    voters,
    drawings,
    matching,
    existence: new Existence(matching, voters, sigmoid(learning.crowdTerm(FAINTNESS)), isGold),
    placement: new Placement(matching, voters),
    naming: new Naming(matching, voters, classes),
  };
}

function voterOf(learning: PooledLearning, worker: number, weight: number): Voter {
  return {
    weight,
    seeing: learning.termOf(worker, SEEING),
    inventing: learning.termOf(worker, INVENTING),
    variance: Math.exp(2 * learning.termOf(worker, NOISE)),
    naming: learning.termOf(worker, NAMING),
  };
}

/** The objects that nobody marked count too, as expected, or every worker would seem to see more than they do. */
export function addStatistics(
  { rows, voters, drawings, matching, existence, placement, naming }: Picture,
  classes: number,
  statisticsOf: (row: number) => Float64Array,
): void {
  const { marked, totals, unseen, objects } = existence;
  const [faint, plain] = [FAINT, PLAIN].map((state) => totals[state] + objects * unseen[state]);
  const all = Math.max(1, faint + plain);
  // Of two voters, one's inventions cannot be told from the other's misses, and the rates would drift between the two.
  // So the fewer the voters, the more the usual rate stands in for what was counted.
  const told = drawings.length > rows.length ? 1 : 1 - 0.5 ** (rows.length - 1);
  const sums = rows.map(statisticsOf);
  const add = (voter: number, at: number, first: number, second: number): void => {
    sums[voter][at] += voters[voter].weight * first;
    sums[voter][at + 1] += voters[voter].weight * second;
  };
  for (let voter = 0, at = 0; voter < rows.length; voter++, at += STATES) {
    add(voter, OF_PLAIN, marked[at + PLAIN], plain - marked[at + PLAIN]);
    add(voter, OF_FAINT, marked[at + FAINT], faint - marked[at + FAINT]);
    add(voter, OF_INVENTED, told * marked[at + FALSE] + (1 - told) * USUAL_INVENTING * all, all);
    add(voter, OF_FAINTNESS, faint / rows.length, plain / rows.length);
  }
  const { clusters, start, voter } = matching;
  for (let cluster = 0; cluster < clusters; cluster++) {
    if (start[cluster + 1] - start[cluster] < 2) continue;
    const real = existence.chanceOf(cluster);
    for (let box = start[cluster]; box < start[cluster + 1]; box++) {
      if (voter[box] === rows.length) continue;
      const { weight, variance } = voters[voter[box]];
      let squares = 0;
      for (let edge = 0; edge < 4; edge++) {
        const expected =
          placement.errorOf(cluster, box, edge) ** 2 + 1 / placement.precision[4 * cluster + edge];
        squares += ((placement.given[4 * box + edge] * variance) / weight) * expected + LEAST_NOISE ** 2;
      }
      // A box's four edges err together, and count as two.
      add(voter[box], OF_EDGES, (real * squares) / 2, real * 2);
      if (classes > 1)
        add(voter[box], OF_NAMES, real * naming.chances[box], real * (1 - naming.chances[box]));
    }
  }
}

const shifted = new Float64Array(1);

/** The expected -log p of one worker's votes. It adds the gradient of that to `gradient`. */
export function lossOf(terms: Float64Array, sums: Float64Array, gradient: Float64Array): number {
  const ofRate = (term: number, at: number, from = terms): number =>
    rateLoss(from, term, sums[at], sums[at + 1], gradient);
  shifted[SEEING] = terms[SEEING] - FAINTER;
  const invented = sums[OF_INVENTED + 1] * Math.exp(terms[INVENTING]);
  const squares = sums[OF_EDGES] * Math.exp(-2 * terms[NOISE]);
  gradient[INVENTING] += invented - sums[OF_INVENTED];
  gradient[NOISE] += sums[OF_EDGES + 1] - squares;
  return (
    ofRate(SEEING, OF_PLAIN) +
    ofRate(SEEING, OF_FAINT, shifted) +
    ofRate(NAMING, OF_NAMES) +
    ofRate(FAINTNESS, OF_FAINTNESS) +
    (invented - sums[OF_INVENTED] * terms[INVENTING]) +
    (sums[OF_EDGES + 1] * terms[NOISE] + squares / 2)
  );
}

export function sceneOf({ matching: { clusters, middle }, existence }: Picture): Scene {
  const objects: number[] = [];
  for (let cluster = 0; cluster < clusters; cluster++)
    if (existence.chanceOf(cluster) > 0.5) objects.push(cluster);
  const edges = new Float64Array(4);
  return {
    bare: Number(objects.length === 0),
    fitOf(detail): number {
      const boxes = (detail as Drawing).length / WIDTH;
      const tried = Math.min(SAMPLED, boxes);
      let hits = 0;
      for (let at = 0; at < tried; at++) {
        copyEdges(detail as Drawing, Math.floor(((at + 0.5) * boxes) / tried), edges, 0);
        if (objects.some((object) => overlapOf(edges, 0, middle, object) >= SAME)) hits += boxes / tried;
      }
      return (2 * Math.min(hits, objects.length)) / (boxes + objects.length);
    },
  };
}
