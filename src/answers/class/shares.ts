// A label's figures: whether it is tied, how many classes are plausible, and then each class's share in millionths.
// With many classes the shares are short: minus their number, the share that most have, and each other class with its own.
import { FEW_CLASSES } from '../../model/model.js';
import { UNIT } from '../kind.js';

export const [TIE, PLAUSIBLE, SHARES] = [0, 1, 2];

/** With many classes, a copy in which all but the likeliest few, and `kept`, share their mass evenly. */
export function withEvenTail(posterior: Float64Array, kept: number): Float64Array {
  if (posterior.length <= FEW_CLASSES) return posterior;
  const even = posterior.slice().sort();
  const cut = even[even.length - FEW_CLASSES - 1];
  const isTail = (c: number): boolean => posterior[c] <= cut && c !== kept;
  let mass = 0;
  let classes = 0;
  for (let c = 0; c < even.length; c++) {
    if (!isTail(c)) continue;
    mass += posterior[c];
    classes += 1;
  }
  for (let c = 0; c < even.length; c++) even[c] = isTail(c) ? mass / classes : posterior[c];
  return even;
}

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
  let least = UNIT;
  for (let at = SHARES; at < figures.length; at++) {
    // Only gold rules a class out.
    total += figures[at] = Math.max(isGold ? 0 : 1, Math.round(posterior[at - SHARES] * UNIT)) | 0;
    if (figures[at] > figures[best]) best = at;
    if (figures[at] < least) least = figures[at];
  }
  // The likeliest class takes up the rounding.
  figures[best] += UNIT - total;
  return posterior.length <= FEW_CLASSES ? figures : shortened(figures, least);
}

/** Classes that came after the label are missing. */
export function sharesOf(figures: number[]): number[] {
  if (figures[SHARES] >= 0) return figures.slice(SHARES);
  const shares = new Array<number>(-figures[SHARES]).fill(figures[SHARES + 1]);
  for (let at = SHARES + 2; at < figures.length; at += 2) shares[figures[at]] = figures[at + 1];
  return shares;
}

export function shareOf(figures: number[], c: number): number {
  return figures[SHARES] >= 0 ? figures[SHARES + c] : sharesOf(figures)[c];
}

function shortened(figures: number[], usual: number): number[] {
  const short = [figures[TIE], figures[PLAUSIBLE], SHARES - figures.length, usual];
  for (let at = SHARES; at < figures.length; at++)
    if (figures[at] !== usual) short.push(at - SHARES, figures[at]);
  return short;
}
