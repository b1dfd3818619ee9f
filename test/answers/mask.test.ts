import { describe, expect, test } from 'vitest';
import { lossOf, STATISTICS, TERMS } from '../../src/answers/mask/model.js';
import { outlinesOf } from '../../src/answers/mask/geometry/outline.js';
import { overlapOf, Regions } from '../../src/answers/mask/geometry/regions.js';
import { pointsIn } from '../../src/answers/mask/geometry/rings.js';
import { maskTrial as trial } from '../../src/evaluation/answers/mask.js';
import type { Polygon } from '../../src/messages/answers.js';
import { LIMITS } from '../../src/messages/limits.js';
import { Random } from '../../src/model/random.js';
import { nonFinite, range } from '../engine/support.js';
import { lacks } from '../support/needs.js';
import {
  alertsOf,
  baselineOf,
  crowdOf,
  expectGradient,
  rowsOf,
  run,
  scoreOf,
  soundWorkers,
  withGold,
  type Crowd,
  type Draw,
} from './shapes.js';

const settings = { answer: 'mask' } as const;
const rectangle = (x: number, y: number, width: number, height = width): Polygon => [
  x,
  y,
  x + width,
  y,
  x + width,
  y + height,
  x,
  y + height,
];
const disc = (x: number, y: number, radius: number, corners = 24): Polygon =>
  range(corners).flatMap((at) => [
    x + radius * Math.cos((2 * Math.PI * at) / corners),
    y + radius * Math.sin((2 * Math.PI * at) / corners),
  ]);
const blob = (random: Random) => trial.task(random).truth;
/** By the evaluation's geometry, which shares nothing with the model's. */
const iou = (one: Polygon[], other: Polygon[] = []) =>
  trial.measures[0].of([{ truth: { polygons: one }, found: { polygons: other } }]);

function labelOf(masks: Polygon[][]) {
  return run(
    settings,
    masks.map((polygons, worker) => ({ task: 't', worker: `w${worker}`, polygons })),
  ).label('t')!;
}

function shaken(mask: Polygon[], noise: number, votes = 5): Polygon[][] {
  const random = new Random(4);
  return range(votes).map(() => mask.map((ring) => ring.map((value) => value + noise * random.normal())));
}

test('the gradient is that of the loss', () => {
  expectGradient(
    lossOf,
    TERMS.map(({ start }) => start),
    STATISTICS,
  );
});

describe('geometry', () => {
  test('areas are exact, by the even-odd rule', () => {
    const masks = [
      [rectangle(0, 0, 10), rectangle(2, 2, 4)],
      [[0, 0, 10, 10, 10, 0, 0, 10]],
      [[0, 0, 5, 5, 9, 9]],
    ];
    expect([...new Regions(masks, 100).covered]).toEqual(
      [84, 50, 0].map((area) => expect.closeTo(area, 9) as number),
    );
  });

  test.each(range(20))(
    'scribble %i: overlaps are right, and any choice of regions is traced to its own area',
    (seed) => {
      const random = new Random(seed);
      // Whole numbers make corners and sides coincide.
      const masks = range(3).map(() =>
        range(1 + random.below(2)).map(() => range(2 * (3 + random.below(6))).map(() => random.below(12))),
      );
      expect(Math.abs(overlapOf(masks[0], masks[1]) - iou(masks[0], masks[1]))).toBeLessThan(0.01);
      const regions = new Regions(masks, 100);
      const choice = regions.area.map((_, region) => Number(region > 0 && random.next() < 0.5));
      const [chosen, first] = outlinesOf(masks, 100, [choice, regions.coveredBy(0)]);
      expect(Math.abs(new Regions([chosen], 5000).covered[0] - regions.areaOf(choice))).toBeLessThan(1);
      expect(iou(first, masks[0])).toBeGreaterThan(0.999);
    },
  );
});

describe('one picture', () => {
  test('a lone vote, a unanimous one and gold come back as they were drawn', () => {
    const polygons = [[0, 0, 1 / 3, 10, 10, 0.1, 0, 10], rectangle(50, 50, 1e-3)];
    const label = polygons.map((ring) => ring.join(' ')).join('|');
    for (const votes of [1, 3])
      expect(labelOf(range(votes).map(() => polygons))).toMatchObject({
        label,
        polygons,
        doubtfulPolygons: [],
      });
    const aggregator = run(settings, [{ task: 't', worker: 'a', polygons: [rectangle(0, 0, 9)] }]);
    aggregator.push({ gold: [{ task: 't', polygons }] });
    expect(aggregator.label('t')).toMatchObject({
      status: 'gold',
      confidence: 1,
      polygons,
      doubtfulPolygons: [],
    });
  });

  test('the majority of three rectangles has just its ten corners, and the doubt lies between the others', () => {
    const { polygons, doubtfulPolygons } = labelOf([
      [rectangle(0, 0, 100)],
      [rectangle(4, -6, 100)],
      [rectangle(-3, 5, 110, 90)],
    ]);
    expect(iou([rectangle(0, 0, 104, 95)], polygons)).toBeGreaterThan(0.99);
    expect(pointsIn(polygons!)).toBe(10);
    expect(doubtfulPolygons!.length).toBeGreaterThan(0);
    expect(iou([rectangle(10, 10, 80)], doubtfulPolygons)).toBe(0);
  });

  test.each([
    ['a disc', [disc(0, 0, 100)], 2],
    ['one with a hole', [disc(0, 0, 100), disc(20, 0, 50)], 2],
    ['a tiny one', [disc(0.5, 0.5, 1e-7)], 2e-9],
    ['one far from 0', [disc(9e8, -9e8, 1)], 0.02],
    ['a thin slanted bar', [[0, 0, 1, 0, 1001, 700, 1000, 700]], 0.03],
    ['a thin level bar', [rectangle(0, 0, 5000, 1)], 0.03],
    ['a thin corner', [[0, 0, 1, 0, 1, 999, 1000, 999, 1000, 1000, 0, 1000]], 0.03],
    ['two that lie far apart', [disc(0, 0, 1), disc(1e7, 1e7, 1)], 0.02],
    ['a bow tie', [[0, 0, 100, 100, 100, 0, 0, 100]], 1],
  ])('%s is found, with few points', (_, truth, noise) => {
    const masks = shaken(truth, noise);
    const { polygons, doubtfulPolygons } = labelOf(masks);
    const majority = trial.baselines['pixel majority'](masks.map((mask) => ({ polygons: mask })));
    expect(iou(truth, polygons)).toBeGreaterThan(Math.max(0.9, iou(truth, majority.polygons) - 0.015));
    expect(pointsIn(polygons!)).toBeLessThan(25 + pointsIn(truth));
    expect(iou(truth, doubtfulPolygons)).toBeLessThan(0.1);
  });

  test('the wrong object is left out, even if the right one has no majority', () => {
    const right = [disc(0, 0, 50)];
    const others = [200, 400, 600].map((x) => [disc(x, 0, 50)]);
    expect(iou(right, labelOf([...shaken(right, 1, 2), ...others]).polygons)).toBeGreaterThan(0.95);
    const split = labelOf([...shaken(right, 1, 3), ...shaken(others[0], 1, 2)]);
    expect(iou(right, split.polygons)).toBeGreaterThan(0.95);
    const nested = labelOf([...shaken(right, 1, 3), ...shaken([disc(0, 0, 200)], 1, 2)]);
    expect(iou(right, nested.polygons)).toBeGreaterThan(0.95);
    for (const { confidence } of [split, nested]) expect(confidence).toBeLessThan(0.8);
  });

  test('an empty list is a vote, and shapes with no area break nothing', () => {
    expect(labelOf([[], [], [], [disc(0, 0, 5)]])).toMatchObject({ label: '', polygons: [], votes: 4 });
    expect(labelOf([[], ...shaken([disc(0, 0, 50)], 1, 2)]).polygons).toHaveLength(1);
    const flat = labelOf([[[0, 0, 1, 0, 2, 0]], [[1, 1, 1, 1, 1, 1]], [[0, 0, 1, 1, 2, 2]]]);
    expect([flat.polygons, nonFinite(flat)]).toEqual([[], []]);
  });

  test('gold needs no vote, and judges a lone worker', () => {
    const polygons = [rectangle(0, 0, 10)];
    const aggregator = withGold(
      settings,
      { polygons: [rectangle(0, 0, 12, 10)] },
      { polygons },
      { polygons: [] },
    );
    expect(['u', 'v'].map((task) => aggregator.label(task)!.polygons)).toEqual([polygons, []]);
    expect(aggregator.worker('a')).toMatchObject({
      accuracy: 0.833333,
      bias: 0.2,
      missed: 0,
      invented: 0.166667,
    });
  });

  test('another kind of answer is rejected with the name of the field', () => {
    const { rejected } = run(settings, []).push({ votes: [{ task: 't', worker: 'a', label: 'cat' }] });
    expect(rejected[0].message).toMatch(/polygons is missing/);
  });

  test('masks at the limit give a record that fits in a message', () => {
    const truth = [disc(0, 0, 100, LIMITS.points)];
    const random = new Random(1);
    const labels = [labelOf([truth]), labelOf(shaken(truth, 0.05, 3))];
    for (const { polygons } of labels) expect(overlapOf(truth, polygons!)).toBeGreaterThan(0.99);
    labels.push(labelOf(range(3).map(() => [range(2 * LIMITS.points).map(() => random.next())])));
    for (const label of labels) expect(Buffer.byteLength(JSON.stringify(label))).toBeLessThan(900_000);
  });
});

describe('a crowd', () => {
  const scaled =
    (factor: number): Draw =>
    ({ polygons }, random) => ({
      polygons: polygons!.map((ring) => {
        const [x, y] = [(ring[0] + ring[24]) / 2, (ring[1] + ring[25]) / 2];
        return disc(
          x + random.normal(),
          y + random.normal(),
          (ring[0] - x) * factor * (1 + 0.02 * random.normal()),
        );
      }),
    });
  const discs = (parts: number) => (random: Random) => ({
    polygons: range(parts).map((part) =>
      disc(900 * part + 600 * random.next(), 600 * random.next(), 40 + 20 * random.next()),
    ),
  });

  test.each([2, 5])('with %i votes a picture, pixel majority is beaten', (votes) => {
    const crowd = crowdOf(80, blob, soundWorkers(trial, votes, 0.75));
    expect(scoreOf(trial, run(settings, crowd.votes), crowd)).toBeGreaterThan(baselineOf(trial, crowd));
  });

  test('each worker is told by how wide or tight they draw', () => {
    const [even, wide, tight] = [1, Math.sqrt(1.25), Math.sqrt(0.8)].map(scaled);
    const aggregator = run(settings, crowdOf(80, discs(1), { a: even, b: even, c: even, wide, tight }).votes);
    const near = (value: number) => expect.closeTo(value, 1) as number;
    expect(['a', 'wide', 'tight'].map((worker) => aggregator.worker(worker))).toMatchObject([
      { bias: near(0), missed: near(0), invented: near(0) },
      { bias: near(0.25), missed: near(0), invented: near(0.2) },
      { bias: near(-0.2), missed: near(0.2), invented: near(0) },
    ]);
  });

  test('where workers skip parts, a part that a few drew is kept, and nobody is called tight', () => {
    const skipping: Draw = ({ polygons }, random) =>
      scaled(1)({ polygons: polygons!.filter(() => random.next() > 0.4) }, random);
    const crowd = crowdOf(60, discs(4), Object.fromEntries(range(5).map((at) => [`w${at}`, skipping])));
    const aggregator = run(settings, crowd.votes);
    expect(scoreOf(trial, aggregator, crowd)).toBeGreaterThan(baselineOf(trial, crowd) + 0.15);
    expect(Math.abs(aggregator.worker('w0')!.bias!)).toBeLessThan(0.05);
  });

  test('where most pictures are empty, those who mark nothing or everything are spammers', () => {
    const crowd = crowdOf(400, (random) => (random.next() < 0.6 ? { polygons: [] } : blob(random)), {
      ...soundWorkers(trial, 4),
      idle: () => ({ polygons: [] }),
      lazy: () => ({ polygons: [] }),
      whole: () => ({ polygons: [rectangle(0, 0, 640, 480)] }),
    });
    const aggregator = run(settings, crowd.votes);
    expect(alertsOf(aggregator)).toEqual(['spammer idle', 'spammer lazy', 'spammer whole']);
    const sound = { ...crowd, votes: crowd.votes.filter(({ worker }) => /^w\d/.test(worker)) };
    expect(scoreOf(trial, aggregator, crowd)).toBeGreaterThan(baselineOf(trial, sound));
    expect(nonFinite([...aggregator.workers(), ...aggregator.labels(), aggregator.report()])).toEqual([]);
  });

  test('where every object lies in the middle, one who always draws the same is a spammer, and no one else is', () => {
    const centred = (random: Random) => ({
      polygons: [disc(15 * random.normal(), 15 * random.normal(), 30 + 40 * random.next())],
    });
    const { votes } = crowdOf(300, centred, {
      ...soundWorkers(trial, 4, 0.75),
      same: () => ({ polygons: [disc(0, 0, 50)] }),
    });
    expect(alertsOf(run(settings, votes))).toEqual(['spammer same']);
  });
});

describe.skipIf(lacks('datasets'))('mask/crowd_seg', () => {
  function read(most: number): Crowd {
    const maskOf = (ring: string) => ({ polygons: [ring.split(' ').map(Number)] });
    const counts = new Map<string, number>();
    const votes = rowsOf('mask/crowd_seg', 'votes.csv')
      .filter(([task]) => counts.set(task, (counts.get(task) ?? 0) + 1).get(task)! <= most)
      .map(([task, worker, ring]) => ({ task, worker, ...maskOf(ring) }));
    return {
      votes,
      truths: new Map(rowsOf('mask/crowd_seg', 'truth.csv').map(([task, ring]) => [task, maskOf(ring)])),
    };
  }

  // Of five votes, pixel majority reaches .818 as well.
  test.each([
    [Infinity, 0.865],
    [5, 0.815],
  ])('of the first %d votes, IoU reaches %d with no alert', (most, floor) => {
    const crowd = read(most);
    const aggregator = run(settings, crowd.votes);
    expect(scoreOf(trial, aggregator, crowd)).toBeGreaterThan(floor);
    expect(alertsOf(aggregator)).toEqual([]);
  });
});
