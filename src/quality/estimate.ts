import type { Estimate } from '../messages/project-view.js';

export type { Estimate };

/** Standard errors on each side of a 95% interval. */
export const Z = 1.96;

/** Wilson's interval for a share seen in `trials` trials. With none, it is the whole range. */
export function wilson(share: number, trials: number): Estimate {
  const value = clamp(share);
  const total = trials + Z * Z;
  const centre = (value * trials + (Z * Z) / 2) / total;
  const half = (Z * Math.sqrt(value * (1 - value) * trials + (Z * Z) / 4)) / total;
  return { value, low: clamp(centre - half, 0, value), high: clamp(centre + half, value, 1) };
}

/** The standard normal distribution, by Page's approximation (1977), which is good to four decimals. */
export function normalBelow(z: number): number {
  return (1 + Math.tanh(Math.sqrt(2 / Math.PI) * z * (1 + 0.044715 * z * z))) / 2;
}

export function clamp(value: number, least = 0, most = 1): number {
  return Math.min(Math.max(value, least), most);
}

/** Published figures stop at millionths, which hides the noise of the last bits. */
export function rounded(value: number): number {
  return Math.round(value * 1e6) / 1e6;
}

export function zeros(length: number): number[] {
  // Born with a fraction in it, the array holds unboxed doubles for good, and the code that reads it stays compiled.
  const values = [0.5];
  values.pop();
  for (let i = 0; i < length; i++) values.push(0);
  return values;
}

/** Where the greatest value lies. Of equals, the first. */
export function greatest(values: ArrayLike<number>): number {
  let best = 0;
  for (let at = 1; at < values.length; at++) if (values[at] > values[best]) best = at;
  return best;
}
