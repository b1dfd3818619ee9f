import { attempt, type Behaviour, type ClassSetting, draw, type Place } from './behaviour.js';
import { biased, confident, honest, specialist } from './honest.js';
import { ring } from './ring.js';
import { rule } from './rule.js';
import { oneAnswerSpammer, randomSpammer } from './spammers.js';
import { swapper } from './swapper.js';
import { bursty, turning } from './turning.js';

const KINDS = {
  honest,
  biased,
  specialist,
  confident,
  random: randomSpammer,
  'one-answer': oneAnswerSpammer,
  swapper,
  turning,
  bursty,
  ring,
  rule,
};

export type Kind = keyof typeof KINDS;

/** Some workers of one kind. A worker's `activity` is their weight when a task's voters are drawn. */
export type WorkerGroup = {
  [K in Kind]: { kind: K; count: number; activity?: number } & Parameters<(typeof KINDS)[K]>[0];
}[Kind];

export function classWorker(
  group: WorkerGroup,
  place: Place,
  { classes, shares }: Pick<ClassSetting, 'classes' | 'shares'>,
): Behaviour {
  // Right with a fixed chance, and otherwise wrong at random.
  const skilled: ClassSetting['skilled'] = (range, habits) => {
    const accuracy = draw(range, habits);
    return {
      traits: { accuracy },
      reply: ({ truth }, random) => ({ given: attempt(truth, accuracy, classes.length, random) }),
    };
  };
  const setting = { ...place, classes, shares, skilled, blind: skilled(1 / classes.length, place.random) };
  return (KINDS[group.kind] as (plan: WorkerGroup, setting: ClassSetting) => Behaviour)(group, setting);
}
