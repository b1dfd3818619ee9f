import { describe, expect, test } from 'vitest';
import { finish } from '../../src/messages/work.js';
import { Random } from '../../src/model/random.js';
import { keepAhead } from '../../src/quality/classes/calibration.js';
import { Corrector, Design, Terms, type Known } from '../../src/quality/correction/correction.js';
import { fit } from '../../src/quality/correction/fit.js';
import { pick } from '../../src/evaluation/simulation/workers/behaviour.js';
import { greatest } from '../../src/maths/numbers.js';
import { range, sum } from '../engine/support.js';

const WIDTHS = { s: 0.6, t: 0.5, b: 0.3, M: 0.8, u: 0.6 };
const AT_RANDOM = { lead: 0, slope: 0, ofClass: () => 0 };

function normalised(values: number[]): number[] {
  return values.map((value) => value / sum(values));
}

/** The crowd's log odds are twice the true ones. */
function known(count: number, classes: number, workers: number): Known[] {
  const random = new Random(count);
  return range(count).map(() => {
    const truth = normalised(range(classes).map(() => Math.exp(random.normal())));
    const worker = Int32Array.from(range(3), (vote) => 3 * random.below(workers / 3) + vote);
    const given = worker.map(() => pick(truth, random));
    const crowd = Float64Array.from(normalised(truth.map((chance) => chance ** 2)));
    return {
      crowd,
      batch: { votes: 3, worker, given, weight: Float64Array.of(1, 1, 0.5) },
      truth: pick(truth, random),
    };
  });
}

describe('the fit', () => {
  const tasks = known(60, 3, 6);
  const { correction, curvature, widths } = finish(fit([], AT_RANDOM, tasks, WIDTHS));
  const design = new Design(correction);
  const loss = (move: ArrayLike<number>, step: number): number => {
    const weights = correction.weights.map((weight, at) => weight + step * move[at]);
    const q = new Float64Array(3);
    const surprise = (task: Known) => {
      design.termsOf(task, new Terms()).chances(weights, q);
      return -Math.log(q[task.truth]);
    };
    return sum(tasks.map(surprise)) + sum(weights.map((weight, at) => (weight / widths[at]) ** 2 / 2));
  };

  test.each([1, 2, 3])('has no slope, and the curvature that it states, along direction %i', (seed) => {
    const random = new Random(seed);
    const normal = Float64Array.from(widths, () => random.normal());
    const move = curvature.solveUpper(normal);
    const [below, at, above] = [-0.02, 0, 0.02].map((step) => loss(move, step));
    expect((above - below) / 0.04).toBeCloseTo(0, 1);
    expect((above + below - 2 * at) / 0.02 ** 2 / sum(normal.map((value) => value ** 2))).toBeCloseTo(1, 2);
  });

  test('undoes a crowd that overstates its case', () => {
    const many = known(3000, 3, 6);
    const corrector = new Corrector(finish(fit([], AT_RANDOM, many, WIDTHS)).correction);
    const q = new Float64Array(3);
    const gaps = many.map((task) => {
      corrector.correct(task, q);
      return Math.abs(q[0] - normalised([...task.crowd].map(Math.sqrt))[0]);
    });
    expect(sum(gaps) / gaps.length).toBeLessThan(0.035);
  });

  test('has no more weights with very many classes and workers', () => {
    const sizes = [known(300, 20, 300), known(200, 200, 30_000)].map(
      (many) => finish(fit([], AT_RANDOM, many, WIDTHS)).correction.weights.length,
    );
    expect(sizes).toEqual([202, 202]);
  });
});

test('a class that is kept ahead takes only from those that had passed it', () => {
  const posterior = Float64Array.of(0.5, 0.2, 0.25, 0.05);
  keepAhead(posterior, 1);
  expect(greatest(posterior)).toBe(1);
  expect(sum(posterior)).toBeCloseTo(1, 9);
  expect([...posterior].map((chance) => chance.toFixed(2))).toEqual(['0.35', '0.35', '0.25', '0.05']);
});
