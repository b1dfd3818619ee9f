import { describe, expect, test } from 'vitest';
import { Random } from '../../src/model/random.js';
import { certify, firstWanted, RISK, type Audited } from '../../src/quality/tasks/certificate.js';
import { range } from '../engine/support.js';

const SCORES = range(100).map((i) => (i + 0.5) / 100);

/** `wrong` is the chance of an error at each score. */
function audits(count: number, wrong: (score: number) => number, seed = 1): Audited[] {
  const random = new Random(seed);
  return range(count).map(() => {
    const score = SCORES[random.below(SCORES.length)];
    return { score, isWrong: random.next() < wrong(score) };
  });
}

describe('a certificate', () => {
  test('of labels that just miss the target is ever given in fewer draws than its risk, whoever keeps looking', () => {
    const looks = range(40).map((look) => 20 + 10 * look);
    const draws = range(200).map((seed) => audits(looks.at(-1)!, () => 0.101, seed));
    const misled = draws.filter((all) =>
      looks.some((seen) => certify(all.slice(0, seen), SCORES, 0.9).least !== null),
    );
    expect(misled.length).toBeGreaterThan(0);
    expect(misled.length / draws.length).toBeLessThan(RISK);
  });

  test('reaches further with more audits, and stops before the labels are wrong too often', () => {
    // The labels from 0.3 up are wrong 10% of the time.
    const wrong = (score: number) => (score < 0.4 ? 0.64 : 0.01);
    const [few, many] = [30, 3000].map((count) => certify(audits(count, wrong), SCORES, 0.9).least);
    expect(few).toBeNull();
    expect(many).toBeGreaterThan(0.3);
    expect(many).toBeLessThan(0.4);
  });

  test('covers the top of a hard project, given audits enough', () => {
    const { least } = certify(
      audits(2000, (score) => (score > 0.85 ? 0.01 : 0.4)),
      SCORES,
      0.9,
    );
    expect(least).toBeGreaterThan(0.8);
  });

  test('is not given on audits of the easiest labels', () => {
    const easy = audits(2000, () => 0).filter(({ score }) => score > 0.9);
    expect(certify(easy, SCORES, 0.9).least ?? 1).toBeGreaterThan(0.8);
  });

  test('asks for about as many audits as it turns out to take, and for none where no number would do', () => {
    const taken = range(41).map((seed) => {
      const all = audits(400, () => 0.02, seed);
      return range(80).findIndex((look) => certify(all.slice(0, 5 * look), SCORES, 0.9).least !== null) * 5;
    });
    const median = taken.toSorted((a, b) => a - b)[20];
    expect(firstWanted(0.9)! / median).toBeCloseTo(1, 0);
    expect(
      certify(
        audits(1000, () => 0.3),
        SCORES,
        0.9,
      ),
    ).toEqual({ least: null, wanted: null });
    expect(
      certify(
        audits(1000, () => 0),
        SCORES,
        0.9,
      ),
    ).toEqual({ least: 0, wanted: null });
  });
});
