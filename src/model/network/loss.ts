import { withGradient } from '../gradient/with-gradient.js';
import { tf, type Scalar, type Tensor, type Tensor2D } from '../tf.js';

/** The parts of the loss that do not train. */
export interface Fixed {
  /** log p(c), for each class. */
  logPrior: Tensor;
  /** tasks x classes: what is known from outside the votes. It shifts q and p alike, so q need not learn it. */
  logKnown: Tensor2D;
  zeta: number;
}

/**
 * The loss of BiLA (Hong et al., 2021, equation 11), for a batch of M tasks:
 *
 *   f = -1/M sum_i { zeta sum_c q(c | l_i) log(p(c) / q(c | l_i)) + sum_c q(c | l_i) log p(l_i | c) }
 *
 * q is the softmax of `logits`. Those and `logLikelihood` are tasks x classes.
 */
export function bilaLoss(
  logits: Tensor2D,
  logLikelihood: Tensor2D,
  { logPrior, logKnown, zeta }: Fixed,
): Scalar {
  const scale = -1 / logits.shape[0];
  return withGradient([logits, logLikelihood], () => {
    const logQ = tf.logSoftmax(tf.add(logits, logKnown));
    const q = tf.exp(logQ);
    const gains = tf.add(tf.mul(zeta, tf.sub(tf.add(logPrior, logKnown), logQ)), logLikelihood);
    const bounds = tf.sum(tf.mul(q, gains), 1, true);
    return {
      value: tf.mul<Scalar>(scale, tf.sum(bounds)),
      // A class's logit rises by as much as the class beats the task's average, and p is fitted to q's soft labels.
      kept: [q, tf.sub(gains, bounds)],
      gradients: (upstream, [q, advantages]) => {
        const pull = tf.mul(q, tf.mul(scale, upstream));
        return [tf.mul(pull, advantages), pull];
      },
    };
  });
}
