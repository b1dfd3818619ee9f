// How well a mask would fit another picture. Training asks that of every vote, so it is measured on a few lines only.
import type { Scene } from '../shapes/learning.js';
import { areaOf, boundsOf, type Mask } from './geometry/rings.js';
import type { Picture } from './model.js';

const LINES = 4;

/** The likeliest vote stands for the picture. */
export function sceneOf({ masks, sites, main, bare }: Picture): Scene {
  if (bare > 0.5 || sites.length === 0) return { bare, fitOf: () => 0 };
  const object = masks[sites[main].part.voters[sites[main].target.best]];
  const bounds = boundsOf(object);
  return {
    bare,
    fitOf(detail): number {
      const mask = detail as Mask;
      const { left, top, right, bottom } = boundsOf(mask);
      const from = Math.max(top, bounds.top);
      const step = (Math.min(bottom, bounds.bottom) - from) / LINES;
      if (step <= 0 || left >= bounds.right || right <= bounds.left) return 0;
      let shared = 0;
      for (let line = 0.5; line < LINES; line++) {
        const level = from + line * step;
        shared += step * sharedBy(crossingsOf(mask, level), crossingsOf(object, level));
      }
      const both = [...mask, ...object].reduce((sum, ring) => sum + areaOf(ring), 0);
      return shared > 0 ? shared / Math.max(shared, both - shared) : 0;
    },
  };
}

function crossingsOf(mask: Mask, level: number): number[] {
  const xs: number[] = [];
  for (const ring of mask) {
    for (let at = 0, before = ring.length - 2; at < ring.length; before = at, at += 2) {
      const above = ring[before + 1] - level;
      const below = ring[at + 1] - level;
      if (above < 0 !== below < 0)
        xs.push(ring[before] + ((ring[at] - ring[before]) * above) / (above - below));
    }
  }
  return xs.sort((a, b) => a - b);
}

/** The length that two rows of intervals have in common. */
function sharedBy(one: readonly number[], other: readonly number[]): number {
  let length = 0;
  for (let a = 0, b = 0; a < one.length && b < other.length;) {
    length += Math.max(0, Math.min(one[a + 1], other[b + 1]) - Math.max(one[a], other[b]));
    if (one[a + 1] < other[b + 1]) a += 2;
    else b += 2;
  }
  return length;
}
