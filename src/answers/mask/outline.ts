// From chosen regions back to rings. Within a slab a ring follows a voter's own side, so it is no staircase.
import type { Polygon } from '../../messages/answers.js';
import { RegionNumbers } from './regions.js';
import type { Mask } from './rings.js';
import { crossingOf, slabsOf, type Slab } from './slabs.js';

/** For each choice, the rings around the regions for which it is not 0. The regions are those of `new Regions(masks, mostSlabs)`. */
export function outlinesOf(
  masks: readonly Mask[],
  mostSlabs: number,
  choices: readonly ArrayLike<number>[],
): Polygon[][] {
  const numbers = new RegionNumbers();
  const tracers = choices.map((choice) => new Tracer(choice));
  const regions: number[] = [];
  for (const slab of slabsOf(masks, mostSlabs)) {
    for (let at = 0, region = 0; at < slab.sides.length; at++)
      regions[at] = region = numbers.across(region, slab.sides[at]);
    for (const tracer of tracers) tracer.add(slab, regions);
  }
  return tracers.map((tracer) => tracer.rings());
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
  /** The first point of the last slab. */
  #last = 0;

  constructor(choice: ArrayLike<number>) {
    this.#choice = choice;
  }

  /** `regions` lie to the right of the sides. */
  add({ top, bottom, sides }: Slab, regions: readonly number[]): void {
    const tops: number[] = [];
    const bottoms: number[] = [];
    for (let at = 0; at < sides.length; at++) {
      if (at + 1 < sides.length && sides[at + 1].at === sides[at].at) continue;
      if (Number(this.#choice[regions[at]] !== 0) === tops.length % 2) continue;
      tops.push(crossingOf(sides[at], top));
      bottoms.push(crossingOf(sides[at], bottom));
    }
    // Sides that cross within the slab swap ends, so that rings do not cross.
    for (const ends of [tops, bottoms])
      if (ends.some((x, at) => x < ends[at - 1])) ends.sort((a, b) => a - b);
    const first = this.#x.length;
    tops.forEach((x, at) => {
      this.#x.push(x, bottoms[at]);
      this.#y.push(top, bottom);
      this.#joined.push(-1, -1);
    });
    this.#join(first);
  }

  rings(): Polygon[] {
    const [x, y, joined] = [this.#x, this.#y, this.#joined];
    this.#join(x.length);
    const rings: Polygon[] = [];
    const isTraced = new Uint8Array(x.length / 2);
    for (let first = 0; first < x.length; first += 2) {
      const ring: Polygon = [];
      for (let point = first; !isTraced[point >> 1]; point = joined[point ^ 1]) {
        isTraced[point >> 1] = 1;
        if (ring.length === 0 || x[point] !== x[joined[point]]) ring.push(x[point], y[point]);
        ring.push(x[point ^ 1], y[point ^ 1]);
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
