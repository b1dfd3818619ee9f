import { greatest } from '../../maths/numbers.js';

/** Boxes in a row, each as its left, top, right and bottom. */
export type Edges = Float64Array;

const LEAF = 12;
/** A search gives up after this many boxes, so that a pile of them does not cost its square. */
const MOST_TRIED = 200;

interface Branch {
  edge: number;
  at: number;
  below: Node;
  above: Node;
}
type Node = Branch | number[];

/** Intersection over union. Boxes with no area match only if they are the same. */
export function overlapOf(edges: Edges, box: number, others: Edges, other: number): number {
  const a = 4 * box;
  const b = 4 * other;
  const width = Math.min(edges[a + 2], others[b + 2]) - Math.max(edges[a], others[b]);
  if (width < 0) return 0;
  const height = Math.min(edges[a + 3], others[b + 3]) - Math.max(edges[a + 1], others[b + 1]);
  if (height < 0) return 0;
  const union =
    (edges[a + 2] - edges[a]) * (edges[a + 3] - edges[a + 1]) +
    (others[b + 2] - others[b]) * (others[b + 3] - others[b + 1]) -
    width * height;
  if (union > 0) return (width * height) / union;
  return Number([0, 1, 2, 3].every((edge) => edges[a + edge] === others[b + edge]));
}

/**
 * A k-d tree that takes a box for a point in four dimensions. An R-tree would list all that a box touches, which in a
 * crowd is most of them. This goes straight to those that are like it.
 */
export class BoxTree {
  readonly #root: Node;

  constructor(edges: Edges, boxes: number[]) {
    this.#root = nodeOf(edges, boxes);
  }

  /** The box of the highest score above `least`, or -1. A score must be no more than the overlap with `box`. */
  closest(edges: Edges, box: number, least: number, scoreOf: (other: number) => number): number {
    let best = -1;
    let left = MOST_TRIED;
    const search = (node: Node): void => {
      if (Array.isArray(node)) {
        for (let at = 0; at < node.length && left > 0; at++, left--) {
          const score = scoreOf(node[at]);
          if (score <= least) continue;
          best = node[at];
          least = score;
        }
        return;
      }
      const gap = edges[4 * box + node.edge] - node.at;
      search(gap < 0 ? node.below : node.above);
      // An edge that lies `gap` away leaves an overlap of at most size / (size + gap).
      const size = edges[4 * box + (node.edge | 2)] - edges[4 * box + (node.edge & 1)];
      if (left > 0 && size > least * (size + Math.abs(gap))) search(gap < 0 ? node.above : node.below);
    };
    search(this.#root);
    return best;
  }
}

/** Splits at the mean of the edge that varies most, for the size of the boxes. */
function nodeOf(edges: Edges, boxes: number[]): Node {
  if (boxes.length <= LEAF) return boxes;
  const means = [0, 0, 0, 0];
  const spreads = [0, 0, 0, 0];
  for (let edge = 0; edge < 4; edge++) {
    let sum = 0;
    for (let at = 0; at < boxes.length; at++) sum += edges[4 * boxes[at] + edge];
    means[edge] = sum / boxes.length;
    // Every fourth is enough to choose by.
    for (let at = 0; at < boxes.length; at += 4)
      spreads[edge] += Math.abs(edges[4 * boxes[at] + edge] - means[edge]);
  }
  const scaled = spreads.map((spread, edge) => spread / (means[edge | 2] - means[edge & 1]) || 0);
  const edge = greatest(scaled);
  const [below, above]: number[][] = [[], []];
  for (const box of boxes) (edges[4 * box + edge] < means[edge] ? below : above).push(box);
  if (below.length === 0 || above.length === 0) return boxes;
  return { edge, at: means[edge], below: nodeOf(edges, below), above: nodeOf(edges, above) };
}
