import { createRequire } from 'node:module';
import type Clipping from 'polygon-clipping';
import { LIMITS } from '../../../messages/limits.js';
import { invalid } from '../../checks/field.js';

const require = createRequire(import.meta.url);

/** Joining costs by the sides that cross, which a scribble makes a great many. */
const MOST_NEAR_SIDES = 40_000;
const TANGLED = 'its outlines overlap, and are too tangled to join';

type Point = [number, number];

/**
 * The rings around all that some outlines cover. A tool's outlines are each an object, and where two overlap the
 * even-odd rule would leave a hole. Rings that are not sound are left for the check to name.
 */
export function unionOf(rings: unknown[]): unknown[] {
  const outlines = rings.map(pointsOf);
  const points = outlines.reduce((sum, { length }) => sum + length, 0);
  if (points > LIMITS.points || outlines.some(({ length }) => length < 3) || countMeeting(outlines, 1) === 0)
    return rings;
  const sides = outlines.flatMap((outline) => outline.map((point, at) => [point, outline.at(at - 1)!]));
  if (countMeeting(sides, MOST_NEAR_SIDES) >= MOST_NEAR_SIDES) throw invalid(TANGLED);
  const [first, ...others] = outlines.map((outline) => [outline]);
  const clipping = require('polygon-clipping') as typeof Clipping;
  try {
    return clipping.union(first, ...others).flatMap((part) => part.map((ring) => ring.slice(0, -1)));
  } catch {
    throw invalid(TANGLED);
  }
}

function pointsOf(ring: unknown): Point[] {
  const numbers: unknown[] = Array.isArray(ring) ? ring.flat() : [];
  if (numbers.length % 2 === 1 || !numbers.every(Number.isFinite)) return [];
  return Array.from({ length: numbers.length / 2 }, (_, at) => numbers.slice(2 * at, 2 * at + 2) as Point);
}

/** How many pairs of the boxes around some shapes overlap, up to `most`. */
function countMeeting(shapes: Point[][], most: number): number {
  const boxes = shapes.map((shape) => {
    const [xs, ys] = [0, 1].map((axis) => shape.map((point) => point[axis]));
    return { left: Math.min(...xs), right: Math.max(...xs), top: Math.min(...ys), bottom: Math.max(...ys) };
  });
  boxes.sort((one, other) => one.left - other.left);
  let count = 0;
  for (const [at, { right, top, bottom }] of boxes.entries()) {
    for (let next = at + 1; next < boxes.length && boxes[next].left < right; next++)
      if (boxes[next].top < bottom && top < boxes[next].bottom && ++count >= most) return count;
  }
  return count;
}
