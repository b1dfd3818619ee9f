// What ordered classes add to the logits of tables.ts. With r[c] the place of class c on the scale, measured from its middle,
//
//   - s[u] (G + g[k]) d(c, z) + B[z] + h[k] o[z] r[z]
//   d(c, z) = mean - 1 + o[c] o[z] (|r[c] - r[z]| - mean), and 0 if c = z
//
// G and g say how much rarer a far mistake is than a near one, and h whether the worker leans up or down. B is the whole
// crowd's liking for an answer: without it, guessers who favour one end drag every label towards it. o[c] is 1 for a
// class on the scale, and falls to 0 for one such as "can't tell", which is then equally far from all. These have the
// forms of P, D and b, so they are spread over those terms, and the rest of the model need not know of them.
import { sigmoid } from '../../maths/chances.js';
import { ORDERED } from './constants.js';
import type { Layout } from './layout.js';

/** Where G lies in the crowd's row, and g and h in a worker's. */
const [SHARPNESS, LEANING] = [1, 2];

export class Distances {
  readonly ranks: readonly number[];
  readonly #layout: Layout;
  /** By class: r, and o and B as of the last `setCrowd`. */
  readonly #places: Float64Array;
  readonly #onScale: Float64Array;
  readonly #popularity: Float64Array;
  /** By pair of the layout: |r[c] - r[z]| less the mean of those, and d as of the last `setCrowd`. */
  readonly #offsets: Float64Array;
  readonly #distances: Float64Array;
  readonly #mean: number;
  readonly #row: Float32Array;

  constructor(layout: Layout, ranks: readonly number[]) {
    const { classes, pairs } = layout;
    const step = Math.min(1, ORDERED.steps / Math.max(1, classes - 1));
    const places = Float64Array.from(ranks, (rank) => step * (rank - (classes - 1) / 2));
    const mean = (step * (classes + 1)) / 3;
    this.ranks = ranks;
    this.#layout = layout;
    this.#places = places;
    this.#onScale = new Float64Array(classes);
    this.#popularity = new Float64Array(classes);
    this.#offsets = Float64Array.from(
      { length: pairs.length / 3 },
      (_, pair) => Math.abs(places[pairs[3 * pair]] - places[pairs[3 * pair + 1]]) - mean,
    );
    this.#distances = new Float64Array(this.#offsets.length);
    // Neighbours are 0 apart, since the ability already says how much likelier the right class is.
    this.#mean = mean - step;
    this.#row = new Float32Array(layout.workerWidth);
  }

  /** Returns the crowd's row with G spread over P. The other methods go by the crowd that was last set. */
  setCrowd(crowd: Float32Array): Float32Array {
    const { classes, pairs, pattern, onScale, popularity, crowdWidth } = this.#layout;
    const spread = crowd.slice(0, crowdWidth);
    for (let c = 0; c < classes; c++)
      this.#onScale[c] = sigmoid(ORDERED.start.o + ORDERED.gains.o * crowd[onScale[c]]);
    for (let c = 0; c < classes; c++) this.#popularity[c] = crowd[popularity[c]];
    for (let pair = 0; pair < this.#offsets.length; pair++) {
      const c = pairs[3 * pair];
      const z = pairs[3 * pair + 1];
      this.#distances[pair] = this.#mean + this.#onScale[c] * this.#onScale[z] * this.#offsets[pair];
      const term = (ORDERED.start.G + crowd[SHARPNESS]) * this.#distances[pair];
      spread[pattern[c * classes + z]] -= term;
      spread[pattern[z * classes + c]] -= term;
    }
    return spread;
  }

  /** The worker's row at `from`, with g spread over D and B and h over b. It lasts until the next call. */
  workerRow(own: Float32Array, from: number): Float32Array {
    const { classes, pairs, bias } = this.#layout;
    const row = this.#row;
    row[0] = own[from];
    for (let z = 0; z < classes; z++)
      row[bias[z]] =
        own[from + bias[z]] +
        this.#popularity[z] +
        ORDERED.gains.h * own[from + LEANING] * this.#onScale[z] * this.#places[z];
    for (let pair = 0; pair < this.#distances.length; pair++) {
      const at = pairs[3 * pair + 2];
      row[at] = own[from + at] - ORDERED.gains.g * own[from + SHARPNESS] * this.#distances[pair];
    }
    return row;
  }

  /** Both of those, for the crowd and the workers of a step. */
  spread([crowd, own]: Float32Array[]): Float32Array[] {
    const spread = [this.setCrowd(crowd), new Float32Array(own.length)];
    for (let from = 0; from < own.length; from += this.#row.length)
      spread[1].set(this.workerRow(own, from), from);
    return spread;
  }

  /** The chain rule for `spread`: from the gradient of what it returned, adds to that of what it was given. */
  gather([crowd, own]: Float32Array[], ofSpread: Float32Array[], gradients: Float32Array[]): void {
    const { classes, pairs, pattern, bias, onScale, popularity, workerWidth } = this.#layout;
    const [ofPattern, ofRows] = ofSpread;
    const [ofCrowd, ofOwn] = gradients;
    const ofOnScale = new Float64Array(classes);
    for (let at = 0; at < ofCrowd.length; at++) ofCrowd[at] += ofPattern[at];
    for (let at = 0; at < ofOwn.length; at++) ofOwn[at] += ofRows[at];
    for (let pair = 0; pair < this.#distances.length; pair++) {
      const c = pairs[3 * pair];
      const z = pairs[3 * pair + 1];
      const ofBoth = ofPattern[pattern[c * classes + z]] + ofPattern[pattern[z * classes + c]];
      ofCrowd[SHARPNESS] -= ofBoth * this.#distances[pair];
      let ofDistance = -ofBoth * (ORDERED.start.G + crowd[SHARPNESS]);
      for (let from = 0; from < own.length; from += workerWidth) {
        const ofPair = ofRows[from + pairs[3 * pair + 2]];
        ofOwn[from + SHARPNESS] -= ORDERED.gains.g * ofPair * this.#distances[pair];
        ofDistance -= ORDERED.gains.g * ofPair * own[from + SHARPNESS];
      }
      ofOnScale[c] += ofDistance * this.#offsets[pair] * this.#onScale[z];
      ofOnScale[z] += ofDistance * this.#offsets[pair] * this.#onScale[c];
    }
    for (let from = 0; from < own.length; from += workerWidth) {
      for (let z = 0; z < classes; z++) {
        ofCrowd[popularity[z]] += ofRows[from + bias[z]];
        const ofLeaning = ofRows[from + bias[z]] * this.#places[z];
        ofOwn[from + LEANING] += ORDERED.gains.h * ofLeaning * this.#onScale[z];
        ofOnScale[z] += ofLeaning * ORDERED.gains.h * own[from + LEANING];
      }
    }
    this.#onScale.forEach((o, c) => (ofCrowd[onScale[c]] += ORDERED.gains.o * o * (1 - o) * ofOnScale[c]));
  }
}
