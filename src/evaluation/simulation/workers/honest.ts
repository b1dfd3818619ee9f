import { InputError } from '../../../messages/errors.js';
import { attempt, DEFAULT_ACCURACY, draw, pick } from './behaviour.js';
import type { Behaviour, ClassSetting, Range, Setting } from './behaviour.js';

export function honest<Truth, Reply>(
  plan: { accuracy?: Range },
  { skilled, random }: Setting<Truth, Reply>,
): Behaviour<Truth, Reply> {
  return skilled(plan.accuracy ?? DEFAULT_ACCURACY, random);
}

/** Answers by a confusion matrix, whose row c holds the chances of each answer when the truth is c. */
export function biased({ confusion }: { confusion: number[][] }, { shares }: ClassSetting): Behaviour {
  return {
    traits: { accuracy: shares.reduce((sum, share, c) => sum + share * confusion[c][c], 0) },
    reply: (task, random) => ({ given: pick(confusion[task.truth], random) }),
  };
}

/** Good on one segment and weak on the rest. A group's members take the segments in turn. */
export function specialist<Truth, Reply>(
  plan: { accuracy?: Range; elsewhere?: Range },
  { skilled, segments, member, random }: Setting<Truth, Reply>,
): Behaviour<Truth, Reply> {
  if (segments.length === 0) throw new InputError('Specialists need segments.');
  const own = member % segments.length;
  const [atHome, elsewhere] = [
    skilled(plan.accuracy ?? 0.92, random),
    skilled(plan.elsewhere ?? 0.5, random),
  ];
  const [high, low] = [atHome.traits.accuracy, elsewhere.traits.accuracy];
  return {
    traits: { accuracy: low + (high - low) / segments.length, segment: segments[own] },
    reply: (task, random) => (task.segment === own ? atHome : elsewhere).reply(task, random),
  };
}

/** States a confidence. It is the true chance of being right, unless `calibrated` is false: then it is noise. */
export function confident(
  plan: { accuracy?: Range; calibrated?: boolean },
  setting: ClassSetting,
): Behaviour {
  const classes = setting.classes.length;
  const accuracy = draw(plan.accuracy ?? DEFAULT_ACCURACY, setting.random);
  const spread = Math.max(0, Math.min(1 - accuracy, accuracy - 1 / classes));
  return {
    traits: { accuracy },
    reply(task, random) {
      const confidence = Math.round(1000 * draw([accuracy - spread, accuracy + spread], random)) / 1000;
      const chance = plan.calibrated === false ? accuracy : confidence;
      return { given: attempt(task.truth, chance, classes, random), confidence };
    },
  };
}
