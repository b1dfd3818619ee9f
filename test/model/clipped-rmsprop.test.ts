// The optimizer, against lines 22-27 of Algorithm 1 in Hong et al. (2021).
import { describe, expect, test } from 'vitest';
import { ClippedRmsProp, type Rule } from '../../src/model/gradient/clipped-rmsprop.js';
import { fused } from '../../src/model/gradient/fused.js';
import { Parameters } from '../../src/model/gradient/parameters.js';
import { Random } from '../../src/model/random.js';
import { tf, type Scalar, type Tensor } from '../../src/model/tf.js';

const RULE: Rule = { rate: 0.1, decay: 0.9, lower: 0.01, upper: 0.5, maxSteps: 1000 };

const near = (values: number[], digits = 5) => values.map((value) => expect.closeTo(value, digits));

/** Where the paper's lines take one number that starts at 0. */
function byThePaper(gradients: number[], { rate, decay, lower, upper, maxSteps }: Rule): number {
  let [theta, v, t] = [0, 0, 1];
  for (const g of gradients) {
    v = decay * v + (1 - decay) * g * g;
    const mu = rate * Math.sqrt(1 - decay ** t);
    const eta = Math.max(lower, Math.min(upper, mu / Math.sqrt(v))) / Math.sqrt(t);
    theta -= eta * g;
    if (t < maxSteps) t += 1;
  }
  return theta;
}

/** The values of an ordinary variable after each of some gradients. */
function pathOf(gradients: number[][], rule = RULE): number[][] {
  const optimizer = new ClippedRmsProp(rule);
  return tf.tidy(() => {
    const variable = tf.variable(tf.zeros([gradients[0].length]));
    const path = gradients.map((gradient) => {
      optimizer.applyGradients({ [variable.name]: tf.tensor1d(gradient) });
      return [...variable.dataSync()];
    });
    variable.dispose();
    return path;
  });
}

/** Half the squared distance from `target`. */
function distance(input: Tensor, target: number[]): Scalar {
  return fused([input], ([values]) => {
    const offsets = values.map((value, i) => value - target[i]);
    return {
      values: Float32Array.of(Math.hypot(...offsets) ** 2 / 2),
      shape: [],
      gradients: () => [offsets],
    };
  });
}

/** A loss whose gradient is `slopes`, wherever it is taken. */
function slope(input: Tensor, slopes: number[]): Scalar {
  return fused([input], () => ({
    values: Float32Array.of(0),
    shape: [],
    gradients: () => [Float32Array.from(slopes)],
  }));
}

describe('steps worked out by hand', () => {
  // At t = 1 the bias correction cancels, and mu_t / sqrt(v) is mu / |g|.
  test.each([
    { bound: 'neither bound', g: 2, eta: 0.05 },
    { bound: 'neither bound, downhill the other way', g: -4, eta: 0.025 },
    { bound: 'the upper bound', g: 0.1, eta: 0.5 },
    { bound: 'the lower bound', g: 100, eta: 0.01 },
    { bound: 'the upper bound, with v at 0', g: 0, eta: 0.5 },
  ])('a first gradient of $g meets $bound', ({ g, eta }) => {
    expect(pathOf([[g]])[0]).toEqual(near([-eta * g]));
  });

  test('the second step is clipped first, and divided by the root of t after', () => {
    // mu_2 = 0.1 sqrt(0.19), and v_2 is 0.46, 0.0019 and 1900. So mu_2 / sqrt(v_2) is 0.064268, 1 and 0.001.
    const [, second] = pathOf([
      [2, 0.1, 100],
      [1, 0.1, 100],
    ]);
    expect(second).toEqual(near([-0.1 - 0.045445, -0.05 - 0.035355, -1 - 0.707107]));
  });

  test('the step count stops at its cap', () => {
    // A gradient this small is always at the upper bound, so a step is 0.5 x 0.01 / sqrt(t).
    const path = pathOf(Array(7).fill([0.01]), { ...RULE, maxSteps: 4 }).flat();
    const steps = path.map((value, i) => (path[i - 1] ?? 0) - value);
    expect(steps).toEqual(
      near(
        [1, 2, 3, 4, 4, 4, 4].map((t) => 0.005 / Math.sqrt(t)),
        7,
      ),
    );
  });
});

test('sixty steps on gradients of every size follow the paper, past the cap', () => {
  const random = new Random(3);
  const rule = { ...RULE, decay: 0.8, maxSteps: 25 };
  const sizes = [1e-3, 0.2, 1, 10, 50];
  const gradients = Array.from({ length: 60 }, () => sizes.map((size) => size * random.normal()));
  const wanted = sizes.map((_, i) =>
    byThePaper(
      gradients.map((gradient) => gradient[i]),
      rule,
    ),
  );
  expect(pathOf(gradients, rule).at(-1)).toEqual(near(wanted, 4));
});

describe('rows of parameters', () => {
  test('each row keeps its own count, and a row outside the step stays as it is', () => {
    const parameters = new Parameters(0.3);
    parameters.grow(4, 2);
    const optimizer = new ClippedRmsProp(RULE);
    const random = new Random(8);
    const given: number[][] = Array.from({ length: 8 }, () => []);
    for (const rows of [[0], [0], [2, 0], [0], [0, 2], [1, 0]]) {
      const slopes = rows.flatMap((row) =>
        [0, 1].map((column) => {
          const g = 3 * random.normal();
          given[2 * row + column].push(g);
          return g;
        }),
      );
      optimizer.step([{ parameters, rows }], ([tensor]) => slope(tensor, slopes));
    }
    const wanted = given.map((gradients) => byThePaper(gradients, { ...RULE, rate: 0.3 }));
    expect([...parameters.gather([0, 1, 2, 3])]).toEqual(near(wanted));
  });

  test('a saved row carries its count and its mean squares into a wider table', () => {
    const [first, second] = [new Parameters(RULE.rate), new Parameters(RULE.rate)];
    first.grow(1, 1);
    second.grow(3, 2);
    const step = (parameters: Parameters, row: number, slopes: number[]) =>
      new ClippedRmsProp(RULE).step([{ parameters, rows: [row] }], ([tensor]) => slope(tensor, slopes));
    for (const g of [2, -1, 3]) step(first, 0, [g]);
    second.load(2, first.save(0));
    step(second, 2, [1, 0]);
    expect([...second.gather([2])]).toEqual(near([byThePaper([2, -1, 3, 1], RULE), 0]));
  });

  test('a step returns the loss before it, and leaves no tensor behind even if the loss throws', () => {
    const parameters = new Parameters(RULE.rate);
    parameters.grow(1, 2);
    const slices = [{ parameters, rows: [0] }];
    const optimizer = new ClippedRmsProp(RULE);
    const before = tf.memory().numTensors;
    expect(optimizer.step(slices, ([tensor]) => distance(tensor, [3, 4]))).toBeCloseTo(12.5, 5);
    expect(() => optimizer.step(slices, () => expect.unreachable('no loss'))).toThrow('no loss');
    expect(tf.memory().numTensors).toBe(before);
  });
});

test('it is an ordinary tf.Optimizer, and `minimize` finds a minimum', () => {
  const optimizer = new ClippedRmsProp({ ...RULE, rate: 0.5 });
  const target = [1, -2, 0.5, 3];
  const variable = tf.tidy(() => tf.variable(tf.zeros([2, 2])));
  const before = tf.memory().numTensors;
  for (let step = 0; step < 200; step++) optimizer.minimize(() => distance(variable, target));
  expect(optimizer).toBeInstanceOf(tf.Optimizer);
  expect([...variable.dataSync()]).toEqual(near(target, 2));
  expect([optimizer.iterations, tf.memory().numTensors]).toEqual([200, before]);
  variable.dispose();
});
