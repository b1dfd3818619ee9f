// The quick forms of `npm run bench -- gold`, `-- gold-choice` and `-- certified`.
import { describe, expect, test } from 'vitest';
import {
  CHOICES,
  draw,
  foldedWith,
  HALVES,
  meanOf,
  scored,
  withAudits,
  type Choice,
} from '../../benchmarks/cases/known-answers.js';
import { mean, seeds } from '../../benchmarks/cases/trial.js';
import { readDataset } from '../support/datasets.js';
import { lacks } from '../support/needs.js';

const SETS = ['extra/adult17', 'standard/dog', 'standard/face', 'standard/rte', 'standard/zencrowd_in'];

describe.skipIf(lacks('datasets'))('on real crowds', () => {
  let loaded: ReturnType<typeof load> | undefined;
  const load = () => SETS.map(readDataset).map((set) => ({ set, none: foldedWith(set, []) }));
  const sets = () => (loaded ??= load());
  const withGold = (count: number, seed: number, choice?: Choice) =>
    sets().map(({ set, none }) => {
      const gold = draw(set, none, count, seed, choice);
      const found = scored(set, foldedWith(set, gold), gold);
      return { ...found, gain: found.accuracy - scored(set, none, gold).accuracy };
    });

  test('intervals hold with no known answers', () => {
    const standard = Object.values(HALVES)
      .flat()
      .filter((path) => path.startsWith('standard/'));
    const { held, width } = meanOf(
      standard.map(readDataset).map((set) => scored(set, foldedWith(set, []), [])),
    );
    expect(held).toBeGreaterThan(0.9);
    expect(width).toBeLessThan(0.32);
  });

  test('they hold with 20 gold answers', () => {
    expect(meanOf(withGold(20, 1)).held).toBeGreaterThan(0.9);
  });

  test('100 narrow them, end the overrating and mend labels', () => {
    const { held, width, overrating, gain } = meanOf(seeds(2).flatMap((seed) => withGold(100, seed)));
    expect(held).toBeGreaterThan(0.92);
    expect(width).toBeLessThan(0.25);
    expect(Math.abs(overrating)).toBeLessThan(0.02);
    expect(gain).toBeGreaterThan(0.01);
  });

  test.each(Object.keys(CHOICES).slice(1) as Choice[])('gold that is chosen does no harm: %s', (choice) => {
    // In one draw, a single task of the smallest set is half a point.
    const draws = seeds(3).map((seed) => withGold(100, seed, choice));
    const gains = SETS.map((_, at) => mean(draws.map((found) => found[at].gain)));
    expect(mean(gains)).toBeGreaterThan(-0.005);
    expect(Math.min(...gains)).toBeGreaterThan(-0.02);
  });

  test('certified labels reach their target', () => {
    const found = sets().map(({ set, none }) => {
      const engine = foldedWith(set, []);
      const draws = seeds(10).map((seed) => draw(set, none, 100, seed));
      return draws.map((audits) => withAudits(engine, audits, () => scored(set, engine, audits, new Map())));
    });
    const misses = found.map((draws) => draws.filter(({ certifiedRight }) => certifiedRight < 0.9).length);
    expect(Math.max(...misses)).toBeLessThanOrEqual(1);
    expect(meanOf(found[SETS.indexOf('standard/rte')]).certified).toBeGreaterThan(0.5);
  });
});
