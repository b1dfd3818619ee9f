export function clamp(value: number, least = 0, most = 1): number {
  return Math.min(Math.max(value, least), most);
}

export function zeros(length: number): number[] {
  // Born with a fraction in it, the array holds unboxed doubles for good, and the code that reads it stays compiled.
  const values = [0.5];
  values.pop();
  for (let i = 0; i < length; i++) values.push(0);
  return values;
}

/** Where the greatest value lies. Of equals, the first. */
export function greatest(values: ArrayLike<number>): number {
  let best = 0;
  for (let at = 1; at < values.length; at++) if (values[at] > values[best]) best = at;
  return best;
}

export function sumOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at];
  return sum;
}

export function medianOf(values: ArrayLike<number>): number {
  return middleOf(Float64Array.from(values).sort(), 0, values.length);
}

/** The median of those from `from` up to `to`, which are in order. */
export function middleOf(sorted: Float64Array, from: number, to: number): number {
  return (sorted[(from + to - 1) >> 1] + sorted[(from + to) >> 1]) / 2;
}

/** Puts one more among the first `count`, which are in order. For a few values, this is quicker than a sort. */
export function insert(sorted: Float64Array, count: number, value: number): void {
  for (; count > 0 && sorted[count - 1] > value; count--) sorted[count] = sorted[count - 1];
  sorted[count] = value;
}

/** Adds to the sum under a key, which starts at 0. */
export function addTo<K>(sums: Map<K, number>, key: K, amount: number): void {
  sums.set(key, (sums.get(key) ?? 0) + amount);
}
