import { tf, valuesOf, type Scalar, type Tensor } from '../tf.js';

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

/** The same for a loss. `lossOf` returns it, and adds its gradient to `gradients`, which are zeros laid out as `inputs`. */
export function fusedLoss(
  inputs: Tensor[],
  lossOf: (inputs: Float32Array[], gradients: Float32Array[]) => number,
): Scalar {
  return fused(inputs, (values) => {
    const gradients = values.map(({ length }) => new Float32Array(length));
    return {
      values: Float32Array.of(lossOf(values, gradients)),
      shape: [],
      gradients: ([upstream]) =>
        upstream === 1 ? gradients : gradients.map((all) => all.map((one) => one * upstream)),
    };
  });
}
