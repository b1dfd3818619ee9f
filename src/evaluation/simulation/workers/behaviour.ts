import type { Random } from '../../../model/random.js';

/** One value, or the ends of a range from which each worker draws their own. */
export type Range = number | readonly [low: number, high: number];

/** A task as a simulated worker sees it. Its segment is an index. */
export interface SimulatedTask<Truth> {
  index: number;
  truth: Truth;
  segment: number;
  /** Seeds whatever several workers must share on this task. */
  seed: number;
}

/** Where in a crowd a worker is made. */
export interface Place {
  segments: readonly string[];
  /** The worker's group, and their place in it. */
  group: number;
  member: number;
  random: Random;
}

/** The two plain workers of a kind of answer, of whom most others are made. */
export interface Setting<Truth, Reply> extends Place {
  /** Their accuracy and any habits are drawn from `habits`. */
  skilled: (accuracy: Range, habits: Random) => Behaviour<Truth, Reply>;
  /** Does as well as chance. */
  blind: Behaviour<Truth, Reply>;
}

/** A class is its index. */
export interface ClassSetting extends Setting<number, ClassReply> {
  classes: readonly string[];
  shares: readonly number[];
}

/** With no `given`, the worker abstains. */
export interface ClassReply {
  given?: number;
  confidence?: number;
}

/** What was planted in a worker. */
export interface Traits {
  /** The chance that a class is right, over all tasks, or the skill at another answer. For one who turns: before they do. */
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

export interface Behaviour<Truth = number, Reply = ClassReply> {
  traits: Traits;
  reply: (task: SimulatedTask<Truth>, random: Random) => Reply;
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
