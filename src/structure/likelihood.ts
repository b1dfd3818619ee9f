// A task's belief, read as a likelihood: its chance of each class over that class's mean chance. The ratios then average 1
// over the tasks, so nothing can be earned by a message that is the same for all of them.
import { normalised } from '../maths/chances.js';
import { zeros } from '../maths/numbers.js';

/** No class is quite ruled out, even by gold, so that evidence that contradicts itself leaves finite numbers. */
export const LEAST = 1e-12;
/** Imagined tasks with even chances, so that no share is 0. */
const IMAGINED = 1;

export interface Reading {
  /** The power of the crowd's probabilities. Above 1, they are more often right than they say. */
  sharpness: number;
  /** The mean chance of each class, at that power. */
  shares: number[];
}

export function readingOf(crowds: readonly ArrayLike<number>[], sharpness: number, classes: number): Reading {
  const shares = zeros(classes).fill(IMAGINED / classes);
  for (const crowd of crowds) {
    const chances = sharpened(crowd, sharpness, classes);
    for (let c = 0; c < classes; c++) shares[c] += chances[c];
  }
  return { sharpness, shares: normalised(shares) };
}

/** Of a task's votes under each class. */
export function likelihoodOf(crowd: ArrayLike<number>, { sharpness, shares }: Reading): number[] {
  const ratios = sharpened(crowd, sharpness, shares.length);
  for (let c = 0; c < shares.length; c++) ratios[c] /= shares[c];
  return ratios;
}

function sharpened(crowd: ArrayLike<number>, power: number, classes: number): number[] {
  const chances = zeros(classes);
  for (let c = 0; c < classes; c++) chances[c] = Math.max(LEAST, power === 1 ? crowd[c] : crowd[c] ** power);
  return normalised(chances);
}
