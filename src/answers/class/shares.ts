// A label's figures: whether it is tied, how many classes are plausible, and then each class's share in millionths.
import { UNIT } from '../kind.js';

export const [TIE, PLAUSIBLE, SHARES] = [0, 1, 2];

export function figuresOf(
  posterior: Float64Array,
  isGold: boolean,
  tie: boolean,
  plausible: number,
): number[] {
  const figures = new Array<number>(SHARES + posterior.length);
  figures[TIE] = Number(tie);
  figures[PLAUSIBLE] = plausible;
  let total = 0;
  let best = SHARES;
  for (let at = SHARES; at < figures.length; at++) {
    // Only gold rules a class out.
    total += figures[at] = Math.max(isGold ? 0 : 1, Math.round(posterior[at - SHARES] * UNIT)) | 0;
    if (figures[at] > figures[best]) best = at;
  }
  // The likeliest class takes up the rounding.
  figures[best] += UNIT - total;
  return figures;
}

/** Classes that came after the label are missing. */
export function sharesOf(figures: number[]): number[] {
  return figures.slice(SHARES);
}

export function shareOf(figures: number[], c: number): number {
  return figures[SHARES + c];
}
