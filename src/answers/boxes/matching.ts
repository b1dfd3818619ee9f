// Which boxes are of one object. Clusters are joined from the most alike down, and never hold two boxes of one voter.
// It depends on the boxes alone, and not on what is learnt, so that it can be remembered.
import { insert, middleOf } from '../../maths/numbers.js';
import { BoxTree, overlapOf, type Edges } from './box-tree.js';
import { CLASS, copyEdges, WIDTH, type Drawing } from './drawing.js';

/** A cluster's voters are the bits of one word. */
export const MOST_VOTERS = 32;
/** The overlaps at which clusters are joined, round by round. The last is repeated while it joins any. */
export const ROUNDS = [0.75, 0.55, 0.35, 0.35, 0.35, 0.35];
/** Boxes of different classes count as this much alike, so that a rider and a bicycle stay two objects. */
export const UNLIKE = 0.8;

/** Boxes are numbered cluster by cluster: those of cluster c run from `start[c]` up to `start[c + 1]`. */
export interface Matching {
  clusters: number;
  start: Int32Array;
  /** By box: whose it is, its place in their drawing, its class and its edges. */
  voter: Uint8Array;
  place: Uint16Array;
  given: Uint16Array;
  edges: Edges;
  /** By cluster: the median of each edge. */
  middle: Edges;
}

export interface Link {
  from: number;
  to: number;
  likeness: number;
}

export function match(drawings: readonly Drawing[]): Matching {
  const voter = drawings.flatMap((drawing, at) => new Array<number>(drawing.length / WIDTH).fill(at));
  const place = drawings.flatMap((drawing) => Array.from({ length: drawing.length / WIDTH }, (_, at) => at));
  const given = voter.map((at, box) => drawings[at][WIDTH * place[box] + CLASS]);
  const means = new Float64Array(4 * voter.length);
  voter.forEach((at, box) => copyEdges(drawings[at], place[box], means, box));
  const clusters = clustersOf(means, voter, given);
  const boxes = clusters.flat();
  const matching: Matching = {
    clusters: clusters.length,
    start: new Int32Array(clusters.length + 1),
    voter: Uint8Array.from(boxes.map((box) => voter[box])),
    place: Uint16Array.from(boxes.map((box) => place[box])),
    given: Uint16Array.from(boxes.map((box) => given[box])),
    edges: new Float64Array(4 * boxes.length),
    middle: new Float64Array(4 * clusters.length),
  };
  const { start, edges, middle } = matching;
  boxes.forEach((box, at) => copyEdges(drawings[voter[box]], place[box], edges, at));
  clusters.forEach(({ length }, cluster) => {
    start[cluster + 1] = start[cluster] + length;
    for (let edge = 0; edge < 4; edge++)
      middle[4 * cluster + edge] = middleEdgeOf(edges, 4 * start[cluster] + edge, length);
  });
  return matching;
}

/** Borůvka's way: in each round, every cluster finds its closest. A cluster's mean is kept in its first box's `means`. */
function clustersOf(means: Edges, voter: number[], given: number[]): number[][] {
  const members = voter.map((_, box) => [box]);
  const voters = Int32Array.from(voter, (at) => 1 << at);
  const parent = voter.map((_, box) => box);
  const rootOf = (box: number): number => (parent[box] === box ? box : rootOf(parent[box]));
  const likeness = (a: number, b: number): number =>
    voters[a] & voters[b] ? 0 : overlapOf(means, a, means, b) * (given[a] === given[b] ? 1 : UNLIKE);
  const everyone = voters.reduce((all, one) => all | one, 0);
  let roots = [...parent];
  for (const least of ROUNDS) {
    const open = roots.filter((root) => voters[root] !== everyone);
    const tree = new BoxTree(means, open);
    const links: Link[] = [];
    for (const from of open) {
      const to = tree.closest(means, from, least, (other) => likeness(from, other));
      if (to >= 0) links.push({ from, to, likeness: likeness(from, to) });
    }
    if (links.length === 0 && least === ROUNDS.at(-1)) break;
    for (const { from, to } of links.sort((a, b) => b.likeness - a.likeness)) {
      let [large, small] = [rootOf(from), rootOf(to)];
      if (likeness(large, small) <= least) continue;
      if (members[large].length < members[small].length) [large, small] = [small, large];
      const share = members[small].length / members[large].push(...members[small]);
      for (let edge = 0; edge < 4; edge++)
        means[4 * large + edge] += share * (means[4 * small + edge] - means[4 * large + edge]);
      voters[large] |= voters[small];
      parent[small] = large;
    }
    roots = roots.filter((root) => parent[root] === root);
  }
  return roots.map((root) => members[root]);
}

const sorted = new Float64Array(MOST_VOTERS);

/** The median of one edge of so many boxes. */
function middleEdgeOf(edges: Edges, first: number, length: number): number {
  for (let box = 0; box < length; box++) insert(sorted, box, edges[first + 4 * box]);
  return middleOf(sorted, 0, length);
}
