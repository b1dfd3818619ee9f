// Linked tasks as numbered nodes. An edge runs to a node from one that it hears.
import { inSlices, type Work } from '../messages/work.js';
import type { Random } from '../model/random.js';

/** Each kind of edge has its own transitions and its own weight, so that one kind cannot borrow another's credit. */
export const EDGE = { plain: 0, inTriangle: 1, toHub: 2 } as const;
const EDGE_KINDS = 3;
const LONGEST_WALK = 8;

export interface Graph {
  /** A node's edges are those from its start to the next node's. */
  start: Int32Array;
  from: Int32Array;
  /** The edge that runs the other way, or -1. */
  reverse: Int32Array;
  kind: Uint8Array;
  /** 1 over the number of neighbours that are linked to each other and so say the same: a clique speaks about once. */
  weight: Float32Array;
}

export function* graphOf(heard: readonly (readonly number[])[], isHub: readonly boolean[]): Work<Graph> {
  const start = new Int32Array(heard.length + 1);
  heard.forEach((others, node) => (start[node + 1] = start[node] + others.length));
  const edges = start[heard.length];
  const [from, reverse] = [new Int32Array(edges), new Int32Array(edges)];
  const [kind, weight] = [new Uint8Array(edges), new Float32Array(edges)];
  const heardBy = new Int32Array(heard.length).fill(-1);
  yield* inSlices(heard, (others, node) => {
    for (const other of others) heardBy[other] = node;
    others.forEach((other, at) => {
      const edge = start[node] + at;
      const back = heard[other].indexOf(node);
      let shared = 0;
      for (const third of heard[other]) if (heardBy[third] === node) shared += 1;
      from[edge] = other;
      reverse[edge] = back < 0 ? -1 : start[other] + back;
      kind[edge] = kindOf(shared, isHub[node] || isHub[other]);
      weight[edge] = 1 / (1 + shared);
    });
  });
  return { start, from, reverse, kind, weight };
}

export function kindOf(shared: number, touchesHub: boolean): number {
  return shared > 0 ? EDGE.inTriangle : touchesHub ? EDGE.toHub : EDGE.plain;
}

/** Walks that use no link twice and come to no node twice, by their kind of edge, with about `most` nodes in all. */
export function walksOf(graph: Graph, starts: readonly number[], most: number, random: Random): number[][][] {
  const { start, from, reverse, kind } = graph;
  const isUsed = new Uint8Array(from.length);
  const walks = Array.from({ length: EDGE_KINDS }, (): number[][] => []);
  const stepFrom = (walk: number[], wanted: number | undefined): number => {
    const node = walk[walk.length - 1];
    const degree = start[node + 1] - start[node];
    for (let tried = 0, first = random.below(degree); tried < degree; tried++) {
      const edge = start[node] + ((first + tried) % degree);
      if (isUsed[edge] || (wanted ?? kind[edge]) !== kind[edge] || walk.includes(from[edge])) continue;
      isUsed[edge] = 1;
      if (reverse[edge] >= 0) isUsed[reverse[edge]] = 1;
      walk.push(from[edge]);
      return edge;
    }
    return -1;
  };
  for (let nodes = 0, left = starts; left.length > 0 && nodes < most;) {
    left = left.filter((node) => {
      const walk = [node];
      const first = nodes < most ? stepFrom(walk, undefined) : -1;
      if (first < 0) return false;
      while (walk.length < LONGEST_WALK && stepFrom(walk, kind[first]) >= 0);
      walks[kind[first]].push(walk);
      nodes += walk.length;
      return true;
    });
  }
  return walks;
}
