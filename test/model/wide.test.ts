// The default model for many classes, against its equation written out in full.
import { beforeAll, expect, test } from 'vitest';
import { chooseBackend } from '../../src/model/backend.js';
import { Batch, votersOf } from '../../src/model/batch.js';
import { POOLED } from '../../src/model/pooled/constants.js';
import { TaskPrior } from '../../src/model/pooled/priors.js';
import { Random } from '../../src/model/random.js';
import { tf, type Scalar, type Tensor } from '../../src/model/tf.js';
import { Confusions, SLOTS } from '../../src/model/wide/confusions.js';
import { Likelihood, writeKnowing } from '../../src/model/wide/likelihood.js';
import { wideLoss } from '../../src/model/wide/loss.js';
import { range, sum } from '../engine/support.js';

const [CLASSES, WORKERS] = [20, 5];
const random = new Random(1);

/** Half of the mistakes are the next class. */
function batchOf(tasks: number): Batch {
  const batch = new Batch();
  batch.clear(CLASSES);
  for (let task = 0; task < tasks; task++) {
    const [row, truth] = [batch.addTask(), random.below(CLASSES)];
    if (task === 1) batch.known.fill(0, row, row + CLASSES)[row + truth] = 1;
    for (let worker = 0; worker < WORKERS; worker++) {
      const wrong = random.next() < 0.5 ? (truth + 1) % CLASSES : random.below(CLASSES);
      batch.addVote(worker, random.next() < 0.7 ? truth : wrong, worker === 0 ? 0.5 : 1);
    }
  }
  return batch;
}

const [prior, confusions] = [new TaskPrior(100), new Confusions()];
prior.grow(CLASSES);
prior.refresh();
confusions.grow(CLASSES);
confusions.count(batchOf(1500), Infinity);
confusions.refresh();
const likelihood = new Likelihood(prior, confusions);
const batch = batchOf(8);

function mistakeOf(truth: number, answer: number): number {
  const slots = range(SLOTS).map((slot) => SLOTS * answer + slot);
  return sum(slots.map((at) => (confusions.classes[at] === truth ? confusions.shares[at] : 0)));
}

/** P(votes, level, class) of one task, as levels x classes. `sums` has each worker's A + a. */
function plainJoint(task: number, sums: number[], without = -1): number[] {
  return Array.from(prior.cells, (chance, cell) => {
    const [level, truth] = [Math.floor(cell / CLASSES), cell % CLASSES];
    return range(WORKERS).reduce(
      (product, worker) => {
        const vote = batch.start[task] + worker;
        const ability = Math.log(1 + Math.exp(2 * (POOLED.ability + sums[worker]))) / 2;
        const odds = Math.exp(POOLED.scales[level] * ability);
        const [knows, answer] = [(odds - 1) / (odds + 2), batch.given[vote]];
        const p =
          knows * Number(answer === truth) +
          (1 - knows) * (mistakeOf(truth, answer) + confusions.guesses[answer]);
        return worker === without ? product : product * p ** batch.weight[vote];
      },
      chance * batch.known[task * CLASSES + truth],
    );
  });
}

beforeAll(() => chooseBackend('cpu'));

test('the mistakes that the crowd shares are found, and with the guesses they make up all', () => {
  const rows = range(CLASSES).map((truth) =>
    range(CLASSES).map((z) => mistakeOf(truth, z) + confusions.guesses[z]),
  );
  expect(rows.map((row) => row.indexOf(Math.max(...row)))).toEqual(
    range(CLASSES).map((c) => (c + 1) % CLASSES),
  );
  expect(sum(rows.flat()) / CLASSES).toBeCloseTo(1, 2);
});

test('the loss and its gradient', () => {
  const parameters = range(1 + WORKERS).map(() => Math.fround(random.normal() / 2));
  const plain = ([crowd, ...own]: number[]) =>
    (0.4 * (crowd / POOLED.widths.A) ** 2 + 0.7 * sum(own.map((a) => (a / POOLED.widths.a) ** 2))) / 2 -
    sum(
      range(batch.tasks).map((task) =>
        Math.log(
          sum(
            plainJoint(
              task,
              own.map((a) => crowd + a),
            ),
          ),
        ),
      ),
    );
  const slopes = parameters.map(
    (value, at) =>
      (plain(parameters.with(at, value + 1e-5)) - plain(parameters.with(at, value - 1e-5))) / 2e-5,
  );
  const shares = { workerShares: new Float64Array(WORKERS).fill(0.7), crowdShare: 0.4 };
  const problem = {
    batch,
    voters: votersOf(batch),
    likelihood,
    ...shares,
    seen: new Float64Array(3 * CLASSES),
  };
  const loss = ((crowd, own) => wideLoss(crowd, own, problem)) as (...inputs: Tensor[]) => Scalar;
  const { value, grads } = tf.valueAndGrads(loss)([
    tf.tensor2d([parameters.slice(0, 1)]),
    tf.tensor2d(parameters.slice(1), [WORKERS, 1]),
  ]);
  expect(Math.min(...slopes.map(Math.abs))).toBeGreaterThan(0.01);
  expect([value, ...grads].flatMap((tensor) => [...tensor.dataSync()])).toEqual(
    [plain(parameters), ...slopes].map((wanted) => expect.closeTo(wanted, 3)),
  );
});

test('a posterior without a vote is that of the other votes', () => {
  const sums = range(WORKERS).map(() => random.normal());
  const knowing = new Float64Array(3 * WORKERS);
  sums.forEach((each, worker) => writeKnowing(each, knowing, 3 * worker));
  const [joint, out] = [new Float64Array(3 * CLASSES), new Float64Array(CLASSES)];
  for (const task of range(batch.tasks)) {
    likelihood.posterior(batch, task, knowing, joint);
    for (const worker of range(WORKERS)) {
      const vote = batch.start[task] + worker;
      likelihood.without(joint, batch.given[vote], batch.weight[vote], knowing.subarray(3 * worker), out);
      const cells = plainJoint(task, sums, worker);
      const wanted = range(CLASSES).map(
        (c) => sum(cells.filter((_, cell) => cell % CLASSES === c)) / sum(cells),
      );
      expect([...out]).toEqual(wanted.map((chance) => expect.closeTo(chance, 6)));
    }
  }
});
