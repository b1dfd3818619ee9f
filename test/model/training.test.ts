// Each model behind the one interface, with no engine.
import { afterEach, describe, expect, test, vi } from 'vitest';
import { chooseBackend } from '../../src/model/backend.js';
import { Batch } from '../../src/model/batch.js';
import { ClippedRmsProp } from '../../src/model/gradient/clipped-rmsprop.js';
import type { Model } from '../../src/model/model.js';
import { createModel } from '../../src/model/models.js';
import { MODEL_NAMES, type ModelName } from '../../src/messages/model-names.js';
import { Random } from '../../src/model/random.js';
import { tf } from '../../src/model/tf.js';
import { lacks } from '../support/needs.js';

const BILA_MODELS = ['bila', 'bila-cm', 'bila-wa'] as const;
const ACCURACIES = [0.95, 0.9, 0.75, 0.5, 0.5];
const [GOOD, GUESSING] = [0, 4];
const TASKS = 100;

function modelOf(name: ModelName, classes = 2): Model {
  const model = createModel({ model: name, seed: 1, training: {} });
  model.grow(classes, ACCURACIES.length);
  return model;
}

/** Trains on the same tasks some times, and returns the losses. */
function train(model: Model, rounds: number): number[] {
  return Array.from({ length: rounds }, (_, round) => {
    const random = new Random(4);
    const batch = new Batch();
    batch.clear(2);
    for (let task = 0; task < TASKS; task++) {
      batch.addTask();
      ACCURACIES.forEach((accuracy, worker) =>
        batch.addVote(worker, (task + Number(random.next() > accuracy)) % 2, 1),
      );
    }
    return model.learn(batch, { votes: batch.votes, votesOf: () => TASKS, random: new Random(round) });
  });
}

type Ballot = [worker: number, given: number, weight?: number];

/** Returns a way to read the probabilities, with all the votes or without one. */
function infer(model: Model, votes: Ballot[], classes = 2): (without?: number) => number[] {
  const batch = new Batch();
  batch.clear(classes);
  batch.addTask();
  for (const [worker, given, weight = 1] of votes) batch.addVote(worker, given, weight);
  const joint = new Float64Array(model.cells);
  model.infer(batch, joint);
  return (without = -1) => {
    const out = new Float64Array(classes);
    model.marginal(batch, joint, without, out);
    return [...out];
  };
}

/** The log odds that one vote of each worker adds to its class. */
function worths(model: Model): number[] {
  return ACCURACIES.map((_, worker) => {
    const [forFirst, forSecond] = [0, 1].map((given) => {
      const [first, second] = infer(model, [[worker, given]])();
      return Math.log(first / second);
    });
    return (forFirst - forSecond) / 2;
  });
}

const near = (values: number[], digits: number) => values.map((value) => expect.closeTo(value, digits));

afterEach(() => vi.restoreAllMocks());

describe.each(BILA_MODELS)('%s', (name) => {
  test('learns whom to trust, through the optimizer', () => {
    const applied = vi.spyOn(ClippedRmsProp.prototype, 'applyGradients');
    const model = modelOf(name);
    const losses = train(model, 10);
    expect(applied.mock.calls.length).toBeGreaterThanOrEqual(10);
    expect(losses.at(-1)).toBeLessThan(losses[0]);
    expect(worths(model)[GOOD]).toBeGreaterThan(worths(model)[GUESSING] + 0.8);
  });

  test("learns nothing of its workers if the optimizer's step does nothing", () => {
    // The published models start from majority vote, which is no step. So this measures from the first round on.
    const learnt = () => {
      const model = modelOf(name);
      const [before, after] = [1, 4].map((rounds) => {
        train(model, rounds);
        return worths(model)[GOOD] - worths(model)[GUESSING];
      });
      return { model, gain: after - before };
    };
    expect(Math.abs(learnt().gain)).toBeGreaterThan(0.1);
    vi.spyOn(ClippedRmsProp.prototype, 'move').mockImplementation(() => undefined);
    const { model, gain } = learnt();
    expect(gain).toBeCloseTo(0, 9);
    expect(model.saveWorker(GOOD)).toEqual(modelOf(name).saveWorker(GOOD));
  });

  test.skipIf(lacks('tfjs-node'))(
    'trains alike on both backends, and leaks no tensor on either',
    async () => {
      const runs = [];
      for (const backend of ['tfjs-node', 'cpu'] as const) {
        expect(await chooseBackend(backend, name)).toBe(backend);
        expect(tf.getBackend()).toBe(backend === 'cpu' ? 'cpu' : 'tensorflow');
        const held = () => [tf.memory().numTensors, Object.keys(tf.engine().registeredVariables).length];
        const before = held();
        const model = modelOf(name);
        runs.push([...train(model, 4), ...worths(model)]);
        expect(held()).toEqual(before);
      }
      expect(runs[0]).toEqual(near(runs[1], 3));
    },
  );
});

describe.each(MODEL_NAMES)('%s', (name) => {
  test('a posterior without a vote is that of the other votes', () => {
    const model = modelOf(name);
    train(model, 2);
    const votes: Ballot[] = [
      [0, 1],
      [1, 0, 0.5],
      [2, 0, 2],
      [3, 1, 0],
    ];
    for (let left = 0; left < votes.length; left++) {
      const wanted = infer(model, votes.toSpliced(left, 1))();
      expect(infer(model, votes)(left)).toEqual(near(wanted, 6));
    }
  });

  test('a thousand votes one way can be overturned by more the other way', () => {
    const model = modelOf(name);
    const votes = (count: number, given: number) => Array<Ballot>(count).fill([GOOD, given]);
    expect(infer(model, [...votes(1000, 0), ...votes(1500, 1)])()[1]).toBeGreaterThan(0.55);
  });

  test('an empty state makes a worker a newcomer', () => {
    const model = modelOf(name);
    train(model, 2);
    model.grow(2, ACCURACIES.length + 1);
    const newcomer = infer(model, [[ACCURACIES.length, 1]])();
    worths(model);
    model.loadWorker(GOOD, []);
    expect(infer(model, [[GOOD, 1]])()).toEqual(newcomer);
  });

  test('an untrained state, once loaded, leaves nothing of what was learnt', () => {
    const [model, untrained] = [modelOf(name), modelOf(name)];
    train(model, 2);
    model.loadShared(untrained.saveShared());
    ACCURACIES.forEach((_, worker) => model.loadWorker(worker, []));
    expect(train(model, 2)).toEqual(train(untrained, 2));
  });
});
