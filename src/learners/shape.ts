import { LIMITS } from '../messages/limits.js';
import type { Shape } from './forms.js';
import type { OutcomeForm } from './outcome.js';

interface Learnt {
  outcome: Float64Array;
}

const LEAST_CLASSES: Record<OutcomeForm, number> = { categorical: 2, bernoulli: 1, gaussian: 0 };

export function isLearnable(name: OutcomeForm, classes: number): boolean {
  return classes >= LEAST_CLASSES[name] && classes <= LIMITS.classes;
}

/** `blank` is the belief in a task that has no votes. None if the sample's values are all the same. */
export function shapeOf(
  name: OutcomeForm,
  blank: Float64Array,
  sample: readonly Learnt[],
): Shape | undefined {
  if (name !== 'gaussian') return { name, blank };
  const spread = spreadOf(sample);
  return spread[1] > 0 ? { name, blank: spread } : undefined;
}

/** The mean and the variance of the labels' values, by their median and quartiles unless most are the same. */
function spreadOf(sample: readonly Learnt[]): Float64Array {
  const values = Float64Array.from(sample, ({ outcome }) => outcome[0]).sort();
  const at = (share: number): number => values[Math.floor(share * (values.length - 1))] ?? 0;
  const deviation = Math.max((at(0.75) - at(0.25)) / 1.35, (at(0.975) - at(0.025)) / 3.92);
  return Float64Array.of(at(0.5), deviation ** 2);
}
