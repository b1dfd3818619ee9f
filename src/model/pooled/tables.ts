import { sigmoid } from '../../maths/chances.js';
import { exp, log } from '../../maths/exp.js';
import { LEAST_LIKELIHOOD } from '../bayes.js';
import { POOLED } from './constants.js';
import type { Layout } from './layout.js';

const [HARD, FAIR, EASY] = POOLED.scales;

/** Never negative, so that the classes cannot be mirrored by calling every worker a liar. */
export function abilityOf(sum: number): number {
  return log(1 + exp(2 * (POOLED.ability + sum))) / 2;
}

export function abilitySlope(sum: number): number {
  return sigmoid(2 * (POOLED.ability + sum));
}

/**
 * The generative model p. On a task of class c and level u, worker k answers z with the softmax over z of
 *
 *   s[u] (ability(A + a[k]) [z = c] + P[c][z] + D[k][{c, z}]) + b[k][z]
 *
 * The exponential is taken term by term, so that the crowd's C x C terms are paid for once and not for each worker.
 */
export class Tables {
  readonly #layout: Layout;
  #crowdAbility = 0;
  /** exp(s[u] P[c][z]), as classes x answers x levels. */
  readonly #crowdOdds: Float64Array;
  /** For the worker in hand: exp(s[u] D), laid out the same, with their ability's in the first cell; and exp(b). */
  readonly #ownOdds: Float64Array;
  readonly #leanings: Float64Array;
  /** One class's odds, as answers x levels. */
  readonly #odds: Float64Array;

  constructor(layout: Layout) {
    this.#layout = layout;
    this.#crowdOdds = new Float64Array(3 * layout.classes ** 2);
    this.#ownOdds = new Float64Array(this.#crowdOdds.length).fill(1);
    this.#leanings = new Float64Array(layout.classes);
    this.#odds = new Float64Array(3 * layout.classes);
  }

  /** `use` is, by answer, how far it is in use: 1 for all but a stray one. Its odds as a mistake are scaled by that. */
  setCrowd(crowd: Float32Array, use?: Float64Array): void {
    const { pattern, classes } = this.#layout;
    this.#crowdAbility = crowd[0];
    for (let cell = 0; cell < pattern.length; cell++) {
      raise(crowd[pattern[cell]], this.#crowdOdds, cell, cell);
      const answer = cell % classes;
      if (!use || cell === answer * classes + answer) continue;
      for (let at = 3 * cell; at < 3 * cell + 3; at++) this.#crowdOdds[at] *= use[answer];
    }
  }

  /** From the worker's row at `from`, writes P(answer | level, class) as answers x levels x classes, from `at` on. */
  write(own: Float32Array, from: number, table: Float32Array, at: number): void {
    const { classes, bias, pairs } = this.#layout;
    const crowdOdds = this.#crowdOdds;
    const ownOdds = this.#ownOdds;
    const leanings = this.#leanings;
    const odds = this.#odds;
    for (let z = 0; z < classes; z++) leanings[z] = exp(own[from + bias[z]]);
    for (let pair = 0; pair < pairs.length; pair += 3) {
      const c = pairs[pair];
      const z = pairs[pair + 1];
      raise(own[from + pairs[pair + 2]], ownOdds, c * classes + z, z * classes + c);
    }
    raise(abilityOf(this.#crowdAbility + own[from]), ownOdds, 0, 0);
    // The three levels are written out, here and in loss.ts. A loop over them makes a step take about half as long again.
    for (let c = 0; c < classes; c++) {
      let hard = 0;
      let fair = 0;
      let easy = 0;
      for (let z = 0; z < classes; z++) {
        const cell = 3 * (c * classes + z);
        const mine = z === c ? 0 : cell;
        const leaning = leanings[z];
        hard += odds[3 * z] = crowdOdds[cell] * ownOdds[mine] * leaning;
        fair += odds[3 * z + 1] = crowdOdds[cell + 1] * ownOdds[mine + 1] * leaning;
        easy += odds[3 * z + 2] = crowdOdds[cell + 2] * ownOdds[mine + 2] * leaning;
      }
      hard = 1 / hard;
      fair = 1 / fair;
      easy = 1 / easy;
      for (let z = 0, to = at + c; z < classes; z++, to += 3 * classes) {
        table[to] = odds[3 * z] * hard + LEAST_LIKELIHOOD;
        table[to + classes] = odds[3 * z + 1] * fair + LEAST_LIKELIHOOD;
        table[to + 2 * classes] = odds[3 * z + 2] * easy + LEAST_LIKELIHOOD;
      }
    }
  }
}

/** Writes exp(s[u] term) for each level, to a cell and to its mirror image. */
function raise(term: number, odds: Float64Array, cell: number, mirror: number): void {
  odds[3 * cell] = odds[3 * mirror] = exp(HARD * term);
  odds[3 * cell + 1] = odds[3 * mirror + 1] = exp(FAIR * term);
  odds[3 * cell + 2] = odds[3 * mirror + 2] = exp(EASY * term);
}
