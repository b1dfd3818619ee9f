// The quick forms of `npm run bench -- robustness`, and projects that are small or thin.
import { describe, expect, test } from 'vitest';
import { HONEST_NEWCOMERS, join, ODD_RINGS } from '../../benchmarks/cases/late-rings.js';
import { ORDERS, replayIn } from '../../benchmarks/cases/orders.js';
import { RULE_SETS, ruleSet } from '../../benchmarks/cases/rule-sets.js';
import { folded, mean } from '../../benchmarks/cases/trial.js';
import { majorityAccuracy } from '../../src/evaluation/majority.js';
import { batches } from '../../src/evaluation/order.js';
import { Random } from '../../src/model/random.js';
import { readDataset } from '../support/datasets.js';
import { lacks } from '../support/needs.js';
import { equals, history, Job, range } from './support.js';

const countOn = ({ votes, truth }) => majorityAccuracy(votes, (task) => truth.get(task));

describe.skipIf(lacks('datasets'))('real votes', () => {
  test.each(['standard/web', 'standard/bluebird'])('%s does as well in any order, with no alert', (name) => {
    const job = readDataset(name);
    const [shuffled, ...others] = Object.keys(ORDERS).map((order) => replayIn(job, order));
    expect(shuffled.accuracy).toBeGreaterThan(countOn(job));
    for (const { accuracy, degraded, correlated } of others) {
      expect(accuracy).toBeGreaterThanOrEqual(shuffled.accuracy - 0.03);
      expect(degraded + correlated).toBe(0);
    }
  });

  test.each(['file', 'by worker', 'by label'])('real rules beat a count in the order: %s', (order) => {
    expect(replayIn(readDataset('features/youtube_rules'), order).accuracy).toBeGreaterThanOrEqual(0.86);
  });
});

describe('rules', () => {
  test.each(Object.entries(RULE_SETS))('%s: no worse than a count, and about as sure as right', (_, plan) => {
    const leads = [1, 2, 3, 4].map((seed) => {
      const job = ruleSet(plan, 1500, seed);
      const { accuracy, confidence } = replayIn(job, 'file');
      expect(Math.abs(confidence - accuracy)).toBeLessThan(0.07);
      return accuracy - countOn(job);
    });
    expect(mean(leads)).toBeGreaterThan(0);
    expect(Math.min(...leads)).toBeGreaterThan(-0.015);
  });

  test('silence says the same as an abstention and as no row', () => {
    const [silent, abstaining] = [false, true].map((abstains) =>
      replayIn(ruleSet({ shares: [0.9, 0.1], rules: 6, abstains }, 1500, 2), 'file'),
    );
    expect(abstaining.accuracy).toBeCloseTo(silent.accuracy, 2);
    expect(abstaining.confidence).toBeCloseTo(silent.confidence, 2);
  });

  test('one who clicks one button is a spammer, and a rule is not', () => {
    const engine = folded(ruleSet({ shares: [0.6, 0.4], rules: 6, people: 4, clickers: 1 }, 3000, 3).votes);
    const spammers = [...engine.workers()].filter(({ status }) => status === 'spammer');
    expect(spammers.map(({ worker }) => worker)).toEqual(['clicker0']);
    expect(engine.worker('rule0')).toMatchObject({ status: 'ok' });
  });
});

describe('accounts that join together', () => {
  const rings = {
    two: { after: 2000, accounts: 2 },
    four: { after: 20_000, accounts: 4 },
    six: ODD_RINGS['Six against three'],
  };

  test.each(Object.entries(rings))('a ring of %s is named soon, and loses its tasks', (_, plan) => {
    const { namedAfter, wronged, accuracy, rated } = join({ ...plan, sharedTasks: 400 }, 1);
    expect(namedAfter).toBeLessThanOrEqual(300);
    expect(wronged).toBe(0);
    expect(accuracy).toBeGreaterThanOrEqual(0.92);
    expect(rated).toBeLessThan(0.7);
  });

  test('a ring that keeps changing its accounts still has one voice', () => {
    expect(join({ after: 5000, accounts: 3, lifetime: 25, sharedTasks: 400 }, 1).accuracy).toBeGreaterThan(
      0.92,
    );
  });

  test.each(Object.entries(HONEST_NEWCOMERS))('nobody is named for honest newcomers: %s', (_, plan) => {
    const { wronged, accuracy, majority } = join({ ...plan, after: 5000, sharedTasks: 400 }, 1);
    expect(wronged).toBe(0);
    expect(accuracy).toBeGreaterThan(majority - 0.03);
  });
});

test.each(['shuffled', 'by class'])(
  'teams that work on classes of their own do as well as a count, %s',
  (order) => {
    const random = new Random(1);
    const truth = new Map(range(2000).map((task) => [`t${task}`, `c${task % 6}`]));
    const votes = range(2000).flatMap((task) => {
      const first = random.below(6);
      return range(3).map((seat) => ({
        task: `t${task}`,
        worker: `w${(3 * (task % 6) + ((first + seat) % 6)) % 18}`,
        label: `c${random.next() < 0.7 ? task % 6 : random.below(6)}`,
      }));
    });
    expect(replayIn({ votes, truth }, order).accuracy).toBeGreaterThan(countOn({ votes, truth }) - 0.015);
  },
);

test.each(['ab', 'abc'])(
  'the workers %s are not drowned by four who click one button, or named for it',
  (honest) => {
    const clicks = history(400, equals('wxyz', 1)).map((vote) => ({ ...vote, label: 'X' }));
    const votes = [...history(400, equals(honest, 0.95)), ...clicks].sort((a, b) =>
      a.task.localeCompare(b.task),
    );
    const truth = new Map(range(400).map((task) => [`h${task}`, 'XY'[task % 2]]));
    const { accuracy, correlated } = replayIn({ votes, truth }, 'file');
    expect(accuracy).toBeGreaterThan(0.9);
    expect(correlated).toBe(0);
  },
);

test('with a sorted start, rules and a ring, a restored engine continues identically', () => {
  const { votes, truth } = ruleSet({ shares: [0.5, 0.3, 0.2], rules: 3, people: 8 }, 1200, 4);
  const stream = ORDERS['by class']({ votes, truth }).flatMap((vote, at) =>
    at > 2000 && vote.worker === 'person0'
      ? [vote, ...['x', 'y'].map((worker) => ({ ...vote, worker, label: `c${at % 3}` }))]
      : vote,
  );
  const [steady, restarted] = [false, true].map((restarts) => {
    const job = new Job();
    for (const part of batches(stream, 150)) {
      job.push({ votes: part });
      if (restarts) job.restart();
    }
    return job;
  });
  expect(steady.worker('x').correlatedWith).toEqual(['y']);
  expect(restarted.losses).toEqual(steady.losses);
  expect(restarted.state()).toEqual(steady.state());
});

describe('a small or thin project', () => {
  test.each([2, 3, 8, 16, 100])(
    'is about as sure of a lone vote with %i classes as people are right',
    (classes) => {
      const job = new Job();
      job.push({
        votes: range(300).map((task) => ({
          task: `t${task}`,
          worker: `w${task % 7}`,
          label: `c${task % classes}`,
        })),
        flush: true,
      });
      expect(job.label('t1').confidence).toBeGreaterThan(0.65);
      expect(job.label('t1').confidence).toBeLessThan(0.8);
    },
  );

  test.each([[['X']], [['X', 'Y']]])('settles twenty votes that agree, with the classes %j', (classes) => {
    const job = new Job();
    job.push({ votes: history(4, equals('abcdefghijklmnopqrst', 1), { classes }), flush: true });
    expect(job.engine.totals().labels).toMatchObject({ settled: 4, exhausted: 0 });
  });

  test('is not misled by a class that a few stray votes name', () => {
    const votes = history(4000, equals('abc', 0.75));
    const stray = votes.map((vote, at) => (at % 1000 === 7 ? { ...vote, label: 'skip' } : vote));
    const [plain, withStrays] = [votes, stray].map((all) => folded(all).report().expectedAccuracy);
    expect(Math.abs(withStrays - plain)).toBeLessThan(0.015);
  });
});
