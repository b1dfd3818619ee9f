import { createRequire } from 'node:module';
import type Clipping from 'polygon-clipping';
import { LIMITS } from '../../../messages/limits.js';
import { invalid } from '../../check-field.js';

const require = createRequire(import.meta.url);

type Point = [number, number];

/**
 * The rings around all that some outlines cover. A tool's outlines are each an object, and where two overlap the
 * even-odd rule would leave a hole. Rings that are not sound are left for the check to name.
 */
export function unionOf(rings: unknown[]): unknown[] {
  const outlines = rings.map(pointsOf);
  const points = outlines.reduce((sum, { length }) => sum + length, 0);
  if (points > LIMITS.points || outlines.some(({ length }) => length < 3) || !mayOverlap(outlines))
    return rings;
  const [first, ...others] = outlines.map((outline) => [outline]);
  const clipping = require('polygon-clipping') as typeof Clipping;
  try {
    return clipping.union(first, ...others).flatMap((part) => part.map((ring) => ring.slice(0, -1)));
  } catch {
    throw invalid('its outlines overlap, and are too tangled to join');
  }
}

function pointsOf(ring: unknown): Point[] {
  const numbers: unknown[] = Array.isArray(ring) ? ring.flat() : [];
  if (numbers.length % 2 === 1 || !numbers.every(Number.isFinite)) return [];
  return Array.from({ length: numbers.length / 2 }, (_, at) => numbers.slice(2 * at, 2 * at + 2) as Point);
}

/** Whether the boxes around any two meet. */
function mayOverlap(outlines: Point[][]): boolean {
  const boxes = outlines.map((outline) => {
    const [xs, ys] = [0, 1].map((axis) => outline.map((point) => point[axis]));
    return { left: Math.min(...xs), right: Math.max(...xs), top: Math.min(...ys), bottom: Math.max(...ys) };
  });
  return boxes.some((one, at) =>
    boxes.some(
      (other, place) =>
        place > at &&
        one.left < other.right &&
        other.left < one.right &&
        one.top < other.bottom &&
        other.top < one.bottom,
    ),
  );
}
