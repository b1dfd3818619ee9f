import { normalBelow } from '../../maths/chances.js';
import type { Answer } from '../evidence.js';
import type { Belief } from '../kind.js';
import { Posterior } from './model.js';

export class NumberBelief extends Posterior implements Belief {
  answer = 0;
  confidence = 0;
  unaudited = 0;
  likeliest = 0;
  isDecided = false;
  /** In units, how near to the truth a right value lies. */
  reach = 1;
  /** In units, how far the value lies above the project's usual one. */
  lever = 0;
  gold: Answer | undefined = undefined;
}

/** The chance that a Gaussian falls within `reach` of a point that lies `offset` from its mean. */
export function chanceWithin(reach: number, offset: number, variance: number): number {
  if (variance === 0) return Number(Math.abs(offset) <= reach);
  const scale = 1 / Math.sqrt(variance);
  return normalBelow((reach - offset) * scale) - normalBelow((-reach - offset) * scale);
}
