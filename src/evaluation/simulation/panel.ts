import type { Random } from '../../model/random.js';

/** Draws `size` different workers for a task, each by their weight. */
export function panelDrawer(weights: readonly number[], size: number): (random: Random) => number[] {
  let total = 0;
  const reach = Float64Array.from(weights, (weight) => (total += weight));
  const heaviest = weights.toSorted((a, b) => b - a).slice(0, size);

  // Redrawing on a repeat is slow once a panel holds much of the weight. Then every worker draws an
  // exponential wait, and the first to come are taken: the same distribution (Efraimidis and Spirakis).
  if (heaviest.reduce((sum, weight) => sum + weight, 0) > total / 2) {
    return (random) => {
      const waits = weights.map((weight) => -Math.log(1 - random.next()) / weight);
      return [...weights.keys()].sort((a, b) => waits[a] - waits[b]).slice(0, size);
    };
  }
  return (random) => {
    const panel = new Set<number>();
    while (panel.size < size) panel.add(firstAbove(reach, random.next() * total));
    return [...panel];
  };
}

function firstAbove(sorted: Float64Array, value: number): number {
  let [low, high] = [0, sorted.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}
