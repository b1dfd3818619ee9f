import { grown } from '../../columns/columns.js';
import type { Batch, Voters } from '../batch.js';
import { fusedLoss } from '../gradient/fused.js';
import { POOLED } from '../pooled/constants.js';
import type { Shares } from '../pooled/priors.js';
import { abilitySlope } from '../pooled/tables.js';
import type { Scalar, Tensor2D } from '../tf.js';
import { LEVELS, RIVALS, writeKnowing, type Likelihood } from './likelihood.js';

export interface Problem extends Shares {
  batch: Batch;
  voters: Voters;
  likelihood: Likelihood;
  /** Out: the sum of q over the batch, as levels x classes. */
  seen: Float64Array;
}

/** As `pooledLoss`: -log P(votes) and the Gaussian priors on A and a, as one op. Each row of `workers` is an a. */
export function wideLoss(crowd: Tensor2D, workers: Tensor2D, problem: Problem): Scalar {
  const { workerShares, crowdShare } = problem;
  return fusedLoss([crowd, workers], ([[shared], own], [ofCrowd, ofOwn]) => {
    const table = new Float64Array(LEVELS * own.length);
    for (let row = 0; row < own.length; row++) writeKnowing(shared + own[row], table, LEVELS * row);
    const [ofCrowdPrior, ofOwnPrior] = [crowdShare / POOLED.widths.A ** 2, POOLED.widths.a ** -2];
    let loss = addLikelihood(problem, table, ofOwn) + (ofCrowdPrior * shared ** 2) / 2;
    let ofShared = ofCrowdPrior * shared;
    for (let row = 0; row < own.length; row++) {
      ofShared += ofOwn[row] *= abilitySlope(shared + own[row]);
      ofOwn[row] += workerShares[row] * ofOwnPrior * own[row];
      loss += (workerShares[row] * ofOwnPrior * own[row] ** 2) / 2;
    }
    ofCrowd[0] = ofShared;
    return loss;
  });
}

/** Returns -log P(votes), and adds its gradient in each voter's ability. `table` has their K. */
function addLikelihood(problem: Problem, table: Float64Array, ofAbility: Float32Array): number {
  const { batch, voters, likelihood, seen } = problem;
  const { classes, start, given, weight } = batch;
  const q = new Float64Array(LEVELS * classes);
  let knowing = new Float64Array(0);
  let loss = 0;
  for (let task = 0; task < batch.tasks; task++) {
    const [first, end] = [start[task], start[task + 1]];
    if (LEVELS * (end - first) > knowing.length) knowing = grown(knowing, LEVELS * (end - first));
    for (let vote = first, at = 0; vote < end; vote++) {
      for (let level = 0; level < LEVELS; level++) knowing[at++] = table[LEVELS * voters.row[vote] + level];
    }
    loss -= likelihood.posterior(batch, task, knowing, q);
    for (let level = 0; level < LEVELS; level++) {
      let ofLevel = 0;
      for (let cell = level * classes; cell < (level + 1) * classes; cell++) {
        ofLevel += q[cell];
        seen[cell] += q[cell];
      }
      for (let vote = first; vote < end; vote++) {
        const known = knowing[LEVELS * (vote - first) + level];
        const guess = likelihood.guessOf(given[vote]);
        const isRight = q[level * classes + given[vote]];
        // d log p / dK is (1 - guess) / p where the answer is right, and -1 / (1 - K) where it is not.
        const ofKnowing =
          (isRight * (1 - guess)) / (known + (1 - known) * guess) - (ofLevel - isRight) / (1 - known);
        const slope = (POOLED.scales[level] * (1 - known) * (1 + (RIVALS - 1) * known)) / RIVALS;
        ofAbility[voters.row[vote]] -= weight[vote] * ofKnowing * slope;
      }
    }
  }
  return loss;
}
