// Learns transitions from runs of tasks whose classes are hidden (Traganitis and Giannakis, "Unsupervised Ensemble
// Classification with Dependent Data"). A run is a stretch of a chain, or a walk along links.
import { zeros } from '../maths/numbers.js';
import { peakOf } from '../maths/search.js';
import type { Work } from '../messages/work.js';
import { likelihoodOf, readingOf, type Reading } from './likelihood.js';
import { Transitions, type SavedTransitions } from './transitions.js';

/** What the crowd says of each task in turn. One with no vote is undefined. */
export type Run = readonly (ArrayLike<number> | undefined)[];
type Likelihoods = readonly (number[] | undefined)[];

/** With more classes, only Potts's one strength is learnt. */
const MOST_IN_MATRIX = 16;
const STRONGEST = 0.999;
/** The iterations stop at this many, or at a gain of this many nats. */
const EM = { most: 25, gain: 0.3 };
/**
 * A crowd that is more often right than it says would be taken for a stronger tie than there is, and one that is less often
 * right for a weaker. Agreement over one step and over two tells them apart.
 */
const SHARPER = [1.25, 1.6, 2, 2.6, 3.4];
const DULLER = [0.8, 0.63, 0.5, 0.4, 0.3];
/** The nats that each step from the crowd's own word has to gain. */
const LEAST_STEP = 2;

export interface Learnt {
  reading: Reading;
  /** For each set of runs. */
  transitions: SavedTransitions[];
  /** In nats, over tasks that are independent. */
  gain: number;
}

/** The most tasks that are worth putting in runs. */
export function sampleSize(classes: number): number {
  return Math.min(12_000, Math.ceil(1e6 / (classes <= MOST_IN_MATRIX ? classes ** 2 : classes)));
}

export interface Options {
  classes: number;
  isSymmetric: boolean;
  /** Only for votes that nobody has checked. Otherwise a task that truly differs from all around it would be called a mistake. */
  mayDoubt: boolean;
}

/** Each set of runs has its own transitions, and all share one reading. */
export function* learn(sets: readonly (readonly Run[])[], options: Options): Work<Learnt> {
  const crowds = sets.flat(2).filter((crowd) => crowd !== undefined);
  function* learntAt(sharpness: number): Work<Learnt> {
    const reading = readingOf(crowds, sharpness, options.classes);
    const learnt: Learnt = { reading, transitions: [], gain: 0 };
    for (const set of sets) {
      const runs = set.map((run) => run.map((crowd) => crowd && likelihoodOf(crowd, reading)));
      const [transitions, gain] = yield* transitionsOf(runs, reading.shares, options.isSymmetric);
      learnt.transitions.push(transitions);
      learnt.gain += gain;
    }
    return learnt;
  }
  let best = yield* learntAt(1);
  for (const steps of options.mayDoubt ? [SHARPER, DULLER] : [SHARPER]) {
    for (const sharpness of best.reading.sharpness === 1 && best.gain > LEAST_STEP ? steps : []) {
      const learnt = yield* learntAt(sharpness);
      if (learnt.gain < best.gain + LEAST_STEP) break;
      best = learnt;
    }
  }
  return best;
}

/** A whole matrix has to gain a nat for each of its numbers, which is twice what chance gives it. */
function* transitionsOf(
  runs: readonly Likelihoods[],
  shares: number[],
  isSymmetric: boolean,
): Work<[SavedTransitions, number]> {
  const classes = shares.length;
  const gainAt = (strength: number): number => pass(runs, new Transitions({ shares, strength }));
  const [strength, plainGain] = yield* peakOf(gainAt, 0, STRONGEST);
  const plain = plainGain > 0 ? { shares, strength } : { shares, strength: 0 };
  if (classes > MOST_IN_MATRIX) return [plain, Math.max(0, plainGain)];
  const start = new Transitions({ shares, strength: Math.min(strength, 0.98) });
  let [current, gain] = [start, -Infinity];
  for (let iteration = 0; iteration < EM.most; iteration++) {
    const counts = zeros(classes * classes);
    const before = gain;
    gain = pass(runs, current, counts);
    if (gain < before + EM.gain) break;
    current = new Transitions({ ...plain, matrix: maximised(counts, start, isSymmetric) });
    yield;
  }
  gain -= classes * (classes - 1) + 2;
  return gain > Math.max(0, plainGain) ? [current.saved, gain] : [plain, Math.max(0, plainGain)];
}

/** The M step. Each row has two imagined transitions of Potts's model, so that a rare class's row stays near that. */
function maximised(counts: number[], prior: Transitions, isSymmetric: boolean): number[] {
  const classes = prior.saved.shares.length;
  const matrix = zeros(classes * classes);
  for (let j = 0; j < classes; j++) {
    let total = 0;
    for (let k = 0; k < classes; k++) {
      const seen = (counts[j * classes + k] + counts[isSymmetric ? k * classes + j : j * classes + k]) / 2;
      total += matrix[j * classes + k] = seen + 2 * prior.chance(j, k);
    }
    for (let k = 0; k < classes; k++) matrix[j * classes + k] /= total;
  }
  return matrix;
}

/** The forward pass, which returns the log-likelihood. With `counts`, the backward one adds the expected transitions. */
function pass(runs: readonly Likelihoods[], transitions: Transitions, counts?: number[]): number {
  const { shares } = transitions.saved;
  const classes = shares.length;
  const filtered: number[][] = [];
  const scales: number[] = [];
  const [ahead, behind] = [zeros(classes), zeros(classes)];
  const cells = counts?.map((_, cell) => transitions.chance(Math.floor(cell / classes), cell % classes));
  let logLikelihood = 0;
  for (const run of runs) {
    for (let n = 0; n < run.length; n++) {
      const now = (filtered[n] ??= zeros(classes));
      const likelihood = run[n];
      if (n > 0) transitions.forward(filtered[n - 1], now);
      else for (let c = 0; c < classes; c++) now[c] = shares[c];
      scales[n] = 1;
      if (!likelihood) continue;
      let scale = 0;
      for (let c = 0; c < classes; c++) scale += now[c] *= likelihood[c];
      for (let c = 0; c < classes; c++) now[c] /= scale;
      logLikelihood += Math.log((scales[n] = scale));
    }
    if (!counts || !cells) continue;
    behind.fill(1);
    for (let n = run.length - 1; n > 0; n--) {
      const [likelihood, before] = [run[n], filtered[n - 1]];
      for (let k = 0; k < classes; k++) ahead[k] = (behind[k] * (likelihood ? likelihood[k] : 1)) / scales[n];
      for (let j = 0, cell = 0; j < classes; j++)
        for (let k = 0; k < classes; k++, cell++) counts[cell] += before[j] * cells[cell] * ahead[k];
      transitions.backward(ahead, behind);
    }
  }
  return logLikelihood;
}
