import { describe, expect, test } from 'vitest';
import { Aggregator } from '../../src/engine/aggregator.js';
import type { Vote } from '../../src/messages/chunk.js';
import type { SettingsInput } from '../../src/messages/settings.js';
import { equals, history, Job, range, truthOf, votesOf, type Fields } from './support.js';

/** The model `majority`, pushed by evidence from outside, parts from the count exactly where a test wants it to. */
function pushed(
  termOf: (task: number) => number[] | undefined,
  fields: Fields,
  settings: SettingsInput = {},
) {
  const hint = (evidence?: number[]) => evidence && { by: ['hint'], evidence };
  const sources = [{ isActive: true, termOf: (task: string) => hint(termOf(Number(task.slice(1)))) }];
  const engine = new Aggregator({ settings: { model: 'majority', ...settings }, sources });
  engine.push({ project: 'default', classes: ['X', 'Y'], ...fields, flush: true });
  return engine;
}

function folded(fields: Fields, settings: SettingsInput = {}): Job {
  const job = new Job(settings);
  job.push({ ...fields, flush: true });
  return job;
}

/** On the task `h0`, `h1`... X and Y take turns to win by two votes to one, among voters who take turns too. */
function twoToOne(tasks: number): Vote[] {
  return range(tasks).flatMap((i) =>
    range(3).map((k) => ({ task: `h${i}`, worker: `w${3 * i + k}`, label: 'XY'[(i + (k >> 1)) % 2] })),
  );
}

const against = (task: number) => (task % 2 === 0 ? [0, 5] : [5, 0]);
const firstOf = (tasks: number) => (task: number) => (task < tasks ? against(task) : undefined);
const contrary = (tasks: number) => truthOf(tasks, ['Y', 'X']);

describe('labels that part from the count', () => {
  test('are counted, and warned of once they are many', () => {
    const reportWith = (parted: number) => pushed(firstOf(parted), { votes: twoToOne(400) }).report();
    expect(reportWith(40)).toMatchObject({ differFromCount: 0.1, warnings: [] });
    expect(reportWith(100)).toMatchObject({
      differFromCount: 0.25,
      warnings: [{ kind: 'far-from-count', message: expect.stringMatching(/^On 25% of 400 tasks.* Audit/) }],
    });
    expect(pushed(firstOf(8), { votes: twoToOne(20) }).report().warnings).toEqual([]);
    expect(new Job().engine.report()).toMatchObject({ differFromCount: null, warnings: [] });
  });

  test.each(['audits', 'gold'])('are cleared or condemned by %s', (list) => {
    const warningsWith = (known: object[]) =>
      pushed(firstOf(150), { votes: twoToOne(400), [list]: known }).report().warnings;
    expect(warningsWith(contrary(10))).toEqual([]);
    expect(warningsWith(truthOf(10))[0].message).toMatch(
      /count 10 times and with the labels 0 times. Do not/,
    );
    expect(warningsWith(contrary(1))[0].message).toMatch(/labels 1 time, which settles nothing/);
    // Known answers on which the two agree are no evidence for either.
    expect(warningsWith(truthOf(400).slice(300))[0].message).not.toMatch(/known answers/);
  });

  test('are found among tasks that left the window, by a sample', () => {
    const report = pushed(firstOf(1500), { votes: twoToOne(5000) }, { window: 200 }).report();
    expect(report.remembered).toBeLessThan(1000);
    expect(report.differFromCount).toBeCloseTo(0.3, 2);
    expect(report.warnings[0].message).toMatch(/^On 30% of 2,000 tasks/);
  });

  test('do not include either side of a tie', () => {
    const votes = twoToOne(400).filter((_, i) => i % 3 > 0);
    const engine = pushed(against, { votes });
    expect(engine.report()).toMatchObject({ differFromCount: 0, warnings: [] });
    expect([engine.reason('h0'), engine.reason('h1'), engine.reason('none')]).toEqual([
      null,
      null,
      undefined,
    ]);
  });

  test('are no cause for a warning when costs chose them, even if a class is left with none', () => {
    const { engine } = folded({ votes: twoToOne(400) }, { model: 'majority', costs: { Y: { X: 9 } } });
    expect(engine.report()).toMatchObject({ differFromCount: 0.5, warnings: [] });
    expect(engine.reason('h0')).toMatch(/^"X" has 2 votes and "Y" has 1, but the project's costs make "Y"/);
  });

  test.each([
    [{ banned: true }, 'banned workers'],
    [{ group: 'one' }, 'workers whose group counts as one'],
  ])('are no cause for a warning when workers with %j account for them', (declared, source) => {
    const votes = range(200).flatMap((i) =>
      [...'abcde'].map((worker, k) => ({ task: `h${i}`, worker, label: 'XY'[(i + Number(k > 2)) % 2] })),
    );
    const workers = [...'abc'].map((worker) => ({ worker, ...declared }));
    const { engine } = folded({ workers, votes }, { model: 'majority' });
    expect(engine.report()).toMatchObject({ differFromCount: 1, warnings: [] });
    expect(engine.reason('h0')).toBe(
      `"X" has 3 votes and "Y" has 2, but 3 votes for "X" are from ${source}.`,
    );
  });

  test('are no cause for a warning when named spammers account for them', () => {
    const votes = [
      ...history(200, equals('abcdefghstuv', 0.95)),
      ...history(300, equals('abcstuv', 0.95), { from: 200 }),
    ].map((vote) => (vote.worker >= 's' ? { ...vote, label: 'X' } : vote));
    const { engine } = folded({ votes });
    expect(engine.report().differFromCount).toBeGreaterThan(0.25);
    expect(engine.report().warnings).toEqual([]);
    expect(engine.reason('h301')).toMatch(/4 votes for "X" are from muted spammers\.$/);
  });

  test('are not looked for among numbers', () => {
    const { engine } = folded({ votes: votesOf('t: a=1 b=1 c=4') }, { answer: 'number' });
    expect(engine.report()).toMatchObject({ differFromCount: null, warnings: [] });
    expect(engine.reason('t')).toBeNull();
  });
});

describe('a class without labels', () => {
  test('is warned of if it leads the count, though gold has it', () => {
    const votes = twoToOne(400).map((vote, i) => (i < 60 ? vote : { ...vote, label: 'X' }));
    const { warnings } = pushed(() => [5, 0], { votes, gold: [{ task: 'h1', label: 'Y' }] }).report();
    expect(warnings).toEqual([
      {
        kind: 'missing-class',
        message: expect.stringMatching(/"Y" has the most votes on 9 of 399 .* of none/),
      },
    ]);
  });

  test('is warned of if it has many votes, and not if it has a few', () => {
    const warningsWith = (tasks: number) => {
      const unsure = range(tasks).map((i) => ({ task: `h${i}`, worker: `u${i}`, label: 'unsure' }));
      return folded({ votes: [...twoToOne(400), ...unsure] }, { model: 'majority' }).engine.report().warnings;
    };
    expect(warningsWith(160)[0].message).toMatch(/^The class "unsure" has 10% of the votes/);
    expect(warningsWith(20)).toEqual([]);
  });

  test('is told from the many that are rare among 2,000', () => {
    const classes = range(2000).map((c) => `c${c}`);
    const votes = history(600, equals('abc', 0.7), { classes });
    const settings = { model: 'majority', confusion: 'mistakes' } as const;
    expect(folded({ classes, votes }, settings).engine.report().warnings).toEqual([]);
    const more = range(8).flatMap((i) => votesOf(`h${600 + i}: a=c1999 b=c1999 c=c0`));
    const termOf = (task: number) => (task < 600 ? undefined : [5]);
    const { warnings } = pushed(termOf, { classes, votes: [...votes, ...more] }, settings).report();
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining('"c1999"')]);
  });
});

describe('the reason for a label', () => {
  test('is gold, or evidence from outside', () => {
    const engine = pushed(firstOf(1), { votes: twoToOne(3), gold: [{ task: 'h1', label: 'X' }] });
    expect(range(3).map((i) => engine.reason(`h${i}`))).toEqual([
      '"X" has 2 votes and "Y" has 1, but evidence from outside the votes (hint) favours "Y".',
      '"Y" has 2 votes and "X" has 1, but "X" is the gold answer.',
      null,
    ]);
  });

  test('is more reliable voters', () => {
    const votes = history(600, { ...equals('abc', 0.97), ...equals('de', 0.68) });
    const { engine } = folded({ votes: [...votes, ...votesOf('t: a=X d=Y e=Y')] });
    expect(engine.reason('t')).toMatch(
      /the voters for "X" are more reliable: 9\d% right, against [67]\d% for "Y"/,
    );
  });

  test('is a swapper', () => {
    const votes = history(400, { ...equals('abcd', 0.9), s: 0.05 });
    const { engine } = folded({ votes: [...votes, ...votesOf('t: a=X b=Y s=Y')] });
    expect(engine.reason('t')).toMatch(/1 vote for "Y" is from a worker who swaps answers\.$/);
  });

  test('is a ring', () => {
    const votes = history(600, { ...equals('abcde', 0.9), r: 0.7 }, { classes: [...'XYZ'] }).flatMap(
      (vote) => (vote.worker === 'r' ? [...'pqr'].map((worker) => ({ ...vote, worker })) : vote),
    );
    const { engine } = folded({ votes: [...votes, ...votesOf('t: a=X b=X p=Y q=Y r=Y')] });
    expect(engine.reason('t')).toMatch(
      /3 votes for "Y" are from workers who copy each other and count as one\.$/,
    );
  });

  test('is the rarity of a class', () => {
    const votes = history(3000, equals('abcdefg', 0.85)).filter((_, i) => {
      const task = Math.floor(i / 7);
      return task % 2 === 0 || task % 50 === 1;
    });
    const { engine } = folded({ votes: [...votes, ...votesOf('t: a=X b=Y c=Y')] }, { model: 'dawid-skene' });
    expect(engine.reason('t')).toMatch(/"Y" is so much rarer than "X"/);
  });

  test('owns up to a label that is out of date', () => {
    let isPushed = true;
    const engine = pushed((task) => (isPushed ? against(task) : undefined), { votes: twoToOne(2) });
    isPushed = false;
    expect(engine.reason('h0')).toMatch(/published when less was known, and would now be "X"/);
  });
});
