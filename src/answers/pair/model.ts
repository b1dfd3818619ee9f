// The generative model p: Bradley and Terry's, with Davidson's ties (1970). Items have strengths s with a standard normal
// prior, and worker k answers
//
//   left : right : tie  =  exp(x / 2) : exp(-x / 2) : t[k],   where x = a[k] (1 - c[k]) (s[left] - s[right]) + b[k].
//
// Most workers' slopes a are alike, and a few have a carelessness c near 1. As a chance of guessing, which Chen and
// others (2013) have, c would let one weak item's few wins be taken for guesses, and its score run away.
import { exp } from '../../maths/exp.js';
import type { Term } from '../parts/pooled-learning.js';

/** The codes of the answers. */
export const [LEFT, RIGHT, TIED] = [0, 1, 2];
/** A worker's terms: log a, logit c, b and log t. */
export const [SLOPE, CARELESS, SIDE, TIES] = [0, 1, 2, 3];
export const TERMS: readonly Term[] = [
  { start: 0.5, crowd: 0.7, worker: 0.5 },
  // A crowd that is all half careless cannot be told from one with half the slope, so the crowd's c is held.
  { start: -3, crowd: 0.05, worker: 2 },
  { start: 0, crowd: 0.3, worker: 0.6 },
  { start: -3, crowd: 3, worker: 1.2 },
];
/** By answer: the derivative of its logit by x. */
const PULL = [0.5, -0.5, 0];

/** One worker's way of answering. */
export class Judge {
  /** a (1 - c). */
  slope = 0;
  careless = 0;
  side = 0;
  ties = 0;
  /** As of the last `look`: the chances of left and of right. */
  #left = 0;
  #right = 0;

  set(slope: number, careless: number, side: number, ties: number): this {
    this.careless = 1 / (1 + exp(-careless));
    this.slope = exp(slope) * (1 - this.careless);
    this.side = side;
    this.ties = exp(ties);
    return this;
  }

  /** What doubt of this variance does to a logit (MacKay, 1992). */
  damping(variance: number): number {
    return 1 / Math.sqrt(1 + (Math.PI / 8) * this.slope * this.slope * variance);
  }

  look(lead: number): void {
    const odds = exp(Math.min(Math.max(this.slope * lead + this.side, -20), 20) / 2);
    const scale = 1 / (odds + 1 / odds + this.ties);
    this.#left = odds * scale;
    this.#right = scale / odds;
  }

  chanceOf(answer: number): number {
    return answer === LEFT ? this.#left : answer === RIGHT ? this.#right : 1 - this.#left - this.#right;
  }

  /** The derivative of the answer's log chance by the lead. */
  scoreOf(answer: number): number {
    return this.slope * this.#pullOf(answer);
  }

  /** Fisher's information about the lead. */
  information(): number {
    return (this.slope * this.slope * (this.#left + this.#right - (this.#left - this.#right) ** 2)) / 4;
  }

  /** Adds the gradient of -log p, by the worker's terms, for so many votes of one answer. */
  addGradient(answer: number, lead: number, votes: number, gradient: Float64Array): void {
    const ofSlope = votes * this.scoreOf(answer) * lead;
    gradient[SLOPE] -= ofSlope;
    gradient[CARELESS] += ofSlope * this.careless;
    gradient[SIDE] -= votes * this.#pullOf(answer);
    gradient[TIES] -= votes * (Number(answer === TIED) - this.chanceOf(TIED));
  }

  #pullOf(answer: number): number {
    return PULL[answer] - (this.#left - this.#right) / 2;
  }
}
