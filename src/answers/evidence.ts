import { grown } from '../columns/columns.js';
import type { TaskContent } from '../messages/chunk.js';

/**
 * An answer as it is stored. Two answers are the same if their codes are, so an answer that is more than a number
 * has a fingerprint for its code. NaN is the code of one that only narrows things down, such as "this class or that".
 */
export interface Answer {
  readonly code: number;
  /** What the code does not say, as plain data. */
  readonly detail?: unknown;
}

/** All that is known of one task, for a kind of answer to infer from. It is filled in for one task after another. */
export class Evidence {
  /** The votes and abstentions of the workers who are not banned, in the order of their places. */
  length = 0;
  worker = new Int32Array(8);
  place = new Int32Array(8);
  /** The answer's code. An abstention has NaN, and no detail. */
  answer = new Float64Array(8);
  /** The power to which the vote's likelihood is raised: 1 for a plain vote, and 0 for one that is muted. */
  weight = new Float64Array(8);
  /** The worker's share of their bloc's one voice, which is 1 for most. It is a part of `weight`. */
  share = new Float64Array(8);
  /** By place. */
  details: ReadonlyMap<number, unknown> | undefined = undefined;
  /** Votes that stand, muted or not; and those that weigh anything. */
  votes = 0;
  weighed = 0;
  gold: Answer | undefined = undefined;
  content: TaskContent | undefined = undefined;
  /**
   * For a comparison: the mean and the variance of each item's strength, by its other comparisons. Then the share of each
   * one's votes that had it on the left.
   */
  readonly items = new Float64Array(6);
  /** What is known from outside the votes: each term is log evidence, and the terms add up. */
  terms: readonly ArrayLike<number>[] = [];
  /** The chance of each class, where a rule has set them. They stand in place of all that the rest gives. */
  ruling: ArrayLike<number> | undefined = undefined;

  add(worker: number, place: number, answer: number, weight: number, share: number): void {
    const vote = this.length++;
    if (vote === this.worker.length) {
      this.worker = grown(this.worker, this.length);
      this.place = grown(this.place, this.length);
      this.answer = grown(this.answer, this.length);
      this.weight = grown(this.weight, this.length);
      this.share = grown(this.share, this.length);
    }
    this.worker[vote] = worker;
    this.place[vote] = place;
    this.answer[vote] = answer;
    this.weight[vote] = weight;
    this.share[vote] = share;
    if (weight > 0) this.weighed += 1;
  }

  detailOf(vote: number): unknown {
    return this.details?.get(this.place[vote]);
  }
}
