// Masks are laid over each other in level slabs, which are cut where their corners lie. Unlike pixels, slabs have no
// scale of their own: they are exact across, and as fine down as the shapes are, however thin or far apart those are.
// A clipping library gives the union or the intersection of two shapes, where this needs every region of some dozens.
import { cutsOf } from './cuts.js';
import type { Mask } from './rings.js';

/** Slabs are made thicker until the sides that cross them are this few, or two for each side. */
const MOST_CROSSINGS = 250_000;
/** So few sides are cut wherever two cross, and the result is exact. */
const FEW_SIDES = 64;

/** The sides of some masks that are not level, from the top down. */
export interface Side {
  mask: number;
  x: number;
  y: number;
  endX: number;
  endY: number;
  /** It crosses the middles of the slabs from `first` up to `end`. */
  first: number;
  end: number;
  /** Where it crosses that of the slab in hand. */
  at: number;
}

export interface Slab {
  top: number;
  bottom: number;
  /** From left to right. They last until the next slab. */
  sides: readonly Side[];
  /** If so, no side ends within it or crosses another. */
  isExact: boolean;
}

/** Beyond its ends, a side is taken to go straight on up or down. */
export function crossingOf({ x, y, endX, endY }: Side, level: number): number {
  return level <= y ? x : level >= endY ? endX : x + ((level - y) / (endY - y)) * (endX - x);
}

/** From the top down, with no gaps. `most` bounds them only roughly. */
export function* slabsOf(masks: readonly Mask[], most: number): Iterable<Slab> {
  const sides = sidesOf(masks);
  const isExact = sides.length <= FEW_SIDES;
  let cuts = isExact ? exactCutsOf(sides) : cutsOf(masks, most);
  const allowed = Math.max(MOST_CROSSINGS, 2 * sides.length);
  for (let crossings; (crossings = place(sides, cuts)) > allowed;) {
    const stride = Math.ceil(crossings / allowed);
    cuts = cuts.filter((_, at) => at % stride === 0 || at === cuts.length - 1);
  }
  const entering: (Side[] | undefined)[] = new Array<undefined>(cuts.length);
  for (const side of sides) if (side.first < side.end) (entering[side.first] ??= []).push(side);
  const active: Side[] = [];
  for (let slab = 0; slab + 1 < cuts.length; slab++) {
    let kept = 0;
    for (const side of active) if (side.end > slab) active[kept++] = side;
    for (const side of entering[slab] ?? []) active[kept++] = side;
    active.length = kept;
    const middle = (cuts[slab] + cuts[slab + 1]) / 2;
    for (const side of active) side.at = crossingOf(side, middle);
    sortAcross(active);
    yield { top: cuts[slab], bottom: cuts[slab + 1], sides: active, isExact };
  }
}

/** Few sides change places from one slab to the next, so among a few, insertion is quickest. Both ways keep equals in order. */
function sortAcross(sides: Side[]): void {
  if (sides.length > FEW_SIDES) return void sides.sort((a, b) => a.at - b.at);
  for (let next = 1; next < sides.length; next++) {
    const side = sides[next];
    let to = next;
    for (; to > 0 && sides[to - 1].at > side.at; to--) sides[to] = sides[to - 1];
    sides[to] = side;
  }
}

function sidesOf(masks: readonly Mask[]): Side[] {
  const sides: Side[] = [];
  masks.forEach((rings, mask) => {
    for (const ring of rings) {
      for (let at = 0, before = ring.length - 2; at < ring.length; before = at, at += 2) {
        if (ring[at + 1] === ring[before + 1]) continue;
        const from = ring[at + 1] < ring[before + 1] ? at : before;
        const to = at + before - from;
        sides.push({
          mask,
          x: ring[from],
          y: ring[from + 1],
          endX: ring[to],
          endY: ring[to + 1],
          first: 0,
          end: 0,
          at: 0.5,
        });
      }
    }
  });
  return sides;
}

function exactCutsOf(sides: readonly Side[]): number[] {
  const cuts = new Set<number>();
  sides.forEach((side, at) => {
    cuts.add(side.y).add(side.endY);
    for (let before = 0; before < at; before++) {
      const other = sides[before];
      const top = Math.max(side.y, other.y);
      const bottom = Math.min(side.endY, other.endY);
      if (top >= bottom) continue;
      const above = crossingOf(side, top) - crossingOf(other, top);
      const below = crossingOf(side, bottom) - crossingOf(other, bottom);
      if (above * below < 0) cuts.add(top + ((bottom - top) * above) / (above - below));
    }
  });
  return Array.from(Float64Array.from(cuts).sort());
}

/** Finds each side's slabs, and returns how many crossings there are. */
function place(sides: Side[], cuts: readonly number[]): number {
  const middles = cuts.slice(1).map((cut, slab) => (cuts[slab] + cut) / 2);
  // One side starts where the last ended, so the last answer is tried first.
  let low = 0;
  const firstFrom = (level: number): number => {
    if (low > 0 && low < middles.length && middles[low - 1] < level && middles[low] >= level) return low;
    low = 0;
    for (let high = middles.length; low < high;) {
      const slab = (low + high) >> 1;
      if (middles[slab] < level) low = slab + 1;
      else high = slab;
    }
    return low;
  };
  let crossings = 0;
  for (const side of sides) crossings += (side.end = firstFrom(side.endY)) - (side.first = firstFrom(side.y));
  return crossings;
}
