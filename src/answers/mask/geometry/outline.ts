// From chosen regions back to rings. Every corner of a ring lies on a voter's own side, so it is no staircase.
import type { Polygon } from '../../../messages/answers.js';
import { RegionNumbers } from './regions.js';
import type { Mask } from './rings.js';
import { crossingOf, slabsOf, type Side, type Slab } from './slabs.js';

/** At a height with more level sides than this, one is taken to be everywhere. */
const MOST_LEVEL = 64;

/** For each choice, the rings around the regions for which it is not 0. The regions are those of `new Regions(masks, mostSlabs)`. */
export function outlinesOf(
  masks: readonly Mask[],
  mostSlabs: number,
  choices: readonly ArrayLike<number>[],
): Polygon[][] {
  const numbers = new RegionNumbers();
  const tracers = choices.map((choice) => new Tracer(choice));
  const regions: number[] = [];
  let isExact = true;
  for (const slab of slabsOf(masks, mostSlabs)) {
    for (let at = 0, region = 0; at < slab.sides.length; at++)
      regions[at] = region = numbers.across(region, slab.sides[at]);
    for (const tracer of tracers) tracer.add(slab, regions);
    isExact = slab.isExact;
  }
  const isDrawn = isExact ? (): boolean => true : levelSidesOf(masks);
  return tracers.map((tracer) => tracer.rings(isDrawn));
}

type IsDrawn = (x: number, endX: number, y: number) => boolean;

/** Gives a test of whether a level step lies on a level side. */
function levelSidesOf(masks: readonly Mask[]): IsDrawn {
  const byHeight = new Map<number, [number, number][]>();
  for (const ring of masks.flat()) {
    for (let at = 0, before = ring.length - 2; at < ring.length; before = at, at += 2) {
      const y = ring[at + 1];
      if (y === ring[before + 1])
        (byHeight.get(y) ?? byHeight.set(y, []).get(y)!).push([ring[before], ring[at]]);
    }
  }
  return (x, endX, y) => {
    const sides = byHeight.get(y) ?? [];
    return (
      sides.length > MOST_LEVEL ||
      sides.some(
        ([from, to]) => Math.min(from, to) <= Math.min(x, endX) && Math.max(from, to) >= Math.max(x, endX),
      )
    );
  };
}

/**
 * In a slab, the chosen regions are trapezoids. Points 2i and 2i + 1 are the top and the bottom of one of their sides.
 * Along a cut, the points from above and below are joined in pairs from the left, which is the even-odd rule.
 */
class Tracer {
  readonly #choice: ArrayLike<number>;
  readonly #x: number[] = [];
  readonly #y: number[] = [];
  readonly #joined: number[] = [];
  /** By side: where it crosses the middle of its slab. */
  readonly #middle: number[] = [];
  /** The first point of the last slab. */
  #last = 0;

  constructor(choice: ArrayLike<number>) {
    this.#choice = choice;
  }

  /** `regions` lie to the right of the sides. */
  add({ top, bottom, sides }: Slab, regions: readonly number[]): void {
    const bounding: Side[] = [];
    for (let at = 0; at < sides.length; at++) {
      if (at + 1 < sides.length && sides[at + 1].at === sides[at].at) continue;
      if (Number(this.#choice[regions[at]] !== 0) !== bounding.length % 2) bounding.push(sides[at]);
    }
    const [tops, bottoms] = [endsOf(bounding, top), endsOf(bounding, bottom)];
    const first = this.#x.length;
    for (let at = 0; at < bounding.length; at++) {
      this.#x.push(tops[at], bottoms[at]);
      this.#y.push(top, bottom);
      this.#joined.push(-1, -1);
      this.#middle.push(bounding[at].at);
    }
    this.#join(first);
  }

  /** A step along a cut that nobody drew comes of sides that met within a slab. The ring goes from middle to middle there. */
  rings(isDrawn: IsDrawn): Polygon[] {
    const [x, y, joined] = [this.#x, this.#y, this.#joined];
    this.#join(x.length);
    const rings: Polygon[] = [];
    const isTraced = new Uint8Array(x.length / 2);
    const visit = (ring: Polygon, point: number): void => {
      const isTrue = x[point] === x[joined[point]] || isDrawn(x[point], x[joined[point]], y[point]);
      const across = isTrue ? x[point] : this.#middle[point >> 1];
      const down = isTrue ? y[point] : (y[point] + y[point ^ 1]) / 2;
      if (across !== ring[ring.length - 2] || down !== ring[ring.length - 1]) ring.push(across, down);
    };
    for (let first = 0; first < x.length; first += 2) {
      const ring: Polygon = [];
      for (let point = first; !isTraced[point >> 1]; point = joined[point ^ 1]) {
        isTraced[point >> 1] = 1;
        visit(ring, point);
        visit(ring, point ^ 1);
      }
      if (ring.length >= 6) rings.push(ring);
    }
    return rings;
  }

  /** Joins the bottoms of the last slab and the tops of the one that starts at `first`. */
  #join(first: number): void {
    const x = this.#x;
    let above = this.#last + 1;
    let below = first;
    const next = (): number =>
      above < first && (below >= x.length || x[above] <= x[below]) ? (above += 2) - 2 : (below += 2) - 2;
    while (above < first || below < x.length) {
      const one = next();
      this.#joined[(this.#joined[one] = next())] = one;
    }
    this.#last = first;
  }
}

/** Sides that cross within their slab swap ends, so that rings do not cross. */
function endsOf(sides: readonly Side[], level: number): number[] {
  const ends = sides.map((side) => crossingOf(side, level));
  return ends.some((x, at) => at > 0 && x < ends[at - 1]) ? ends.sort((a, b) => a - b) : ends;
}
