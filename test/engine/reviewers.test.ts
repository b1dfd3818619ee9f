import { describe, expect, it } from 'vitest';
import {
  reviewedAnswers,
  reviewedJob,
  scoreReviews,
  withoutShown,
  type ReviewPlan,
} from '../../benchmarks/cases/reviewed-job.js';
import { checkVote } from '../../src/formats/checks/item.js';
import { Aggregator } from '../../src/library.js';
import type { AnswerFields, AnswerName } from '../../src/messages/answers.js';
import type { Vote } from '../../src/messages/chunk.js';
import { OTHER_ANSWERS } from '../support/answer-jobs.js';
import { answersOf, equals, history, Job, nonFinite, range, shuffled, sum } from './support.js';

const USUAL: ReviewPlan = {
  tasks: 900,
  classes: 3,
  first: 'model',
  accuracy: 0.75,
  reviewers: 3,
  blind: [0, 1],
};
const mean = (values: number[]) => sum(values) / values.length;

function trial(plan: Partial<ReviewPlan>, order = (votes: Vote[]) => votes) {
  const job = reviewedJob({ ...USUAL, ...plan }, 7);
  const votes = order(job.votes);
  const told = scoreReviews(job, votes);
  const those = (blind: number | undefined) =>
    told.workers.filter(({ worker }) => job.blind.get(worker) === blind);
  const errorOf = (blind: number | undefined) =>
    mean(those(blind).map((worker) => told.errors[told.workers.indexOf(worker)]));
  return { told, untold: scoreReviews(job, withoutShown(votes)), those, errorOf };
}

function trained(plan: Partial<ReviewPlan> = {}, settings = {}) {
  const job = new Job(settings);
  job.push({ votes: reviewedJob({ ...USUAL, ...plan }, 3).votes, flush: true });
  return job;
}

/** Reviewers of even numbers look, and the others do not. */
const review = (task: string, number: number, label: string, shown: string): Vote => ({
  task,
  worker: `reviewer${number}`,
  label,
  shown,
});

describe('labels', () => {
  it.each<[string, Partial<ReviewPlan>]>([
    ['a chain of reviews', { first: 'author', isChain: true }],
    ['a model that does not vote', {}],
    ['a model that votes', { first: 'voting model' }],
  ])('are more often right, and seldom settle wrongly, after %s', (_, plan) => {
    const { told, untold } = trial(plan);
    expect(told.accuracy).toBeGreaterThan(untold.accuracy + 0.04);
    expect(told.wronglySettled).toBeLessThan(untold.wronglySettled / 4);
    expect(told.overconfidence).toBeLessThan(0.02);
  });

  it('gain as much when reviews come before what they review', () => {
    const { told, untold } = trial({ first: 'author' }, (votes) => shuffled(votes, 1));
    expect(told.accuracy).toBeGreaterThan(untold.accuracy + 0.04);
  });

  it('lose nothing when everyone looks', () => {
    const { told, untold } = trial({ blind: [0] });
    expect(told.accuracy).toBeGreaterThan(untold.accuracy - 0.005);
    expect(told.settled).toBeGreaterThan(untold.settled - 0.05);
  });

  it('keep a pre-label that only stampers accepted, and do not settle on it', () => {
    const job = trained();
    job.push({ votes: [1, 3, 5, 7, 9].map((number) => review('new', number, 'c1', 'c1')) });
    expect(job.label('new')).toMatchObject({ label: 'c1', votes: 5, status: 'open' });
    expect(sum(job.engine.explain('new')!.map(({ weight }) => weight))).toBeLessThan(1.2);
  });

  it('follow two who overrule against three who stamp, and say why', () => {
    const job = trained({ first: 'author' });
    const stamps = [1, 3, 5].map((number) => review('new', number, 'c1', 'c1'));
    job.push({ votes: [...stamps, review('new', 0, 'c2', 'c1'), review('new', 2, 'c2', 'c1')] });
    expect(job.label('new').label).toBe('c2');
    expect(
      job.engine
        .explain('new')!
        .slice(3)
        .map(({ weight }) => weight),
    ).toEqual([1, 1]);
    expect(job.engine.reason('new')).toContain(
      '3 votes for "c1" are from reviewers who accepted what was shown',
    );
  });

  it.each(['a=X', 'a=Y', 'a=Y b=Y c=X'])(
    'are the same from five declared copies as from one source, beside %s',
    (rest) => {
      const copies = range(5).map((at) => `copy${at}`);
      const job = new Job();
      job.push({
        workers: copies.map((worker) => ({ worker, group: 'copies' })),
        votes: history(200, equals('abcd', 0.8)),
      });
      job.vote(`one: source=X ${rest}; five: ${copies.map((copy) => `${copy}=X`).join(' ')} ${rest}`);
      expect(job.label('five').probabilities.X).toBeCloseTo(job.label('one').probabilities.X, 6);
    },
  );
});

describe('reports', () => {
  it('give a stamper no credit, and the author none from them', () => {
    const { told, untold, those, errorOf } = trial({ first: 'author' });
    const best = Math.max(...those(1).map(({ accuracy }) => accuracy));
    expect(best).toBeLessThan(Math.min(...those(0).map(({ accuracy }) => accuracy)) - 0.2);
    for (const { status, bits, recentAccuracy } of those(1))
      expect([status === 'ok', bits < 0.3, recentAccuracy]).toEqual([false, true, null]);
    expect(Math.abs(errorOf(undefined))).toBeLessThan(0.04);
    const authors = untold.errors.filter((_, at) => untold.workers[at].worker.startsWith('author'));
    expect(mean(authors)).toBeGreaterThan(0.1);
    expect(told.rings).toBe(0);
  });

  it.each<[string, Partial<ReviewPlan>]>([
    ['among stampers', {}],
    ['where hard tasks mislead everyone', { classes: 2, hard: 0.25, blind: [0] }],
  ])('do not wrong a careful reviewer %s', (_, plan) => {
    const { told, those, errorOf } = trial(plan);
    expect(Math.abs(errorOf(0))).toBeLessThan(0.05);
    expect(those(0).filter(({ status }) => status === 'ok').length).toBeGreaterThan(0.8 * those(0).length);
    expect(those(0).filter(({ status }) => status === 'spammer')).toEqual([]);
    expect(told.rings).toBe(0);
  });

  it('say unknown when nobody ever overrules', () => {
    const { told, untold } = trial({ first: 'author', blind: [1] });
    expect(new Set(told.workers.map(({ status }) => status))).toEqual(new Set(['unknown']));
    expect(told.workers.filter((worker) => 'rubberStamping' in worker)).toEqual([]);
    expect([told.settled, untold.settled]).toEqual([0, 1]);
  });

  it('raise an alert on one who lets through what others found wrong', () => {
    const job = trained({ tasks: 2000 });
    const alerts = [...job.engine.alerts()];
    expect(alerts.length).toBeGreaterThan(6);
    for (const { kind, workers, message } of alerts) {
      expect([kind, Number(workers[0].slice('reviewer'.length)) % 2]).toEqual(['spammer', 1]);
      expect(message).toContain('accepts 100%');
    }
  });

  it('count acceptances exactly, through repeats, replacements and retractions', () => {
    const job = new Job();
    const votes = [review('a', 0, 'X', 'X'), review('b', 0, 'Y', 'X'), review('c', 0, 'Y', 'Y')];
    job.push({ votes: [...votes, ...votes, { task: 'd', worker: 'reviewer0', label: 'X' }] });
    expect(job.worker('reviewer0')).toMatchObject({ votes: 4, reviews: 3, acceptance: 0.666667 });
    job.push({ votes: [review('a', 0, 'X', 'Y'), { task: 'c', worker: 'reviewer0', retract: true }] });
    expect(job.worker('reviewer0')).toMatchObject({ votes: 3, reviews: 2, acceptance: 0 });
  });
});

it.each(OTHER_ANSWERS)('tells stampers from reviewers of the kind %s', (answer) => {
  const { chunks } = reviewedAnswers(answer, answer === 'pair' ? 400 : answer === 'ordinal' ? 200 : 80, 2);
  const job = new Job();
  for (const chunk of chunks) expect(job.push(chunk).rejected).toEqual([]);
  const [careful, stampers] = [5, 9].map((first) => range(4).map((at) => job.worker(`w${first + at}`)));
  for (const { status, acceptance } of stampers) expect([status === 'ok', acceptance]).toEqual([false, 1]);
  expect(careful.filter(({ status }) => status === 'ok').length).toBeGreaterThanOrEqual(3);
  expect(mean(stampers.map(({ accuracy }) => accuracy))).toBeLessThan(
    mean(careful.map(({ accuracy }) => accuracy)),
  );
  expect(nonFinite([...job.engine.labels(), ...job.engine.workers()])).toEqual([]);
});

describe("a shown of the sender's own", () => {
  it.each<[AnswerName, AnswerFields, AnswerFields]>([
    ['labels', { labels: ['cat'] }, { labels: ['cat', 'yak'] }],
    ['spans', { tags: ['B-cat'] }, { tags: ['B-yak'] }],
    ['boxes', { boxes: [] }, { boxes: [{ x: 0, y: 0, width: 1, height: 1, label: 'yak' }] }],
    ['number', { value: 1 }, { text: 'yak' }],
  ])(
    'is ignored in a project of %s if it names a class or an answer that is none',
    (answer, fields, shown) => {
      const job = new Job({ answer });
      expect(job.push({ votes: [{ task: 't', worker: 'w', ...fields, shown }] }).rejected).toEqual([]);
      expect(job.engine.classes).not.toContain('yak');
      expect(job.worker('w')).not.toHaveProperty('reviews');
    },
  );

  const OWN = [
    true,
    3,
    '2024-05-01',
    '',
    { at: 12 },
    { value: 'wide' },
    [[1]],
    ['a', 'b'],
    'x'.repeat(60_000),
  ];

  it('changes nothing, and teaches no class', () => {
    const votes = history(100, equals('abc', 0.8));
    const [plain, own] = [new Aggregator(), new Aggregator()];
    plain.push({ votes, flush: true });
    const sent = votes.map((vote, at) => ({ ...vote, shown: OWN[at % OWN.length] }));
    expect(own.push({ votes: sent as Vote[], flush: true }).rejected).toEqual([]);
    expect([...own.labels(), ...own.workers()]).toEqual([...plain.labels(), ...plain.workers()]);
  });

  it('is told from an answer', () => {
    const shownOf = (fields: object) => checkVote({ task: 't', worker: 'w', ...fields }).shown;
    expect(shownOf({ label: 1, shown: 0 })).toBe('0');
    expect(shownOf({ value: 2, shown: { value: 3, by: 'me' } })).toEqual({ value: 3 });
    expect(shownOf({ tags: ['O'], shown: ['B-x'] })).toEqual({ tags: ['B-x'] });
    expect(shownOf({ left: 'a', right: 'b', winner: 'a', shown: { winner: 'c' } })).toBeUndefined();
  });
});

it('continues identically after restarts and flushes, as tasks leave the window', () => {
  const votes = shuffled(
    reviewedJob({ ...USUAL, tasks: 500, first: 'author', blind: [0, 0.5, 1] }, 5).votes,
    2,
  );
  const [steady, disturbed, flushed] = range(3).map(() => new Job({ window: 200 }));
  for (let from = 0; from < votes.length; from += 170) {
    for (const job of [steady, disturbed, flushed]) job.push({ votes: votes.slice(from, from + 170) });
    disturbed.restart();
    flushed.push({ flush: true });
  }
  expect(answersOf(disturbed.engine)).toEqual(answersOf(steady.engine));
  expect(disturbed.state()).toEqual(steady.state());
  expect(flushed.losses).toEqual(steady.losses);
});
