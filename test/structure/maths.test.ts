import { describe, expect, test } from 'vitest';
import { finish } from '../../src/messages/work.js';
import { Random } from '../../src/model/random.js';
import { graphOf } from '../../src/structure/graph.js';
import { normalised, softmax } from '../../src/maths/chances.js';
import { chanceOf, unlearnt, verdictOf } from '../../src/structure/presence.js';
import { tilted, tiltsOf } from '../../src/structure/projection.js';
import { labelled, quotaTilts } from '../../src/structure/quota.js';
import { chainField } from '../../src/structure/smoothing.js';
import { Transitions } from '../../src/structure/transitions.js';
import { range, sum } from '../engine/support.js';

const random = new Random(5);
const chances = (length: number): number[] => normalised(range(length).map(() => 0.05 + random.next()));

/** Every way to give each of some tasks a class. */
const configurations = (tasks: number, classes: number): number[][] =>
  range(classes ** tasks).map((code) => range(tasks).map((at) => Math.floor(code / classes ** at) % classes));

test('a chain with a gap gives what enumeration does', () => {
  const shares = chances(3);
  const step = new Transitions({ shares, strength: 0, matrix: range(3).flatMap(() => chances(3)) });
  // Nothing is known of the tasks 1, 2 and 5, and the task 3 is asked about.
  const known = new Map([0, 4, 6].map((at) => [at, chances(3)]));
  const exact = [0, 0, 0];
  for (const classes of configurations(7, 3)) {
    exact[classes[3]] += classes.reduce(
      (chance, c, at) =>
        chance * (at > 0 ? step.chance(classes[at - 1], c) : shares[c]) * (known.get(at)?.[c] ?? 1),
      1,
    );
  }
  const side = (...pairs: number[][]) =>
    pairs.map(([at, steps]) => ({ likelihood: known.get(at)!, transitions: step.over(steps) }));
  const field = chainField(side([0, 3]), side([4, 1], [6, 2]), shares);
  const found = softmax(field.map((log, c) => log + Math.log(shares[c])));
  normalised(exact).forEach((chance, c) => expect(found[c]).toBeCloseTo(chance, 10));
});

test('a group and its members get the chances that enumeration gives', () => {
  const rate = 0.25;
  const base = unlearnt(0.5);
  const presence = { ...base, active: 0.3, rates: base.rates.map((_, at) => Number(at === 4)) };
  const members = [1.2, -0.7, undefined, 0.3].map((crowd) => ({ crowd, features: 0, neighbours: 0 }));
  const all = configurations(4, 2);
  const weights = normalised(
    all.map((has) => {
      if (sum(has) === 0) return 0.7;
      const prior = (0.3 * rate ** sum(has) * (1 - rate) ** (4 - sum(has))) / (1 - (1 - rate) ** 4);
      return prior * Math.exp(-0.4 + sum(has.map((is, at) => is * (members[at].crowd ?? 0))));
    }),
  );
  const verdict = verdictOf({ whole: -0.4, members }, presence);
  expect(verdict.chance).toBeCloseTo(1 - weights[0], 10);
  members.forEach((member, at) =>
    expect(chanceOf(member, verdict, presence)).toBeCloseTo(
      sum(weights.map((weight, n) => weight * all[n][at])),
      10,
    ),
  );
});

test('the links of a clique weigh one between them, and any other link one', () => {
  const { start, weight } = finish(graphOf([[1, 2, 3, 4], [0, 2, 3], [0, 1, 3], [0, 1, 2], [0]], []));
  expect(sum(weight.subarray(start[1], start[2]))).toBeCloseTo(1);
  expect(weight[start[1] - 1]).toBe(1);
});

describe('a projection', () => {
  const even = range(100).map(() => [0.5, 0.5]);

  test('brings an expected count to its bound', () => {
    const bounds = [{ class: 1, least: 0, most: 20 }];
    const tilts = tiltsOf(even, [], bounds, 30);
    expect(tilts[0]).toBeCloseTo(-Math.log(4), 8);
    expect(tilted(even[0], bounds, tilts)[1]).toBeCloseTo(0.2, 8);
  });

  test('leaves a count that is within its bounds', () => {
    expect(tiltsOf(even, [], [{ class: 1, least: 40, most: 50 }], 30)).toEqual([0]);
  });

  test('stops at its cap when bounds contradict each other', () => {
    const bounds = [0, 1].map((c) => ({ class: c, least: 90, most: 100 }));
    const tilts = tiltsOf(even, [], bounds, 5);
    expect(Math.max(...tilts)).toBeCloseTo(5);
    expect(sum(tilted(even[0], bounds, tilts))).toBeCloseTo(1);
  });
});

test('quotas on two classes are both met, by moving no more labels than they must', () => {
  const beliefs = range(300).map(() => chances(3));
  const gold = range(10).map(() => [1, 0, 0]);
  const bounds = [
    { class: 0, least: 0, most: 40 },
    { class: 1, least: 200, most: 310 },
  ];
  const tilts = quotaTilts(beliefs, gold, bounds, 10);
  const after = [...beliefs.map((belief) => tilted(belief, bounds, tilts)), ...gold];
  expect(labelled(after, 0)).toBeGreaterThanOrEqual(38);
  expect(labelled(after, 0)).toBeLessThanOrEqual(40);
  expect(labelled(after, 1)).toBeGreaterThanOrEqual(200);
  expect(labelled(after, 1)).toBeLessThanOrEqual(202);
});
