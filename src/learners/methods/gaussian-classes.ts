// Each class is a Gaussian around the mean of its tasks, as soft labels weigh them (Come et al., 2009). All share one
// covariance S, that of all tasks, which no label has touched:
//
//   score[c] = m[c]' inverse(S) (x - m[c] / 2)
import { Cholesky } from '../../maths/cholesky.js';
import { inSlices, type Work } from '../../messages/work.js';
import { tf, valuesOf } from '../../model/tf.js';
import { HEADS, type Example, type Learner } from '../learner.js';
import { leaveOwnOut, linearScorer, type Linear } from './linear.js';

/** S has this much of its mean variance added to each, and more where there are few tasks for its size. */
const RIDGE = { least: 0.05, few: 2 };
/** The multiplications that S may take, and those between two pauses. */
const WORK = { all: 1e8, slice: 1e7 };
/** Imagined tasks at the mean of all, in each class. */
const IMAGINED = 2;

export const gaussianClasses: Learner<Linear> = {
  name: 'Gaussian classes',
  forms: ['categorical'],
  *fit({ examples, dimensions }): Work<Linear | undefined> {
    if (dimensions === 0) return undefined;
    const vectors = examples.map(({ point }) => point.vector);
    return yield* discriminantOf(examples, vectors, yield* spreadOf(vectors));
  },
  scorerOf: linearScorer,
};

export interface Spread {
  mean: Float64Array;
  /** S, with its ridge. */
  covariance: Float32Array;
  ridge: number;
}

export function* spreadOf(vectors: readonly Float32Array[]): Work<Spread> {
  const size = vectors[0].length;
  const mean = new Float64Array(size);
  for (const vector of vectors) for (let at = 0; at < size; at++) mean[at] += vector[at] / vectors.length;
  const count = Math.min(vectors.length, Math.ceil(WORK.all / size ** 2));
  const covariance = new Float32Array(size * size);
  for (let from = 0, slice = Math.ceil(WORK.slice / size ** 2); from < count; from += slice) {
    const some = vectors.slice(from, Math.min(count, from + slice));
    const centred = new Float32Array(some.length * size);
    some.forEach((vector, row) =>
      vector.forEach((value, at) => (centred[row * size + at] = value - mean[at])),
    );
    tf.tidy(() => {
      const rows = tf.tensor2d(centred, [some.length, size]);
      const sums = valuesOf(tf.matMul(rows, rows, true, false));
      for (let at = 0; at < sums.length; at++) covariance[at] += sums[at] / count;
    });
    yield;
  }
  let variance = 1e-9;
  for (let at = 0; at < size; at++) variance += covariance[at * (size + 1)] / size;
  const ridge = variance * (RIDGE.least + (RIDGE.few * size) / count);
  for (let at = 0; at < size; at++) covariance[at * (size + 1)] += ridge;
  return { mean, covariance, ridge };
}

export function* discriminantOf(
  examples: readonly Example[],
  vectors: readonly Float32Array[],
  { mean, covariance }: Spread,
): Work<Linear> {
  const size = mean.length;
  const outputs = examples[0].target.length;
  const width = HEADS * outputs;
  const sums = new Float64Array(size * width);
  const counts = new Float64Array(width);
  yield* inSlices(vectors, (vector, index) => {
    const { head, target } = examples[index];
    for (let c = 0, column = head * outputs; c < outputs; c++, column++) {
      if (target[c] < 0.1 / outputs) continue;
      counts[column] += target[c];
      for (let at = 0; at < size; at++) sums[at * width + column] += target[c] * (vector[at] - mean[at]);
    }
  });
  leaveOwnOut(counts, outputs);
  for (let at = 0; at < size; at++) leaveOwnOut(sums.subarray(at * width, (at + 1) * width), outputs);
  const inverse = new Cholesky(Float64Array.from(covariance), size);
  const [ofVector, constants] = [new Float32Array(size * width), new Float32Array(width)];
  yield* inSlices(
    counts,
    (count, column) => {
      const centre = mean.map((_, at) => sums[at * width + column] / (count + IMAGINED));
      inverse.solve(centre).forEach((weight, at) => {
        ofVector[at * width + column] = weight;
        constants[column] -= weight * (mean[at] + centre[at] / 2);
      });
    },
    8,
  );
  return { outputs, ofVector, ofWords: new Float32Array(0), constants };
}
