// When reports and alerts are published, and the exact figures in them.
import { describe, expect, test } from 'vitest';
import type { Vote } from '../../src/messages/chunk.js';
import type { AlertRecord } from '../../src/messages/records.js';
import { batches } from '../../src/evaluation/order.js';
import { Random } from '../../src/model/random.js';
import { equals, history, Job, range, shuffled, truthOf } from './support.js';

const CROWD = equals('abcdef', 0.88);

/** x and y repeat each vote of z. */
const copies = (votes: Vote[]) =>
  votes.flatMap((vote) => (vote.worker === 'z' ? [...'xyz'].map((worker) => ({ ...vote, worker })) : [vote]));

describe('a report', () => {
  test('comes with the first vote, and then only when it has changed noticeably', () => {
    const job = new Job();
    expect(job.vote('t: a=X').records).toContainEqual(
      expect.objectContaining({ worker: 'a', votes: 1, status: 'unknown' }),
    );
    for (const votes of batches(history(600, CROWD), 6)) job.push({ votes });
    const reports = job.records
      .filter((record) => record.type === 'worker')
      .filter(({ worker }) => worker === 'a');
    expect(reports.length).toBeLessThan(150);
    expect(reports.at(-1)!.votes).toBeGreaterThan(0.85 * 601);
    job.push({ flush: true });
    expect(job.push({ flush: true }).records).toEqual([]);
  });

  test('says unknown after three votes, even three wrong ones on gold', () => {
    const job = new Job();
    job.push({ gold: truthOf(3), votes: [...history(100, CROWD), ...history(3, { z: 0 })], flush: true });
    expect(job.worker('z')).toMatchObject({
      status: 'unknown',
      profile: 'unknown',
      goldVotes: 3,
      goldAccuracy: 0,
    });
  });

  test('has the truth in the rows of its confusion matrix', () => {
    const job = new Job();
    const votes = history(200, { z: 1 }).map((vote, i) => (i % 4 === 1 ? { ...vote, label: 'X' } : vote));
    job.push({ classes: ['X', 'Y'], gold: truthOf(200), votes, flush: true });
    const { confusion, accuracy, quality, goldAccuracy } = job.worker('z');
    expect([confusion.flat(), accuracy, quality, goldAccuracy]).toEqual([
      [1, 0, 0.5, 0.5].map((cell) => expect.closeTo(cell, 1)),
      expect.closeTo(0.75, 2),
      expect.closeTo(0.25, 1),
      0.75,
    ]);
  });

  test.each([100_000, 20])(
    'has the coverage, overlap and conflict of a plain count, with a window of %i',
    (window) => {
      const random = new Random(9);
      const rules = equals('pqrs', 0.8);
      const votes = history(300, rules).map(({ task, worker, label }): Vote =>
        random.next() < 0.5 ? { task, worker, label } : { task, worker, abstain: true },
      );
      const job = new Job({ window });
      job.push({
        workers: Object.keys(rules).map((worker) => ({ worker, kind: 'rule' })),
        votes,
        flush: true,
      });
      const tasks = range(300)
        .map((i) => votes.filter(({ task, label }) => task === `h${i}` && label))
        .filter((given) => given.length > 0);
      for (const worker of Object.keys(rules)) {
        const own = tasks.filter((given) => given.some((vote) => vote.worker === worker));
        const share = (some: Vote[][]) => expect.closeTo(some.length / tasks.length, 5);
        expect(job.worker(worker)).toMatchObject({
          coverage: share(own),
          overlap: share(own.filter((given) => given.length > 1)),
          conflict: share(own.filter((given) => given.some(({ label }) => label !== given[0].label))),
        });
      }
    },
  );
});

describe('each alert is raised once, however often the engine restarts or flushes', () => {
  /** The worker z has each of these accuracies for 250 tasks. */
  const phases = (...accuracies: number[]) =>
    accuracies.flatMap((z, phase) => history(250, { ...CROWD, z }, { from: 250 * phase }));

  test.each([
    { votes: shuffled(phases(0.88, 0.88), 1), alerts: [] },
    { votes: phases(0.5, 0.5), alerts: ['spammer z'] },
    { votes: phases(0.05, 0.05), alerts: ['swapped z'] },
    { votes: phases(0.5, 0.95, 0.95), alerts: ['spammer z', 'cleared z'] },
    { votes: phases(0.95, 0.5, 0.95), alerts: ['degraded z', 'recovered z'] },
    {
      votes: copies(history(400, { ...CROWD, z: 0.7 }, { classes: ['X', 'Y', 'Z'] })),
      alerts: ['correlated x,y,z'],
    },
  ])('$alerts', ({ votes, alerts }) => {
    const job = new Job();
    [...batches(votes, 100)].forEach((chunk, i) => {
      job.push({ votes: chunk, flush: i % 10 === 9 });
      if (i % 3 === 0) job.restart();
    });
    const raised = job.records.filter((record): record is AlertRecord => record.type === 'alert');
    expect(raised.map(({ kind, workers }) => `${kind} ${workers}`)).toEqual(alerts);
    job.restart();
    expect([...job.engine.alerts()]).toEqual(raised.toReversed());
    if (alerts.some((alert) => /correlated|degraded/.test(alert))) {
      // These two change how votes are weighed, and the streams of properties.test.ts are too short for them.
      const steady = new Job();
      steady.push({ votes });
      expect(job.losses).toEqual(steady.losses);
    }
    for (const { kind, message, evidence } of raised) {
      expect(job.engine.totals().alerts[kind]).toBe(1);
      expect(message).toContain('"z"');
      expect(evidence).not.toEqual({});
    }
  });
});

test("a spammer's votes are counted and muted, unless they are all that a task has", () => {
  const job = new Job();
  job.push({ votes: history(500, { ...CROWD, z: 0.5 }) });
  job.vote('with: a=X z=Y; without: a=X; alone: z=Y');
  expect(job.label('with')).toMatchObject({ votes: 2, probabilities: job.label('without').probabilities });
  expect(job.engine.explain('with')![1]).toEqual({ worker: 'z', answer: ['Y'], weight: 0, shift: 0 });
  expect(job.label('alone')).toMatchObject({ votes: 1, status: 'open' });
});

test("a swapper's votes still help", () => {
  const classes = ['X', 'Y', 'Z'];
  const swapped = { X: 'Y', Y: 'X', Z: 'Z' } as Record<string, string>;
  const votes = history(400, { ...CROWD, z: 0.95 }, { classes });
  const job = new Job();
  job.push({
    votes: votes.map((vote) => (vote.worker === 'z' ? { ...vote, label: swapped[vote.label!] } : vote)),
  });
  job.vote('X: z=Y; Y: z=X; Z: z=Z');
  expect(classes.map((task) => job.label(task).label)).toEqual(classes);
  expect(job.worker('z').correctedAccuracy).toBeCloseTo(0.95, 1);
});

test.each([1, 5, 6])(
  'a ring of three in nine does not capture a project of two classes (seed %i)',
  (seed) => {
    const job = new Job();
    job.push({ votes: copies(history(500, { ...CROWD, z: 0.7 }, { seed })), flush: true });
    expect([...job.engine.alerts()].map(({ kind, workers }) => `${kind} ${workers}`)).toEqual([
      'correlated x,y,z',
    ]);
    expect(truthOf(500).filter(({ task, label }) => job.label(task).label === label).length).toBeGreaterThan(
      475,
    );
  },
);
