import { extent, nice, quantile } from 'd3-array';

/** How many interquartile ranges beyond the quartiles a value may lie, and still be on the scale. */
const FENCE = 4;

/** Round ends that hold `kept` and the other values, but for a few wild ones that would squeeze the rest together. */
export function scaleOf(values: number[], kept: number[] = []): [from: number, to: number] {
  const [lower, upper] = [quantile(values, 0.25) ?? 0, quantile(values, 0.75) ?? 0];
  const reach = FENCE * (upper - lower) || Infinity;
  const near = values.filter((value) => value >= lower - reach && value <= upper + reach);
  const [least = 0, most = 0] = extent([...near, ...kept]);
  const margin = least === most ? Math.abs(least) / 10 || 1 : 0;
  return nice(least - margin, most + margin, 8);
}
