import { dot, type Point } from '../encoding/encoder.js';
import { Projection } from '../encoding/projection.js';

/** A vector of no more dimensions than this is compared with every other. */
const FEW_DIMENSIONS = 16;
/** Words of 32 bits in a signature, and the candidates that are compared in full for each neighbour that is wanted. */
const SIGNATURE = 4;
const SHORTLIST = 3;
/** Of a point's words, an index uses those that weigh most. */
const MOST_WORDS = 96;

export interface Near {
  /** Its place in the index. */
  at: number;
  /** Squared. */
  distance: number;
}

/** Finds the points that are nearest to another: by shared words, and by random hyperplanes (Charikar, 2002) for long vectors. */
export class NeighbourIndex {
  readonly #points: readonly Point[];
  readonly #squares: Float64Array;
  /** By word: the places of the points that have it, and its value in each. */
  readonly #postings = new Map<number, { places: number[]; values: number[] }>();
  readonly #projection: Projection | undefined;
  readonly #signatures: Int32Array;
  readonly #rough: Float64Array;

  constructor(points: readonly Point[], seed: number) {
    const dimensions = points[0].vector.length;
    this.#points = points;
    this.#squares = Float64Array.from(points, (point) => dot(point, point));
    this.#rough = new Float64Array(points.length);
    this.#projection = dimensions > FEW_DIMENSIONS ? new Projection(dimensions, seed) : undefined;
    this.#signatures = new Int32Array(SIGNATURE * points.length);
    points.forEach((point, place) => {
      if (this.#projection) this.#signatures.set(this.#signatureOf(point), SIGNATURE * place);
      point.words.forEach((word, at) => {
        const posting =
          this.#postings.get(word) ?? this.#postings.set(word, { places: [], values: [] }).get(word)!;
        posting.places.push(place);
        posting.values.push(point.values[at]);
      });
    });
  }

  /** Nearest first. */
  nearest(whole: Point, count: number): Near[] {
    const point = trimmed(whole);
    const own = dot(point, point);
    this.#estimate(point);
    const candidates = greatest(this.#rough, this.#projection ? SHORTLIST * count : count);
    return candidates
      .map((at) => ({
        at,
        distance: Math.max(0, own + this.#squares[at] - 2 * dot(point, this.#points[at])),
      }))
      .sort((a, b) => a.distance - b.distance || a.at - b.at)
      .slice(0, count);
  }

  /** For each point, about its dot product with this one, less half of its own square. */
  #estimate(point: Point): void {
    const rough = this.#rough;
    const { vector, words, values } = point;
    if (this.#projection) {
      const [a, b, c, d] = this.#signatureOf(point);
      const all = this.#signatures;
      for (let place = 0, at = 0; place < rough.length; place++, at += SIGNATURE) {
        const apart =
          bitsIn(a ^ all[at]) + bitsIn(b ^ all[at + 1]) + bitsIn(c ^ all[at + 2]) + bitsIn(d ^ all[at + 3]);
        rough[place] = 1 - apart / (16 * SIGNATURE);
      }
    } else {
      for (let place = 0; place < rough.length; place++) {
        const other = this.#points[place].vector;
        let sum = -this.#squares[place] / 2;
        for (let at = 0; at < vector.length; at++) sum += vector[at] * other[at];
        // One that has nothing at all is near to nothing.
        rough[place] = this.#squares[place] > 0 ? sum : -Infinity;
      }
    }
    for (let at = 0; at < words.length; at++) {
      const posting = this.#postings.get(words[at]);
      for (let i = 0; posting && i < posting.places.length; i++)
        rough[posting.places[i]] += values[at] * posting.values[i];
    }
  }

  #signatureOf({ vector }: Point): Int32Array {
    const projected = this.#projection!.of({ vector, words: NO_WORDS, values: vector });
    const signature = new Int32Array(SIGNATURE);
    for (let bit = 0; bit < 32 * SIGNATURE; bit++)
      if (projected[bit] > 0) signature[bit >> 5] |= 1 << (bit & 31);
    return signature;
  }
}

const NO_WORDS = new Int32Array(0);

/** With only the words that an index uses, at unit length again. */
export function trimmed(point: Point): Point {
  if (point.words.length <= MOST_WORDS) return point;
  const kept = greatest(point.values, MOST_WORDS).sort((a, b) => a - b);
  const length = Math.hypot(...kept.map((at) => point.values[at]));
  return {
    vector: point.vector,
    words: Int32Array.from(kept, (at) => point.words[at]),
    values: Float32Array.from(kept, (at) => point.values[at] / length),
  };
}

/** The places of the greatest values. Of equals, the first. */
function greatest(values: Float64Array | Float32Array, count: number): number[] {
  const best: number[] = [];
  let least = -Infinity;
  for (let at = 0; at < values.length; at++) {
    if (values[at] <= least) continue;
    let to = Math.min(best.length, count - 1);
    for (; to > 0 && values[best[to - 1]] < values[at]; to--) best[to] = best[to - 1];
    best[to] = at;
    if (best.length === count) least = values[best[count - 1]];
  }
  return best;
}

function bitsIn(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const fours = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
