import type { Batch, Voters } from '../batch.js';
import { fused } from '../gradient/fused.js';
import { withGradient } from '../gradient/with-gradient.js';
import { tf, type Tensor2D } from '../tf.js';

/**
 * W1 l + b1, without the one-hot matrix l: for each task, the sum of its votes' weights. `workers` is voters x
 * (answers x units), `answers` is answers x units, and `bias` is 1 x units.
 */
export function embed(
  workers: Tensor2D,
  answers: Tensor2D,
  bias: Tensor2D,
  batch: Batch,
  voters: Voters,
): Tensor2D {
  const { tasks, start, given, weight } = batch;
  const units = answers.shape[1];
  const eachVote = (visit: (task: number, own: number, shared: number, weight: number) => void): void => {
    for (let task = 0; task < tasks; task++) {
      for (let vote = start[task]; vote < start[task + 1]; vote++) {
        const shared = given[vote] * units;
        visit(task * units, voters.row[vote] * workers.shape[1] + shared, shared, weight[vote]);
      }
    }
  };
  return fused([workers, answers, bias], ([ownWeights, sharedWeights, biases]) => {
    const values = new Float32Array(tasks * units);
    for (let task = 0; task < tasks; task++) values.set(biases, task * units);
    eachVote((task, own, shared, scale) => {
      for (let j = 0; j < units; j++)
        values[task + j] += scale * (ownWeights[own + j] + sharedWeights[shared + j]);
    });
    const gradients = (upstream: Float32Array): Float32Array[] => {
      const [ofOwn, ofShared, ofBias] = [workers, answers, bias].map(({ size }) => new Float32Array(size));
      eachVote((task, own, shared, scale) => {
        for (let j = 0; j < units; j++) {
          ofOwn[own + j] += scale * upstream[task + j];
          ofShared[shared + j] += scale * upstream[task + j];
        }
      });
      for (let i = 0; i < upstream.length; i++) ofBias[i % units] += upstream[i];
      return [ofOwn, ofShared, ofBias];
    };
    return { values, shape: [tasks, units], gradients };
  });
}

/** W tanh(input) + b. `input` is tasks x inputs, `weights` is outputs x inputs, and `bias` is 1 x outputs. */
export function denseOfTanh(input: Tensor2D, weights: Tensor2D, bias: Tensor2D): Tensor2D {
  return withGradient([input, weights, bias], () => {
    const active = tf.tanh(input);
    return {
      value: tf.add<Tensor2D>(tf.matMul(active, weights, false, true), bias),
      kept: [active],
      gradients: (upstream, [active]) => [
        tf.mul(tf.matMul(upstream, weights), tf.sub(1, tf.square(active))),
        tf.matMul(upstream, active, true, false),
        tf.sum(upstream, 0, true),
      ],
    };
  });
}
