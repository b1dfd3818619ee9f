// The generative model p: Bradley and Terry's, with Davidson's ties (1970), and Chen's careless workers (2013). Items have
// strengths s with a standard normal prior. Worker k looks at them with the chance 1 - c[k], and then answers
//
//   left : right : tie  =  exp(x / 2) : exp(-x / 2) : t[k],   where x = a[k] (s[left] - s[right]) + b[k].
//
// Otherwise they answer the same way with a = 0.
import { exp } from '../../model/exp.js';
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
  slope = 0;
  careless = 0;
  side = 0;
  ties = 0;
  /** By answer: its chance when they ignore the items, and when they look. The second is as of the last `look`. */
  readonly blind = new Float64Array(3);
  readonly seeing = new Float64Array(3);

  set(slope: number, careless: number, side: number, ties: number): this {
    this.slope = exp(slope);
    this.careless = 1 / (1 + exp(-careless));
    this.side = side;
    this.ties = exp(ties);
    chancesAt(side, this.ties, this.blind);
    return this;
  }

  /** What doubt of this variance does to a logit (MacKay, 1992). */
  damping(variance: number): number {
    return 1 / Math.sqrt(1 + (Math.PI / 8) * this.slope * this.slope * variance);
  }

  look(lead: number): void {
    chancesAt(this.slope * lead + this.side, this.ties, this.seeing);
  }

  chanceOf(answer: number): number {
    return (1 - this.careless) * this.seeing[answer] + this.careless * this.blind[answer];
  }

  /** The derivative of the answer's log chance by the lead. */
  scoreOf(answer: number): number {
    const { seeing } = this;
    return (
      (this.slope * (1 - this.careless) * seeing[answer] * pullOf(answer, seeing)) / this.chanceOf(answer)
    );
  }

  /** Fisher's information about the lead. */
  information(): number {
    let sum = 0;
    for (let answer = 0; answer < 3; answer++) sum += this.chanceOf(answer) * this.scoreOf(answer) ** 2;
    return sum;
  }

  /** Adds the gradient of -log p, by the worker's terms, for so many votes of one answer. */
  addGradient(answer: number, lead: number, votes: number, gradient: Float64Array): void {
    const { seeing, blind, careless } = this;
    const looked = ((1 - careless) * seeing[answer]) / this.chanceOf(answer);
    const pull = looked * pullOf(answer, seeing);
    gradient[SLOPE] -= votes * pull * this.slope * lead;
    gradient[CARELESS] -= votes * (1 - looked - careless);
    gradient[SIDE] -= votes * (pull + (1 - looked) * pullOf(answer, blind));
    gradient[TIES] -= votes * (Number(answer === TIED) - looked * seeing[TIED] - (1 - looked) * blind[TIED]);
  }
}

function pullOf(answer: number, chances: Float64Array): number {
  return PULL[answer] - (chances[LEFT] - chances[RIGHT]) / 2;
}

function chancesAt(x: number, ties: number, out: Float64Array): void {
  const odds = exp(Math.min(Math.max(x, -40), 40) / 2);
  const scale = 1 / (odds + 1 / odds + ties);
  out[LEFT] = odds * scale;
  out[RIGHT] = scale / odds;
  out[TIED] = ties * scale;
}
