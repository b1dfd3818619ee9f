import { describe, expect, test } from 'vitest';
import { Random } from '../../src/model/random.js';
import { wilson } from '../../src/quality/estimate.js';
import { matrixOf } from '../../src/quality/classes/confusion.js';
import { judgeClass } from '../../src/quality/classes/counts.js';
import { bitsOf } from '../../src/quality/classes/information.js';
import { profileOf } from '../../src/quality/classes/profile.js';
import { ClassSkill, scoreOf } from '../../src/quality/classes/skill.js';
import { statusOf, swapsOf } from '../../src/quality/classes/verdict.js';
import { Judgement } from '../../src/quality/workers/judgement.js';
import { Tallies } from '../../src/quality/workers/tallies.js';
import { confusionOf } from './support.js';

const NO_GOLD = { goldVotes: 0, goldRight: 0 };

const spammerScore = (rows: number[][]) => scoreOf(confusionOf(rows), 1).quality.value;

function verdictOf(skill, gold, before, isConsensusSound: boolean) {
  const status = statusOf(skill, { ...gold, status: before, isConsensusSound });
  return { status, swaps: status === 'swapped' ? swapsOf(skill, before) : [] };
}

/** A worker with this confusion matrix, judged by one other voter whose accuracy is known. */
function judged(confusion: number[][], votes: number, judge: number, least = 0) {
  const classes = confusion.length;
  const random = new Random(votes);
  const [tallies, judgement] = [new Tallies(), new Judgement()];
  for (let vote = 0; vote < votes; vote++) {
    const truth = vote % classes;
    const said = (truth + (random.next() < judge ? 0 : 1 + random.below(classes - 1))) % classes;
    const q = new Float64Array(classes).fill((1 - judge) / (classes - 1));
    q[said] = judge;
    let left = random.next();
    judgeClass(
      confusion[truth].findIndex((chance) => (left -= chance) < 0),
      q,
      least,
      judgement,
    );
    tallies.add(0, judgement, true, false);
  }
  return new ClassSkill(tallies.read(0), classes);
}

const matrix = (text: string) => text.split(', ').map((row) => row.split(' ').map(Number));

test.each([
  [81, 263, 0.2553, 0.3662],
  [15, 148, 0.0624, 0.1605],
  [0, 20, 0, 0.1611],
  [1, 29, 0.0061, 0.1718],
])("Wilson's interval for %i of %i is that of Newcombe (1998)", (hits, trials, low, high) => {
  expect(wilson(hits / trials, trials)).toEqual({
    value: hits / trials,
    low: expect.closeTo(low, 4),
    high: expect.closeTo(high, 4),
  });
});

test.each([
  { rows: '.9 .1, .3 .7', score: (0.9 + 0.7 - 1) ** 2 },
  { rows: '0 1, 1 0', score: 1 },
  { rows: '1 0 0, 0 1 0, 0 0 1', score: 1 },
  { rows: '.7 .2 .1, .7 .2 .1, .7 .2 .1', score: 0 },
  { rows: '1 0 0, 1 0 0, 0 0 1', score: 2 / 3 },
])("Raykar and Yu's score of $rows", ({ rows, score }) => {
  expect(spammerScore(matrix(rows))).toBeCloseTo(score, 12);
});

test.each([1, 0.85, 0.65])('a worker is measured alike by a judge who is right at %f', (judge) => {
  const confusion = matrix('.9 .05 .05, .1 .8 .1, .3 0 .7');
  const skill = judged(confusion, 30_000, judge);
  expect(skill.accuracy.value).toBeCloseTo(0.8, 1.5);
  expect(matrixOf(skill.confusion).flat()).toEqual(confusion.flat().map((cell) => expect.closeTo(cell, 1)));
});

test('a table of the cells that were shown gives the figures of the whole matrix', () => {
  const rows = Array.from({ length: 30 }, (_, c) =>
    Array.from({ length: 30 }, (_, z) => (z === c ? 0.7 : z === (c + 1) % 30 ? 0.3 : 0)),
  );
  const { confusion, sureness, quality, counts, accuracy } = judged(rows, 200, 0.9, 0.02);
  const whole = confusionOf(matrixOf(confusion), confusion.rowEvidence);
  expect(confusion.extra.length).toBeLessThan(100);
  expect(accuracy.value).toBeCloseTo(0.7, 1);
  for (const [end, value] of Object.entries(scoreOf(whole, sureness).quality)) {
    expect(quality[end]).toBeCloseTo(value, 9);
  }
  expect(bitsOf(counts.truth, confusion)).toBeCloseTo(bitsOf(counts.truth, whole), 9);
});

test('an interval is wider for fewer votes, and for a weaker judge', () => {
  const width = (votes: number, judge: number) => {
    const { low, high } = judged(matrix('.8 .2, .2 .8'), votes, judge).accuracy;
    return high - low;
  };
  expect(width(50, 1)).toBeGreaterThan(2 * width(500, 1));
  expect(width(500, 0.7)).toBeGreaterThan(2 * width(500, 1));
});

describe('a verdict', () => {
  const RANDOM = matrix('.34 .33 .33, .34 .33 .33, .34 .33 .33');

  test.each([
    { rows: '.9 .05 .05, .05 .9 .05, .05 .05 .9', status: 'ok', profile: 'reliable', swaps: [] },
    { rows: '.56 .22 .22, .22 .56 .22, .22 .22 .56', status: 'ok', profile: 'noisy', swaps: [] },
    { rows: '.96 .02 .02, .55 .43 .02, .55 .02 .43', status: 'ok', profile: 'biased', swaps: [] },
    { rows: '.34 .33 .33, .34 .33 .33, .34 .33 .33', status: 'spammer', profile: 'random', swaps: [] },
    { rows: '0 1 0, 0 1 0, 0 1 0', status: 'spammer', profile: 'one-answer', swaps: [] },
    { rows: '.1 0 .9, 0 1 0, .9 0 .1', status: 'swapped', profile: 'swapper', swaps: ['0,2', '2,0'] },
    {
      rows: '.1 .9 0, 0 .1 .9, .9 0 .1',
      status: 'swapped',
      profile: 'swapper',
      swaps: ['0,1', '1,2', '2,0'],
    },
  ])('on $rows is $status and $profile', ({ rows, status, profile, swaps }) => {
    const skill = judged(matrix(rows), 600, 0.95);
    const verdict = verdictOf(skill, NO_GOLD, 'unknown', true);
    expect([verdict.status, profileOf(skill.counts, verdict.status), verdict.swaps.map(String)]).toEqual([
      status,
      profile,
      swaps,
    ]);
    expect(verdictOf(judged(matrix(rows), 3, 1), NO_GOLD, 'unknown', true).status).toBe('unknown');
  });

  test('accuses nobody on the word of an unsound consensus, nor against a good record on gold', () => {
    const skill = judged(RANDOM, 600, 0.95);
    expect(verdictOf(skill, NO_GOLD, 'unknown', false).status).not.toBe('spammer');
    expect(verdictOf(skill, { goldVotes: 30, goldRight: 29 }, 'spammer', true).status).toBe('ok');
  });
});
