import { Random } from '../../../model/random.js';
import { attempt, draw } from './behaviour.js';
import type { Behaviour, Range, Setting } from './behaviour.js';

interface RingPlan {
  /** The chance that a member gives the ring's answer and not their own. */
  copy?: number;
  /** The accuracy of the ring's answer. The default is chance. */
  sharedAccuracy?: number;
  /** The accuracy of a member's own answers. */
  accuracy?: Range;
}

/** Each group of this kind is one ring, whose members copy one shared answer. */
export function ring(plan: RingPlan, { classes, group, random }: Setting): Behaviour {
  const { copy = 0.95, sharedAccuracy = 1 / classes.length } = plan;
  const own = draw(plan.accuracy ?? [0.7, 0.85], random);
  return {
    traits: { accuracy: copy * sharedAccuracy + (1 - copy) * own, ring: group },
    reply: (task, random) => ({
      given:
        random.next() < copy
          ? // Workers' own draws use the events from 0 up.
            attempt(task.trueClass, sharedAccuracy, classes.length, Random.at(task.seed, ~group))
          : attempt(task.trueClass, own, classes.length, random),
    }),
  };
}
