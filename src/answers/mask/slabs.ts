// Masks are laid over each other in level slabs, which are cut where their corners lie. Unlike pixels, slabs have no
// scale of their own: they are exact across, and as fine down as the shapes are, however thin or far apart those are.
import type { Polygon } from '../../messages/answers.js';

export type Mask = readonly Polygon[];

/** Slabs are this many times the root of a mask's points, within bounds. Each is then cut into at most so many pieces. */
const SLABS = { perRoot: 14, least: 4, pieces: 8 };
/** Slabs are made thicker until the sides that cross them are this few, or two for each side. */
const MOST_CROSSINGS = 250_000;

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
}

export function pointsIn(mask: Mask): number {
  return mask.reduce((sum, ring) => sum + ring.length / 2, 0);
}

/** Beyond its ends, a side is taken to go straight on up or down. */
export function crossingOf({ x, y, endX, endY }: Side, level: number): number {
  return level <= y ? x : level >= endY ? endX : x + ((level - y) / (endY - y)) * (endX - x);
}

/** From the top down, with no gaps. `most` bounds them only roughly. */
export function* slabsOf(masks: readonly Mask[], most: number): Iterable<Slab> {
  const sides = sidesOf(masks);
  let cuts = cutsOf(masks, most);
  while (place(sides, cuts) > Math.max(MOST_CROSSINGS, 2 * sides.length))
    cuts = cuts.filter((_, at) => at % 2 === 0 || at === cuts.length - 1);
  const entering: (Side[] | undefined)[] = new Array<undefined>(cuts.length);
  for (const side of sides) if (side.first < side.end) (entering[side.first] ??= []).push(side);
  let active: Side[] = [];
  for (let slab = 0; slab + 1 < cuts.length; slab++) {
    active = active.filter(({ end }) => end > slab).concat(entering[slab] ?? []);
    const middle = (cuts[slab] + cuts[slab + 1]) / 2;
    let isSorted = true;
    for (let at = 0; at < active.length; at++) {
      active[at].at = crossingOf(active[at], middle);
      if (at > 0 && active[at].at < active[at - 1].at) isSorted = false;
    }
    if (!isSorted) active.sort((a, b) => a.at - b.at);
    yield { top: cuts[slab], bottom: cuts[slab + 1], sides: active };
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

/** Finds each side's slabs, and returns how many crossings there are. */
function place(sides: Side[], cuts: readonly number[]): number {
  const firstFrom = (level: number): number => {
    let [low, high] = [0, cuts.length - 1];
    while (low < high) {
      const slab = (low + high) >> 1;
      if ((cuts[slab] + cuts[slab + 1]) / 2 < level) low = slab + 1;
      else high = slab;
    }
    return low;
  };
  let crossings = 0;
  for (const side of sides) crossings += (side.end = firstFrom(side.endY)) - (side.first = firstFrom(side.y));
  return crossings;
}

/** At every corner if they are few, and otherwise at their weighted quantiles. A thick slab is cut again, since sides cross within it. */
function cutsOf(masks: readonly Mask[], most: number): number[] {
  const drawn = masks.filter(({ length }) => length > 0);
  if (drawn.length === 0) return [];
  const weights = new Map<number, number>();
  const heights = drawn.map((mask) => weighCorners(mask, weights)).sort((a, b) => a - b);
  const points = drawn.reduce((sum, mask) => sum + pointsIn(mask), 0) / drawn.length;
  const wanted = Math.max(SLABS.least, Math.min(most, SLABS.perRoot * Math.sqrt(points)));
  const levels = Float64Array.from(weights.keys()).sort();
  const step = levels.length <= 2 * wanted ? 0 : (3 * drawn.length) / (2 * wanted);
  const thickest = heights[heights.length >> 1] / wanted;
  const cuts = [levels[0]];
  for (let at = 1, passed = 0; at < levels.length; at++) {
    if ((passed += weights.get(levels[at])!) < step && at < levels.length - 1) continue;
    passed = 0;
    const top = cuts[cuts.length - 1];
    const pieces = Math.min(SLABS.pieces, Math.round((levels[at] - top) / thickest));
    for (let piece = 1; piece < pieces; piece++) cuts.push(top + ((levels[at] - top) * piece) / pieces);
    cuts.push(levels[at]);
  }
  return cuts;
}

/** Spreads a weight of 3 over a mask's corners: evenly, by the length of their sides, and on each ring's ends. Returns its height. */
function weighCorners(mask: Mask, weights: Map<number, number>): number {
  const add = (level: number, weight: number): unknown =>
    weights.set(level, (weights.get(level) ?? 0) + weight);
  const lengthAt = (ring: Polygon, at: number): number =>
    Math.abs(ring[at % ring.length] - ring[(at + 2) % ring.length]) +
    Math.abs(ring[(at + 1) % ring.length] - ring[(at + 3) % ring.length]);
  const points = pointsIn(mask);
  let length = Number.MIN_VALUE;
  for (const ring of mask) for (let at = 0; at < ring.length; at += 2) length += lengthAt(ring, at);
  let [top, bottom] = [Infinity, -Infinity];
  for (const ring of mask) {
    let [least, most] = [Infinity, -Infinity];
    for (let at = 0; at < ring.length; at += 2) {
      add(
        ring[at + 1],
        1 / points + (lengthAt(ring, at) + lengthAt(ring, at + ring.length - 2)) / (2 * length),
      );
      least = Math.min(least, ring[at + 1]);
      most = Math.max(most, ring[at + 1]);
    }
    for (const end of [least, most]) add(end, 0.5 / mask.length);
    [top, bottom] = [Math.min(top, least), Math.max(bottom, most)];
  }
  return bottom - top;
}
