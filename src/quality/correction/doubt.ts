// How far a corrected probability could be off, by the delta method along random directions of the weights.
import { Random } from '../../model/random.js';
import { DRAWS } from '../workers/rating.js';
import { Design, Terms, type Seen } from './correction.js';
import type { Fit } from './fit.js';

const WIDTH = 2 * DRAWS;

/** A fit, with draws from its posterior and then from its prior. Both use the same numbers, so their ratio is steady. */
export class Doubt {
  readonly #design: Design;
  readonly #weights: number[];
  /** weights x draws. */
  readonly #draws: Float64Array;
  readonly #terms = new Terms();
  /** For the task last looked at: q; how each draw moves each class's logit; and the mean of that under q. */
  readonly #q: Float64Array;
  readonly #moves: Float64Array;
  readonly #mean = new Float64Array(WIDTH);

  constructor({ correction, curvature, widths }: Fit, classes: number) {
    this.#design = new Design(correction);
    this.#weights = correction.weights;
    this.#q = new Float64Array(classes);
    this.#moves = new Float64Array(classes * WIDTH);
    this.#draws = new Float64Array(correction.weights.length * WIDTH);
    for (let draw = 0; draw < DRAWS; draw++) {
      const random = Random.at(0, draw);
      const normal = Float64Array.from(widths, () => random.normal());
      const posterior = curvature.solveUpper(normal);
      correction.weights.forEach((_, weight) => {
        this.#draws[weight * WIDTH + draw] = posterior[weight];
        this.#draws[weight * WIDTH + DRAWS + draw] = widths[weight] * normal[weight];
      });
    }
  }

  lookAt(seen: Seen): void {
    const terms = this.#design.termsOf(seen, this.#terms);
    const [q, draws, moves, mean] = [this.#q, this.#draws, this.#moves.fill(0), this.#mean.fill(0)];
    terms.chances(this.#weights, q);
    for (let term = 0; term < terms.length; term++) {
      const to = terms.of[term] * WIDTH;
      const from = terms.weight[term] * WIDTH;
      const value = terms.value[term];
      for (let draw = 0; draw < WIDTH; draw++) moves[to + draw] += value * draws[from + draw];
    }
    for (let c = 0; c < q.length; c++)
      for (let draw = 0; draw < WIDTH; draw++) mean[draw] += q[c] * moves[c * WIDTH + draw];
  }

  /** The chance of a class on that task. Adds to `sums` how far each draw moves it. */
  chanceOf(c: number, sums: Float32Array): number {
    const [chance, moves, mean] = [this.#q[c], this.#moves, this.#mean];
    for (let draw = 0; draw < WIDTH; draw++) sums[draw] += chance * (moves[c * WIDTH + draw] - mean[draw]);
    return chance;
  }
}
