import { quantile } from './quantile.js';

export interface Contender<Run> {
  runs: number;
  measure: () => Promise<Run>;
}

/**
 * Has the contenders take turns, so that a busy spell of the machine falls on all of them, and gives each one's median
 * run by time. One with fewer runs than the others has them in the middle.
 */
export async function inTurns<Run extends { seconds: number }>(contenders: Contender<Run>[]): Promise<Run[]> {
  const rounds = Math.max(...contenders.map(({ runs }) => runs));
  const results = contenders.map((): Run[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [at, { runs, measure }] of contenders.entries()) {
      const isDue = round >= Math.floor((rounds - runs) / 2) && results[at].length < runs;
      if (isDue) results[at].push(await measure());
    }
  }
  return results.map((runs) => {
    const median = quantile(
      runs.map(({ seconds }) => seconds),
      0.5,
    );
    return runs.find(({ seconds }) => seconds === median)!;
  });
}
