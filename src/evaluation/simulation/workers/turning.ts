import type { Random } from '../../../model/random.js';
import type { Behaviour, Range, Setting } from './behaviour.js';

interface TwoFaced {
  accuracy?: Range;
  /** Accuracy while bad. The default is chance. */
  badAccuracy?: Range;
}

interface TurningPlan extends TwoFaced {
  from: number;
  until?: number;
}

interface BurstyPlan extends TwoFaced {
  turn?: number;
  recover?: number;
}

/** Turns bad at the task with index `from`, and recovers at `until`, if that is given. */
export function turning<Truth, Reply>(
  plan: TurningPlan,
  setting: Setting<Truth, Reply>,
): Behaviour<Truth, Reply> {
  const { from, until = Infinity } = plan;
  return twoFaced(plan, setting, (task) => task >= from && task < until);
}

/** Turns bad and recovers again and again, with these chances at each task. */
export function bursty<Truth, Reply>(
  plan: BurstyPlan,
  setting: Setting<Truth, Reply>,
): Behaviour<Truth, Reply> {
  return twoFaced(plan, setting, badSpells(plan, setting.random));
}

function badSpells(plan: BurstyPlan, random: Random): (task: number) => boolean {
  const chances = [plan.turn ?? 0.0025, plan.recover ?? 0.01];
  // The tasks at which the worker changes, drawn only as far as they are needed.
  const changes = [0];
  return (task) => {
    while (changes[changes.length - 1] <= task) {
      const chance = chances[(changes.length - 1) % 2];
      const wait = chance > 0 ? Math.log(1 - random.next()) / Math.log(1 - chance) : Infinity;
      changes.push(changes[changes.length - 1] + 1 + Math.floor(wait));
    }
    return changes.findLastIndex((change) => change <= task) % 2 === 1;
  };
}

function twoFaced<Truth, Reply>(
  { accuracy = 0.9, badAccuracy }: TwoFaced,
  { skilled, blind, random }: Setting<Truth, Reply>,
  isBad: (task: number) => boolean,
): Behaviour<Truth, Reply> {
  const good = skilled(accuracy, random);
  const bad = badAccuracy === undefined ? blind : skilled(badAccuracy, random);
  return {
    traits: { ...good.traits, isBad },
    reply: (task, random) => (isBad(task.index) ? bad : good).reply(task, random),
  };
}
