// All that the same voters cover is one region, and is decided as one. Five voters make at most 32 regions, however
// large the picture is. They depend on the masks alone, and not on what is learnt, so that they can be remembered.
import type { Mask } from './rings.js';
import { slabsOf, type Side, type Slab } from './slabs.js';

/** A region's voters are the bits of one whole number. */
export const MOST_VOTERS = 52;
/** These are enough for the areas of two masks, of which no outline is wanted. */
const PAIR_SLABS = 128;
const BITS = Array.from({ length: MOST_VOTERS }, (_, voter) => 2 ** voter);

/** Numbers the regions as they are met. Region 0 is what nobody covers. */
export class RegionNumbers {
  /** Each other region was first entered from an earlier one, across a side of one voter's: inwards is 1, and outwards -1. */
  readonly parent = [0];
  readonly voter = [0];
  readonly sign = [0];
  readonly #voters = [0];
  readonly #numbers = new Map([[0, 0]]);
  readonly #isInside = new Uint8Array(MOST_VOTERS);

  /** Call it for each of a slab's sides in turn, starting from region 0. */
  across(region: number, { mask }: Side): number {
    const sign = 2 * (this.#isInside[mask] ^= 1) - 1;
    const voters = this.#voters[region] + sign * BITS[mask];
    const known = this.#numbers.get(voters);
    if (known !== undefined) return known;
    this.#numbers.set(voters, this.parent.length);
    this.#voters.push(voters);
    this.voter.push(mask);
    this.sign.push(sign);
    return this.parent.push(region) - 1;
  }
}

/** Since a region differs from its parent by one voter, a sum over voters or over regions costs one step a region. */
export class Regions {
  readonly area: Float64Array;
  /** By voter: their area. */
  readonly covered: Float64Array;
  readonly bytes: number;
  readonly #parent: Int32Array;
  readonly #voter: Uint8Array;
  readonly #sign: Int8Array;
  readonly #voters: number;
  /** By pair of voters: the area that both cover. */
  readonly #shared: Float64Array[];

  constructor(masks: readonly Mask[], mostSlabs: number) {
    const numbers = new RegionNumbers();
    const areas = [0];
    for (const slab of slabsOf(masks, mostSlabs)) addAreas(slab, numbers, areas);
    this.area = Float64Array.from(areas);
    this.#parent = Int32Array.from(numbers.parent);
    this.#voter = Uint8Array.from(numbers.voter);
    this.#sign = Int8Array.from(numbers.sign);
    this.#voters = masks.length;
    this.#shared = masks.map((_, voter) => this.areasOf(this.coveredBy(voter)));
    this.covered = Float64Array.from(this.#shared, (shared, voter) => shared[voter]);
    this.bytes = 1500 + 14 * areas.length + masks.length * (150 + 8 * masks.length);
  }

  get length(): number {
    return this.area.length;
  }

  sharedBy(one: number, other: number): number {
    return this.#shared[one][other];
  }

  /** Intersection over union. Two masks that cover nothing agree. */
  overlapOf(one: number, other: number): number {
    const union = this.covered[one] + this.covered[other] - this.#shared[one][other];
    return union > 0 ? this.#shared[one][other] / union : 1;
  }

  /** By region: `base`, plus the values of the voters who cover it. */
  sumsOf(base: number, values: ArrayLike<number>): Float64Array {
    const sums = new Float64Array(this.length);
    const [parent, voter, sign] = [this.#parent, this.#voter, this.#sign];
    sums[0] = base;
    for (let region = 1; region < sums.length; region++)
      sums[region] = sums[parent[region]] + sign[region] * values[voter[region]];
    return sums;
  }

  /** By region: 1 if the voter covers it. */
  coveredBy(voter: number): Float64Array {
    const values = new Float64Array(this.#voters);
    values[voter] = 1;
    return this.sumsOf(0, values);
  }

  /** By voter: the area that they cover, of which each region counts by its share. */
  areasOf(shares: Float64Array): Float64Array {
    const [parent, voter, sign, area] = [this.#parent, this.#voter, this.#sign, this.area];
    const below = new Float64Array(this.length);
    const areas = new Float64Array(this.#voters);
    for (let region = below.length - 1; region > 0; region--) {
      const sum = below[region] + shares[region] * area[region];
      below[parent[region]] += sum;
      areas[voter[region]] += sign[region] * sum;
    }
    // The sums cancel, and may leave a crumb.
    return areas.map((sum) => (sum > 1e-14 * below[0] ? sum : 0));
  }

  /** The area of all regions, each by its share. */
  areaOf(shares: Float64Array): number {
    let sum = 0;
    for (let region = 1; region < shares.length; region++) sum += shares[region] * this.area[region];
    return sum;
  }
}

function addAreas({ top, bottom, sides }: Slab, numbers: RegionNumbers, areas: number[]): void {
  for (let at = 0, region = 0; at < sides.length; at++) {
    region = numbers.across(region, sides[at]);
    if (region === areas.length) areas.push(0);
    if (region > 0) areas[region] += (bottom - top) * (sides[at + 1].at - sides[at].at);
  }
}

export function pairOf(one: Mask, other: Mask): Regions {
  return new Regions([one, other], PAIR_SLABS);
}

export function overlapOf(one: Mask, other: Mask): number {
  return pairOf(one, other).overlapOf(0, 1);
}
