import { attempt, draw } from './behaviour.js';
import type { Behaviour, Range, ClassSetting } from './behaviour.js';

/** Sees the class with chance `accuracy`, but has two names mixed up: the indices in `swap`, or a random pair. */
export function swapper(
  plan: { accuracy?: Range; swap?: [number, number] },
  setting: ClassSetting,
): Behaviour {
  const { classes, shares, random } = setting;
  const skill = draw(plan.accuracy ?? 0.85, random);
  const any = random.below(classes.length);
  const pair = plan.swap ?? [any, attempt(any, 0, classes.length, random)];
  const [first, second] = pair.toSorted((a, b) => a - b);
  const affected = shares[first] + shares[second];
  return {
    traits: {
      accuracy: (1 - affected) * skill + (affected * (1 - skill)) / (classes.length - 1),
      swap: [classes[first], classes[second]],
    },
    reply(task, random) {
      const seen = attempt(task.truth, skill, classes.length, random);
      return { given: seen === first ? second : seen === second ? first : seen };
    },
  };
}
