import { normalise } from '../../maths/chances.js';
import { exp, log } from '../../maths/exp.js';
import type { Batch } from '../batch.js';
import { POOLED } from '../pooled/constants.js';
import type { TaskPrior } from '../pooled/priors.js';
import { abilityOf } from '../pooled/tables.js';
import { SLOTS, type Confusions } from './confusions.js';

export const LEVELS = POOLED.scales.length;
/** An ability knows a task as often as it would among this many classes, so that a vote's worth does not fade with more. */
export const RIVALS = 3;
/** Nobody is sure to know, and no cell falls further behind the best. */
const MOST_KNOWN = 1 - 1e-6;
const FLOOR = 1e-200;

/** Writes, for each level, the chance that a worker knows a task's class. `sum` is A + a[k]. */
export function writeKnowing(sum: number, out: Float64Array, at: number): void {
  const ability = abilityOf(sum);
  for (let level = 0; level < LEVELS; level++) {
    out[at + level] = Math.min(MOST_KNOWN, 1 - RIVALS / (exp(POOLED.scales[level] * ability) + RIVALS - 1));
  }
}

/**
 * The generative model p for many classes. On a task of class c and level u, worker k knows the class with the chance
 * K[k][u]. If not, they make one of the crowd's usual mistakes M, or one of its guesses g:
 *
 *   p(z) = K[k][u] [z = c] + (1 - K[k][u]) (M[c][z] + g[z])
 *
 * Most classes give a vote the same likelihood, its last term. So a vote costs only the few classes that do not.
 * `knowing` has K for each vote of the task in hand.
 */
export class Likelihood {
  readonly #prior: TaskPrior;
  readonly #confusions: Confusions;
  /** By level, the log of the last terms' product. For each cell, the log of the likelihood over that; 0 between tasks. */
  readonly #base = new Float64Array(LEVELS);
  #lift = new Float64Array(0);

  constructor(prior: TaskPrior, confusions: Confusions) {
    this.#prior = prior;
    this.#confusions = confusions;
  }

  /** The chance of an answer from one who does not know, on a task whose class is not usually mistaken for it. */
  guessOf(answer: number): number {
    return this.#confusions.guesses[answer];
  }

  /** Bayes' rule. Writes the posterior as levels x classes, and returns the log-likelihood of the votes. */
  posterior(batch: Batch, task: number, knowing: Float64Array, joint: Float64Array): number {
    const { classes, start, given, weight, known } = batch;
    const { shares, classes: mistaken } = this.#confusions;
    const prior = this.#prior.cells;
    if (this.#lift.length !== prior.length) this.#lift = new Float64Array(prior.length);
    const base = this.#base.fill(0);
    const lift = this.#lift;
    let most = -Infinity;
    for (let vote = start[task], at = 0; vote < start[task + 1]; vote++, at += LEVELS) {
      const answer = given[vote];
      const guess = this.guessOf(answer);
      for (let level = 0; level < LEVELS; level++) {
        const guessing = (1 - knowing[at + level]) * guess;
        base[level] += weight[vote] * log(guessing);
        lift[level * classes + answer] += weight[vote] * log(1 + knowing[at + level] / guessing);
      }
      for (let slot = SLOTS * answer; slot < SLOTS * (answer + 1); slot++) {
        if (shares[slot] === 0) continue;
        const gain = weight[vote] * log(1 + shares[slot] / guess);
        for (let cell = mistaken[slot] | 0; cell < lift.length; cell += classes) lift[cell] += gain;
      }
    }
    for (let level = 0; level < LEVELS; level++) {
      let lifted = 0;
      for (let cell = level * classes; cell < (level + 1) * classes; cell++)
        if (lift[cell] > lifted) lifted = lift[cell];
      most = Math.max(most, base[level] + lifted);
    }
    for (let level = 0, cell = 0; level < LEVELS; level++) {
      const usual = Math.max(FLOOR, exp(base[level] - most));
      for (let c = 0; c < classes; c++, cell++) {
        const likelihood = lift[cell] === 0 ? usual : Math.max(FLOOR, exp(base[level] + lift[cell] - most));
        joint[cell] = prior[cell] * known[task * classes + c] * likelihood;
        lift[cell] = 0;
      }
    }
    return most + log(normalise(joint, prior.length));
  }

  /** Writes the posterior over classes without one vote, whose K is the first of `knowing`. */
  without(
    joint: Float64Array,
    answer: number,
    weight: number,
    knowing: Float64Array,
    out: Float64Array,
  ): void {
    const { shares, classes: mistaken } = this.#confusions;
    const classes = out.length;
    const guess = this.guessOf(answer);
    let own = 0;
    out.fill(0);
    for (let level = 0; level < LEVELS; level++) {
      const guessing = (1 - knowing[level]) * guess;
      const usual = inverse(guessing, weight);
      for (let c = 0, cell = level * classes; c < classes; c++, cell++) out[c] += joint[cell] * usual;
      own += joint[level * classes + answer] * inverse(guessing + knowing[level], weight);
    }
    out[answer] = own;
    for (let slot = SLOTS * answer; slot < SLOTS * (answer + 1); slot++) {
      if (shares[slot] > 0) out[mistaken[slot] | 0] *= inverse(1 + shares[slot] / guess, weight);
    }
    normalise(out, classes);
  }
}

function inverse(likelihood: number, weight: number): number {
  return weight === 1 ? 1 / likelihood : exp(-weight * log(likelihood));
}
