// Posterior regularisation (Ganchev, 2010). The beliefs nearest to p whose expected count of a class lies within bounds are
// q(k) ~ p(k) exp(tilt x [k is the class]), with one tilt for all tasks. It is 0 if the count is already within them. In the
// soft form the tilt has a cap, so bounds that cannot be met leave finite numbers.
import { normalised } from '../maths/chances.js';
import { sumOf } from '../maths/numbers.js';
import { LEAST } from './likelihood.js';

const BISECTIONS = 40;
/** Several bounds are met in turn, up to this many times, until no tilt moves by this much. */
const TURNS = { most: 30, change: 1e-8 };

export interface Bound {
  class: number;
  least: number;
  most: number;
}

/** A tilt for each bound. `beliefs` may move, and `fixed` only count. */
export function tiltsOf(
  beliefs: readonly ArrayLike<number>[],
  fixed: readonly ArrayLike<number>[],
  bounds: readonly Bound[],
  cap: number,
): number[] {
  const tilts = bounds.map(() => 0);
  for (let turn = 0; turn < (bounds.length > 1 ? TURNS.most : 1); turn++) {
    let change = 0;
    bounds.forEach((bound, at) => {
      const before = tilts[at];
      tilts[at] = 0;
      const chances = beliefs.map((belief) =>
        bounds.length > 1 ? tilted(belief, bounds, tilts)[bound.class] : belief[bound.class],
      );
      const known = fixed.reduce((sum: number, belief) => sum + belief[bound.class], 0);
      tilts[at] = tiltOf(chances, bound.least - known, bound.most - known, cap);
      change = Math.max(change, Math.abs(tilts[at] - before));
    });
    if (change < TURNS.change) break;
  }
  return tilts;
}

export function tilted(
  belief: ArrayLike<number>,
  bounds: readonly { class: number }[],
  tilts: readonly number[],
): number[] {
  const chances = Array.from(belief);
  bounds.forEach((bound, at) => (chances[bound.class] *= Math.exp(tilts[at])));
  return normalised(chances);
}

export function sumOfOdds(beliefs: readonly (readonly number[])[], of: number): number {
  return beliefs.reduce((sum, belief) => sum + oddsOf(belief, of), 0);
}

/**
 * Given that exactly one task has a class, each has it by its share of the odds. This is Bayes' rule, and is surer than the
 * projection, which is left to mend what several rules do to each other. A bound whose sum of odds is 0 is passed over.
 */
export function conditioned(belief: number[], bounds: readonly Bound[], sums: readonly number[]): number[] {
  const wanted = bounds.map((bound, at) => Math.min(1, oddsOf(belief, bound.class) / sums[at]));
  const isUsed = (_: unknown, at: number): boolean => sums[at] > 0;
  return bounds.some(isUsed) ? withChances(belief, bounds.filter(isUsed), wanted.filter(isUsed)) : belief;
}

/** Gives some classes these chances. The others share what is left, as they did before. */
export function withChances(
  before: readonly number[],
  bounds: readonly Bound[],
  wanted: readonly number[],
): number[] {
  const [rest, set] = [before.slice(), before.map(() => 0)];
  bounds.forEach((bound, at) => ([rest[bound.class], set[bound.class]] = [0, Math.max(LEAST, wanted[at])]));
  const scale = Math.max(LEAST, 1 - sumOf(set)) / (sumOf(rest) || 1);
  return normalised(set.map((chance, c) => chance + scale * rest[c]));
}

function oddsOf(belief: readonly number[], of: number): number {
  return belief[of] / belief.reduce((rest, chance, c) => (c === of ? rest : rest + chance), 0);
}

function tiltOf(chances: readonly number[], least: number, most: number, cap: number): number {
  const countAt = (tilt: number): number => {
    const factor = Math.exp(tilt);
    let count = 0;
    for (const chance of chances) count += (factor * chance) / (factor * chance + (1 - chance));
    return count;
  };
  const count = countAt(0);
  if (count >= least - 1e-9 && count <= most + 1e-9) return 0;
  const target = count < least ? least : most;
  let [low, high] = count < least ? [0, cap] : [-cap, 0];
  for (let step = 0; step < BISECTIONS; step++) {
    if (countAt((low + high) / 2) < target) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return (low + high) / 2;
}
