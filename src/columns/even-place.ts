const GOLDEN = (Math.sqrt(5) - 1) / 2;

/**
 * The place of the `i`th of a sample of `size` out of `length`: one from each of equal stretches. The irrational offset
 * keeps a periodic order from biasing the sample.
 */
export function evenPlace(i: number, size: number, length: number): number {
  const from = Math.floor((i * length) / size);
  const to = Math.floor(((i + 1) * length) / size);
  return from + Math.floor(((i * GOLDEN) % 1) * (to - from));
}
