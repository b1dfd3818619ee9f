// What an operator can do to workers and projects, and what is refused.
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../src/messages/limits.js';
import { MemoryStore } from '../../src/store/memory-store.js';
import { Projects } from '../../src/engine/projects.js';
import { keyOf } from '../../src/messages/records.js';
import type { SettingsInput } from '../../src/messages/settings.js';
import { PROJECT_PREFIX } from '../../src/engine/state/codec.js';
import { answersOf, contentsOf, equals, history, Job, range, truthOf, votesOf } from './support.js';

const CROWD = equals('abcde', 0.85);

describe('a ban', () => {
  test('relabels the remembered tasks without the worker, and lifting it brings them back', () => {
    const job = new Job();
    job.push({
      votes: [...history(100, CROWD), ...votesOf('t: a=X b=X c=Y; only: a=X; same: c=Y')],
      flush: true,
    });
    const unrevised = () =>
      [...job.engine.labels()].map((label) => [label.task, label.probabilities, label.votes]);
    const before = unrevised();

    const banned = job.push({ workers: ['a', 'b'].map((worker) => ({ worker, banned: true })) });
    expect(banned.removed).toEqual([['label', 'default', 'only']]);
    expect(banned.records).toContainEqual(expect.objectContaining({ worker: 'a', banned: true, votes: 102 }));
    expect(banned.records).toContainEqual(
      expect.objectContaining({
        task: 't',
        label: 'Y',
        votes: 1,
        probabilities: job.label('same').probabilities,
      }),
    );

    job.restart();
    job.push({ workers: ['a', 'b'].map((worker) => ({ worker, banned: false })) });
    expect(unrevised()).toEqual(before);
    expect(job.worker('a').banned).toBe(false);
  });

  test('may come before the first vote, and keeps later votes for when it is lifted', () => {
    const job = new Job();
    job.push({ workers: [{ worker: 'a', banned: true }], votes: votesOf('t: a=X b=Y') });
    expect(job.label('t')).toMatchObject({ label: 'Y', votes: 1 });
    job.push({ workers: [{ worker: 'a', banned: false }] });
    expect(job.label('t').votes).toBe(2);
  });
});

describe('erasing a worker', () => {
  const NAME = 'someone@example.org';
  const named = (job: Job) =>
    Object.entries(job.state()).filter(([key, hex]) => `${key}${Buffer.from(hex, 'hex')}`.includes(NAME));

  test('removes their votes from every task, their report, their alerts and their name', () => {
    const job = new Job({ window: 50 });
    job.push({ votes: [...votesOf(`only: ${NAME}=X`), ...history(400, { ...CROWD, [NAME]: 0.5 })] });
    const alerts = [...job.engine.alerts()].filter(({ workers }) => workers.includes(NAME));
    expect(alerts).not.toEqual([]);
    expect(named(job)).not.toEqual([]);

    const { removed } = job.push({ workers: [{ worker: NAME, erase: true }] });
    const keys = [['worker', 'default', NAME], ['label', 'default', 'only'], ...alerts.map(keyOf)];
    expect(removed.toSorted()).toEqual(keys.toSorted());
    job.restart();
    expect(named(job)).toEqual([]);
    expect(JSON.stringify(answersOf(job.engine))).not.toContain(NAME);
    expect(new Set([...job.engine.labels()].map(({ votes }) => votes))).toEqual(new Set([5]));

    const without = new Job();
    without.push({ votes: history(400, { ...CROWD, [NAME]: 0.5 }).filter(({ worker }) => worker !== NAME) });
    expect(job.engine.report()).toMatchObject({
      ...{ tasks: 400, votes: 2000, workers: 5 },
      alpha: expect.closeTo(without.engine.report().alpha!, 9),
    });
  });

  test('lets the same id come back as a newcomer, even in the same chunk', () => {
    const job = new Job();
    job.push({ votes: history(100, CROWD) });
    job.push({ workers: [{ worker: 'a', erase: true }], votes: votesOf('h0: a=X') });
    expect(job.worker('a')).toMatchObject({ votes: 1, status: 'unknown' });
    expect([job.label('h0').votes, job.label('h1').votes]).toEqual([5, 4]);
  });

  test('who is not there does nothing', () => {
    const job = new Job();
    job.vote('t: a=X');
    expect(job.push({ workers: [{ worker: 'b', erase: true }] })).toMatchObject({
      removed: [],
      records: [],
      rejected: [],
    });
  });
});

describe('a declared group', () => {
  const GROUP = [...'pqrst'].map((worker) => ({ worker, group: 'prompts' }));

  test('has one vote between its members, until they leave it', () => {
    const job = new Job();
    job.push({ votes: history(100, CROWD) });
    job.push({ workers: GROUP, votes: votesOf('five: p=X q=X r=X s=X t=X a=Y b=Y; one: p=X a=Y b=Y') });
    expect(job.label('five')).toMatchObject({
      label: 'Y',
      confidence: expect.closeTo(job.label('one').confidence, 2),
    });
    expect(job.engine.explain('five')!.map(({ weight }) => weight)).toEqual([0.2, 0.2, 0.2, 0.2, 0.2, 1, 1]);
    expect(job.worker('p').group).toBe('prompts');
    job.push({ workers: GROUP.map(({ worker }) => ({ worker, group: '' })) });
    expect([job.label('five').label, job.worker('p').group]).toEqual(['X', null]);
  });

  test('cannot vouch for itself, and is not reported as a ring', () => {
    const votes = history(400, { ...CROWD, p: 0.7 }).flatMap((vote) =>
      vote.worker === 'p' ? GROUP.map(({ worker }) => ({ ...vote, worker })) : [vote],
    );
    const job = new Job();
    job.push({ workers: GROUP, votes, flush: true });
    expect(job.worker('q').accuracy).toBeCloseTo(0.7, 1);
    expect([...job.engine.alerts()]).toEqual([]);
  });
});

describe('deleting a project', () => {
  const chunk = {
    votes: history(150, { ...CROWD, z: 0 }).map((vote) => ({ ...vote, segment: 's' })),
    audits: truthOf(30),
    predictions: truthOf(30).map((answer) => ({ ...answer, model: 'm' })),
  };

  test('removes all its records and state, and nothing of a project with a like name', () => {
    const store = new MemoryStore();
    const projects = new Projects({ store, settings: { window: 40 } });
    for (const project of ['p/task', 'p"', 'pp']) projects.push({ project, votes: votesOf('t: a=X') });
    projects.save();
    const others = contentsOf(store);
    const { records } = projects.push({ project: 'p', ...chunk });
    expect(new Set(records.map(({ type }) => type)).size).toBe(3);
    projects.save();
    projects.push({ project: 'p', votes: votesOf('h0: a=Y') });

    const { removed } = projects.push({ project: 'p', delete: true });
    projects.save();
    expect(new Set(removed.map(String))).toEqual(new Set(records.map(keyOf).map(String)));
    expect(contentsOf(store)).toEqual(others);
    expect([projects.names(), projects.get('p')]).toEqual([['p"', 'p/task', 'pp'], undefined]);
  });

  test('lets the rest of the chunk begin it afresh, under another model', () => {
    const [reused, fresh] = [new Job(), new Job()];
    reused.push(chunk);
    reused.engine.save();
    const next = { settings: { model: 'majority' as const }, votes: votesOf('h0: a=P b=Q') };
    expect(reused.push({ delete: true, ...next }).records).toEqual(fresh.push(next).records);
    expect(reused.state()).toEqual(fresh.state());
  });

  test('that does not exist, or flushing it, does not begin it', () => {
    const store = new MemoryStore();
    const projects = new Projects({ store });
    for (const fields of [{ delete: true }, { flush: true }, { votes: [] }])
      projects.push({ project: 'p', ...fields });
    projects.save();
    expect([projects.names(), contentsOf(store)]).toEqual([[], {}]);
  });
});

describe('settings', () => {
  test("are the stream's, then the project's defaults, then everyone's; and a model is kept", () => {
    const store = new MemoryStore();
    const first = new Projects({
      store,
      settings: { maxVotes: 9, projects: { q: { model: 'majority', maxVotes: 7 } } },
    });
    for (const project of ['p', 'q', 'constructor']) first.push({ project, votes: votesOf('t: a=X') });
    first.push({ project: 'p', settings: { minVotes: 3 } });
    first.save();
    const read = (projects: Projects) =>
      projects.names().map((name) => {
        const { model, minVotes, maxVotes } = projects.get(name)!.settings;
        return [name, model, minVotes, maxVotes].join(' ');
      });
    expect(read(first)).toEqual(['constructor bila 2 9', 'p bila 3 9', 'q majority 2 7']);
    const second = new Projects({ store, settings: { model: 'dawid-skene', minVotes: 1, maxVotes: 5 } });
    expect(read(second)).toEqual(['constructor bila 1 5', 'p bila 3 5', 'q majority 1 5']);
  });

  test.each<[SettingsInput, RegExp]>([
    [{ model: 'majority' }, /began with model "bila"/],
    [{ seed: 2 }, /began with seed 1/],
    [{ training: { epochs: 3 } }, /began with training/],
    [{ minVotes: 30 }, /minVotes \(30\) is above maxVotes \(20\)/],
    [{ classes: ['Z'], costs: { X: { W: 2 } } }, /costs name "W"/],
  ])('%j is refused whole, and the votes beside it count', (change, message) => {
    const job = new Job({ classes: ['X', 'Y'] });
    job.vote('t: a=X');
    const before = job.engine.settings;
    const outcome = job.push({ settings: { ...change, targetConfidence: 0.6 }, votes: votesOf('t: b=X') });
    expect(outcome).toMatchObject({
      accepted: 1,
      rejected: [{ reason: 'settings', message: expect.stringMatching(message) }],
    });
    job.restart();
    expect([job.engine.settings, job.engine.classes]).toEqual([before, ['X', 'Y']]);
  });

  test('that are sent again change nothing', () => {
    const job = new Job();
    const settings: SettingsInput = {
      model: 'dawid-skene',
      seed: 5,
      targetConfidence: 0.8,
      classes: ['X', 'Y'],
    };
    job.push({ settings, votes: history(50, CROWD) });
    expect(job.push({ settings })).toMatchObject({ rejected: [], records: [] });
  });

  test('a lower maxVotes exhausts the open tasks at once', () => {
    const job = new Job();
    job.vote('t1: a=X b=Y c=X; t2: a=X');
    expect(job.push({ settings: { maxVotes: 3 } }).records).toContainEqual(
      expect.objectContaining({ task: 't1', status: 'exhausted' }),
    );
    expect(job.label('t2').status).toBe('open');
  });

  test('a smaller window is reached at the next vote, and loses no task', () => {
    const job = new Job();
    job.push({ votes: history(100, CROWD) });
    job.push({ settings: { window: 10 }, votes: votesOf('t: a=X') });
    expect(job.engine.report()).toMatchObject({ remembered: 10, tasks: 101 });
  });
});

describe('classes', () => {
  test('once declared, refuse each item that names another, and nothing else', () => {
    const job = new Job();
    const answers = ['X', 'W'].map((label) => ({ task: `g${label}`, label }));
    const outcome = job.push({
      classes: ['X', 'Y'],
      gold: answers,
      votes: votesOf('t: a=W b=X c=X|W'),
      audits: answers,
      predictions: answers.map((answer) => ({ ...answer, model: 'm' })),
    });
    expect(outcome.rejected.map(({ reason, list, index }) => `${reason} ${list} ${index}`)).toEqual(
      ['gold 1', 'votes 0', 'votes 2', 'audits 1', 'predictions 1'].map((place) => `unknown_class ${place}`),
    );
    expect(outcome.rejected[0].message).toMatch(/"W".*"X", "Y"/);
    expect(job.engine.report()).toMatchObject({ votes: 1, workers: 1, tasks: 2 });
  });

  test('can be added to, and are never learnt from an audit or a prediction', () => {
    const job = new Job();
    job.push({
      votes: votesOf('t: a=X'),
      audits: [{ task: 't', label: 'A' }],
      predictions: [{ task: 't', model: 'm', label: 'P' }],
    });
    job.push({ classes: ['Y'] });
    job.push({ classes: ['Z', 'Y'], flush: true });
    expect(Object.keys(job.label('t').probabilities)).toEqual(['X', 'Y', 'Z']);
  });
});

describe('past a limit, the one item is refused', () => {
  const refusal = (list: string, index: number) => [
    { reason: 'limit', list, index, message: expect.any(String) },
  ];

  test.each([
    ['majority', LIMITS.classes],
    ['bila-wa', 2],
  ] as const)('classes: %s takes %i', (model, most) => {
    const job = new Job({ model });
    const votes = [...range(most + 1), 0].map((c, i) => ({ task: `t${i}`, worker: 'a', label: `c${c}` }));
    expect(job.push({ votes })).toMatchObject({ accepted: most + 1, rejected: refusal('votes', most) });
    job.restart();
    expect(job.engine.explain(`t${most - 1}`)![0].answer).toEqual([`c${most - 1}`]);
  });

  test('segments', () => {
    const votes = [...range(LIMITS.segments + 1), 0].map((s) => ({
      task: 't',
      worker: 'a',
      label: 'X',
      segment: `s${s}`,
    }));
    expect(new Job().push({ votes }).rejected).toEqual(refusal('votes', LIMITS.segments));
  });

  test('graded models', () => {
    const predictions = [...range(LIMITS.models + 1), 0].map((m) => ({
      task: 't',
      model: `m${m}`,
      label: 'X',
    }));
    expect(new Job().push({ predictions }).rejected).toEqual(refusal('predictions', LIMITS.models));
  });

  test('projects, until one is deleted', () => {
    const store = new MemoryStore();
    const votes = votesOf('t: a=X');
    const empty = new Job();
    empty.push({ classes: ['X'] });
    const record = Buffer.from(empty.state()[`${PROJECT_PREFIX}default`], 'hex');
    for (const i of range(LIMITS.projects)) store.put(`${PROJECT_PREFIX}p${i}`, record);
    const projects = new Projects({ store });
    expect(projects.push({ project: 'more', votes })).toMatchObject({
      accepted: 0,
      rejected: [{ reason: 'limit' }],
    });
    expect(projects.push({ project: 'p0', votes }).accepted).toBe(1);
    projects.push({ project: 'p0', delete: true });
    expect(projects.push({ project: 'more', votes }).accepted).toBe(1);
  });
});

describe('a known answer that is taken back', () => {
  const retracted = (tasks: number) => truthOf(tasks).map(({ task }) => ({ task, retract: true }));

  test.each([100_000, 10])('leaves a gold task to its votes, with a window of %i', (window) => {
    const job = new Job({ window });
    const gold = ['h0', 'unvoted'].map((task) => ({ task, label: 'Y' }));
    job.push({ gold, votes: history(100, equals('abc', 1)) });
    job.restart();
    const outcome = job.push({
      gold: ['h0', 'unvoted', 'h1', 'unheard of'].map((task) => ({ task, retract: true })),
    });
    expect(outcome).toMatchObject({ removed: [['label', 'default', 'unvoted']], rejected: [] });
    expect(job.label('h0')).toMatchObject({ label: 'X', votes: 3 });
    expect(job.worker('a')).toMatchObject({ goldVotes: 0, goldAccuracy: null });
    job.push({ votes: [...history(100, equals('abc', 1), { from: 100 }), ...votesOf('unvoted: a=X')] });
    expect(job.engine.report()).toMatchObject({ tasks: 201, labels: { gold: 0 } });
    expect([...job.engine.labels()]).toHaveLength(201);
  });

  test('no longer measures or calibrates, if it was an audit', () => {
    const job = new Job();
    job.push({ votes: history(100, CROWD), audits: truthOf(25) });
    expect(job.label('h50').calibrated).toBe(true);
    job.push({ audits: retracted(1) });
    job.push({ audits: retracted(10) });
    job.restart();
    expect([job.engine.report().audits, job.label('h50').calibrated]).toEqual([15, false]);
  });
});

test('a closed project rejects votes and known answers until it is opened, even if it was deleted', () => {
  const job = new Job();
  expect(job.push({ votes: votesOf('t: a=X'), settings: { closed: true } }).accepted).toBe(1);
  job.restart();
  const late = { votes: votesOf('t: b=Y'), gold: truthOf(1), audits: truthOf(1) };
  expect(job.push(late).rejected.map(({ list }) => list)).toEqual(['gold', 'votes', 'audits']);
  expect(job.label('t').votes).toBe(1);
  job.push({ delete: true, settings: { closed: true } });
  expect(job.push(late)).toMatchObject({ accepted: 0, records: [] });
  expect(job.push({ ...late, settings: { closed: false } })).toMatchObject({ accepted: 1, rejected: [] });
});
