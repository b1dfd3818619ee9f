import { describe, expect, test } from 'vitest';
import { BoxTree, overlapOf } from '../../src/answers/boxes/box-tree.js';
import { match } from '../../src/answers/boxes/matching.js';
import { lossOf, STATISTICS, TERMS } from '../../src/answers/boxes/model.js';
import { boxesTrial as trial } from '../../src/evaluation/answers/boxes.js';
import type { AnswerFields, Box } from '../../src/messages/answers.js';
import { LIMITS } from '../../src/messages/limits.js';
import type { SettingsInput } from '../../src/messages/settings.js';
import { Random } from '../../src/model/random.js';
import { nonFinite, range, shuffled, sum } from '../engine/support.js';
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

const settings = { answer: 'boxes' } as const;
const box = (x: number, y: number, width = 40, height = 40, label = 'cat'): Box => ({
  x,
  y,
  width,
  height,
  label,
});
const scene = (random: Random) => trial.task(random).truth;

function labelOf(drawings: Box[][], more: SettingsInput = {}) {
  const votes = drawings.map((boxes, worker) => ({ task: 't', worker: `w${worker}`, boxes }));
  return run({ ...settings, ...more }, votes).label('t')!;
}

const jittered =
  (noise: number): Draw =>
  ({ boxes }, random) => ({
    boxes: boxes!.map((one) => {
      const [left, top, right, bottom] = range(4).map(() => noise * random.normal());
      const { x, y, width, height } = one;
      return box(
        x + left * width,
        y + top * height,
        width * (1 + right - left),
        height * (1 + bottom - top),
        one.label,
      );
    }),
  });

test('the gradient is that of the loss', () => {
  expectGradient(
    lossOf,
    TERMS.map(({ start }) => start),
    STATISTICS,
  );
});

describe('matching', () => {
  test('the tree finds the closest of a crowd of boxes, and tries few', () => {
    const random = new Random(1);
    const edges = Float64Array.from(
      range(2000).flatMap(() => {
        const [x, y] = [1000 * random.next(), 1000 * random.next()];
        return [x, y, x + 10 * 10 ** random.next(), y + 10 * 10 ** random.next()];
      }),
    );
    const tree = new BoxTree(edges, range(2000));
    let tried = 0;
    for (const one of range(200)) {
      const scoreOf = (other: number) => (other === one ? 0 : overlapOf(edges, one, edges, other));
      const scores = range(2000).map(scoreOf);
      const best = Math.max(...scores) > 0.5 ? scores.indexOf(Math.max(...scores)) : -1;
      expect(tree.closest(edges, one, 0.5, (other) => (tried++, scoreOf(other)))).toBe(best);
    }
    expect(tried / 200).toBeLessThan(100);
  });

  test('in a pile, every box is in one cluster, and no cluster has two of a voter', () => {
    const random = new Random(2);
    const drawings = range(32).map(() =>
      range(30).flatMap(() => [9 * random.next(), 9 * random.next(), 40, 40, 0]),
    );
    const { clusters, start, voter, place } = match(drawings);
    expect(new Set(Array.from(voter, (one, at) => `${one} ${place[at]}`)).size).toBe(960);
    for (const cluster of range(clusters)) {
      const voters = voter.slice(start[cluster], start[cluster + 1]);
      expect(new Set(voters).size).toBe(voters.length);
    }
  });

  test('a rider and a bicycle in one place stay two objects', () => {
    const { boxes } = labelOf([
      [box(0, 0, 40, 40, 'rider'), box(2, 2, 40, 40, 'bicycle')],
      [box(2, 1, 40, 40, 'rider'), box(0, 1, 40, 40, 'bicycle')],
      [box(1, 1, 40, 40, 'rider')],
    ]);
    expect(boxes!.map(({ label }) => label).sort()).toEqual(['bicycle', 'rider']);
    expect(boxes!.every(({ confidence }) => confidence > 0.8)).toBe(true);
  });
});

describe('one picture', () => {
  test('a lone vote, a unanimous one and gold come back as they were drawn', () => {
    const boxes = [box(0.1, 0.7, 0.2, 0.1 + 0.2), box(0.3, 1 / 3, 0, 0, '__proto__')];
    for (const votes of [1, 4]) {
      const label = labelOf(range(votes).map(() => boxes));
      expect([label.label, label.boxes]).toMatchObject([JSON.stringify(boxes), boxes]);
    }
    const aggregator = run(settings, [{ task: 't', worker: 'a', boxes: [box(0.11, 0.7, 0.2, 0.3, 'dog')] }]);
    aggregator.push({ gold: [{ task: 't', boxes }] });
    expect(aggregator.label('t')).toMatchObject({
      status: 'gold',
      boxes: boxes.map((one) => ({ ...one, confidence: 1 })),
    });
  });

  test('what two of five marked is kept, what one did is not, and a wild edge counts for little', () => {
    const { boxes } = labelOf([
      [box(0, 0), box(100, 0)],
      [box(1, 0), box(101, 1)],
      [box(-1, 0), box(300, 300)],
      [box(0, 1)],
      [box(0, 0, 80)],
    ]);
    expect(boxes!.map(({ x, width }) => [x, width].map((value) => Math.round(value / 2) * 2 + 0))).toEqual([
      [0, 40],
      [100, 40],
    ]);
  });

  test('an empty list is a vote, and an abstention is none', () => {
    expect(labelOf([[], [], [], [], [box(0, 0)]])).toMatchObject({ label: '[]', boxes: [], votes: 5 });
    expect(labelOf([[], [], []]).confidence).toBeGreaterThan(labelOf([[]]).confidence);
    const votes = range(4).map((worker) => ({ task: 't', worker: `w${worker}`, abstain: true }));
    expect(
      run(settings, [...votes, { task: 't', worker: 'a', boxes: [box(0, 0)] }]).label('t'),
    ).toMatchObject({ boxes: [box(0, 0)], votes: 1 });
  });

  test('gold needs no vote, and judges a lone worker', () => {
    const boxes = [0, 100, 200, 300].map((x) => box(x, 0));
    const aggregator = withGold(settings, { boxes: [box(4, 4), box(500, 0)] }, { boxes }, { boxes: [] });
    expect(['u', 'v'].map((task) => aggregator.label(task)!.boxes)).toMatchObject([boxes, []]);
    expect(aggregator.worker('a')).toMatchObject({
      accuracy: 0.333333,
      noise: 0.1,
      missed: 0.75,
      invented: 0.5,
    });
  });

  test('a box of a class that no vote has given is one mistake of an audit, and the rest still count', () => {
    const boxes = range(5).map((at) => box(100 * at, 0));
    const aggregator = run(settings, [{ task: 't', worker: 'a', boxes }]);
    const accuracyWith = (strangers: number) => {
      const more = range(strangers).map((at) => box(100 * at, 200, 40, 40, 'lynx'));
      aggregator.push({ audits: [{ task: 't', boxes: [...boxes, ...more] }], flush: true });
      return aggregator.report().auditedAccuracy!.value;
    };
    expect([accuracyWith(1), accuracyWith(4)]).toEqual([1, 0]);
  });

  test('a disputed class is one object, is less sure, and follows the costs', () => {
    const drawings = ['cat', 'cat', 'dog'].map((label, at) => [box(at, 0, 40, 40, label)]);
    const [disputed] = labelOf(drawings).boxes!;
    expect(labelOf(drawings).boxes).toMatchObject([{ label: 'cat' }]);
    expect(disputed.confidence).toBeLessThan(labelOf(drawings.slice(0, 2)).boxes![0].confidence);
    expect(labelOf(drawings, { costs: { dog: { cat: 100 } } }).boxes).toMatchObject([{ label: 'dog' }]);
  });

  test('the order of boxes and a box that was sent twice change nothing', () => {
    const aggregator = run(settings, [{ task: 't', worker: 'a', boxes: [box(0, 0), box(90, 0)] }]);
    const votes = [{ task: 't', worker: 'a', boxes: [box(90, 0), box(0, 0), box(90, 0)] }];
    expect(aggregator.push({ votes }).records).toEqual([]);
  });

  test('other answers and undeclared classes are rejected alone, and an audit teaches no class', () => {
    const aggregator = run({ ...settings, classes: ['cat'] }, []);
    const answers = [{ label: 'cat' }, { boxes: [box(0, 0, 1, 1, 'dog')] }, { boxes: [box(0, 0)] }];
    const { rejected } = aggregator.push({
      votes: answers.map((answer, worker) => ({ task: 't', worker, ...answer })),
    });
    expect(rejected).toMatchObject([
      { message: expect.stringContaining('boxes is missing') as string },
      { reason: 'unknown_class' },
    ]);
    const open = run(settings, [{ task: 't', worker: 'a', boxes: [box(0, 0)] }]);
    open.push({ audits: [{ task: 't', boxes: [box(0, 0, 40, 40, 'dog')] }], flush: true });
    expect([open.classes, open.report().auditedAccuracy?.value]).toEqual([['cat'], 0]);
  });

  test('a picture at the limit is matched, and its record fits in a message whatever its names', () => {
    const random = new Random(3);
    const boxes = range(LIMITS.boxes).map(() =>
      box(1500 * random.next(), 1500 * random.next(), 30 + 40 * random.next(), 90),
    );
    const found = labelOf(range(3).map(() => jittered(0.03)({ boxes }, random).boxes!));
    expect(trial.measures[0].of([{ truth: { boxes }, found }])).toBeGreaterThan(0.99);
    const named = labelOf([boxes.map((one) => ({ ...one, label: '"'.repeat(LIMITS.nameBytes) }))]);
    for (const label of [found, named])
      expect(Buffer.byteLength(JSON.stringify(label))).toBeLessThan(900_000);
  });
});

describe('a crowd', () => {
  test.each([2, 3, 5])('with %i votes a picture, majority clusters are beaten', (votes) => {
    const crowd = crowdOf(250, scene, soundWorkers(trial, votes, 0.75));
    const aggregator = run(settings, crowd.votes);
    expect(scoreOf(trial, aggregator, crowd)).toBeGreaterThan(baselineOf(trial, crowd));
    expect(alertsOf(aggregator)).toEqual([]);
  });

  test('pixels, shares and far-off coordinates give the same objects', () => {
    const { votes } = crowdOf(60, scene, soundWorkers(trial, 4));
    const [plain, ...scaled] = [
      [1, 0],
      [2 ** -10, 0],
      [1, 2 ** 29],
    ].map(([scale, shift]) => {
      const moved = ({ x, y, width, height, label }: Box) =>
        box(scale * x + shift, (scale * y) / 2, scale * width, (scale * height) / 2, label);
      const labels = [
        ...run(
          settings,
          votes.map((vote) => ({ ...vote, boxes: vote.boxes!.map(moved) })),
        ).labels(),
      ];
      return labels.flatMap(({ boxes }) => boxes!.map(({ x }) => (x - shift) / scale).sort((a, b) => a - b));
    });
    for (const xs of scaled) expect(xs).toEqual(plain.map((x) => expect.closeTo(x, 0) as number));
  });

  test('each worker is told by what they miss, invent and draw loosely', () => {
    const careful = jittered(0.02);
    const { votes } = crowdOf(200, scene, {
      a: careful,
      b: careful,
      c: careful,
      missing: ({ boxes }, random) => careful({ boxes: boxes!.filter(() => random.next() > 0.4) }, random),
      inventing: (truth, random) =>
        careful({ boxes: [...truth.boxes!, trial.guess(truth, random).boxes![0]] }, random),
      loose: jittered(0.08),
    });
    const aggregator = run(settings, votes);
    const near = (value: number, digits = 1) => expect.closeTo(value, digits) as number;
    expect(['a', 'missing', 'inventing', 'loose'].map((worker) => aggregator.worker(worker))).toMatchObject([
      { missed: near(0), invented: near(0), noise: near(0.02, 2) },
      { missed: near(0.4), invented: near(0), noise: near(0.02, 2) },
      { missed: near(0), invented: near(0.2), noise: near(0.02, 2) },
      { missed: near(0), invented: near(0), noise: near(0.08, 2) },
    ]);
  });

  test('where most pictures are empty, those who mark nothing or everything are spammers, and no ring', () => {
    const everything = range(48).map((at) => box(80 * (at % 8), 80 * Math.floor(at / 8), 80, 80, 'car'));
    const crowd = crowdOf(500, (random) => (random.next() < 0.7 ? { boxes: [] } : scene(random)), {
      ...soundWorkers(trial, 4),
      idle: () => ({ boxes: [] }),
      lazy: () => ({ boxes: [] }),
      tiling: () => ({ boxes: everything }),
    });
    const aggregator = run(settings, crowd.votes);
    expect(alertsOf(aggregator)).toEqual(['spammer idle', 'spammer lazy', 'spammer tiling']);
    expect(scoreOf(trial, aggregator, crowd)).toBeGreaterThan(0.97);
    expect(nonFinite([...aggregator.workers(), ...aggregator.labels(), aggregator.report()])).toEqual([]);
  });

  test('workers who are never wrong are no ring', () => {
    const aggregator = run(settings, crowdOf(200, scene, soundWorkers(trial, 3, 1)).votes);
    expect([alertsOf(aggregator), aggregator.report().alpha]).toEqual([[], 1]);
  });
});

describe.skipIf(lacks('datasets'))('boxes/braylan', () => {
  function read(): Crowd {
    const drawingsOf = (file: string, keys: number) => {
      const drawings = new Map<string, { boxes: Box[] }>();
      for (const row of rowsOf('boxes/braylan', file)) {
        const [key, [x, y, width, height]] = [row.slice(0, keys).join(), row.slice(keys).map(Number)];
        drawings.set(key, { boxes: [...(drawings.get(key)?.boxes ?? []), box(x, y, width, height)] });
      }
      return drawings;
    };
    const votes = [...drawingsOf('votes.csv', 2)].map(([key, drawing]) => {
      const [task, worker] = key.split(',');
      return { task, worker, ...drawing };
    });
    return { votes, truths: drawingsOf('truth.csv', 1) as Map<string, AnswerFields> };
  }

  test.each(['in file order', 'shuffled'])(
    '%s, F1 reaches .81 with no alert, and confidence is honest',
    (order) => {
      const crowd = read();
      const aggregator = run(settings, order === 'shuffled' ? shuffled(crowd.votes, 1) : crowd.votes);
      expect(scoreOf(trial, aggregator, crowd)).toBeGreaterThan(0.81);
      expect(alertsOf(aggregator)).toEqual([]);
      const excess = [...aggregator.labels()].map(
        (found) =>
          found.confidence -
          Number(trial.measures[0].of([{ truth: crowd.truths.get(found.task)!, found }]) >= 0.8),
      );
      expect(Math.abs(sum(excess) / excess.length)).toBeLessThan(0.15);
    },
  );
});
