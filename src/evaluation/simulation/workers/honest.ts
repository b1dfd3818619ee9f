import { attempt, DEFAULT_ACCURACY, draw, pick } from './behaviour.js';
import type { Behaviour, Range, Setting } from './behaviour.js';

/** Right with a fixed chance, and otherwise wrong at random. */
export function honest(plan: { accuracy?: Range }, { classes, random }: Setting): Behaviour {
  const accuracy = draw(plan.accuracy ?? DEFAULT_ACCURACY, random);
  return {
    traits: { accuracy },
    reply: (task, random) => ({ given: attempt(task.trueClass, accuracy, classes.length, random) }),
  };
}

/** Answers by a confusion matrix, whose row c holds the chances of each answer when the truth is c. */
export function biased({ confusion }: { confusion: number[][] }, { shares }: Setting): Behaviour {
  return {
    traits: { accuracy: shares.reduce((sum, share, c) => sum + share * confusion[c][c], 0) },
    reply: (task, random) => ({ given: pick(confusion[task.trueClass], random) }),
  };
}

/** Good on one segment and weak on the rest. A group's members take the segments in turn. */
export function specialist(plan: { accuracy?: Range; elsewhere?: Range }, setting: Setting): Behaviour {
  const { classes, segments, member, random } = setting;
  const own = member % segments.length;
  const atHome = draw(plan.accuracy ?? 0.92, random);
  const elsewhere = draw(plan.elsewhere ?? 0.5, random);
  return {
    traits: { accuracy: elsewhere + (atHome - elsewhere) / segments.length, segment: segments[own] },
    reply: (task, random) => ({
      given: attempt(task.trueClass, task.segment === own ? atHome : elsewhere, classes.length, random),
    }),
  };
}

/** States a confidence. It is the true chance of being right, unless `calibrated` is false: then it is noise. */
export function confident(plan: { accuracy?: Range; calibrated?: boolean }, setting: Setting): Behaviour {
  const classes = setting.classes.length;
  const accuracy = draw(plan.accuracy ?? DEFAULT_ACCURACY, setting.random);
  const spread = Math.max(0, Math.min(1 - accuracy, accuracy - 1 / classes));
  return {
    traits: { accuracy },
    reply(task, random) {
      const confidence = Math.round(1000 * draw([accuracy - spread, accuracy + spread], random)) / 1000;
      const chance = plan.calibrated === false ? accuracy : confidence;
      return { given: attempt(task.trueClass, chance, classes, random), confidence };
    },
  };
}
