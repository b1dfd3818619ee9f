import { grown } from '../../columns/columns.js';
import type { Batch, Voters } from '../batch.js';
import { bayes, type Likelihoods } from '../bayes.js';
import { fusedLoss } from '../gradient/fused.js';
import type { Scalar, Tensor2D } from '../tf.js';
import { POOLED } from './constants.js';
import type { Distances } from './distances.js';
import type { Layout } from './layout.js';
import type { Shares } from './priors.js';
import { abilitySlope, Tables } from './tables.js';

export interface Problem extends Shares {
  layout: Layout;
  batch: Batch;
  voters: Voters;
  /** levels x classes. */
  prior: Float64Array;
  /** As `Tables.setCrowd` takes it. */
  use?: Float64Array;
  /** For ordered classes. */
  distances?: Distances;
  /** Out: the sum of q over the batch, as levels x classes. */
  seen: Float64Array;
}

/** The voters' tables, and their soft counts in the same layout. Steps never overlap, so they share the room. */
class Workspace implements Likelihoods {
  values = new Float32Array(0);
  counts = new Float32Array(0);
  tables!: Tables;
  readonly areStable = true;
  #layout: Layout | undefined;
  #rows!: Int32Array;
  #cells = 0;

  open({ layout, voters, prior, batch }: Problem): this {
    if (layout !== this.#layout) this.tables = new Tables((this.#layout = layout));
    const length = voters.workers.length * prior.length * batch.classes;
    if (length > this.values.length) {
      this.values = grown(this.values, length);
      this.counts = new Float32Array(this.values.length);
    }
    this.counts.fill(0, 0, length);
    this.#rows = voters.row;
    this.#cells = prior.length;
    return this;
  }

  offsetOf(batch: Batch, vote: number): number {
    return (this.#rows[vote] * batch.classes + batch.given[vote]) * this.#cells;
  }
}

const workspace = new Workspace();

/**
 * Equation 11 with zeta = 1, plus the parameters' priors, as one op. Here q is not a network but the loss's exact
 * minimiser, the posterior. The loss of a task is then -log P(votes), and its gradient treats q as a constant.
 */
export function pooledLoss(crowd: Tensor2D, workers: Tensor2D, problem: Problem): Scalar {
  const { layout, voters, prior, distances } = problem;
  const { tables } = workspace.open(problem);
  const size = prior.length * layout.classes;
  return fusedLoss([crowd, workers], (rows, gradients) => {
    const [shared, own] = distances?.spread(rows) ?? rows;
    tables.setCrowd(shared, problem.use);
    for (let row = 0; row < voters.workers.length; row++) {
      tables.write(own, row * layout.workerWidth, workspace.values, row * size);
    }
    const loss = countSoftly(problem) + addPriors(problem, rows, gradients);
    const ofSpread = distances ? gradients.map(({ length }) => new Float32Array(length)) : gradients;
    addLikelihoodGradient(problem, [shared, own], ofSpread);
    distances?.gather(rows, ofSpread, gradients);
    return loss;
  });
}

/** Adds each task's q to the counts of its votes, and returns -log P(votes). */
function countSoftly({ batch, prior, seen }: Problem): number {
  const { counts } = workspace;
  const cells = prior.length;
  const q = new Float64Array(cells);
  let loss = 0;
  for (let task = 0; task < batch.tasks; task++) {
    loss -= bayes(batch, task, prior, workspace, q, true);
    for (let cell = 0; cell < cells; cell++) seen[cell] += q[cell];
    for (let vote = batch.start[task], end = batch.start[task + 1]; vote < end; vote++) {
      const at = workspace.offsetOf(batch, vote);
      const weight = batch.weight[vote];
      for (let cell = 0; cell < cells; cell++) counts[at + cell] += weight * q[cell];
    }
  }
  return loss;
}

/** A softmax's gradient: for each logit, the answers that the table expects less those that were counted. */
function addLikelihoodGradient(
  { layout, voters }: Problem,
  [shared, own]: Float32Array[],
  [ofShared, ofOwn]: Float32Array[],
): void {
  const { classes, workerWidth, bias, pairs, pattern } = layout;
  const [hardScale, fairScale, easyScale] = POOLED.scales;
  const { values, counts } = workspace;
  const cells = 3 * classes;
  /** Of the bracket that s multiplies, as answers x classes: for one voter, and for all. */
  const ofSkill = new Float64Array(classes * classes);
  const ofPattern = new Float64Array(classes * classes);
  for (let row = 0; row < voters.workers.length; row++) {
    const from = row * workerWidth;
    let ofAbility = 0;
    for (let c = 0; c < classes; c++) {
      const first = row * cells * classes + c;
      let hard = 0;
      let fair = 0;
      let easy = 0;
      for (let z = 0, at = first; z < classes; z++, at += cells) {
        hard += counts[at];
        fair += counts[at + classes];
        easy += counts[at + 2 * classes];
      }
      for (let z = 0, at = first; z < classes; z++, at += cells) {
        const ofHard = hard * values[at] - counts[at];
        const ofFair = fair * values[at + classes] - counts[at + classes];
        const ofEasy = easy * values[at + 2 * classes] - counts[at + 2 * classes];
        const sum = hardScale * ofHard + fairScale * ofFair + easyScale * ofEasy;
        ofOwn[from + bias[z]] += ofHard + ofFair + ofEasy;
        ofPattern[z * classes + c] += ofSkill[z * classes + c] = sum;
        if (z === c) ofAbility += sum;
      }
    }
    ofAbility *= abilitySlope(shared[0] + own[from]);
    ofOwn[from] += ofAbility;
    ofShared[0] += ofAbility;
    for (let pair = 0; pair < pairs.length; pair += 3) {
      const c = pairs[pair];
      const z = pairs[pair + 1];
      ofOwn[from + pairs[pair + 2]] += ofSkill[z * classes + c] + ofSkill[c * classes + z];
    }
  }
  if (!layout.learnsPattern) return;
  for (let z = 0; z < classes; z++) {
    for (let c = 0; c < classes; c++) ofShared[pattern[c * classes + z]] += ofPattern[z * classes + c];
  }
}

/** Gaussians on A, P and a; on b and D, the density (1 + (x / width)^2 / tails)^(-tails / 2). Returns their loss. */
function addPriors(
  { layout: { precision, crowdPrecision }, workerShares, crowdShare }: Problem,
  [shared, own]: Float32Array[],
  [ofShared, ofOwn]: Float32Array[],
): number {
  const { tails } = POOLED;
  let loss = 0;
  for (let row = 0, at = 0; row < workerShares.length; row++) {
    const share = workerShares[row];
    ofOwn[at] += share * precision[0] * own[at];
    loss += (share * precision[0] * own[at++] ** 2) / 2;
    for (let j = 1, stretches = 1; j < precision.length; j++, at++) {
      const pull = precision[j] * own[at];
      const stretch = 1 + (pull * own[at]) / tails;
      ofOwn[at] += (share * pull) / stretch;
      stretches *= stretch;
      // One log for many terms, since it costs more than all the rest.
      if (stretches > 1e100 || j === precision.length - 1) {
        loss += (share * tails * Math.log(stretches)) / 2;
        stretches = 1;
      }
    }
  }
  for (let j = 0; j < shared.length; j++) {
    const pull = crowdShare * crowdPrecision[j] * shared[j];
    ofShared[j] += pull;
    loss += (pull * shared[j]) / 2;
  }
  return loss;
}
