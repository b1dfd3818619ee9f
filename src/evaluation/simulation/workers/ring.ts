import { Random } from '../../../model/random.js';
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
export function ring<Truth, Reply>(
  { copy = 0.95, sharedAccuracy, accuracy = [0.7, 0.85] }: RingPlan,
  { skilled, blind, group, random }: Setting<Truth, Reply>,
): Behaviour<Truth, Reply> {
  const own = skilled(accuracy, random);
  const shared = sharedAccuracy === undefined ? blind : skilled(sharedAccuracy, new Random(group));
  return {
    traits: { accuracy: copy * shared.traits.accuracy + (1 - copy) * own.traits.accuracy, ring: group },
    // Workers' own draws use the events from 0 up.
    reply: (task, random) =>
      random.next() < copy ? shared.reply(task, Random.at(task.seed, ~group)) : own.reply(task, random),
  };
}
