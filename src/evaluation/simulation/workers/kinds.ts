import type { Behaviour, Setting } from './behaviour.js';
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

export function behaviourOf(group: WorkerGroup, setting: Setting): Behaviour {
  return (KINDS[group.kind] as (plan: WorkerGroup, setting: Setting) => Behaviour)(group, setting);
}
