import { describe, expect, test } from 'vitest';
import { Random } from '../../src/model/random.js';
import { calibrate, plausibleCount, type Audit } from '../../src/quality/classes/calibration.js';
import { Decider, type Costs } from '../../src/quality/classes/decision.js';
import { settles, staysSettled } from '../../src/quality/tasks/stopping.js';

const of = (...probabilities: number[]) => Float64Array.from(probabilities);

function decided(decider: Decider, posterior: Float64Array) {
  const decision = { answer: -1, likeliest: -1, tie: false };
  decider.decide(posterior, decision);
  return decision;
}

describe('the decision', () => {
  test('is the rarer class when missing it costs ten false alarms', () => {
    const decider = new Decider(['no', 'yes'], { yes: { no: 10 } });
    expect([of(0.8, 0.2), of(0.92, 0.08)].map((posterior) => decided(decider, posterior).answer)).toEqual([
      1, 0,
    ]);
  });

  test('has the least expected cost, for any matrix with gaps', () => {
    const random = new Random(1);
    const names = ['a', 'b', 'c', 'd'];
    for (let trial = 0; trial < 200; trial++) {
      const some = () => [...names, 'unseen'].filter(() => random.next() < 0.6);
      const row = () => Object.fromEntries(some().map((answer) => [answer, 5 * random.next()]));
      const costs: Costs = Object.fromEntries(some().map((truth) => [truth, row()]));
      const odds = names.map(() => random.next());
      const posterior = of(...odds.map((value) => value / odds.reduce((a, b) => a + b)));
      const risks = names.map((answer) =>
        names.reduce(
          (sum, truth, c) => sum + posterior[c] * (costs[truth]?.[answer] ?? Number(truth !== answer)),
          0,
        ),
      );
      expect(risks[decided(new Decider(names, costs), posterior).answer]).toBeCloseTo(Math.min(...risks), 3);
    }
  });

  test('marks a tie, and gives it to the first by name', () => {
    const decider = new Decider(['c', 'b', 'a'], {});
    expect(decided(decider, of(0.4, 0.4, 0.2))).toMatchObject({ answer: 1, tie: true });
    expect(decided(decider, of(0.6, 0.2, 0.2))).toMatchObject({ answer: 0, tie: false });
  });
});

test.each([0.5, 0.7, 0.95, 0.999])(
  'with a target of %f, whatever settles stays so, and a toss-up does not',
  (targetConfidence) => {
    const rule = { targetConfidence, minVotes: 2, maxVotes: 9 };
    const both = (confidence: number, votes = 2) => [
      settles(confidence, votes, rule),
      staysSettled(confidence, votes, rule),
    ];
    expect(both(targetConfidence)).toEqual([true, true]);
    const wrong = (times: number) => both(1 - times * (1 - targetConfidence));
    expect(wrong(1.1)).toEqual([false, targetConfidence > 0.5]);
    expect(wrong(1.5)).toEqual([false, false]);
    expect([both(0.49), both(1, 1)].flat()).not.toContain(true);
  },
);

describe('calibration', () => {
  /** Binary audits whose stated log odds are `boast` times the true ones. */
  function audits(count: number, boast: number): Audit[] {
    const random = new Random(count);
    const chance = (logOdds: number) => 1 / (1 + Math.exp(-logOdds));
    return Array.from({ length: count }, () => {
      const logOdds = 2 * random.normal();
      return {
        posterior: of(chance(-boast * logOdds), chance(boast * logOdds)),
        truth: Number(random.next() < chance(logOdds)),
      };
    });
  }

  test.each([0.5, 1, 2.5])('undoes log odds that are %f times too large', (boast) => {
    expect(calibrate(audits(3000, boast), 0.9)!.power * boast).toBeCloseTo(1, 0.7);
  });

  test('waits for as many audits as its rate needs', () => {
    const isReady = (count: number, coverage: number) => calibrate(audits(count, 1), coverage) !== undefined;
    expect([isReady(5, 0.5), isReady(98, 0.99), isReady(99, 0.99)]).toEqual([false, false, true]);
  });

  test('without audits, a set takes classes until it has the mass, and equal ones together', () => {
    expect([0.5, 0.8, 0.9, 0.99].map((rate) => plausibleCount(of(0.05, 0.6, 0.25, 0.1), rate))).toEqual([
      1, 2, 3, 4,
    ]);
    expect(plausibleCount(of(0.2, 0.6, 0.2, 0), 0.7)).toBe(3);
  });
});
