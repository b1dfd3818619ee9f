// k-means over tasks' points, as in Chen, Fu and others (2022). Texts are compared by angle, since by distance the
// blandest centre would take them all. Vectors alone are compared by distance, since with few features the length matters.
// Libraries of k-means take only dense points, and cannot pause.
import { sumOf } from '../maths/numbers.js';
import { inSlices, type Work } from '../messages/work.js';
import type { Random } from '../model/random.js';
import { dot, type Point } from './encoding/encoder.js';
import { tokensOf } from './encoding/words.js';

const ITERATIONS = 6;
const ROUGH = { points: 500, iterations: 2 };
/** Lloyd's iteration stops when no more than this share of the points move. */
const STILL = 0.02;
/** A telling word has letters, is of a readable length, and is in so many of a group's texts. */
const TELLING = { shape: /^(?=.*\p{L})[\p{L}\p{N}\p{M}]{1,16}$/u, texts: 3, words: 3 };

/** As it is stored. */
export interface Centre {
  /** For each dimension of a point's vector, and then for each word. */
  weights: Float32Array;
  offset: number;
}

export interface Clustering {
  centres: Centre[];
  /** By point, its nearest centre. */
  cells: Int32Array;
}

/** Cheap centres, from the first few points. `words` is the size of the vocabulary. Points that are alike give fewer than `most`. */
export function* roughClusters(
  points: readonly Point[],
  words: number,
  most: number,
  random: Random,
): Work<Clustering> {
  const few = points.slice(0, ROUGH.points);
  const seeds = (yield* seedsOf(few, most, random)).map((seed) => centreOf([seed], words));
  const { centres } = yield* refined(few, words, seeds, ROUGH.iterations);
  return yield* refined(points, words, centres, 0);
}

/** Lloyd's iteration. */
export function* refined(
  points: readonly Point[],
  words: number,
  centres: Centre[],
  iterations = ITERATIONS,
): Work<Clustering> {
  const cells = new Int32Array(points.length).fill(-1);
  for (let left = iterations; ; left--) {
    const members = centres.map((): Point[] => []);
    let moved = 0;
    yield* inSlices(points, (point, at) => {
      const cell = nearest(centres, point);
      if (cell !== cells[at]) moved += 1;
      members[(cells[at] = cell)].push(point);
    });
    if (left === 0 || moved <= STILL * points.length) return { centres, cells };
    centres = centres.map((centre, cell) =>
      members[cell].length > 0 ? centreOf(members[cell], words) : centre,
    );
  }
}

export function nearest(centres: readonly Centre[], { vector, words, values }: Point): number {
  let [best, most] = [0, -Infinity];
  for (let cell = 0; cell < centres.length; cell++) {
    const { weights, offset } = centres[cell];
    let score = offset;
    for (let at = 0; at < vector.length; at++) score += weights[at] * vector[at];
    for (let at = 0; at < words.length; at++) score += weights[vector.length + words[at]] * values[at];
    if (score > most) [best, most] = [cell, score];
  }
  return best;
}

/** By group: the words that are most often in its texts, beyond how often they are in the others'. */
export function* tellingWords(
  texts: readonly string[],
  groups: readonly number[],
  count: number,
): Work<string[][]> {
  const sizes = new Array<number>(count).fill(0);
  const byWord = new Map<string, number[]>();
  yield* inSlices(
    texts,
    (text, at) => {
      sizes[groups[at]] += 1;
      for (const word of new Set(tokensOf(text)))
        (byWord.get(word) ?? byWord.set(word, new Array<number>(count).fill(0)).get(word)!)[groups[at]] += 1;
    },
    32,
  );
  return sizes.map((size, group) => {
    const scored: [word: string, score: number][] = [];
    for (const [word, counts] of byWord) {
      if (counts[group] < TELLING.texts || !TELLING.shape.test(word)) continue;
      const elsewhere = (sumOf(counts) - counts[group] + 1) / (texts.length - size + 1);
      const share = counts[group] / size;
      if (share > 2 * elsewhere) scored.push([word, share * Math.log(share / elsewhere)]);
    }
    return scored
      .sort((a, b) => b[1] - a[1])
      .slice(0, TELLING.words)
      .map(([word]) => word);
  });
}

/** k-means++ (Arthur and Vassilvitskii, 2007): each is drawn by its squared distance from those before. */
function* seedsOf(points: readonly Point[], most: number, random: Random): Work<Point[]> {
  const lengths = points.map((point) => dot(point, point));
  const distances = new Float64Array(points.length).fill(Infinity);
  const seeds: Point[] = [];
  for (let next = random.below(points.length); seeds.push(points[next]) < most; yield) {
    let total = 0;
    for (let at = 0; at < points.length; at++) {
      const distance = lengths[at] + lengths[next] - 2 * dot(points[at], points[next]);
      total += distances[at] = Math.min(distances[at], Math.max(0, distance));
    }
    if (total < 1e-9) break;
    next = 0;
    for (let left = random.next() * total; next < points.length - 1 && (left -= distances[next]) >= 0;)
      next++;
  }
  return seeds;
}

function centreOf(members: readonly Point[], vocabulary: number): Centre {
  const weights = new Float32Array(members[0].vector.length + vocabulary);
  for (const { vector, words, values } of members) {
    for (let at = 0; at < vector.length; at++) weights[at] += vector[at];
    for (let at = 0; at < words.length; at++) weights[vector.length + words[at]] += values[at];
  }
  const squares = weights.reduce((sum, weight) => sum + weight * weight, 0);
  const scale = vocabulary > 0 ? 1 / Math.sqrt(squares || 1) : 1 / members.length;
  for (let at = 0; at < weights.length; at++) weights[at] *= scale;
  return { weights, offset: vocabulary > 0 ? 0 : (-squares * scale * scale) / 2 };
}
