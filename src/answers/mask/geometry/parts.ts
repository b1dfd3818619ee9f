// A picture's rings fall into parts that lie apart. A worker takes or leaves a part whole, so each is decided by itself.
import type { Polygon } from '../../../messages/answers.js';
import { Regions } from './regions.js';
import { boundsOf, type Bounds, type Mask } from './rings.js';

/** Finding the parts can cost the square of the rings. More than this many are one part. */
const MOST_RINGS = 6000;
/** A picture's parts share about this many slabs. */
const SLABS = 4096;

export interface Part {
  /** Those who drew in it, in rising order. Within the part, a voter is known by their place here. */
  voters: number[];
  /** By voter: which of their rings lie in it. */
  rings: number[][];
  mostSlabs: number;
  regions: Regions;
}

/** A part that covers nothing is left out. */
export function partsOf(masks: readonly Mask[]): Part[] {
  const rings = masks.flatMap((mask, voter) =>
    mask.map((ring, at) => ({ voter, at, bounds: boundsOf([ring]) })),
  );
  const groups = rings.length > MOST_RINGS ? [rings] : touching(rings);
  const mostSlabs = Math.ceil(SLABS / groups.length);
  return groups
    .map((group) => {
      const byVoter = new Map<number, number[]>();
      for (const { voter, at } of group) (byVoter.get(voter) ?? byVoter.set(voter, []).get(voter)!).push(at);
      const part = { voters: [...byVoter.keys()], rings: [...byVoter.values()], mostSlabs };
      return { ...part, regions: new Regions(masksIn(part, masks), mostSlabs) };
    })
    .filter(({ regions }) => regions.covered.some((area) => area > 0));
}

export function masksIn(
  { voters, rings }: Pick<Part, 'voters' | 'rings'>,
  masks: readonly Mask[],
): Polygon[][] {
  return voters.map((voter, at) => rings[at].map((ring) => masks[voter][ring]));
}

/** Groups the items whose bounds touch, by a sweep from the left. Each group keeps the items' order. */
function touching<T extends { bounds: Bounds }>(items: readonly T[]): T[][] {
  const parent = items.map((_, at) => at);
  const rootOf = (item: number): number => {
    while (parent[item] !== item) item = parent[item] = parent[parent[item]];
    return item;
  };
  const order = parent.toSorted((a, b) => items[a].bounds.left - items[b].bounds.left);
  const sorted = order.map((item) => items[item].bounds);
  sorted.forEach(({ top, right, bottom }, at) => {
    for (let next = at + 1; next < sorted.length && sorted[next].left <= right; next++)
      if (sorted[next].top <= bottom && sorted[next].bottom >= top)
        parent[rootOf(order[next])] = rootOf(order[at]);
  });
  const groups = new Map<number, T[]>();
  items.forEach((item, at) =>
    (groups.get(rootOf(at)) ?? groups.set(rootOf(at), []).get(rootOf(at))!).push(item),
  );
  return [...groups.values()];
}
