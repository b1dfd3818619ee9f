// An old project, whose window takes the sweep many rounds, beside a young one.
import { describe, expect, test } from 'vitest';
import { Aggregator } from '../../src/engine/aggregator.js';
import { batches } from '../../src/evaluation/order.js';
import type { Vote } from '../../src/messages/chunk.js';
import { Random } from '../../src/model/random.js';
import { equals, history, Job, range, shuffled } from './support.js';
import { votesWeighed } from './work.js';

const XYZ = ['X', 'Y', 'Z'];
const CROWD = equals('abcd', 0.85);

function aged(tasks: number, settings = {}): Job {
  const job = new Job(settings);
  job.engine.push({ project: 'default', votes: history(tasks, CROWD, { classes: XYZ }) });
  return job;
}

/** Sends the votes of one task at a time, and gives the number of tasks after which `holds` first did. */
function tasksUntil(job: Job, votes: Vote[], holds: () => boolean): number {
  const tasks = [...batches(votes, votes.filter(({ task }) => task === votes[0].task).length)];
  return tasks.findIndex((part) => job.push({ votes: part }) && holds());
}

test('a newcomer who guesses is muted after about as many of their own votes, at any age', () => {
  const [young, old] = [200, 40_000].map((tasks) => {
    const job = aged(tasks);
    const votes = history(400, { ...CROWD, z: 1 / 3 }, { classes: XYZ, from: 1e6 });
    const weightOn = (task: string) => job.engine.explain(task).at(-1).weight;
    const muted = tasksUntil(job, votes, () => weightOn(votes[0].task) === 0);
    expect(job.worker('z').status).toBe('spammer');
    return muted;
  });
  expect(young).toBeGreaterThan(25);
  expect(old).toBeLessThan(1.5 * young);
});

test("a spammer's old tasks are relabelled when they are muted, without waiting for the sweep", () => {
  const job = aged(20_000, { model: 'majority' });
  job.vote('t: a=Y z=X');
  expect(job.label('t').label).toBe('X');
  job.push({ votes: history(300, { ...CROWD, z: 1 / 3 }, { classes: XYZ, from: 1e6 }) });
  expect(job.label('t').label).toBe('Y');
});

test('a round costs no more in an old project than in a middling one, while tasks leave the window too', () => {
  const job = new Job({ window: 30_000 });
  const costs = [...batches(history(65_536, CROWD, { classes: XYZ }), 8192)].map((votes) =>
    votesWeighed(() => job.engine.push({ project: 'default', votes })),
  );
  expect(job.engine.totals().remembered).toBeLessThanOrEqual(45_000);
  expect(Math.max(...costs.slice(16))).toBeLessThan(1.3 * Math.max(...costs.slice(4, 12)));
});

describe('over laps of many rounds, with tasks that leave the window and come back', () => {
  const random = new Random(1);
  const inOrder = range(15_000).flatMap((task) =>
    range(4).map((i) => {
      const label = XYZ[(task + (random.next() < 0.85 ? 0 : 1)) % 3];
      // More workers than a round renews.
      return { task: `t${task}`, worker: i < 2 ? `w${i}` : `p${(2 * task + i) % 5000}`, label };
    }),
  );
  const votes = [...batches(inOrder, 4000)].flatMap((part, at) => [
    ...shuffled(part, at),
    ...range(at < 8 ? 0 : 20).map((i) => ({ task: `t${20 * at + i}`, worker: 'late', label: 'X' })),
  ]);
  const run = (size: number, between: (job: Job, at: number) => void) => {
    const job = new Job({ window: 4500 });
    [...batches(votes, size)].forEach((part, at) => {
      job.engine.push({ project: 'default', votes: part });
      between(job, at);
    });
    return job;
  };

  test('a restored engine continues identically, and each vote is in its tally once', () => {
    const [steady, restarted] = [run(7000, () => {}), run(7000, (job) => job.restart())];
    expect(restarted.losses).toEqual(steady.losses);
    expect(restarted.state()).toEqual(steady.state());
    // Without a flush, only the latest votes are not yet judged.
    for (const worker of ['w0', 'w1']) {
      expect(steady.worker(worker).overlap).toBeGreaterThan(0.99);
      expect(steady.worker(worker).accuracy).toBeCloseTo(0.85, 1);
    }
    const overlaps = [...steady.engine.workers()].map(({ overlap, coverage }) => overlap / coverage);
    expect([Math.min(...overlaps) > 0.8, Math.max(...overlaps)]).toEqual([true, 1]);
  });

  test('neither chunk boundaries nor flushes change what is learnt', () => {
    const flushed = run(
      3333,
      (job, at) => at % 5 === 0 && job.engine.push({ project: 'default', flush: true }),
    );
    expect(flushed.losses).toEqual(run(Infinity, () => {}).losses);
  });
});

test('a ring that works on few of many tasks is still found', () => {
  const job = new Job();
  const random = new Random(2);
  const votes = history(40_000, CROWD, { classes: XYZ }).flatMap((vote, i) => {
    if (i % 1600 !== 3) return vote;
    const label = XYZ[random.below(3)];
    return [vote, ...[...'xy'].map((worker) => ({ ...vote, worker, label }))];
  });
  job.engine.push({ project: 'default', votes });
  expect(
    [...job.engine.alerts()].filter(({ kind }) => kind === 'correlated').map(({ workers }) => workers),
  ).toEqual([['x', 'y']]);
});

test('a quiet engine makes no revision, and ends with the same labels', () => {
  const votes = shuffled(history(500, { ...CROWD, z: 0.5 }), 1);
  const [quiet, usual] = [true, false].map((quiet) => {
    const engine = new Aggregator({ quiet });
    const outcomes = [...batches(votes, 100)].map((part) => engine.push({ project: 'default', votes: part }));
    outcomes.push(engine.push({ project: 'default', flush: true }));
    const labels = [...engine.labels()].map((label) => ({ ...label, revision: 0 }));
    return { records: outcomes.flatMap(({ records }) => records).length, labels, report: engine.report() };
  });
  expect([quiet.records, usual.records > 2000]).toEqual([0, true]);
  expect([quiet.labels, quiet.report]).toEqual([usual.labels, usual.report]);
});
