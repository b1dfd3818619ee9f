import type { Random } from '../../../model/random.js';
import { attempt, draw } from './behaviour.js';
import type { Behaviour, Range, Setting } from './behaviour.js';

interface TwoFaced {
  accuracy?: Range;
  /** Accuracy while bad. The default is chance. */
  badAccuracy?: Range;
}

export interface TurningPlan extends TwoFaced {
  from: number;
  until?: number;
}

export interface BurstyPlan extends TwoFaced {
  turn?: number;
  recover?: number;
}

/** Turns bad at the task with index `from`, and recovers at `until`, if that is given. */
export function turning(plan: TurningPlan, setting: Setting): Behaviour {
  return twoFaced(plan, setting, badSpell(plan));
}

/** Turns bad and recovers again and again, with these chances at each task. */
export function bursty(plan: BurstyPlan, setting: Setting): Behaviour {
  return twoFaced(plan, setting, badSpells(plan, setting.random));
}

export function badSpell({ from, until = Infinity }: TurningPlan): (task: number) => boolean {
  return (task) => task >= from && task < until;
}

export function badSpells(plan: BurstyPlan, random: Random): (task: number) => boolean {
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

function twoFaced(plan: TwoFaced, { classes, random }: Setting, isBad: (task: number) => boolean): Behaviour {
  const good = draw(plan.accuracy ?? 0.9, random);
  const bad = draw(plan.badAccuracy ?? 1 / classes.length, random);
  return {
    traits: { accuracy: good, isBad },
    reply: (task, random) => ({
      given: attempt(task.trueClass, isBad(task.index) ? bad : good, classes.length, random),
    }),
  };
}
