// What holds for every model, on seeded streams that have every kind of input.
import { describe, expect, test } from 'vitest';
import { keyOf, LABEL_STATUSES } from '../../src/messages/records.js';
import type { SettingsInput } from '../../src/messages/settings.js';
import { MODEL_NAMES } from '../../src/messages/model-names.js';
import { Random } from '../../src/model/random.js';
import { joined, mixedStream, tally, trainingPart } from './streams.js';
import { answersOf, Job, nonFinite, range, sum, type Fields } from './support.js';

/** Set BILA_TEST_SEEDS to try more streams. */
const SEEDS = Number(process.env.BILA_TEST_SEEDS ?? 1);
const WINDOWS = [100_000, 25];
const FLUSH: Fields = { flush: true };

const CASES = MODEL_NAMES.flatMap((model) =>
  WINDOWS.flatMap((window) => range(SEEDS).map((seed) => ({ model, window, seed: seed + window }))),
);

function run(settings: SettingsInput, chunks: Fields[], between?: (job: Job) => void): Job {
  const job = new Job(settings);
  for (const chunk of chunks) {
    expect(job.push(chunk).rejected).toEqual([]);
    between?.(job);
  }
  return job;
}

describe.each(CASES)('$model, with a window of $window and seed $seed', ({ model, window, seed }) => {
  const isNetwork = model === 'bila-cm' || model === 'bila-wa';
  const settings: SettingsInput = {
    model,
    window,
    targetConfidence: 0.8,
    maxVotes: 5,
    training: { epochs: 1 },
  };
  const stream = mixedStream(seed, isNetwork ? 500 : 900, model === 'bila-wa' ? 2 : 4);
  const chunks = joined(stream, 8);
  const once = (make: () => Job) => {
    let job: Job | undefined;
    return () => (job ??= make());
  };
  const whole = once(() => run(settings, [...chunks, FLUSH]));
  const unaudited = once(() => run(settings, [...joined(trainingPart(stream), Infinity), FLUSH]));

  /** A task that has left the window keeps the label that it had then, which does depend on when it was published. */
  const learnt = ({ engine, losses }: Job) => ({
    losses,
    workers: [...engine.workers()].map(({ worker, votes, accuracy, confusion, segments }) => ({
      ...{ worker, votes, accuracy, confusion, segments },
    })),
    labels: window > stream.length ? [...engine.labels()].map((label) => ({ ...label, revision: 0 })) : [],
  });

  test('the stream trains the model, and the window stays bounded', () => {
    const { engine, losses } = whole();
    expect(losses.length > 5).toBe(model !== 'majority');
    expect(engine.totals().remembered).toBeLessThanOrEqual(2 * window);
    expect(engine.report().tasks).toBeGreaterThan(75);
  });

  test('every figure is finite, and probabilities sum to 1', () => {
    const { engine, records, losses } = whole();
    expect(nonFinite([records, losses, answersOf(engine)])).toEqual([]);
    const rows = records.flatMap((record) => {
      if (record.type === 'label') return [Object.values(record.probabilities)];
      return record.type === 'worker' ? record.confusion : [];
    });
    expect(rows.filter((row) => Math.abs(sum(row) - 1) > 1e-9 || row.some((p) => p < 0))).toEqual([]);
  });

  test('the same seed gives the same records and state, whatever is asked or saved on the way', () => {
    let count = 0;
    const again = run(settings, [...chunks, FLUSH], ({ engine }) => {
      if (++count % 40 === 0) answersOf(engine);
      if (count % 7 === 0) engine.save();
    });
    expect(again.records).toEqual(whole().records);
    expect(again.state()).toEqual(whole().state());
  });

  test('a restored engine continues identically', () => {
    const random = new Random(seed);
    let count = 0;
    const restarted = run(settings, [...chunks, FLUSH], (job) => {
      if (++count < 10 || random.next() < 0.2) job.restart();
    });
    restarted.restart();
    expect(restarted.records).toEqual(whole().records);
    expect(restarted.losses).toEqual(whole().losses);
    expect(restarted.state()).toEqual(whole().state());
    expect(answersOf(restarted.engine)).toEqual(answersOf(whole().engine));
  });

  test('chunk boundaries do not change what is learnt', () => {
    expect(learnt(run(settings, [...trainingPart(stream), FLUSH]))).toEqual(learnt(unaudited()));
  });

  test('a flush does not change what is learnt', () => {
    const flushed = joined(trainingPart(stream), 20).map((chunk, i) => ({ ...chunk, flush: i % 3 === 0 }));
    expect(learnt(run(settings, [...flushed, FLUSH]))).toEqual(learnt(unaudited()));
  });

  test('audits and predictions do not change what is learnt, nor any label but for its confidence', () => {
    const [audited, plain] = [learnt(whole()), learnt(unaudited())];
    expect(whole().engine.report().audits).toBeGreaterThan(15);
    const matrices = ({ workers }: typeof plain) =>
      workers.map(({ worker, votes, confusion }) => [worker, votes, confusion]);
    expect([audited.losses, matrices(audited)]).toEqual([plain.losses, matrices(plain)]);
    expect(audited.labels.map(({ label }) => label)).toEqual(plain.labels.map(({ label }) => label));
  });

  test('the counts equal a plain tally', () => {
    const { engine } = whole();
    const { votes, banned, gold } = tally(stream);
    const countBy = (ids: string[]) =>
      new Map(ids.map((id) => [id, ids.filter((other) => other === id).length]));
    const workers = [...engine.workers()].filter((worker) => worker.votes > 0);
    expect(engine.totals().votes).toBe(votes.length);
    expect(new Map(workers.map(({ worker, votes }) => [worker, votes]))).toEqual(
      countBy(votes.map(({ worker }) => worker)),
    );
    for (const { worker, goldVotes } of workers) {
      const onGold = votes.filter((vote) => vote.worker === worker && gold.has(vote.task));
      expect(goldVotes).toBe(onGold.filter((vote) => new Set(vote.oneOf).size < 2).length);
    }
    const labels = [...engine.labels()];
    expect(new Map(labels.filter((l) => l.status === 'gold').map((l) => [l.task, l.label]))).toEqual(gold);
    expect(engine.totals().labels).toEqual(
      Object.fromEntries(LABEL_STATUSES.map((s) => [s, labels.filter(({ status }) => status === s).length])),
    );
    // A ban reaches only the remembered tasks, so a small window is counted on the stream without bans.
    const hasBans = window > stream.length;
    const counted = hasBans
      ? engine
      : run(
          settings,
          joined(
            stream.filter((i) => !i.workers?.[0].banned),
            8,
          ),
        ).engine;
    expect(new Map([...counted.labels()].filter((l) => l.votes > 0).map((l) => [l.task, l.votes]))).toEqual(
      countBy(votes.filter(({ worker }) => !hasBans || !banned.has(worker)).map(({ task }) => task)),
    );
  });

  test('the last record under each key is what a query gives, and revisions rise', () => {
    const job = new Job(settings);
    const topic = new Map<string, unknown>();
    const revisions = new Map<string, number>();
    for (const chunk of [...chunks, FLUSH]) {
      const { removed, records } = job.push(chunk);
      for (const key of removed) topic.delete(String(key));
      for (const record of records) {
        topic.set(String(keyOf(record)), record);
        if (record.type !== 'label') continue;
        expect(record.revision).toBe((revisions.get(record.task) ?? 0) + 1);
        revisions.set(record.task, record.revision);
      }
    }
    const { labels, workers, alerts } = answersOf(job.engine);
    const answered = new Map(
      [...labels, ...workers, ...alerts].map((record) => [String(keyOf(record)), record]),
    );
    expect([...topic.keys()].sort()).toEqual([...answered.keys()].sort());
    // A query gives a forgotten task's label with a 0 for each class that came later.
    for (const [key, record] of topic) expect(answered.get(key)).toMatchObject(record as object);
  });
});
