// Long texts are cut where they plainly agree, as in Cohen's patience diff, and only the pieces between are aligned.
import type { Words } from './words.js';

/** Pairs of places, which rise in both texts, at which a run of `length` words begins that each text has just once. */
export function anchorsOf(one: Words, other: Words, length: number): [number, number][] {
  const theirs = runsOf(other, length);
  const shared: [number, number][] = [];
  for (const [run, at] of runsOf(one, length)) {
    const there = theirs.get(run) ?? -1;
    if (at >= 0 && there >= 0) shared.push([at, there]);
  }
  return longestRising(shared);
}

/** By a hash of each run, where it begins, or -1 if it comes again. */
function runsOf(words: Words, length: number): Map<number, number> {
  const runs = new Map<number, number>();
  for (let at = 0; at + length <= words.length; at++) {
    let run = 0;
    for (let word = at; word < at + length; word++)
      run = Math.imul(run ^ (run >>> 15), 0x85ebca6b) ^ words[word];
    runs.set(run, runs.has(run) ? -1 : at);
  }
  return runs;
}

/** The longest subsequence in which the second places rise, by patience sorting. */
function longestRising(pairs: [number, number][]): [number, number][] {
  const tops: number[] = [];
  const before = pairs.map(([, place], pair) => {
    let [low, high] = [0, tops.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (pairs[tops[middle]][1] < place) low = middle + 1;
      else high = middle;
    }
    tops[low] = pair;
    return low > 0 ? tops[low - 1] : -1;
  });
  const rising: [number, number][] = [];
  for (let pair = tops.at(-1) ?? -1; pair >= 0; pair = before[pair]) rising.push(pairs[pair]);
  return rising.reverse();
}
