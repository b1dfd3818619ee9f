import type { Batch } from './batch.js';
import type { Random } from './random.js';
import type { Schedule } from './schedule.js';

/** Up to this many classes, a table of every class against every answer is cheap. */
export const FEW_CLASSES = 16;

/** What a model may know of the stream beyond the batch in hand. */
export interface Context {
  /** Votes that stand in the project. */
  votes: number;
  votesOf(worker: number): number;
  random: Random;
}

/** The order of a project's classes. */
export interface Order {
  /** By class, its place from 0. When that changes it is a new array, and the model is told to `grow`. */
  readonly ranks: readonly number[];
}

/** A model's state is arrays of numbers. A worker's, saved with fewer classes, loads as if the later ones were new. */
export type ModelState = (Float32Array | Float64Array)[];

/** The one interface between a kind of answer that has classes and the maths. Workers and classes are small whole numbers. */
export interface Model {
  readonly schedule: Schedule;
  /** The numbers that a step holds for each vote of its batch. */
  readonly cellsPerVote: number;
  /** Makes room. Neither number ever falls. */
  grow(classes: number, workers: number): void;
  /** The length of `joint`, which holds all that the model infers of one task, in a layout of its own. */
  readonly cells: number;
  /** Writes `joint` for the batch's first task. */
  infer(batch: Batch, joint: Float64Array): void;
  /** Writes the probability of each class without one of that task's votes, or with all of them for -1. */
  marginal(batch: Batch, joint: Float64Array, without: number, out: Float64Array): void;
  /** Turns the probabilities with all the votes into those that are published. Returns the power that it gave the votes. */
  temper?(batch: Batch, posterior: Float64Array): number;
  /** Trains on a batch, which it may change, and returns its loss a task. */
  learn(batch: Batch, context: Context): number;
  /** -log P(votes) of the batch's first task. */
  lossOf?(batch: Batch): number;
  /** Forgets what was learnt of the classes. How able the crowd is and how hard its tasks are, which are slow to learn, stay. */
  restart?(): void;
  saveShared(): ModelState;
  loadShared(state: ModelState): void;
  saveWorker(worker: number): ModelState;
  /** An empty state makes the worker a newcomer. */
  loadWorker(worker: number, state: ModelState): void;
}
