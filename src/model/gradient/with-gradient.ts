import { tf, type Tensor } from '../tf.js';

export interface Differentiable<T extends Tensor> {
  value: T;
  /** The tensors that `gradients` needs. Any other that the forward pass made is disposed of. */
  kept: Tensor[];
  /** One for each input, given the gradient of `value`. */
  gradients(upstream: T, kept: Tensor[]): Tensor[];
}

/**
 * Runs some tfjs ops as one differentiable op. tfjs-core has no gradients of its own that Node can load: they come
 * with the whole of `@tensorflow/tfjs`, which is absent wherever tfjs-node is.
 */
export function withGradient<T extends Tensor>(inputs: Tensor[], forward: () => Differentiable<T>): T {
  return tf.customGrad((...args) => {
    const result = forward();
    (args.at(-1) as (tensors: Tensor[]) => void)(result.kept);
    return {
      value: result.value,
      gradFunc: (upstream: T, kept: Tensor[]) => result.gradients(upstream, kept),
    };
  })(...inputs);
}
