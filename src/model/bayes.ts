import { normalise } from '../maths/chances.js';
import { exp, log } from '../maths/exp.js';
import type { Batch } from './batch.js';

/** This many plain votes cannot underflow from the floor below. A weighted one counts as `HEAVIEST` of them. */
const ROOM = 12;
const HEAVIEST = 3;
/** No cell falls further behind the best, so that later votes can still bring it back. */
const FLOOR = 1e-200;

/** Where a vote's likelihood lies: one number for each cell of the joint posterior. */
export interface Likelihoods {
  readonly values: Float32Array;
  /** False if `offsetOf` may write over the numbers of the vote that was asked for before. */
  readonly areStable: boolean;
  offsetOf(batch: Batch, vote: number): number;
}

/**
 * Bayes' rule for one task, over cells laid out as levels x classes. Writes the posterior to `joint`, and returns the
 * log-likelihood of the votes if it is wanted. It multiplies probabilities, since logs would cost an `exp` for each cell.
 */
export function bayes(
  batch: Batch,
  task: number,
  prior: Float64Array,
  likelihoods: Likelihoods,
  joint: Float64Array,
  wantsLikelihood = false,
): number {
  const { classes, known, weight: weights } = batch;
  const { values, areStable } = likelihoods;
  const cells = prior.length;
  for (let c = 0; c < classes; c++) {
    const given = known[task * classes + c];
    for (let cell = c; cell < cells; cell += classes) joint[cell] = prior[cell] * given;
  }
  let logScale = 0;
  for (let vote = batch.start[task], end = batch.start[task + 1], room = ROOM; vote < end; vote++) {
    if (room <= 0) {
      logScale += rescale(joint, cells);
      room = ROOM;
    }
    const at = likelihoods.offsetOf(batch, vote);
    const weight = weights[vote];
    if (weight !== 1) {
      for (let cell = 0; cell < cells; cell++) joint[cell] *= exp(weight * log(values[at + cell]));
      room -= HEAVIEST;
    } else if (areStable && vote + 1 < end && weights[vote + 1] === 1) {
      // Two at once, since a pass over the cells costs more than its products.
      const next = likelihoods.offsetOf(batch, ++vote);
      for (let cell = 0; cell < cells; cell++) joint[cell] *= values[at + cell] * values[next + cell];
      room -= 2;
    } else {
      for (let cell = 0; cell < cells; cell++) joint[cell] *= values[at + cell];
      room -= 1;
    }
  }
  const total = normalise(joint, cells);
  return wantsLikelihood ? logScale + log(total) : 0;
}

function rescale(joint: Float64Array, cells: number): number {
  const total = normalise(joint, cells);
  // A cell at exactly 0 is one that gold has ruled out.
  for (let cell = 0; cell < cells; cell++) if (joint[cell] > 0 && joint[cell] < FLOOR) joint[cell] = FLOOR;
  return log(total);
}

/** No answer is impossible: one vote can then never rule a class out, nor overflow a division. */
export const LEAST_LIKELIHOOD = 1e-6;
