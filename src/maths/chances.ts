// Chances, their log odds, and lists of them that sum to 1.
import { exp, log } from './exp.js';
import { clamp } from './numbers.js';

type Values = number[] | Float64Array;

export function sigmoid(odds: number): number {
  return 1 / (1 + exp(-odds));
}

/** The log odds of a chance, which is taken to lie no nearer than `least` to 0 or 1, so that they are finite. */
export function logit(chance: number, least = 1e-12): number {
  const bounded = clamp(chance, least, 1 - least);
  return Math.log(bounded / (1 - bounded));
}

/** log(1 + exp(odds)), which neither overflows nor rounds a small result to 0. */
export function softplus(odds: number): number {
  return Math.max(odds, 0) + Math.log1p(exp(-Math.abs(odds)));
}

/** Scales the first `length` numbers to sum to 1, and returns what they summed to. */
export function normalise(values: Float64Array, length: number): number {
  let total = 0;
  for (let i = 0; i < length; i++) total += values[i];
  const scale = 1 / total;
  for (let i = 0; i < length; i++) values[i] *= scale;
  return total;
}

/** The same for a plain array, which it returns. It stands apart so that the engine's hot loop meets one type of array. */
export function normalised(values: number[]): number[] {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  for (let i = 0; i < values.length; i++) values[i] /= total;
  return values;
}

/** From logs to chances, in place unless `out` is given. */
export function softmax<T extends Values>(logs: T, out: T = logs): T {
  let most = -Infinity;
  for (let i = 0; i < logs.length; i++) if (logs[i] > most) most = logs[i];
  let total = 0;
  for (let i = 0; i < logs.length; i++) total += out[i] = exp(logs[i] - most);
  const scale = 1 / total;
  for (let i = 0; i < logs.length; i++) out[i] *= scale;
  return out;
}

/** The log of the sum of the numbers whose logs these are. */
export function logSum(logs: readonly number[]): number {
  const most = Math.max(...logs);
  return most + Math.log(logs.reduce((sum, one) => sum + Math.exp(one - most), 0));
}

/** Raises probabilities to a power, in place. One below 1 flattens them. */
export function temper(probabilities: Float64Array, power: number): void {
  for (let c = 0; c < probabilities.length; c++) probabilities[c] = exp(power * log(probabilities[c]));
  normalise(probabilities, probabilities.length);
}

/** In bits, what an outcome of this chance adds to an entropy. */
export function entropyTerm(chance: number): number {
  return chance > 0 ? -chance * Math.log2(chance) : 0;
}

/** The standard normal distribution, by Page's approximation (1977), which is good to four decimals. */
export function normalBelow(z: number): number {
  return (1 + Math.tanh(Math.sqrt(2 / Math.PI) * z * (1 + 0.044715 * z * z))) / 2;
}
