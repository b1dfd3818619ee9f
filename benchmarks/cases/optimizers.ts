import { ClippedRmsProp } from '../../dist/model/gradient/clipped-rmsprop.js';
import type { Parameters } from '../../dist/model/gradient/parameters.js';

export type Rival = 'RMSProp' | 'Adam';

const EPSILON = 1e-7;
/** The constants that each is usually given. RMSProp is Adam with no momentum and no correction. */
const RIVALS = { RMSProp: { momentum: 0, decay: 0.9 }, Adam: { momentum: 0.9, decay: 0.999 } };

/** Swaps the paper's update rule for a rival's, for good, in this process. Returns a count of its uses. */
export function useRival(rival: Rival, rateFactor: number): { moves: number } {
  const { momentum, decay } = RIVALS[rival];
  const means = new WeakMap<Parameters, number[]>();
  const used = { moves: 0 };
  ClippedRmsProp.prototype.move = ({ parameters, rows }, gradient, values): void => {
    used.moves += 1;
    const { width, meanSquares, steps } = parameters;
    const mean = means.get(parameters) ?? [];
    means.set(parameters, mean);
    while (mean.length < meanSquares.length) mean.push(0);
    rows.forEach((row, i) => {
      const t = ++steps[row];
      const correction = rival === 'Adam' ? Math.sqrt(1 - decay ** t) / (1 - momentum ** t) : 1;
      const rate = rateFactor * parameters.rate * correction;
      for (let at = i * width, home = row * width; at < (i + 1) * width; at++, home++) {
        mean[home] = momentum * mean[home] + (1 - momentum) * gradient[at];
        meanSquares[home] = decay * meanSquares[home] + (1 - decay) * gradient[at] ** 2;
        parameters.values[home] = values[at] -=
          (rate * mean[home]) / (Math.sqrt(meanSquares[home]) + EPSILON);
      }
    });
  };
  return used;
}
