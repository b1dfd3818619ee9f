import { greatest } from '../../maths/numbers.js';

/** Choices this close are tied, and the first by name wins, whatever the order in which the classes arrived. */
const TIE = 1e-4;

/** `costs[truth][answer]`. Where it is silent, a wrong answer costs 1 and a right one 0. */
export type Costs = Record<string, Record<string, number>>;

export interface Decision {
  /** The class of least expected cost, and the one of greatest probability. */
  answer: number;
  likeliest: number;
  /** Whether another class is as good a choice. */
  tie: boolean;
}

/** Picks the class of least expected cost. */
export class Decider {
  readonly #names: readonly string[];
  /** Triples of a true class, an answer and what its cost adds to the usual one. */
  readonly #extra: [truth: number, answer: number, cost: number][] = [];
  readonly #gain: Float64Array;

  constructor(names: readonly string[], costs: Costs) {
    this.#names = names;
    this.#gain = new Float64Array(names.length);
    for (const [truth, row] of Object.entries(costs)) {
      for (const [answer, cost] of Object.entries(row)) {
        const [c, z] = [names.indexOf(truth), names.indexOf(answer)];
        if (c >= 0 && z >= 0) this.#extra.push([c, z, c === z ? cost : cost - 1]);
      }
    }
  }

  decide(posterior: Float64Array, out: Decision): void {
    const names = this.#names;
    let gain = posterior;
    if (this.#extra.length > 0) {
      (gain = this.#gain).set(posterior);
      for (const [truth, answer, cost] of this.#extra) gain[answer] -= posterior[truth] * cost;
    }
    out.likeliest = greatest(posterior);
    let best = gain === posterior ? out.likeliest : greatest(gain);
    const tied = gain[best] - TIE;
    let ties = 0;
    for (let c = 0; c < gain.length; c++) {
      if (gain[c] < tied) continue;
      ties += 1;
      if (names[c] < names[best]) best = c;
    }
    out.answer = best;
    out.tie = ties > 1;
  }
}
