import type { Polygon } from '../../../messages/answers.js';

/** Rings that are filled by the even-odd rule. */
export type Mask = readonly Polygon[];

export interface Bounds {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export function pointsIn(mask: Mask): number {
  return mask.reduce((sum, ring) => sum + ring.length / 2, 0);
}

export function boundsOf(mask: Mask): Bounds {
  const bounds = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const ring of mask) {
    for (let at = 0; at < ring.length; at += 2) {
      if (ring[at] < bounds.left) bounds.left = ring[at];
      if (ring[at] > bounds.right) bounds.right = ring[at];
      if (ring[at + 1] < bounds.top) bounds.top = ring[at + 1];
      if (ring[at + 1] > bounds.bottom) bounds.bottom = ring[at + 1];
    }
  }
  return bounds;
}

/** Of a ring that does not cross itself. */
export function areaOf(ring: Polygon): number {
  let twice = 0;
  for (let at = 0, before = ring.length - 2; at < ring.length; before = at, at += 2)
    twice += (ring[before] - ring[0] + (ring[at] - ring[0])) * (ring[at + 1] - ring[before + 1]);
  return Math.abs(twice) / 2;
}

/** The length of the side that leaves the point whose x is at `at`. */
export function sideOf(ring: Polygon, at: number): number {
  const next = at + 2 < ring.length ? at + 2 : 0;
  const width = ring[next] - ring[at];
  const height = ring[next + 1] - ring[at + 1];
  return Math.sqrt(width * width + height * height);
}

export function perimeterOf(ring: Polygon): number {
  let length = 0;
  for (let at = 0; at < ring.length; at += 2) length += sideOf(ring, at);
  return length;
}
