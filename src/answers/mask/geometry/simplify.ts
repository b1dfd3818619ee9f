import { clamp } from '../../../maths/numbers.js';
import { roundedTo } from '../../../maths/rounding.js';
import type { Polygon } from '../../../messages/answers.js';
import { areaOf, perimeterOf, pointsIn, type Mask } from './rings.js';

/** Douglas and Peucker's method can cost the square of its points, so it takes this many at a time. */
const STRETCH = 1024;
/** The most points in a loop that is cut off. */
const LOOP = 6;

/** A mask that is too long is simplified by this much at first. */
const FINEST = 0.0005;

/**
 * Drops the rings of no more area than `speck`, and puts the largest first. A ring moves by at most `tolerance` times its
 * mean thickness, which is about the share of its area that changes. With holes, what is `filled` may be thinner still.
 */
export function simplified(rings: Mask, tolerance: number, speck = 0, filled = Infinity): Polygon[] {
  const kept = rings
    .map((ring) => ({ ring, area: areaOf(ring), perimeter: perimeterOf(ring) }))
    .filter(({ area }) => area > speck)
    .sort((a, b) => b.area - a.area);
  const thickest = filled / kept.reduce((sum, { perimeter }) => sum + perimeter, 0);
  return kept
    .map(({ ring, area, perimeter }) =>
      untangled(simplifiedRing(ring, 2 * tolerance * Math.min(thickest, area / perimeter)), speck),
    )
    .filter(({ length }) => length >= 6);
}

/** Makes rings coarser, and then drops the smallest, until they fit in so many characters of JSON. */
export function shortened(mask: Mask, characters: number): Polygon[] {
  let short = mask as Polygon[];
  for (let tolerance = FINEST; !fits(short, characters); tolerance *= 4) {
    if (tolerance < 1) short = simplified(short, tolerance);
    else
      short = short.length > 1 ? short.slice(0, short.length >> 1) : [short[0].filter((_, at) => at % 4 < 2)];
  }
  return short;
}

function fits(mask: Mask, characters: number): boolean {
  // No number takes more than 25 characters, and none less than 2 with its comma.
  const numbers = 2 * pointsIn(mask);
  return (
    27 * numbers <= characters || (2 * numbers <= characters && JSON.stringify(mask).length <= characters)
  );
}

/** Douglas and Peucker (1973). The first point is kept, and a traced ring starts at a corner. A library would take no `STRETCH`. */
function simplifiedRing(ring: Polygon, reach: number): Polygon {
  const points = ring.length / 2;
  const isKept = new Uint8Array(points);
  const stretches: number[] = [];
  for (let from = 0; from < points; from += STRETCH) stretches.push(from, Math.min(points, from + STRETCH));
  while (stretches.length > 0) {
    const to = stretches.pop()!;
    const from = stretches.pop()!;
    isKept[from] = 1;
    let farthest = -1;
    for (let point = from + 1, most = reach * reach; point < to; point++) {
      const square = squareFrom(ring, 2 * point, 2 * from, 2 * (to % points));
      if (square <= most) continue;
      farthest = point;
      most = square;
    }
    if (farthest >= 0) stretches.push(from, farthest, farthest, to);
  }
  return ring.filter((_, at) => isKept[at >> 1]).map((value) => roundedTo(value, reach / 2));
}

/** Cuts off the loops of a few points and hardly any area that are left where a ring touches or crosses itself. */
function untangled(ring: Polygon, speck: number): Polygon {
  const turn = (a: number, b: number, c: number): number =>
    Math.sign(
      (ring[b] - ring[a]) * (ring[c + 1] - ring[a + 1]) - (ring[b + 1] - ring[a + 1]) * (ring[c] - ring[a]),
    );
  const meet = (a: number, b: number): boolean =>
    turn(a, a + 2, b) !== turn(a, a + 2, b + 2) && turn(b, b + 2, a) !== turn(b, b + 2, a + 2);
  const kept: Polygon = [];
  for (let at = 0; at < ring.length; at += 2) {
    kept.push(ring[at], ring[at + 1]);
    for (let to = Math.min(at + 2 * LOOP, ring.length - (at === 0 ? 6 : 4)); to >= at + 4; to -= 2) {
      if (!meet(at, to) || areaOf(ring.slice(at, to + 4)) > speck) continue;
      at = to;
      break;
    }
  }
  return kept;
}

/** The square of a point's distance from the segment between two others. */
function squareFrom(ring: Polygon, point: number, from: number, to: number): number {
  const x = ring[point] - ring[from];
  const y = ring[point + 1] - ring[from + 1];
  const dx = ring[to] - ring[from];
  const dy = ring[to + 1] - ring[from + 1];
  const along = clamp((x * dx + y * dy) / (dx * dx + dy * dy) || 0);
  return (x - along * dx) ** 2 + (y - along * dy) ** 2;
}
