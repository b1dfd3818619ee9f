import { Random } from '../../model/random.js';
import type { Point } from './encoder.js';

/** The least size of the transform. Words are hashed into it, and need the room. */
const LEAST = 512;

/**
 * Projects a point on many random directions, each about standard normal, at the cost of a few passes over it: random
 * signs and a Hadamard transform, twice (Yu et al., 2016).
 */
export class Projection {
  readonly #signs: Float64Array[];
  readonly #room: Float64Array;

  constructor(dimensions: number, seed: number) {
    const size = Math.max(LEAST, 2 ** Math.ceil(Math.log2(dimensions)));
    const random = new Random(seed);
    this.#room = new Float64Array(size);
    this.#signs = [1, 1 / Math.sqrt(size)].map((scale) =>
      this.#room.map(() => (random.below(2) ? scale : -scale)),
    );
  }

  /** The result lasts until the next. */
  of({ vector, words, values }: Point): Float64Array {
    const room = this.#room.fill(0);
    const size = room.length;
    // Side by side, a few dimensions would give only a few directions.
    for (let at = 0; at < vector.length; at++) room[(at * 97 + 1) % size] = vector[at];
    for (let at = 0; at < words.length; at++)
      room[words[at] % size] += Math.imul(words[at], 0x9e3779b1) < 0 ? -values[at] : values[at];
    for (const signs of this.#signs) {
      for (let at = 0; at < size; at++) room[at] *= signs[at];
      for (let half = 1; half < size; half *= 2) {
        for (let first = 0; first < size; first += 2 * half) {
          for (let at = first; at < first + half; at++) {
            const other = room[at + half];
            room[at + half] = room[at] - other;
            room[at] += other;
          }
        }
      }
    }
    return room;
  }
}
