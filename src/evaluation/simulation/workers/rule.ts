import { draw } from './behaviour.js';
import type { Behaviour, Range, ClassSetting } from './behaviour.js';

/**
 * Names one class or abstains. It fires with chance `fires` on that class, and `misfires` on the others.
 * A group's members take the classes in turn.
 */
export function rule(plan: { fires?: Range; misfires?: Range }, setting: ClassSetting): Behaviour {
  const { classes, shares, member, random } = setting;
  const given = member % classes.length;
  const fires = draw(plan.fires ?? [0.1, 0.4], random);
  const misfires = draw(plan.misfires ?? [0.02, 0.1], random);
  const hits = shares[given] * fires;
  return {
    traits: { accuracy: hits / (hits + (1 - shares[given]) * misfires), answer: classes[given] },
    reply: (task, random) => (random.next() < (task.truth === given ? fires : misfires) ? { given } : {}),
  };
}
