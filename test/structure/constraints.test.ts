import { describe, expect, test } from 'vitest';
import { clips, oneOfEach, rare, type StructuredJob } from '../../benchmarks/cases/structure-jobs.js';
import { bare, run, scored, scoreOf } from '../../benchmarks/cases/structure.js';
import type { Aggregator } from '../../src/engine/aggregator.js';
import type { Constraint } from '../../src/messages/constraints.js';
import { Job, nonFinite, range, sum } from '../engine/support.js';
import { alertsOf, begun, earnedBy, SOME_WAYS } from './support.js';

/** Each group's name, and its members' chances of c1. */
function chancesIn(job: StructuredJob, engine: Aggregator): [string, number[]][] {
  const groups = new Map<string, number[]>();
  for (const { task, group } of job.tasks)
    groups.set(group!, [...(groups.get(group!) ?? []), engine.label(task)!.probabilities.c1]);
  return [...groups];
}

/** Each chance is published to a millionth. */
function expectSumsOfOne(job: StructuredJob, engine: Aggregator): void {
  for (const [, chances] of chancesIn(job, engine))
    expect(Math.abs(sum(chances) - 1)).toBeLessThanOrEqual(1e-6 * chances.length);
}

/** With a crowd that is known to be good, and the group g of the tasks a, b and c. */
function trio(...constraints: Constraint[]): Job {
  const job = begun(bare(oneOfEach({ seed: 2, size: 200, accuracy: [0.85, 0.95] })));
  job.push({ settings: { constraints }, tasks: [...'abc'].map((task) => ({ task, group: 'g' })) });
  return job;
}

describe('exactly one', () => {
  const groups = oneOfEach({ seed: 2, size: 800 });

  test.each(SOME_WAYS)('gains two points, sums to 1 and raises no alert: %s', (_, way) => {
    const engine = run(groups, way);
    expect(scoreOf(groups, engine.labels()).accuracy).toBeGreaterThan(
      scored(bare(groups), way).accuracy + 0.02,
    );
    expectSumsOfOne(groups, engine);
    expect(alertsOf(engine)).toEqual([]);
  });

  test('holds where gold corrects the crowd', () => {
    const job = begun(groups);
    const gold = [...groups.truth].filter((_, at) => at % 7 === 0).map(([task, label]) => ({ task, label }));
    job.push({ gold, flush: true });
    expectSumsOfOne(groups, job.engine);
  });

  test('labels the members that have no votes, once the group has any, and settles none', () => {
    const job = trio({ rule: 'exactlyOne', class: 'c1', name: 'one winner' });
    expect(job.label('c')).toBeUndefined();
    job.vote('a: w0=c0 w1=c0 w2=c0; b: w0=c0 w1=c0 w2=c0');
    expect(job.label('c')).toMatchObject({ label: 'c1', inferred: true, movedBy: ['one winner'] });
    job.vote('c: w0=c0 w1=c1');
    expect(job.label('c')).toMatchObject({ label: 'c1', status: 'open' });
    job.push({ tasks: [{ task: 'c', group: 'other' }] });
    expect(job.label('a').probabilities.c1).toBeCloseTo(0.5, 4);
  });

  test('holds in a large group, where a vote seldom revises the rest', () => {
    const large = oneOfEach({ seed: 2, size: 1500, members: 1500, voted: 0.5 });
    const job = begun(large, { isShuffled: true, chunk: 200 });
    expectSumsOfOne(large, job.engine);
    const revised = range(20).map((at) => job.vote(`t${at}: w${at}=c0`).records.length);
    expect(revised.filter((records) => records > 10).length).toBeLessThanOrEqual(1);
    job.push({ gold: [{ task: 't700', label: 'c1' }] });
    expect(Math.max(...chancesIn(large, job.engine)[0][1].toSpliced(700, 1))).toBeLessThanOrEqual(1e-6);
  });

  test('two of them share out two classes', () => {
    const job = trio({ rule: 'exactlyOne', class: 'c1' }, { rule: 'exactlyOne', class: 'c2' });
    job.vote('a: w0=c1 w1=c1; b: w0=c1 w1=c2; c: w0=c0 w1=c0');
    for (const name of ['c1', 'c2'])
      expect(sum([...'abc'].map((task) => job.label(task).probabilities[name]))).toBeCloseTo(1, 4);
    expect([...'abc'].map((task) => job.label(task).label)).toEqual(['c1', 'c2', 'c0']);
  });

  test.each([0, 2])('raises one alert when groups have %i', (positives) => {
    const job = begun(oneOfEach({ seed: 2, size: 800, positives }), { chunk: 100, hasNoFlush: true });
    expect(alertsOf(job.engine)).toEqual([
      expect.stringMatching(/^The constraint "exactlyOne:c1" disagrees with the votes/),
    ]);
    job.restart();
    job.push({ flush: true });
    expect(job.engine.report().alerts.constraint).toBe(1);
    expect(earnedBy(job.engine, 'exactlyOne:c1').tasks).toBe(800);
  });
});

describe('at most one', () => {
  test('changes nothing while it holds, and leaves one when it does not', () => {
    const job = trio({ rule: 'atMostOne', class: 'c1' });
    job.vote('a: w0=c1 w1=c0; b: w0=c0 w1=c0; c: w0=c0 w1=c0');
    for (const task of 'abc') expect(job.label(task)).not.toHaveProperty('movedBy');
    job.vote('a: w1=c1 w2=c1 w3=c1 w4=c1; b: w0=c1 w1=c1');
    expect([...'abc'].map((task) => job.label(task).label)).toEqual(['c1', 'c0', 'c0']);
    expect(job.label('b')).toMatchObject({
      movedBy: ['atMostOne:c1'],
      crowd: { label: 'c1' },
      status: 'open',
    });
    job.push({ settings: { constraints: [] } });
    expect(job.label('b').label).toBe('c1');
    expect(job.engine.report().sources).toEqual([]);
  });

  test('never moves gold, and says when gold breaks it', () => {
    const job = trio({ rule: 'atMostOne', class: 'c1' });
    job.push({ gold: [...'ab'].map((task) => ({ task, label: 'c1' })), flush: true });
    for (const task of 'ab') expect(job.label(task)).toMatchObject({ label: 'c1', confidence: 1 });
    expect(alertsOf(job.engine)).toEqual([expect.stringContaining('in the group "g"')]);
  });
});

describe('a share', () => {
  const few = rare({ seed: 2 });

  test.each(SOME_WAYS)('is kept, with no alert: %s', (_, way) => {
    const [engine, without] = [run(few, way), scored(bare(few), way)];
    const { share, accuracy } = scoreOf(few, engine.labels());
    expect(without.share).toBeGreaterThan(0.075);
    // Between two fits it is kept only roughly.
    expect(Math.abs(share - 0.05)).toBeLessThanOrEqual(way.hasNoFlush ? 0.025 : 0.01 + 1e-9);
    expect(accuracy).toBeGreaterThan(without.accuracy);
    expect(alertsOf(engine)).toEqual([]);
  });

  test('that holds changes nothing', () => {
    const job: StructuredJob = { ...few, constraints: [{ rule: 'share', class: 'c1', min: 0.01, max: 0.2 }] };
    expect([...run(job).labels()]).toEqual([...run(bare(job)).labels()]);
  });

  test('that the votes deny is kept, with an alert', () => {
    const job = rare({ seed: 2, size: 500, share: 0.3 });
    const engine = run(job);
    expect(scoreOf(job, engine.labels()).share).toBeLessThanOrEqual(0.06);
    expect(alertsOf(engine)).toEqual([expect.stringContaining('it asks for at most 6%')]);
  });
});

describe('a vote on a whole group', () => {
  const film = clips({ seed: 2, size: 2000 });

  test.each(SOME_WAYS)('finds the frames, none likelier than its clip: %s', (_, way) => {
    const engine = run(film, way);
    expect(scoreOf(film, engine.labels()).f1).toBeGreaterThan(scored(bare(film), way).f1 + 0.2);
    for (const [clip, chances] of chancesIn(film, engine))
      expect(engine.label(clip)!.probabilities.c1).toBeGreaterThanOrEqual(Math.max(...chances));
    expect(alertsOf(engine)).toEqual([]);
  });

  test('passes down to members with no votes, and up from them', () => {
    const job = trio({ rule: 'some', class: 'c1' });
    job.push({ gold: [{ task: 'g', label: 'c1' }] });
    job.vote('a: w0=c0 w1=c0 w2=c0 w3=c0; b: w0=c0 w1=c0 w2=c0 w3=c0');
    expect(job.label('c')).toMatchObject({ label: 'c1', inferred: true, movedBy: ['some:c1'] });
    job.push({ gold: [{ task: 'g', label: 'c0' }] });
    expect(job.label('c').probabilities.c1).toBeLessThanOrEqual(1e-6);
    job.push({
      gold: [
        { task: 'g', retract: true },
        { task: 'a', label: 'c1' },
      ],
    });
    expect(job.label('g')).toMatchObject({ label: 'c1', inferred: true, confidence: 0.999999 });
  });

  test('holds in groups too large to enumerate', () => {
    const long = clips({ seed: 2, size: 3000, frames: 150, rate: 0.4 });
    const engine = run(long, { isShuffled: true, chunk: 500, hasNoFlush: true });
    expect(scoreOf(long, engine.labels()).f1).toBeGreaterThan(scored(bare(long)).f1 + 0.1);
    for (const [clip, chances] of chancesIn(long, engine))
      expect(engine.label(clip)!.probabilities.c1).toBeGreaterThanOrEqual(Math.max(...chances));
  });

  test('raises an alert when the votes on clips are for other clips', () => {
    const next = (task: string): string => (task[0] === 'g' ? `g${(Number(task.slice(1)) + 1) % 400}` : task);
    const sure = clips({ seed: 2, size: 2000, accuracy: [0.85, 0.9] });
    const votes = sure.votes.map((vote) => ({ ...vote, task: next(vote.task) }));
    expect(alertsOf(run({ ...sure, votes }))).toEqual([expect.stringContaining('the votes on the whole')]);
  });
});

test('rules that contradict each other leave finite labels', () => {
  const rules = (['exactlyOne', 'atMostOne', 'some'] as const).flatMap((rule) =>
    ['c0', 'c1'].map((name) => ({ rule, class: name })),
  );
  const shares = ['c0', 'c1'].map((name): Constraint => ({ rule: 'share', class: name, min: 0.9 }));
  const engine = run({ ...clips({ seed: 2, size: 200 }), constraints: [...rules, ...shares] });
  expect(nonFinite([[...engine.labels()], engine.report(), [...engine.alerts()]])).toEqual([]);
  for (const { probabilities } of engine.labels())
    expect(sum(Object.values(probabilities))).toBeCloseTo(1, 5);
});

test.each<[Constraint[], RegExp]>([
  [[{ rule: 'some', class: 'Z' }], /"some:Z" names "Z", which is not one of the declared classes/],
  [[{ rule: 'share', class: 'X' }], /needs min, max or both/],
  [[{ rule: 'share', class: 'X', min: 0.5, max: 0.2 }], /min \(0.5\) above its max \(0.2\)/],
  [[{ rule: 'atMostOne', class: 'X', max: 0.2 }], /only the rule share takes/],
  [
    [
      { rule: 'some', class: 'X' },
      { rule: 'some', class: 'X' },
    ],
    /is given twice/,
  ],
])('%j is refused', (constraints, message) => {
  const job = new Job();
  expect(job.push({ classes: ['X', 'Y'], settings: { constraints } }).rejected[0].message).toMatch(message);
  expect(job.engine.settings.constraints).toEqual([]);
});

test('a kind with no single class takes none', () => {
  const { rejected } = new Job({ answer: 'number' }).push({
    settings: { constraints: [{ rule: 'some', class: 'X' }] },
  });
  expect(rejected[0].message).toBe(
    "constraints need the answer class or ordinal, and this project's is number",
  );
});

test('a class that was not declared, and never comes, raises an alert', () => {
  const engine = run({ ...rare({ size: 300 }), constraints: [{ rule: 'share', class: 'C1', max: 0.1 }] });
  expect(alertsOf(engine)).toEqual([expect.stringContaining('names "C1", which no vote')]);
});
