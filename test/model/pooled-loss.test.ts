// The default model's fused loss, against tfjs's automatic differentiation of the same loss in plain, dense ops.
import { beforeAll, describe, expect, test } from 'vitest';
import { chooseBackend } from '../../src/model/backend.js';
import { Batch, votersOf } from '../../src/model/batch.js';
import { LEAST_LIKELIHOOD } from '../../src/model/bayes.js';
import { FEW_CLASSES } from '../../src/model/model.js';
import { POOLED } from '../../src/model/pooled/constants.js';
import { Layout } from '../../src/model/pooled/layout.js';
import { pooledLoss, type Problem } from '../../src/model/pooled/loss.js';
import { Random } from '../../src/model/random.js';
import { tf, type Scalar, type Tensor, type Tensor2D } from '../../src/model/tf.js';
import { lacks } from '../support/needs.js';

const TASKS = 6;
const LEVELS = POOLED.scales.length;

interface Case {
  classes: number;
  workers: number;
  gold?: boolean;
  weights?: boolean;
}

const range = (length: number) => Array.from({ length }, (_, i) => i);

function problemOf({ classes, workers, gold, weights }: Case, random: Random): Problem {
  const batch = new Batch();
  batch.clear(classes);
  for (let task = 0; task < TASKS; task++) {
    const row = batch.addTask();
    if (gold && task === 1) batch.known.fill(0, row + 1, row + classes);
    if (gold && task === 2) for (let c = 0; c < classes; c++) batch.known[row + c] = 0.1 + random.next();
    for (const worker of range(workers).slice(task % 3)) {
      batch.addVote(50 - 2 * worker, random.below(classes), weights ? random.below(5) / 2 : 1);
    }
  }
  const odds = range(LEVELS * classes).map(() => 0.2 + random.next());
  const total = odds.reduce((sum, value) => sum + value);
  return {
    layout: new Layout(classes),
    batch,
    voters: votersOf(batch),
    prior: Float64Array.from(odds, (value) => value / total),
    workerShares: Float64Array.from(range(workers), () => random.next()),
    crowdShare: 0.4,
    seen: new Float64Array(odds.length),
  };
}

/** Some columns of a matrix. A place of -1 gives zeros. */
function columns(matrix: Tensor2D, places: number[]): Tensor2D {
  return tf.matMul(
    matrix,
    range(matrix.shape[1]).map((from) => places.map((place) => Number(place === from))),
  );
}

/** log P(votes, level, class) as tasks x (levels x classes), and the parameters' priors as a loss. */
function plainTerms(crowd: Tensor2D, own: Tensor2D, problem: Problem) {
  const { layout, batch, voters, prior, workerShares, crowdShare } = problem;
  const { classes } = layout;
  const rows = voters.workers.length;
  const pairPlaces = Array<number>(classes * classes).fill(-1);
  for (let i = 0; i < layout.pairs.length; i += 3) {
    const [c, z, place] = layout.pairs.subarray(i, i + 3);
    pairPlaces[c * classes + z] = pairPlaces[z * classes + c] = place;
  }
  const [A, a] = [columns(crowd, [0]), columns(own, [0])];
  const P = columns(crowd, [...layout.pattern]);
  const b = columns(own, [...layout.bias]);
  const D = columns(own, pairPlaces);

  // Workers x levels x classes x answers.
  const square = (tensor: Tensor) => tf.reshape(tensor, [-1, 1, classes, classes]);
  const ability = tf.div(tf.softplus(tf.mul(2, tf.add(POOLED.ability, tf.add(A, a)))), 2);
  const diagonal = tf.mul(ability, tf.reshape(tf.eye(classes), [1, -1]));
  const skill = square(tf.add(tf.add(diagonal, D), tf.mul(P, Number(layout.learnsPattern))));
  const scaled = tf.mul(tf.reshape(POOLED.scales, [1, LEVELS, 1, 1]), skill);
  const p = tf.softmax(tf.add(scaled, tf.reshape(b, [rows, 1, 1, classes])));
  const logP = tf.reshape(tf.transpose(tf.log(tf.add(p, LEAST_LIKELIHOOD)), [0, 3, 1, 2]), [
    rows * classes,
    -1,
  ]);

  const votes = tf.buffer([TASKS, rows * classes]);
  for (let task = 0; task < TASKS; task++) {
    for (let vote = batch.start[task]; vote < batch.start[task + 1]; vote++) {
      votes.set(batch.weight[vote], task, voters.row[vote] * classes + batch.given[vote]);
    }
  }
  const logPrior = range(TASKS).map((task) =>
    Array.from(prior, (chance, cell) =>
      Math.max(-200, Math.log(chance * batch.known[task * classes + (cell % classes)])),
    ),
  );

  const { widths, tails } = POOLED;
  const squares = (x: Tensor, width: number) => tf.square(tf.div(x, width));
  const gaussian = (x: Tensor, width: number) => tf.mul(0.5, tf.sum(squares(x, width), 1));
  const heavy = (x: Tensor, width: number) =>
    tf.mul(tails / 2, tf.sum(tf.log1p(tf.div(squares(x, width), tails)), 1));
  // Each of D's numbers lies in its matrix twice.
  const ofWorkers = tf.addN([gaussian(a, widths.a), heavy(b, widths.b), tf.div(heavy(D, widths.D), 2)]);
  const ofCrowd = tf.add(gaussian(A, widths.A), gaussian(P, widths.P));
  return {
    logJoint: tf.add(tf.matMul(votes.toTensor(), logP), logPrior),
    priors: tf.add(tf.sum(tf.mul([...workerShares], ofWorkers)), tf.sum(tf.mul(crowdShare, ofCrowd))),
  };
}

const CASES: Case[] = [
  { classes: 2, workers: 4 },
  { classes: 2, workers: 4, gold: true, weights: true },
  { classes: 3, workers: 4, gold: true },
  { classes: 5, workers: 5, weights: true },
  // Enough votes on a task for its product to be rescaled, and as many classes as this model takes.
  { classes: 4, workers: 20, gold: true, weights: true },
  { classes: FEW_CLASSES, workers: 3, gold: true },
];

// The gradients of plain ops come with tfjs-node, and then serve both backends.
describe.skipIf(lacks('tfjs-node')).each(['tfjs-node', 'cpu'] as const)('on %s', (backend) => {
  beforeAll(async () => {
    await chooseBackend('tfjs-node', 'bila');
    await chooseBackend(backend, 'bila');
  });

  test.each(CASES)('the value, the gradient and the sum of q for %o', (kind) => {
    const random = new Random(kind.classes);
    const problem = problemOf(kind, random);
    const { crowdWidth, workerWidth, learnsPattern } = problem.layout;
    const crowd = tf.tensor2d([
      range(crowdWidth).map((i) => (i === 0 || learnsPattern ? random.normal() / 3 : 0)),
    ]);
    const own = tf.tensor2d(range(kind.workers).map(() => range(workerWidth).map(() => random.normal() / 2)));
    const differentiate = (loss: (crowd: Tensor2D, own: Tensor2D) => Scalar, upstream: number) => {
      const { value, grads } = tf.valueAndGrads(loss as (...inputs: Tensor[]) => Scalar)(
        [crowd, own],
        tf.scalar(upstream),
      );
      return [value, ...grads].map((tensor) => [...tensor.dataSync()]);
    };
    const plain = (crowd: Tensor2D, own: Tensor2D): Scalar => {
      const { logJoint, priors } = plainTerms(crowd, own, problem);
      return tf.sub(priors, tf.sum(tf.logSumExp(logJoint, 1)));
    };
    const near = (values: number[]) => values.map((value) => expect.closeTo(value, 3));

    for (const upstream of [1, -0.5]) {
      problem.seen.fill(0);
      const wanted = differentiate(plain, upstream);
      for (const values of wanted) expect(Math.max(...values.map(Math.abs))).toBeGreaterThan(0.01);
      expect(differentiate((crowd, own) => pooledLoss(crowd, own, problem), upstream)).toEqual(
        wanted.map(near),
      );
    }
    const q = tf.softmax(plainTerms(crowd, own, problem).logJoint);
    expect([...problem.seen]).toEqual(near([...tf.sum(q, 0).dataSync()]));
  });
});
