// Softmax regression on the crowd's votes (Rodrigues, 2015; Felt et al., 2015): z = W x + b, with a Gaussian prior on W.
// For labels it is logistic regression, and for a number it is linear. All heads take each step together.
import { clamp } from '../../maths/numbers.js';
import type { Work } from '../../messages/work.js';
import { ClippedRmsProp } from '../../model/gradient/clipped-rmsprop.js';
import { fusedLoss } from '../../model/gradient/fused.js';
import { Parameters } from '../../model/gradient/parameters.js';
import { withGradient } from '../../model/gradient/with-gradient.js';
import { tf, type Scalar, type Tensor2D } from '../../model/tf.js';
import { HEADS, type Example, type Learner, type Lesson } from '../learner.js';
import { linearScorer, type Linear } from './linear.js';

/** The prior variance of a weight. */
const VARIANCE = { vector: 8, words: 4 };
const RATE = { vector: 1, words: 1, constants: 0.1 };
const RULE = { rate: 0, decay: 0.95, lower: 1e-4, upper: 4, maxSteps: 1000 };
/** Tasks in a step; passes over them; and the fewest steps, unless they would take more multiplications than `work`. */
const PLAN = { batch: 128, passes: 3, steps: 50, work: 2e8 };

export const regression: Learner<Linear> = {
  name: 'regression',
  forms: ['categorical', 'bernoulli', 'gaussian'],
  *fit(lesson): Work<Linear> {
    const { examples, form, dimensions, words } = lesson;
    const width = HEADS * form.outputs;
    const [ofVector, ofWords, constants] = [RATE.vector, RATE.words, RATE.constants].map(
      (rate) => new Parameters(rate),
    );
    ofVector.grow(dimensions, width);
    ofWords.grow(words, width);
    constants.grow(1, width);
    constants.values.forEach((_, column) => (constants.values[column] = form.start[column % form.outputs]));
    const tasksWith = new Int32Array(words);
    for (const { point } of examples) for (const word of point.words) tasksWith[word] += 1;

    const size = Math.min(PLAN.batch, examples.length);
    const wanted = Math.max(PLAN.steps, (PLAN.passes * examples.length) / size);
    const steps = clamp(PLAN.work / (size * width * (dimensions + 32)), PLAN.steps / 4, wanted);
    const optimizer = new ClippedRmsProp(RULE);
    const everyDimension = Array.from({ length: dimensions }, (_, at) => at);
    for (let step = 0; step < steps; step++) {
      const batch = Array.from({ length: size }, (_, at) => examples[(step * size + at) % examples.length]);
      const seen = new Map<number, number>();
      for (const { point } of batch)
        for (const word of point.words) if (!seen.has(word)) seen.set(word, seen.size);
      const slices = [
        { parameters: constants, rows: [0] },
        { parameters: ofWords, rows: [...seen.keys()] },
        { parameters: ofVector, rows: everyDimension },
      ];
      optimizer.step(slices, ([b, byWord, byDimension]) =>
        lossOf(lesson, batch, seen, tasksWith, [b, byWord, byDimension, productOf(batch, byDimension)]),
      );
      yield;
    }
    return {
      outputs: form.outputs,
      ofVector: ofVector.values.slice(0, dimensions * width),
      ofWords: ofWords.values.slice(0, words * width),
      constants: constants.values.slice(0, width),
    };
  },
  scorerOf: linearScorer,
};

function productOf(batch: Example[], weights: Tensor2D): Tensor2D {
  const [dimensions, width] = weights.shape;
  if (dimensions === 0) return tf.zeros([batch.length, width]);
  const vectors = new Float32Array(batch.length * dimensions);
  batch.forEach(({ point }, row) => vectors.set(point.vector, row * dimensions));
  return withGradient([weights], () => {
    const rows = tf.tensor2d(vectors, [batch.length, dimensions]);
    return {
      value: tf.matMul<Tensor2D>(rows, weights),
      kept: [rows],
      gradients: (upstream, [kept]) => [tf.matMul(kept, upstream, true, false)],
    };
  });
}

/** The batch's share of the negative log posterior. `seen` gives each word's row, and a word's prior is shared among its tasks. */
function lossOf(
  { form, examples }: Lesson,
  batch: Example[],
  seen: Map<number, number>,
  tasksWith: Int32Array,
  tensors: Tensor2D[],
): Scalar {
  const { outputs } = form;
  const width = HEADS * outputs;
  const [z, slope] = [new Float64Array(outputs), new Float64Array(outputs)];
  return fusedLoss(tensors, ([constants, ofWords, ofVector, product], gradients) => {
    const [toConstants, toWords, toVector, toProduct] = gradients;
    let loss = 0;
    const pull = batch.length / examples.length / VARIANCE.vector;
    for (let at = 0; at < ofVector.length; at++)
      loss += ((toVector[at] = pull * ofVector[at]) * ofVector[at]) / 2;
    batch.forEach(({ point: { words, values }, head: own, likelihood }, task) => {
      const rows = words.map((word) => seen.get(word)! * width);
      for (let head = 0, first = 0; head < HEADS; head++, first += outputs) {
        if (head === own) continue;
        for (let c = 0; c < outputs; c++) z[c] = constants[first + c] + product[task * width + first + c];
        for (let at = 0; at < rows.length; at++)
          for (let c = 0; c < outputs; c++) z[c] += values[at] * ofWords[rows[at] + first + c];
        loss += form.lossOf(z, likelihood, slope);
        for (let c = 0; c < outputs; c++)
          toConstants[first + c] += toProduct[task * width + first + c] = slope[c];
        for (let at = 0; at < rows.length; at++) {
          const share = 1 / tasksWith[words[at]] / VARIANCE.words;
          for (let c = 0, cell = rows[at] + first; c < outputs; c++, cell++) {
            toWords[cell] += values[at] * slope[c] + share * ofWords[cell];
            loss += (share * ofWords[cell] ** 2) / 2;
          }
        }
      }
    });
    return loss;
  });
}
