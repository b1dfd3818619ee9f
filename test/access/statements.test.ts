import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { reviewedJob } from '../../benchmarks/cases/reviewed-job.js';
import { Crowd } from '../../src/evaluation/simulation/crowd.js';
import { ANSWER_NAMES } from '../../src/messages/answers.js';
import type { Period } from '../../src/messages/statements.js';
import { Random } from '../../src/model/random.js';
import { Job } from '../engine/support.js';
import { serve, vote } from '../server/support.js';
import { jobOf } from '../support/answer-jobs.js';
import { runBila, scratchFolder } from '../support/cli.js';

const [JAN, FEB, MAR, APR] = [0, 1, 2, 3].map((month) => Date.UTC(2026, month));
const retraction = (task: string, worker = 'w') => ({ task, worker, retract: true });

const statementsOf = ({ engine }: Job, period: Period = {}) =>
  Object.fromEntries([...engine.statements(period)].flatMap((one) => (one ? [[one.worker, one]] : [])));

/** The one worker's votes in January, February and March. */
const monthly = (job: Job) =>
  [JAN, FEB, MAR].map((from, at) => statementsOf(job, { from, to: [FEB, MAR, APR][at] }).w?.votes ?? 0);

function copyOf({ engine }: Job): Job {
  const copy = new Job();
  for (const part of engine.exported()) expect(copy.push({ ...part, arrived: APR }).rejected).toEqual([]);
  return copy;
}

describe('a vote counts in one period', () => {
  const cases = {
    'that of its arrival, with its start and without its end': [
      [[], [vote('t')]],
      [0, 1, 0],
    ],
    'or that of its own time': [
      [[], [], [{ ...vote('t'), time: FEB - 1 }]],
      [1, 0, 0],
    ],
    'though it is sent again': [
      [[vote('t')], [vote('t')]],
      [1, 0, 0],
    ],
    'though it is replaced': [
      [[vote('t')], [vote('t', 'w', 'dog')]],
      [1, 0, 0],
    ],
    'and its retraction in another': [
      [[vote('t')], [retraction('t')], [retraction('t')]],
      [1, -1, 0],
    ],
    'and again once it is given anew': [
      [[vote('t')], [retraction('t')], [vote('t')]],
      [1, -1, 1],
    ],
    'not that of an abstention before it': [
      [[{ task: 't', worker: 'w', abstain: true }], [vote('t')]],
      [0, 1, 0],
    ],
    'and an abstention takes it back': [
      [[vote('t')], [{ task: 't', worker: 'w', abstain: true }]],
      [1, -1, 0],
    ],
  };
  test.each(Object.entries(cases))('%s', (_name, [months, expected]) => {
    const job = new Job();
    months.forEach((votes, at) => job.push({ votes, arrived: [JAN, FEB, MAR][at] }));
    expect(monthly(job)).toEqual(expected);
  });

  test('though a whole dated history is sent again, or the project is moved', () => {
    const history = [vote('t'), retraction('t'), vote('t')].map((one, at) => ({
      ...one,
      time: [JAN, FEB, MAR][at],
    }));
    const job = new Job();
    for (let sent = 0; sent < 3; sent++) job.push({ votes: history, arrived: APR });
    expect([monthly(job), monthly(copyOf(job))]).toEqual([
      [1, -1, 1],
      [1, -1, 1],
    ]);
  });

  test('and one with no time at all is earlier than every period, also after a move', () => {
    const job = new Job();
    job.push({ votes: [vote('t')] });
    for (const each of [job, copyOf(job)]) {
      expect(statementsOf(each, { from: JAN }).w).toMatchObject({ votes: 0, earlier: 1 });
      expect(statementsOf(each, { to: JAN }).w).toMatchObject({ votes: 1, earlier: 0 });
    }
  });

  test('among more than a page of votes on one task, across a restart', () => {
    const job = new Job({ model: 'majority' });
    job.push({ votes: Array.from({ length: 1500 }, (_, at) => vote('t', `v${at}`)), arrived: JAN });
    for (const [arrived, one] of [
      [FEB, vote('t')],
      [MAR, retraction('t')],
    ]) {
      job.restart();
      job.push({ votes: [one], arrived });
    }
    job.restart();
    expect(monthly(job)).toEqual([0, 1, -1]);
  });

  test('and a worker who keeps changing their mind takes bounded room', () => {
    const job = new Job();
    for (let turn = 0; turn <= 1000; turn++)
      job.push({ votes: [turn % 2 ? retraction('t') : vote('t')], arrived: JAN + turn });
    expect(statementsOf(job).w).toMatchObject({ votes: 1, given: 4, retracted: 3 });
  });
});

test.each([1, 2, 3])(
  'statements taken as each period ends are a plain ledger, and stay so (seed %i)',
  (seed) => {
    const random = new Random(seed);
    const job = new Job({ window: 20 });
    const standing = new Set<string>();
    const taken = [];
    const counts = (day: number) =>
      Object.values(statementsOf(job, { from: JAN + day, to: JAN + day + 1 })).map(
        ({ worker, votes, earlier }) => [worker, votes, earlier],
      );
    const held = (worker: string): number => [...standing].filter((key) => key.endsWith(worker)).length;
    for (let day = 0; day < 6; day++) {
      const before = Object.fromEntries([...'abcde'].map((worker) => [worker, held(worker)]));
      for (let chunk = 0; chunk < 5; chunk++) {
        const votes = Array.from({ length: 100 }, () => {
          const [task, worker, sort] = [`t${random.below(150)}`, 'abcde'[random.below(5)], random.below(10)];
          standing[sort < 3 ? 'delete' : 'add'](task + worker);
          if (sort < 3) return sort < 2 ? retraction(task, worker) : { task, worker, abstain: true };
          return vote(task, worker, sort < 8 ? 'cat' : 'dog');
        });
        job.push({ votes, arrived: JAN + day });
        if (random.below(3) === 0) job.restart();
      }
      taken.push(counts(day));
      expect(taken[day].toSorted()).toEqual(
        [...'abcde'].map((worker) => [worker, held(worker) - before[worker], before[worker]]),
      );
    }
    expect(job.engine.totals().remembered).toBeLessThan(150);
    expect(taken.map((_, day) => counts(day))).toEqual(taken);
  },
);

describe('accuracy and flags', () => {
  const crowd = new Crowd({
    tasks: 1500,
    classes: 3,
    votesPerTask: 6,
    workers: [
      { kind: 'turning', count: 1, accuracy: [0.9, 0.9], from: 500, until: 1000 },
      { kind: 'ring', count: 2 },
      { kind: 'honest', count: 8 },
    ],
  });
  const truth = new Map(Array.from(crowd.truth(), ({ task, label }) => [task, label]));
  const votes = Array.from(crowd.votes(), (one) => ({
    ...one,
    time: [JAN, FEB, MAR][Math.floor((Number(one.task.slice(1)) - 1) / 500)],
  }));
  const run = (settings = {}): Job => {
    const job = new Job(settings);
    job.push({ votes, workers: [{ worker: 'w4', banned: true }], flush: true });
    return job;
  };

  test.each([{}, { window: 200 }])("are those of the period's votes, with %j", (settings) => {
    const job = run(settings);
    const months = [JAN, FEB, MAR].map((from) => {
      const statements = statementsOf(job, { from, to: from + 1 });
      for (const { worker, accuracy, accuracyLow, accuracyHigh } of Object.values(statements)) {
        const own = votes.filter((one) => one.worker === worker && one.time === from);
        const real = own.filter(({ task, label }) => label === truth.get(task)).length / own.length;
        expect([accuracyLow <= real, real <= accuracyHigh, Math.abs(accuracy - real) < 0.08]).not.toContain(
          false,
        );
      }
      expect(statements.w2.flags).toContain('correlated');
      expect([statements.w4.flags, statements.w5.flags]).toEqual([['banned'], []]);
      return statements.w1.flags;
    });
    expect(months).toEqual([[], ['spammer', 'degraded'], []]);
  });

  test('give a reviewer credit for the period in which they looked, and not for the one in which they did not', () => {
    const job = new Job();
    const plan = {
      tasks: 1500,
      classes: 3,
      first: 'author',
      accuracy: 0.7,
      reviewers: 3,
      unprompted: 2,
      blind: [0],
    };
    const reviews = reviewedJob(plan, 1).votes.map((one) => {
      const time = Number(one.task.slice(1)) < 750 ? JAN : FEB;
      return { ...one, time, label: one.worker === 'reviewer0' && time === FEB ? one.shown : one.label };
    });
    job.push({ votes: reviews, flush: true });
    const [looking, stamping] = [{ to: FEB }, { from: FEB }].map(
      (period) => statementsOf(job, period).reviewer0,
    );
    expect([looking.accuracy > 0.7, looking.flags]).toEqual([true, []]);
    expect([(stamping.accuracy ?? 0) < 0.5, stamping.flags.length]).toEqual([true, 1]);
  });

  test('owe nothing to a learner', () => {
    const random = new Random(1);
    const tasks = Array.from(truth, ([task, label]) => ({
      task,
      features: ['c1', 'c2', 'c3'].map((name) => 3 * Number(name === label) + random.normal()),
    }));
    const sparse = votes.filter((_, at) => at % 6 < 2);
    const [plain, taught] = [[], tasks].map((given) => {
      const job = new Job();
      job.push({ tasks: given, votes: sparse, flush: true });
      return job;
    });
    const right = (job: Job): number =>
      [...truth].filter(([task, label]) => job.label(task).label === label).length;
    expect(right(taught)).toBeGreaterThan(1.1 * right(plain));
    expect(statementsOf(taught)).toEqual(statementsOf(plain));
  });

  test('asking changes nothing', () => {
    const [asked, unasked] = [run({ window: 200 }), run({ window: 200 })];
    statementsOf(asked);
    copyOf(asked);
    for (const job of [asked, unasked])
      job.push({ votes: votes.slice(0, 900).map((one) => ({ ...one, label: 'c1' })) });
    expect([asked.losses, asked.records]).toEqual([unasked.losses, unasked.records]);
  });

  test('are unknown for a few votes, and for any number that nobody else voted beside', () => {
    const job = run();
    const few = votes.slice(0, 24).map((one) => ({ ...one, worker: 'few' }));
    const tasks = Array.from({ length: 300 }, (_, at) => ({ task: `lone${at}`, text: `word${at % 3}` }));
    job.push({
      tasks,
      votes: [...few, ...tasks.map(({ task }, at) => vote(task, 'lone', `c${1 + (at % 3)}`))],
      flush: true,
    });
    const unknown = { accuracy: null, accuracyLow: null, accuracyHigh: null, flags: ['unknown'] };
    expect(statementsOf(job)).toMatchObject({
      few: { votes: 4, judged: 4, ...unknown },
      lone: { votes: 300, judged: 0, ...unknown },
    });
  });
});

test.each(ANSWER_NAMES.filter((name) => name !== 'class'))(
  "over all time, it is the worker's report: %s",
  (answer) => {
    const job = new Job();
    for (const [at, chunk] of jobOf(answer).entries()) job.push({ ...chunk, arrived: at < 2 ? JAN : FEB });
    const [all, first, second] = [{}, { to: FEB }, { from: FEB }].map((period) => statementsOf(job, period));
    for (const { worker, votes, accuracy, goldVotes, goldAccuracy } of job.engine.workers()) {
      expect(all[worker]).toMatchObject({ votes, goldVotes, goldAccuracy });
      // A flush judges by a ranking that it fits anew, and does not keep.
      expect(Math.abs(all[worker].accuracy - accuracy)).toBeLessThan(answer === 'pair' ? 0.02 : 0.0005);
      expect([first[worker].votes + second[worker].votes, second[worker].earlier]).toEqual([
        votes,
        first[worker].votes,
      ]);
    }
  },
);

describe('a service', () => {
  const PATH = '/v1/projects/default/statements';

  test('dates a vote by its arrival, which no sender can give, and gives JSON or a safe CSV', async () => {
    const api = await serve();
    const from = Date.now();
    await api.post({
      arrived: JAN,
      votes: [vote('t', '=1+1'), { ...vote('t', 'late'), time: '2020-01-31' }],
    });
    expect((await api.get(`${PATH}?from=${from}`)).body).toMatchObject({
      project: 'default',
      from: new Date(from).toISOString(),
      to: null,
      items: [
        { worker: '=1+1', votes: 1, earlier: 0 },
        { worker: 'late', votes: 0, earlier: 1 },
      ],
    });
    expect((await api.get(`${PATH}?format=csv&worker=%3D1%2B1`)).text).toBe(
      'worker,votes,given,retracted,earlier,judged,accuracy,accuracyLow,accuracyHigh,calibrated,goldVotes,goldAccuracy,flags\n' +
        "'=1+1,1,1,0,0,1,,,,false,0,,unknown\n",
    );
    await api.post({ workers: [{ worker: 'late', erase: true }] });
    expect((await api.get(`${PATH}?to=2020-02-01`)).body.items).toEqual([]);
  });

  test.each([
    ['from=2026', 400],
    ['from=1767225600', 400],
    ['to=March', 400],
    ['to=2026-02-30', 400],
    ['from=2026-02-01&to=2026-02-01', 400],
    ['worker=nobody', 404],
    ['project=none', 404],
  ])('refuses %s', async (query, status) => {
    const api = await serve();
    await api.post({ votes: [vote('t')] });
    expect((await api.get(`${PATH}?${query}`)).status).toBe(status);
  });
});

test('bila statements says the same of a file and of a service that was sent it', async () => {
  const api = await serve();
  const [dated, undated] = ['dated.csv', 'undated.csv'].map((name) => join(scratchFolder(), name));
  const votes = [...new Crowd({ tasks: 100, workers: 5, votesPerTask: 3 }).votes()];
  const rows = votes.map(({ task, worker, label }) => `${task},${worker},${label}`);
  writeFileSync(
    dated,
    ['task,worker,label,time', ...rows.map((row, at) => `${row},2026-0${at < 90 ? 1 : 2}-15`)].join('\n'),
  );
  writeFileSync(undated, ['task,worker,label', ...rows].join('\n'));
  await runBila(['produce', dated, '--url', api.url]);
  const ask = (...source: string[]) =>
    runBila(['statements', ...source, '--from', '2026-02-01', '--format', 'json']);
  const [ofFile, ofService, ofUndated, ofBoth] = await Promise.all([
    ask(dated),
    ask('--url', api.url),
    ask(undated),
    ask(dated, '--url', api.url),
  ]);
  expect(JSON.parse(ofFile.stdout).items.reduce((sum, one) => sum + one.votes, 0)).toBe(210);
  expect(ofService.stdout).toBe(ofFile.stdout);
  expect(ofUndated).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('300 votes') });
  expect(ofBoth).toMatchObject({ code: 2, stderr: expect.stringContaining('not both') });
});
