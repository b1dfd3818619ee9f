// From a task's text and features to a point. The scale of each feature and the worth of each word come from a sample.
import { addTo, clamp } from '../../maths/numbers.js';
import type { TaskContent } from '../../messages/chunk.js';
import { inSlices, type Work } from '../../messages/work.js';
import { Random } from '../../model/random.js';
import { wordsOf } from './words.js';

/** More features than this are folded into this many, by the hashing trick (Weinberger et al., 2009). */
const MOST_DIMENSIONS = 1024;
/** In standard deviations. A wild value says no more than this one. */
const FURTHEST = 5;
/** A long vector is scaled to unit length. In one much shorter than this the length matters, and is kept. */
const SHORT = 32;
const NO_WORDS = new Int32Array(0);

/** A task as it came. */
export interface Reading {
  words: Int32Array;
  features: Float32Array | undefined;
}

/** Each part has about unit length, or none if the task lacks it. */
export interface Point {
  vector: Float32Array;
  /** Places in the vocabulary, rising, and the value at each. */
  words: Int32Array;
  values: Float32Array;
}

/** As it is stored. */
export interface Encoding {
  /** By feature: its mean, and 1 over its deviation. */
  means: Float64Array;
  scales: Float64Array;
  /** Hashes, rising, and the inverse document frequency of each. */
  vocabulary: Int32Array;
  worth: Float32Array;
}

export function readingOf(
  content: TaskContent | undefined,
  features: Float32Array | undefined,
): Reading | undefined {
  const text = content?.text || content?.tokens?.join(' ');
  return text || features ? { words: text ? wordsOf(text) : NO_WORDS, features } : undefined;
}

export function* encodingOf(sample: readonly Reading[], mostWords: number): Work<Encoding> {
  return { ...(yield* scalesOf(sample)), ...(yield* vocabularyOf(sample, mostWords)) };
}

export class Encoder {
  /** The length of a point's vector. */
  readonly dimensions: number;
  readonly #encoding: Encoding;
  readonly #places: Map<number, number>;
  /** By feature: its dimension plus 1, with a sign. */
  readonly #folds: Int32Array;

  constructor(encoding: Encoding) {
    const { length } = encoding.means;
    const random = new Random(length);
    this.dimensions = Math.min(length, MOST_DIMENSIONS);
    this.#encoding = encoding;
    this.#places = new Map(Array.from(encoding.vocabulary, (hash, place) => [hash, place]));
    this.#folds = Int32Array.from({ length }, (_, at) =>
      at < MOST_DIMENSIONS ? at + 1 : (random.below(2) ? 1 : -1) * (1 + random.below(MOST_DIMENSIONS)),
    );
  }

  pointOf({ words: hashes, features }: Reading): Point {
    const places: number[] = [];
    for (const hash of hashes) {
      const place = this.#places.get(hash);
      if (place !== undefined) places.push(place);
    }
    const values = new Float32Array(places.length);
    let squares = 0;
    for (let at = 0; at < values.length; at++)
      squares += (values[at] = this.#encoding.worth[places[at]]) ** 2;
    for (let at = 0; at < values.length; at++) values[at] /= Math.sqrt(squares);
    return { vector: this.#vectorOf(features), words: Int32Array.from(places), values };
  }

  #vectorOf(features: Float32Array | undefined): Float32Array {
    const { means, scales } = this.#encoding;
    const { length } = means;
    const vector = new Float32Array(this.dimensions);
    if (features?.length !== length) return vector;
    let squares = 0;
    for (let at = 0; at < length; at++) {
      const z = clamp((features[at] - means[at]) * scales[at], -FURTHEST, FURTHEST) || 0;
      const fold = this.#folds[at];
      if (fold > 0) vector[fold - 1] += z;
      else vector[-fold - 1] -= z;
      squares += z * z;
    }
    const scale = Math.sqrt((length + SHORT) / length / (squares + SHORT));
    for (let at = 0; at < vector.length; at++) vector[at] *= scale;
    return vector;
  }
}

export function dot(one: Point, other: Point): number {
  let sum = 0;
  for (let at = 0; at < one.vector.length; at++) sum += one.vector[at] * other.vector[at];
  for (let i = 0, j = 0; i < one.words.length && j < other.words.length;) {
    if (one.words[i] === other.words[j]) sum += one.values[i++] * other.values[j++];
    else if (one.words[i] < other.words[j]) i++;
    else j++;
  }
  return sum;
}

/** Squared. */
export function distanceOf(one: Point, other: Point): number {
  return Math.max(0, dot(one, one) + dot(other, other) - 2 * dot(one, other));
}

/** By Welford's running sums, which a large mean does not spoil. */
function* scalesOf(sample: readonly Reading[]): Work<Pick<Encoding, 'means' | 'scales'>> {
  const length = sample.find(({ features }) => features)?.features?.length ?? 0;
  const [counts, means, squares] = [0, 0, 0].map(() => new Float64Array(length));
  yield* inSlices(sample, ({ features }) => {
    for (let at = 0; features && at < length; at++) {
      const step = features[at] - means[at];
      if (Number.isNaN(step)) continue;
      means[at] += step / ++counts[at];
      squares[at] += step * (features[at] - means[at]);
    }
  });
  return { means, scales: squares.map((sum, at) => (sum > 0 ? Math.sqrt(counts[at] / sum) : 0)) };
}

/** The commonest words, among those that two tasks have. */
function* vocabularyOf(
  sample: readonly Reading[],
  most: number,
): Work<Pick<Encoding, 'vocabulary' | 'worth'>> {
  const counts = new Map<number, number>();
  yield* inSlices(
    sample,
    ({ words }) => {
      for (const hash of words) addTo(counts, hash, 1);
    },
    32,
  );
  const shared: [hash: number, tasks: number][] = [];
  for (const entry of counts) if (entry[1] > 1) shared.push(entry);
  yield;
  shared.sort((a, b) => b[1] - a[1] || a[0] - b[0]);
  const vocabulary = Int32Array.from(shared.slice(0, most), ([hash]) => hash).sort();
  const worth = Float32Array.from(vocabulary, (hash) => 1 + Math.log(sample.length / counts.get(hash)!));
  return { vocabulary, worth };
}
