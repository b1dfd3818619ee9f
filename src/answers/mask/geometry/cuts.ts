// The heights at which masks are cut into slabs: at every corner if they are few, and otherwise at their weighted quantiles.
import { addTo } from '../../../maths/numbers.js';
import { boundsOf, perimeterOf, pointsIn, sideOf, type Mask } from './rings.js';

/** Slabs are this many times the root of a mask's points. A thick one is cut again, since sides cross within it. */
const SLABS = { perRoot: 14, least: 4, mostPieces: 8 };
/** The weight that each mask spreads over its corners. */
const WEIGHT = 3;

/** In rising order. `most` bounds the slabs only roughly. */
export function cutsOf(masks: readonly Mask[], most: number): number[] {
  const drawn = masks.filter(({ length }) => length > 0);
  if (drawn.length === 0) return [];
  const points = drawn.reduce((sum, mask) => sum + pointsIn(mask), 0) / drawn.length;
  const wanted = Math.max(SLABS.least, Math.min(most, SLABS.perRoot * Math.sqrt(points)));
  const weights = new Map<number, number>();
  for (const mask of drawn) weighCorners(mask, points > 2 * wanted ? WEIGHT / (2 * wanted) : 0, weights);
  const levels = Float64Array.from(weights.keys()).sort();
  const step = levels.length <= 2 * wanted ? 0 : (WEIGHT * drawn.length) / (2 * wanted);
  const heights = Float64Array.from(
    drawn.map((mask) => boundsOf(mask)),
    ({ top, bottom }) => bottom - top,
  ).sort();
  const thickest = heights[heights.length >> 1] / wanted;
  const cuts = [levels[0]];
  for (let at = 1, passed = 0; at < levels.length; at++) {
    if ((passed += weights.get(levels[at])!) < step && at < levels.length - 1) continue;
    passed = 0;
    const top = cuts[cuts.length - 1];
    const pieces = Math.min(SLABS.mostPieces, Math.round((levels[at] - top) / thickest));
    for (let piece = 1; piece < pieces; piece++) cuts.push(top + ((levels[at] - top) * piece) / pieces);
    cuts.push(levels[at]);
  }
  return cuts;
}

/**
 * A third of the weight is spread evenly, a third by the length of the sides, and a third on each ring's top and bottom.
 * A corner rates its weight on to the next, until that comes to `least`.
 */
function weighCorners(mask: Mask, least: number, weights: Map<number, number>): void {
  const add = (level: number, weight: number): unknown => addTo(weights, level, weight);
  const points = pointsIn(mask);
  const length = mask.reduce((sum, ring) => sum + perimeterOf(ring), Number.MIN_VALUE);
  let weight = 0;
  for (const ring of mask) {
    for (let at = 0, before = sideOf(ring, ring.length - 2); at < ring.length; at += 2) {
      weight += 1 / points + (before + (before = sideOf(ring, at))) / (2 * length);
      if (weight < least) continue;
      add(ring[at + 1], weight);
      weight = 0;
    }
    const { top, bottom } = boundsOf([ring]);
    for (const end of [top, bottom]) add(end, 0.5 / mask.length);
  }
}
