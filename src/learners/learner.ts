import type { Work } from '../messages/work.js';
import { Random } from '../model/random.js';
import type { Point, Reading } from './encoding/encoder.js';
import type { Form, Taught } from './forms.js';
import type { OutcomeForm } from './outcome.js';

/** A learner is this many, side by side. A task is scored by the one that never trained on it. */
export const HEADS = 5;

/** By what the task is, and not by its id: rules give copies of a text the same votes, and those would vouch for each other. */
export function headOf({ words, features }: Reading, seed: number): number {
  let hash = 0;
  for (const word of words) hash = Math.imul(hash, 31) ^ word;
  const bits = new Int32Array(features?.slice().buffer ?? new ArrayBuffer(0));
  for (let at = 0; at < bits.length; at++) hash = Math.imul(hash, 31) ^ bits[at];
  return Random.at(seed, hash).below(HEADS);
}

export interface Query {
  task: string;
  head: number;
  point: Point;
}

/** A task that has votes or gold. */
export interface Example extends Query, Taught {}

/** What there is to learn from. */
export interface Lesson {
  /** In a random order. */
  examples: readonly Example[];
  form: Form;
  /** The length of a point's vector, and the size of the vocabulary. */
  dimensions: number;
  words: number;
  seed: number;
}

/** Writes one score for each output. Their scale is free, since a learnt weight multiplies them. */
export type Scorer = (query: Query, out: Float64Array) => void;

/** What a task's words or vector say of its label. `Fitted` is plain data, which is stored. */
export interface Learner<Fitted = unknown> {
  /** As the report names it. */
  readonly name: string;
  readonly forms: readonly OutcomeForm[];
  /** Queries ask it things, so it is kept while any learner has a weight, though it may have none itself. */
  readonly isAsked?: boolean;
  /** Whether scoring a task costs it much more than a dot product. */
  readonly isSlow?: boolean;
  /** None if the tasks lack what it reads. */
  fit(lesson: Lesson): Work<Fitted | undefined>;
  scorerOf(fitted: Fitted): Scorer;
}
