import type { Random } from '../../../model/random.js';

/** One value, or the ends of a range from which each worker draws their own. */
export type Range = number | readonly [low: number, high: number];

/** A task as a simulated worker sees it. Classes and segments are indices. */
export interface SimulatedTask {
  index: number;
  trueClass: number;
  segment: number;
  /** Seeds whatever several workers must share on this task. */
  seed: number;
}

/** What a worker is told when they are made. */
export interface Setting {
  classes: readonly string[];
  shares: readonly number[];
  segments: readonly string[];
  /** The worker's group, and their place in it. */
  group: number;
  member: number;
  random: Random;
}

/** With no `given`, the worker abstains. */
export interface Reply {
  given?: number;
  confidence?: number;
}

/** What was planted in a worker. */
export interface Traits {
  /** The chance that an answer is right, over all tasks. For a worker who turns: before they do. */
  accuracy: number;
  /** The only class that a one-answer spammer or a rule gives. */
  answer?: string;
  /** The two classes that a swapper has mixed up. */
  swap?: [string, string];
  /** A specialist's own segment. */
  segment?: string;
  /** Members of one ring share this number. */
  ring?: number;
  /** Whether a worker who turns is bad on the task with this index. */
  isBad?: (task: number) => boolean;
}

export interface Behaviour {
  traits: Traits;
  reply(task: SimulatedTask, random: Random): Reply;
}

export const DEFAULT_ACCURACY: Range = [0.62, 0.95];

export function draw(range: Range, random: Random): number {
  return typeof range === 'number' ? range : range[0] + (range[1] - range[0]) * random.next();
}

/** The true class with chance `accuracy`, and otherwise any other class. */
export function attempt(trueClass: number, accuracy: number, classes: number, random: Random): number {
  return random.next() < accuracy ? trueClass : (trueClass + 1 + random.below(classes - 1)) % classes;
}

/** An index, by chances that sum to 1. */
export function pick(chances: readonly number[], random: Random): number {
  let left = random.next();
  let index = 0;
  while (index < chances.length - 1 && (left -= chances[index]) >= 0) index++;
  return index;
}
