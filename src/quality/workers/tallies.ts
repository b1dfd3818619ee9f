import { Ragged } from '../../columns/ragged.js';
import { zeros } from '../../maths/numbers.js';
import { countReview, REVIEW_COUNTS, type ReviewCounts } from '../reviews/habit.js';
import type { Judgement } from './judgement.js';

/** Where the sums that every tally has lie. Pairs of a key and a sum follow them, in the order of the keys. */
const [COUNT, SHARED, CONTESTED, AGREEMENT, CHANCE, SURENESS, LIFT, PAIRS] = [0, 1, 2, 3, 4, 5, 6, 7];
/** A kind of answer has the keys from 0 up. Below those lie six for stated confidence, two for gold, some for reviews and two for each segment. */
const CONFIDENCE = -6;
const GOLD = -8;
const REVIEWS = GOLD - REVIEW_COUNTS;
const SEGMENTS = -1_000_000;

/** Sums over judged votes of x, the chance that the vote is right, and of c, the confidence that it stated. */
export type ConfidenceSums = [votes: number, c: number, cc: number, x: number, xc: number, xx: number];

/** One worker's sums, as they were read. */
export interface Tally {
  /** Votes judged, abstentions aside. */
  count: number;
  /** Votes on tasks that have another vote, and on those whose votes differ. */
  shared: number;
  contested: number;
  /** The sums of a `Judgement`'s figures. That of `sureness` counts abstentions too. */
  agreement: number;
  chance: number;
  sureness: number;
  lift: number;
  segments: { segment: number; votes: number; agreement: number }[];
  confidence: ConfidenceSums | undefined;
  reviews: ReviewCounts | undefined;
  /** The mean agreement with gold, where answers are right by degrees. */
  onGold: number | undefined;
  /** The kind's own sums: each key, in rising order, and then its sum. Read them before the tallies next change. */
  pairs: Float64Array;
}

/**
 * For each worker, the sums of the judgements of their votes, from which all that is said of them follows. Only what
 * a worker has shown takes room.
 */
export class Tallies {
  readonly sums = new Ragged(PAIRS + 24);

  has(worker: number): boolean {
    return this.sums.lengthOf(worker) > 0;
  }

  countOf(worker: number): number {
    return this.has(worker) ? this.sums.values[this.sums.startOf(worker) + COUNT] : 0;
  }

  /** Returns where the worker's tally starts. */
  open(worker: number): number {
    return this.has(worker) ? this.sums.startOf(worker) : this.sums.resize(worker, PAIRS);
  }

  add(worker: number, judgement: Judgement, isShared: boolean, isContested: boolean): void {
    const start = this.open(worker);
    const { values } = this.sums;
    values[start + COUNT] += 1;
    if (isShared) values[start + SHARED] += 1;
    if (isContested) values[start + CONTESTED] += 1;
    values[start + AGREEMENT] += judgement.agreement;
    values[start + LIFT] += judgement.lift;
    values[start + CHANCE] += judgement.chance;
    values[start + SURENESS] += judgement.sureness;
    this.#addFrom(worker, judgement.firstKey, judgement.amounts, judgement.keysBefore);
  }

  addAbstention(worker: number, judgement: Judgement): void {
    const start = this.open(worker);
    this.sums.values[start + SURENESS] += judgement.sureness;
    this.#addFrom(worker, judgement.firstKey, judgement.amounts, judgement.keysBefore);
  }

  addSegment(worker: number, segment: number, x: number): void {
    this.#addFrom(worker, SEGMENTS + 2 * segment, Float64Array.of(1, x), 0);
  }

  /** For a vote that nobody else's own work could check. */
  addUnchecked(worker: number, isShared: boolean, isContested: boolean): void {
    const start = this.open(worker);
    if (isShared) this.sums.values[start + SHARED] += 1;
    if (isContested) this.sums.values[start + CONTESTED] += 1;
  }

  /** `right` is the chance that the shown answer is. */
  addReview(worker: number, right: number, isAccepted: boolean): void {
    countReview(ONE_REVIEW.fill(0), right, isAccepted);
    this.open(worker);
    this.#addFrom(worker, REVIEWS, ONE_REVIEW, 0);
  }

  addGold(worker: number, x: number): void {
    this.#addFrom(worker, GOLD, Float64Array.of(1, x), 0);
  }

  addConfidence(worker: number, c: number, x: number): void {
    this.#addFrom(worker, CONFIDENCE, Float64Array.of(1, c, c * c, x, x * c, x * x), 0);
  }

  read(worker: number): Tally {
    const isEmpty = !this.has(worker);
    const values = isEmpty ? NO_SUMS : this.sums.values;
    const start = isEmpty ? 0 : this.sums.startOf(worker);
    const end = isEmpty ? PAIRS : start + this.sums.lengthOf(worker);
    const segments: Tally['segments'] = [];
    let confidence: number[] | undefined;
    let at = start + PAIRS;
    for (; at < end && values[at] < REVIEWS; at += 4) {
      segments.push({
        segment: (values[at] - SEGMENTS) / 2,
        votes: values[at + 1],
        agreement: values[at + 3],
      });
    }
    let reviews: ReviewCounts | undefined;
    for (; at < end && values[at] < GOLD; at += 2) (reviews ??= []).push(values[at + 1]);
    const onGold = at < end && values[at] === GOLD ? values[at + 3] / values[at + 1] : undefined;
    if (onGold !== undefined) at += 4;
    for (; at < end && values[at] < 0; at += 2) (confidence ??= []).push(values[at + 1]);
    return {
      count: values[start + COUNT],
      shared: values[start + SHARED],
      contested: values[start + CONTESTED],
      agreement: values[start + AGREEMENT],
      chance: values[start + CHANCE],
      sureness: values[start + SURENESS],
      lift: values[start + LIFT],
      segments,
      confidence: confidence as ConfidenceSums | undefined,
      reviews,
      onGold,
      pairs: values.subarray(at, end),
    };
  }

  #addFrom(worker: number, firstKey: number, amounts: Float64Array, keysBefore: number): void {
    const { values } = this.sums;
    const start = this.sums.startOf(worker);
    const at = start + PAIRS + 2 * keysBefore;
    const last = at + 2 * amounts.length - 2;
    const isThere = last < start + this.sums.lengthOf(worker) && values[at] === firstKey;
    if (!isThere || values[last] !== firstKey + amounts.length - 1)
      return this.#merge(worker, firstKey, amounts);
    for (let i = 0; i < amounts.length; i++) values[at + 2 * i + 1] += amounts[i];
  }

  /** Adds the keys that are new. An amount of 0 under one of the kind's keys takes no room. */
  #merge(worker: number, firstKey: number, amounts: Float64Array): void {
    const { sums } = this;
    let { values } = sums;
    let start = sums.startOf(worker);
    let length = sums.lengthOf(worker);
    for (let i = 0, at = PAIRS; i < amounts.length; i++) {
      if (amounts[i] === 0 && firstKey >= 0) continue;
      const key = firstKey + i;
      if (at < length && values[start + at] !== key)
        at = firstNotBelow(values, start + at, start + length, key) - start;
      if (at === length || values[start + at] !== key) {
        start = sums.resize(worker, (length += 2));
        values = sums.values;
        for (let to = start + length - 1; to > start + at + 1; to--) values[to] = values[to - 2];
        values[start + at] = key;
        values[start + at + 1] = 0;
      }
      values[start + at + 1] += amounts[i];
      at += 2;
    }
  }
}

/** The kind's own sums by key, for a kind that has so many keys from 0. */
export function ownSumsOf({ pairs }: Tally, keys: number): number[] {
  const sums = zeros(keys);
  for (let at = 0; at < pairs.length; at += 2) sums[pairs[at]] = pairs[at + 1];
  return sums;
}

const ONE_REVIEW = new Float64Array(REVIEW_COUNTS);
const NO_SUMS = new Float64Array(PAIRS);

/** Among the pairs from `from` up to `to`, where the first key that is not below `key` lies. */
function firstNotBelow(values: Float64Array, from: number, to: number, key: number): number {
  while (from < to) {
    const middle = from + (((to - from) >> 2) << 1);
    if (values[middle] < key) from = middle + 2;
    else to = middle;
  }
  return from;
}
