import { tf, valuesOf, type Tensor } from '../tf.js';

/** An op's result, and the gradient of each input given the gradient of that result. */
export interface Fused {
  values: Float32Array;
  shape: number[];
  gradients(upstream: Float32Array): Float32Array[];
}

/**
 * Runs a loop over typed arrays as one differentiable tfjs op. Sparse votes need this: `gather`'s gradient costs
 * rows x segments on the portable backend, and each small op costs more than its arithmetic on any backend.
 */
export function fused<T extends Tensor>(inputs: Tensor[], forward: (inputs: Float32Array[]) => Fused): T {
  const op = tf.customGrad(() => {
    const result = forward(inputs.map(valuesOf));
    return {
      value: tf.tensor(result.values, result.shape),
      gradFunc: (upstream: Tensor): Tensor[] =>
        result.gradients(valuesOf(upstream)).map((gradient, i) => tf.tensor(gradient, inputs[i].shape)),
    };
  });
  return op(...inputs) as T;
}
