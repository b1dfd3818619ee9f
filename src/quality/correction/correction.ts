// From the crowd's probabilities p to the truth: a multinomial regression, whose weights known answers set. With n votes,
//
//   q = softmax over c of  log p[c] + s log(p[c] + e) + t (log p[c] - log(p[c] + e)) + b[c] + sum_j M[c][j] p[j]
//                          + sum over the workers k who voted c of u[k] / sqrt(n)
//
// s is how far the crowd overstates its case, and t how far it does so of classes that it all but rules out. b and M are
// the classes that it overlooks and confuses, and u the workers whom it trusts too much or too little.
import { grown } from '../../columns/columns.js';
import { softmax } from '../../maths/chances.js';
import { log } from '../../maths/exp.js';

/** The deviations of the weights' zero-mean Gaussian priors. */
export type Widths = Record<'s' | 't' | 'b' | 'M' | 'u', number>;

/** e, times the number of classes. */
const FLOOR = 0.05;
/** No class is impossible. */
const LEAST_PROBABILITY = 1e-6;
export const [S, T, B] = [0, 1, 2];

/** A task as the crowd sees it, with no known answer pinned. */
export interface Seen {
  crowd: Float64Array;
  /** The plain votes that count. */
  batch: { votes: number; worker: Int32Array; given: Int32Array; weight: Float64Array };
}

export interface Known extends Seen {
  truth: number;
}

/** As it is stored. Only these classes have a b and an M, and only these workers a u. */
export interface Correction {
  classes: number[];
  workers: number[];
  weights: number[];
}

/** One task's logits: `base` by class, and for each term its `value` times the weight `weight`, on the class `of`. */
export class Terms {
  base = new Float64Array(0);
  length = 0;
  of = new Int32Array(16);
  weight = new Int32Array(16);
  value = new Float64Array(16);

  add(c: number, weight: number, value: number): void {
    const term = this.length++;
    if (term === this.of.length) {
      this.of = grown(this.of, this.length);
      this.weight = grown(this.weight, this.length);
      this.value = grown(this.value, this.length);
    }
    this.of[term] = c;
    this.weight[term] = weight;
    this.value[term] = value;
  }

  /** Writes q. */
  chances(weights: ArrayLike<number>, out: Float64Array): void {
    const { base, length, of, weight, value } = this;
    for (let c = 0; c < base.length; c++) out[c] = base[c];
    for (let term = 0; term < length; term++) out[of[term]] += weights[weight[term]] * value[term];
    softmax(out);
  }
}

/** Where each weight lies: s, t, then b and M by class, then u by worker. */
export class Design {
  readonly #classes: readonly number[];
  readonly #workers: Map<number, number>;

  constructor({ classes, workers }: Omit<Correction, 'weights'>) {
    const first = B + classes.length * (1 + classes.length);
    this.#classes = classes;
    this.#workers = new Map(workers.map((worker, at) => [worker, first + at]));
  }

  /** For each weight. */
  widthsOf({ s, t, b, M, u }: Widths): number[] {
    const ofClass = [b, ...this.#classes.map(() => M)];
    return [s, t, ...this.#classes.flatMap(() => ofClass), ...Array.from(this.#workers, () => u)];
  }

  /** Fills `out`, and returns it. */
  termsOf({ crowd, batch }: Seen, out: Terms): Terms {
    if (out.base.length !== crowd.length) out.base = new Float64Array(crowd.length);
    out.length = 0;
    for (let c = 0; c < crowd.length; c++) {
      const floored = log(crowd[c] + FLOOR / crowd.length);
      out.base[c] = log(Math.max(crowd[c], LEAST_PROBABILITY));
      out.add(c, S, floored);
      out.add(c, T, out.base[c] - floored);
    }
    let weight = B;
    for (const c of this.#classes) {
      out.add(c, weight++, 1);
      for (const j of this.#classes) out.add(c, weight++, crowd[j]);
    }
    const scale = 1 / Math.sqrt(batch.votes);
    for (let vote = 0; vote < batch.votes; vote++) {
      const own = this.#workers.get(batch.worker[vote]);
      if (own !== undefined) out.add(batch.given[vote], own, batch.weight[vote] * scale);
    }
    return out;
  }
}

/** Applies a correction to one task after another. */
export class Corrector {
  readonly #design: Design;
  readonly #weights: Float64Array;
  readonly #terms = new Terms();

  constructor(correction: Correction) {
    this.#design = new Design(correction);
    this.#weights = Float64Array.from(correction.weights);
  }

  correct(seen: Seen, out: Float64Array): void {
    this.#design.termsOf(seen, this.#terms).chances(this.#weights, out);
  }
}
