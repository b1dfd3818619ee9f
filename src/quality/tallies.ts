import { Ragged } from '../columns/ragged.js';
import type { Judgement } from './judgement.js';

/** Where the sums that every tally has lie. Pairs of a key and a sum follow them, in the order of the keys. */
const [COUNT, SHARED, CONTESTED, AGREEMENT, CHANCE, SURENESS, PAIRS] = [0, 1, 2, 3, 4, 5, 6];
/** A kind of answer has the keys from 0 up. Below those lie six for stated confidence, and two for each segment. */
const CONFIDENCE = -6;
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
  segments: { segment: number; votes: number; agreement: number }[];
  confidence: ConfidenceSums | undefined;
  /** The kind's own sums: each key, in rising order, and then its sum. Read them before the tallies next change. */
  pairs: Float64Array;
}

const pair = new Float64Array(2);

/**
 * For each worker, the sums of the judgements of their votes, from which all that is said of them follows. Only what
 * a worker has shown takes room.
 */
export class Tallies {
  readonly sums = new Ragged();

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
    values[start + CHANCE] += judgement.chance;
    values[start + SURENESS] += judgement.sureness;
    this.#addPairs(worker, judgement.pairs, judgement.terms);
  }

  addAbstention(worker: number, judgement: Judgement): void {
    const start = this.open(worker);
    this.sums.values[start + SURENESS] += judgement.sureness;
    this.#addPairs(worker, judgement.pairs, judgement.terms);
  }

  addSegment(worker: number, segment: number, x: number): void {
    this.#addFrom(worker, SEGMENTS + 2 * segment, [1, x]);
  }

  addConfidence(worker: number, c: number, x: number): void {
    this.#addFrom(worker, CONFIDENCE, [1, c, c * c, x, x * c, x * x]);
  }

  read(worker: number): Tally {
    const isEmpty = !this.has(worker);
    const values = isEmpty ? NO_SUMS : this.sums.values;
    const start = isEmpty ? 0 : this.sums.startOf(worker);
    const end = isEmpty ? PAIRS : start + this.sums.lengthOf(worker);
    const segments: Tally['segments'] = [];
    let confidence: number[] | undefined;
    let at = start + PAIRS;
    for (; at < end && values[at] < CONFIDENCE; at += 4) {
      segments.push({
        segment: (values[at] - SEGMENTS) / 2,
        votes: values[at + 1],
        agreement: values[at + 3],
      });
    }
    for (; at < end && values[at] < 0; at += 2) (confidence ??= []).push(values[at + 1]);
    return {
      count: values[start + COUNT],
      shared: values[start + SHARED],
      contested: values[start + CONTESTED],
      agreement: values[start + AGREEMENT],
      chance: values[start + CHANCE],
      sureness: values[start + SURENESS],
      segments,
      confidence: confidence as ConfidenceSums | undefined,
      pairs: values.subarray(at, end),
    };
  }

  #addFrom(worker: number, firstKey: number, amounts: number[]): void {
    amounts.forEach((amount, i) => {
      pair[0] = firstKey + i;
      pair[1] = amount;
      this.#addPairs(worker, pair, 1);
    });
  }

  #addPairs(worker: number, pairs: Float64Array, terms: number): void {
    const { sums } = this;
    let { values } = sums;
    let start = sums.startOf(worker);
    let length = sums.lengthOf(worker);
    for (let term = 0, at = PAIRS; term < 2 * terms; term += 2, at += 2) {
      const key = pairs[term];
      // A vote's keys mostly follow each other, so only the first needs a search.
      if (at === length || values[start + at] !== key) {
        at = firstNotBelow(values, start + at, start + length, key) - start;
        if (at === length || values[start + at] !== key) {
          start = sums.resize(worker, (length += 2));
          values = sums.values;
          if (at + 2 < length) values.copyWithin(start + at + 2, start + at, start + length - 2);
          values[start + at] = key;
          values[start + at + 1] = 0;
        }
      }
      values[start + at + 1] += pairs[term + 1];
    }
  }
}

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
