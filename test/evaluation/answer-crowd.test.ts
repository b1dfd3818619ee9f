import { describe, expect, test } from 'vitest';
import { RANKING_MEASURES, winRates } from '../../src/evaluation/answers/pair.js';
import type { Plant } from '../../src/evaluation/simulation/plant.js';
import { AnswerCrowd } from '../../src/evaluation/simulation/answer-crowd.js';
import { standingVotes } from '../../src/evaluation/answer-set.js';
import { TRIALS, type OtherAnswer } from '../../src/evaluation/answers/trials.js';
import { checkChunk } from '../../src/formats/checks/chunk.js';
import { range } from '../engine/support.js';
import { OTHER_ANSWERS } from '../support/answer-jobs.js';

const TASKS = 120;
const crowdOf = (answer: OtherAnswer, workers: Plant[], more = {}) =>
  new AnswerCrowd({ answer, tasks: TASKS, votesPerTask: 2, workers, ...more });
const said = (crowd: AnswerCrowd, worker: number, tasks = range(TASKS)) =>
  tasks.map((task) => ({ ...crowd.vote(task, worker), worker: '' }));

describe.each(OTHER_ANSWERS)('a crowd of the kind %s', (answer) => {
  const plants: Plant[] = [
    { kind: 'honest', count: 1, accuracy: 0.9 },
    { kind: 'random', count: 1 },
    { kind: 'turning', count: 1, from: TASKS / 2 },
    { kind: 'ring', count: 2, copy: 1 },
    { kind: 'one-answer', count: 1 },
  ];
  const crowd = crowdOf(answer, plants);

  test('gives the same valid votes in every order, and others by another seed', () => {
    const sorted = (votes: Iterable<object>) => Array.from(votes, (vote) => JSON.stringify(vote)).sort();
    for (const order of ['worker', 'shuffled'] as const)
      expect(sorted(crowdOf(answer, plants).votes(order))).toEqual(sorted(crowd.votes()));
    expect(sorted(crowdOf(answer, plants, { seed: 2 }).votes())).not.toEqual(sorted(crowd.votes()));
    expect([...crowd.chunks()].flatMap((chunk) => checkChunk(chunk).rejected)).toEqual([]);
  });

  test('has workers who are as they were planted', () => {
    const truths = [...crowd.truth()];
    const score = (worker: number, tasks: number[]): number => {
      const votes = said(crowd, worker, tasks);
      if (answer === 'pair') {
        const of = (item?: string) => crowd.strengths!.get(item!) ?? NaN;
        return votes.filter(({ left, right, winner }) => of(winner) !== Math.min(of(left), of(right))).length;
      }
      const [{ of, isHigherBetter }] = TRIALS[answer].measures;
      return (isHigherBetter ? 1 : -1) * of(votes.map((found, at) => ({ truth: truths[tasks[at]], found })));
    };
    const [early, late] = [range(TASKS / 2), range(TASKS / 2).map((task) => task + TASKS / 2)];
    for (const heedless of [1, 3, 5]) expect(score(0, early)).toBeGreaterThan(score(heedless, early));
    expect(score(2, early)).toBeGreaterThan(score(2, late));
    expect(said(crowd, 3)).toEqual(said(crowd, 4));
    expect(said(crowd, 3)).not.toEqual(said(crowd, 1));
  });
});

test.each(['task', 'shuffled'] as const)(
  'by %s, each task is described once, and before its votes',
  (order) => {
    const described: string[] = [];
    const crowd = crowdOf('spans', [{ kind: 'honest', count: 3 }]);
    for (const { tasks = [], votes } of crowd.chunks({ order, size: 7 })) {
      described.push(...tasks.map(({ task }) => task));
      expect(votes!.filter(({ task }) => !described.includes(task))).toEqual([]);
    }
    expect(described).toHaveLength(TASKS);
  },
);

test('judges call ties, and those who favour a side take the sides in turn', () => {
  const crowd = crowdOf('pair', [
    { kind: 'sided', count: 2, lean: 0.8 },
    { kind: 'honest', count: 5 },
  ]);
  const onTheLeft = (worker: number) =>
    said(crowd, worker).filter(({ left, winner }) => winner === left).length / TASKS;
  expect([onTheLeft(0), onTheLeft(1)]).toEqual([expect.closeTo(0.9, 1), expect.closeTo(0.1, 1)]);
  expect([...crowd.votes()].some(({ winner }) => winner === 'tie')).toBe(true);
});

test("Spearman's correlation shares out tied places, and an interval is held against truth on another scale", () => {
  const [spearman, coverage, inLogOdds] = RANKING_MEASURES;
  const cases = (found: number[], truths: number[], half?: number) =>
    found.map((value, at) => ({
      truth: { value: truths[at] },
      found: half ? { value, low: value - half, high: value + half } : { value },
    }));
  // Ranks 1, 2, 3, 4 against 1.5, 1.5, 4, 3.
  expect(spearman.of(cases([0.1, 5, 70, 900], [1, 1, 3, 2]))).toBeCloseTo(3.5 / Math.sqrt(5 * 4.5), 12);
  expect(spearman.of(cases([1, 1], [1, 2]))).toBe(0);
  expect(inLogOdds.of(cases([0, 1, 2], [10, 11.3, 11.7], 0.1))).toBe(1 / 3);
  // The line is 100 + 10 × score, and its residuals are 2, -2, -2, 2 and 0.
  const [scores, truths] = [
    [-2, -1, 1, 2, 0],
    [82, 88, 108, 122, 100],
  ];
  expect([0.1, 0.3, undefined].map((half) => coverage.of(cases(scores, truths, half)))).toEqual([
    0.2,
    1,
    NaN,
  ]);
});

test('a win rate counts a tie as half, and only the votes that stand', () => {
  const votes = [
    { task: '', worker: 'x', left: 'a', right: 'b', winner: 'b' },
    { task: '', worker: 'x', left: 'b', right: 'a', winner: 'a' },
    { task: '', worker: 'x', left: 'a', right: 'c', winner: 'tie' },
    { task: 't', worker: 'y', left: 'b', right: 'c', winner: 'b' },
    { task: 't', worker: 'y', retract: true },
  ];
  expect(Object.fromEntries(winRates(standingVotes(votes)))).toEqual({
    a: { value: 0.75 },
    b: { value: 0 },
    c: { value: 0.5 },
  });
});
