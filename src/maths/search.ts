import type { Work } from '../messages/work.js';

const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** These leave a thousandth of the range. */
const STEPS = 14;

/** Where a function with one peak is greatest, and its value there, by golden sections. */
export function* peakOf(value: (at: number) => number, low: number, high: number): Work<[number, number]> {
  let [left, right] = [high - GOLDEN * (high - low), low + GOLDEN * (high - low)];
  let [atLeft, atRight] = [value(left), value(right)];
  for (let step = 0; step < STEPS; step++) {
    if (atLeft >= atRight) {
      [high, right, atRight] = [right, left, atLeft];
      atLeft = value((left = high - GOLDEN * (high - low)));
    } else {
      [low, left, atLeft] = [left, right, atRight];
      atRight = value((right = low + GOLDEN * (high - low)));
    }
    yield;
  }
  return atLeft >= atRight ? [left, atLeft] : [right, atRight];
}
