import { clamp } from '../maths/numbers.js';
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
