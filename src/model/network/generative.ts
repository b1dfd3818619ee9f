import type { Batch, Voters } from '../batch.js';
import { fused } from '../gradient/fused.js';
import { cellOf } from '../gradient/parameters.js';
import type { Tensor2D } from '../tf.js';

/** p of a published model: psi[c] = softmax(omega[c]), where each omega[c][z] is one of a worker's parameters. */
export interface Generative {
  width(classes: number): number;
  /** The parameter that is omega[c][z], or -1 where it is fixed at 0. */
  parameterOf(c: number, z: number): number;
}

/** BiLA-CM: a free confusion matrix for each worker (equation 8). */
export const CONFUSION_MATRICES: Generative = {
  width: (classes) => classes * classes,
  parameterOf: cellOf,
};

/** BiLA-WA: an ability for each of two classes. A softmax over (lambda, 0) is the sigmoid of equation 17. */
export const ABILITIES: Generative = {
  width: (classes) => classes,
  parameterOf: (c, z) => (c === z ? c : -1),
};

/** Parameters count from this logit for a right answer, so that a newcomer's zeros mean "better than chance". */
const NEWCOMER_ABILITY = 1;
/** Counts are smoothed by this many imagined votes of a newcomer on each class. */
const IMAGINED_VOTES = 4;

/** Writes the parameters, from `from` on, whose psi is one worker's smoothed counts. Those are classes x answers. */
export function fitCounts(
  p: Generative,
  classes: number,
  counts: Float32Array,
  omega: Float32Array,
  from: number,
): void {
  const ifWrong = IMAGINED_VOTES / (Math.exp(NEWCOMER_ABILITY) + classes - 1);
  const ifRight = ifWrong * Math.exp(NEWCOMER_ABILITY);
  for (let c = 0; c < classes; c++) {
    const offsets = counts
      .subarray(c * classes, (c + 1) * classes)
      .map((count, z) => Math.log1p(count / (c === z ? ifRight : ifWrong)));
    // A softmax ignores a shift, so a row with a fixed entry is shifted to keep that entry at 0.
    const shift = offsets.find((_, z) => p.parameterOf(c, z) < 0) ?? 0;
    offsets.forEach((offset, z) => {
      if (p.parameterOf(c, z) >= 0) omega[from + p.parameterOf(c, z)] = offset - shift;
    });
  }
}

/** Writes log psi as answers x classes, for the worker whose parameters start at `from`. */
export function writeLogPsi(
  p: Generative,
  classes: number,
  omega: Float32Array,
  from: number,
  out: Float32Array,
  at: number,
): void {
  for (let c = 0; c < classes; c++) {
    let total = 0;
    for (let z = 0; z < classes; z++) {
      const parameter = p.parameterOf(c, z);
      const logit = (parameter < 0 ? 0 : omega[from + parameter]) + (c === z ? NEWCOMER_ABILITY : 0);
      out[at + z * classes + c] = logit;
      total += Math.exp(logit);
    }
    const logTotal = Math.log(total);
    for (let z = 0; z < classes; z++) out[at + z * classes + c] -= logTotal;
  }
}

/** log p(l_i | c) as tasks x classes (equations 9 and 18). `omega` has a row for each of the voters. */
export function logLikelihood(p: Generative, omega: Tensor2D, batch: Batch, voters: Voters): Tensor2D {
  const { classes, tasks, start, given, weight } = batch;
  const [rows, width] = omega.shape;
  const square = classes * classes;
  return fused([omega], ([parameters]) => {
    const logPsi = new Float32Array(rows * square);
    for (let row = 0; row < rows; row++)
      writeLogPsi(p, classes, parameters, row * width, logPsi, row * square);
    const values = new Float32Array(tasks * classes);
    for (let task = 0; task < tasks; task++) {
      for (let vote = start[task]; vote < start[task + 1]; vote++) {
        const at = voters.row[vote] * square + given[vote] * classes;
        for (let c = 0; c < classes; c++) values[task * classes + c] += weight[vote] * logPsi[at + c];
      }
    }
    // d log psi[c][given] / d omega[c][z] = [z = given] - psi[c][z]
    const gradients = (upstream: Float32Array): Float32Array[] => {
      const gradient = new Float32Array(rows * width);
      const totals = new Float64Array(rows * classes);
      for (let task = 0; task < tasks; task++) {
        for (let vote = start[task]; vote < start[task + 1]; vote++) {
          for (let c = 0; c < classes; c++) {
            const pull = weight[vote] * upstream[task * classes + c];
            const parameter = p.parameterOf(c, given[vote]);
            if (parameter >= 0) gradient[voters.row[vote] * width + parameter] += pull;
            totals[voters.row[vote] * classes + c] += pull;
          }
        }
      }
      for (let row = 0; row < rows; row++) {
        for (let c = 0; c < classes; c++) {
          for (let z = 0; z < classes; z++) {
            const parameter = p.parameterOf(c, z);
            const psi = Math.exp(logPsi[row * square + z * classes + c]);
            if (parameter >= 0) gradient[row * width + parameter] -= totals[row * classes + c] * psi;
          }
        }
      }
      return [gradient];
    };
    return { values, shape: [tasks, classes], gradients };
  });
}
