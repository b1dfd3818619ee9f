// What the learners have earned on their trials: whether each says anything, their weights together, and whether those hold.
import type { Work } from '../../messages/work.js';
import type { Form } from '../forms.js';
import { weigh, type Trial, type Trials, type Weighing } from './weights.js';

/**
 * The nats by which a learner alone must beat the classes' frequencies. Each two tasks are scored by each other, which
 * doubles what chance gives: this much about once in 400 times.
 */
export const LEAST_GAIN = 8;
/** In nats a task. */
const LEAST_ADDED = 0.002;
/** The tasks that show the learners to be calibrated, and by how much their surest predictions may overstate. */
const CALIBRATED = { tasks: 100, pull: 0.03 };
const STEPS = { alone: 20, together: 70 };

/** The learners that are slow to score a task keep their weights only if they add to the others. */
export function* weighThriftily(all: Trials, used: number[], quick: number[]): Work<Weighing> {
  const withAll = yield* weigh(all, used, STEPS.together, true);
  if (quick.length === 0 || quick.length === used.length) return withAll;
  const withQuick = yield* weigh(all, quick, STEPS.together, true);
  return withQuick.loss - withAll.loss < LEAST_ADDED * all.trials.length ? withQuick : withAll;
}

/** By learner: the nats that it gains alone. */
export function* gainsOf(all: Trials): Work<number[]> {
  const blind = yield* weigh(all, [], STEPS.alone);
  const gains: number[] = [];
  for (const [learner, scale] of all.scales.entries()) {
    const own = scale > 1e-9 ? yield* weigh(all, [learner], STEPS.alone) : blind;
    // Two fits also differ by how far each has come, which is none of the learner's doing.
    gains.push(Math.min(blind.loss, own.idleLoss) - own.loss);
  }
  return gains;
}

/**
 * Whether several votes have borne the learners out on enough tasks. Where they lean to one answer, the votes must not pull
 * the other way by more than a little, in all.
 */
export function isCalibrated(trials: Trial[], weighing: Weighing, form: Form): boolean {
  const slope = new Float64Array(form.outputs);
  let [tasks, leaning, pull] = [0, 0, 0];
  for (const trial of trials) {
    if (!trial.isShared) continue;
    tasks += 1;
    const z = zOf(trial, weighing);
    const sure = form.sureOf(z);
    form.lossOf(z, trial.likelihood, slope);
    leaning += sure.length;
    for (const c of sure) pull += slope[c];
  }
  return tasks >= CALIBRATED.tasks && pull <= CALIBRATED.pull * leaning;
}

export function zOf({ scores }: Trial, { weights, constants }: Weighing): Float64Array {
  return constants.map((constant, c) =>
    weights.reduce((sum, weight, at) => sum + weight * scores[at * constants.length + c], constant),
  );
}
