// Where each object is. Voter k draws an edge that truly lies at x at
//
//   x + size exp(noise[k]) e
//
// where `size` is the object's width or height, and e has Student's distribution. So a wild edge counts for little.
import type { Edges } from './box-tree.js';
import type { Matching } from './matching.js';

/** The degrees of freedom of e. */
const TAILS = 3;
const ITERATIONS = 2;
/** An error that all voters share, since the truth too is somebody's drawing; and one that fits half the time. */
const ERROR = { shared: 0.09, even: 0.24 };

export interface EdgeNoise {
  weight: number;
  /** exp(2 noise). */
  variance: number;
}

/** By iteratively reweighted least squares, from the median. Errors and precisions are in units of `size`. */
export class Placement {
  /** By cluster. */
  readonly edges: Edges;
  /** By cluster and edge. It is infinite for gold. */
  readonly precision: Float64Array;
  /** By box and edge: its part of that. */
  readonly given: Float64Array;
  readonly #matching: Matching;

  /** The matching's voter after the last of `voters`, if it has one, is gold. */
  constructor(matching: Matching, voters: readonly EdgeNoise[]) {
    const { clusters, start, voter, middle } = (this.#matching = matching);
    const edges = (this.edges = middle.slice());
    const given = (this.given = new Float64Array(matching.edges.length));
    this.precision = new Float64Array(edges.length);
    for (let cluster = 0; cluster < clusters; cluster++) {
      const first = start[cluster];
      const end = start[cluster + 1];
      let gold = -1;
      for (let box = first; box < end; box++) if (voter[box] === voters.length) gold = box;
      for (let edge = 0, at = 4 * cluster; edge < 4; edge++, at++) {
        if (gold >= 0) edges[at] = matching.edges[4 * gold + edge];
        for (let iteration = 0; iteration < ITERATIONS; iteration++) {
          let precision = gold >= 0 ? Infinity : 0;
          let pull = 0;
          for (let box = first; box < end; box++) {
            if (box === gold) continue;
            const { weight, variance } = voters[voter[box]];
            const error = this.errorOf(cluster, box, edge);
            precision += given[4 * box + edge] = (weight * (TAILS + 1)) / (TAILS * variance + error * error);
            pull += given[4 * box + edge] * (matching.edges[4 * box + edge] - edges[at]);
          }
          edges[at] += pull / (this.precision[at] = precision);
        }
      }
    }
  }

  errorOf(cluster: number, box: number, edge: number): number {
    const { middle, edges } = this.#matching;
    const size = middle[4 * cluster + (edge | 2)] - middle[4 * cluster + (edge & 1)];
    return size > 0 ? (edges[4 * box + edge] - this.edges[4 * cluster + edge]) / size : 0;
  }

  /** The mean variance of a cluster's edges: by all of its boxes, or without one. */
  varianceOf(cluster: number, without = -1): number {
    let sum = 0;
    for (let edge = 0; edge < 4; edge++)
      sum += 1 / (this.precision[4 * cluster + edge] - (without < 0 ? 0 : this.given[4 * without + edge]));
    return sum / 4;
  }

  /** Fills `into` with where the cluster's other boxes put it. There must be one. */
  without(cluster: number, box: number, into: Edges): Edges {
    for (let edge = 0; edge < 4; edge++) {
      const [mean, own] = [this.edges[4 * cluster + edge], this.given[4 * box + edge]];
      const others = this.precision[4 * cluster + edge] - own;
      into[edge] = mean + (own / others) * (mean - this.#matching.edges[4 * box + edge]);
    }
    return into;
  }
}

/** The chance that a box overlaps the truth by half, if its edges have this variance. The curve follows that of Gaussian edges. */
export function chanceOfFit(variance: number): number {
  return 1 / (1 + ((variance + ERROR.shared ** 2) / ERROR.even ** 2) ** 2);
}
