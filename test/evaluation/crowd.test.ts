import { describe, expect, it } from 'vitest';
import { Crowd } from '../../src/evaluation/simulation/crowd.js';

const mean = (values) => values.reduce((sum, value) => sum + Number(value), 0) / values.length;
const accuracy = (crowd, votes) => mean(votes.map((vote) => vote.label === crowd.truthOf(vote.task)));
const answers = (crowd, worker) => Array.from({ length: crowd.tasks }, (_, task) => crowd.vote(task, worker));
const crowdOf = (workers, plan = {}) =>
  new Crowd({ tasks: 20_000, votesPerTask: 1, classes: 3, workers, ...plan });
const text = (votes) => [...votes].map((vote) => JSON.stringify(vote));

describe('a crowd', () => {
  const plan = { tasks: 300, workers: 20, votesPerTask: 4, classes: 3 };

  it('repeats with its seed, and differs with another', () => {
    expect(text(new Crowd(plan).votes())).toEqual(text(new Crowd(plan).votes()));
    expect(text(new Crowd({ ...plan, seed: 2 }).votes())).not.toEqual(text(new Crowd(plan).votes()));
  });

  it.each(['worker', 'shuffled'])('gives the same votes in the order "%s"', (order) => {
    const crowd = new Crowd(plan);
    expect(text(crowd.votes(order))).not.toEqual(text(crowd.votes()));
    expect(text(crowd.votes(order)).sort()).toEqual(text(crowd.votes()).sort());
  });

  it('keeps each worker together in order of worker', () => {
    const numbers = [...new Crowd(plan).votes('worker')].map((vote) => Number(vote.worker.slice(1)));
    expect(numbers).toEqual(numbers.toSorted((a, b) => a - b));
  });

  it.each([4, 19, 20])('has %i different workers on every task', (votesPerTask) => {
    const votes = [...new Crowd({ ...plan, votesPerTask }).votes()];
    expect(new Set(votes.map((vote) => `${vote.task} ${vote.worker}`)).size).toBe(300 * votesPerTask);
  });

  it('draws classes by their shares, and workers by their activity', () => {
    const workers = [
      { kind: 'honest', count: 1, activity: 5 },
      { kind: 'honest', count: 15 },
    ];
    const crowd = crowdOf(workers, { shares: [7, 2, 1] });
    expect(mean([...crowd.truth()].map(({ label }) => label === 'c1'))).toBeCloseTo(0.7, 1.7);
    expect(mean([...crowd.votes()].map(({ worker }) => worker === 'w1'))).toBeCloseTo(0.25, 1.7);
  });

  it('can be endless, but then only by task', () => {
    const crowd = new Crowd({ ...plan, tasks: Infinity });
    expect(crowd.chunks({ size: 1200 }).next().value.votes).toEqual([...new Crowd(plan).votes()]);
    expect(() => crowd.votes('shuffled').next()).toThrow(/endless/);
  });

  it('declares its classes and rules in the first chunk only', () => {
    const chunks = [...crowdOf([{ kind: 'rule', count: 1 }], { tasks: 5 }).chunks({ size: 3 })];
    expect(chunks[0]).toMatchObject({
      classes: ['c1', 'c2', 'c3'],
      workers: [{ worker: 'w1', kind: 'rule' }],
    });
    expect(Object.keys(chunks[1])).toEqual(['project', 'votes']);
  });

  it.each([
    [{ votesPerTask: 21 }, /there are 20/],
    [{ classes: ['a', 'a'] }, /own name/],
    [{ shares: [1, 2] }, /each of the 3 classes/],
    [{ shares: [0, 0, 0] }, /above 0/],
    [{ workers: [{ kind: 'specialist', count: 5 }] }, /segments/],
  ])('refuses %j', (change, message) => {
    expect(() => new Crowd({ ...plan, ...change })).toThrow(message);
  });
});

describe('planted workers', () => {
  const confusion = [
    [0.9, 0.1, 0],
    [0.5, 0.5, 0],
    [0.1, 0.1, 0.8],
  ];

  it.each(['honest', 'biased', 'specialist', 'confident', 'random', 'one-answer', 'swapper', 'ring', 'rule'])(
    'of kind %s are as accurate as their truth says',
    (kind) => {
      const crowd = crowdOf([{ kind, count: 2, confusion }], { shares: [5, 3, 2], segments: 3 });
      for (const [index, truth] of crowd.workers.entries()) {
        const given = answers(crowd, index).filter((vote) => !vote.abstain);
        expect(Math.abs(accuracy(crowd, given) - truth.accuracy)).toBeLessThan(0.025);
      }
    },
  );

  it('err independently when honest, and together in a ring', () => {
    const crowd = crowdOf([
      { kind: 'honest', count: 2, accuracy: 1 / 3 },
      { kind: 'ring', count: 2 },
      { kind: 'ring', count: 1 },
    ]);
    const agreement = (a, b) =>
      mean(answers(crowd, a).map((vote, task) => vote.label === crowd.vote(task, b).label));
    expect(agreement(0, 1)).toBeCloseTo(1 / 3, 1.5);
    expect(agreement(2, 3)).toBeGreaterThan(0.9);
    expect(agreement(2, 4)).toBeCloseTo(1 / 3, 1.5);
  });

  it('swap the two classes that their truth names', () => {
    const crowd = crowdOf([{ kind: 'swapper', count: 1, accuracy: 1 }], { tasks: 100 });
    const [a, b] = crowd.workers[0].swap;
    const expected = [...crowd.truth()].map(({ label }) => (label === a ? b : label === b ? a : label));
    expect(answers(crowd, 0).map((vote) => vote.label)).toEqual(expected);
  });

  it.each([
    [{ kind: 'turning', from: 5000, until: 9000 }, 0.2],
    [{ kind: 'turning', from: 5000 }, 0.75],
    [{ kind: 'bursty' }, 0.2],
  ])('are wrong just when they have turned: %j', (group, badShare) => {
    const crowd = crowdOf([{ ...group, count: 1, accuracy: 1, badAccuracy: 0 }]);
    const wrong = answers(crowd, 0).map((vote) => vote.label !== crowd.truthOf(vote.task));
    expect(wrong).toEqual(wrong.map((_, task) => crowd.workers[0].isBad(task)));
    expect(Math.abs(mean(wrong) - badShare)).toBeLessThan(0.07);
  });

  it('are better on their own segment', () => {
    const crowd = crowdOf([{ kind: 'specialist', count: 2 }], { segments: ['law', 'sport'] });
    const on = (segment) => answers(crowd, 1).filter((vote) => vote.segment === segment);
    expect(crowd.workers[1].segment).toBe('sport');
    expect(accuracy(crowd, on('sport'))).toBeCloseTo(0.92, 1.5);
    expect(accuracy(crowd, on('law'))).toBeCloseTo(0.5, 1.5);
  });

  it.each([
    [true, 0.85],
    [false, 0.7],
  ])('state a confidence that is calibrated: %s', (calibrated, expected) => {
    const crowd = crowdOf([{ kind: 'confident', count: 1, accuracy: 0.7, calibrated }]);
    const sure = answers(crowd, 0).filter((vote) => vote.confidence > 0.7);
    expect(accuracy(crowd, sure)).toBeCloseTo(expected, 1.5);
  });
});
