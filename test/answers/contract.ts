// What the engine promises for every kind of answer.
import { describe, expect, test } from 'vitest';
import { Aggregator } from '../../src/engine/aggregator.js';
import type { Vote } from '../../src/messages/chunk.js';
import type { AnswerFields, AnswerName } from '../../src/messages/answers.js';
import type { LabelRecord } from '../../src/messages/records.js';
import type { SettingsInput } from '../../src/messages/settings.js';
import { batches } from '../../src/evaluation/order.js';
import { Random } from '../../src/model/random.js';
import { answersOf, Job, nonFinite, range, shuffled } from '../engine/support.js';

/** How to make up a kind's votes. `T` is an answer in any form. */
export interface Simulated<T> {
  settings: SettingsInput & { answer: AnswerName };
  truth(random: Random): T;
  /** A sound worker's answer. */
  noisy(truth: T, random: Random): T;
  /** One that fits the task and ignores its truth. By default, any truth. */
  guess?(truth: T, random: Random): T;
  fields(answer: T): AnswerFields;
  isRight(label: LabelRecord, truth: T): boolean;
  /** For a kind whose labels are those of items: what they come to for a task. Its known answers have tests of their own. */
  labelOf?(engine: Aggregator, truth: T): LabelRecord;
  /** Overwhelming evidence from outside, for a kind that takes any. `classes` are the project's, in its order. */
  term?(truth: T, classes: readonly string[]): number[];
}

export function contractSuite<T>(name: string, kind: Simulated<T>): void {
  describe(name, () => contract(kind));
}

function contract<T>(kind: Simulated<T>): void {
  const { settings } = kind;
  const random = new Random(3);
  const truths = range(400).map(() => kind.truth(random));
  const guess = (truth: T): T => kind.guess?.(truth, random) ?? kind.truth(random);
  const farFrom = (label: LabelRecord, truth: T): T =>
    range(50)
      .map(() => guess(truth))
      .find((other) => !kind.isRight(label, other))!;
  /** Each worker gives what `answer` does for a task's truth, which is called once a task. */
  const votesOf = (workers: string, answer: (truth: T, task: number) => T): Vote[] =>
    truths.flatMap((truth, task) =>
      workers.split(' ').map((worker) => ({ task: `t${task}`, worker, ...kind.fields(answer(truth, task)) })),
    );
  const byTask = (...parts: Vote[][]) =>
    parts.flat().sort((a, b) => Number(a.task.slice(1)) - Number(b.task.slice(1)));
  const sound = votesOf('a b c d e f', (truth) => kind.noisy(truth, random));
  const votes = byTask(sound, votesOf('spam', guess));

  function run(input: Vote[], size = Infinity, between?: (job: Job) => void, more = {}): Job {
    const job = new Job({ ...settings, ...more });
    for (const part of batches(input, size)) {
      expect(job.push({ votes: part }).rejected).toEqual([]);
      between?.(job);
    }
    job.push({ flush: true });
    return job;
  }
  let shared: Job | undefined;
  /** All the votes in one chunk. A test that sends more takes a fork of it. */
  const wholeJob = (): Job => (shared ??= run(votes));
  const accuracyOf = ({ engine }: Job) =>
    truths.filter((truth, task) =>
      kind.isRight(kind.labelOf?.(engine, truth) ?? engine.label(`t${task}`)!, truth),
    ).length / truths.length;
  const alertsOf = ({ engine }: Job) => [...engine.alerts()].map(({ kind, workers }) => `${kind} ${workers}`);
  const labelsOf = ({ engine }: Job) => [...engine.labels()].map((label) => ({ ...label, revision: 0 }));

  test.each([
    ['by task', votes],
    ['shuffled', shuffled(votes, 1)],
    ['by worker', votes.toSorted((a, b) => b.worker.localeCompare(a.worker))],
  ])('in the order %s, the labels are right, and only the spammer is named', (_, input) => {
    const job = input === votes ? wholeJob() : run(input);
    expect(accuracyOf(job)).toBeGreaterThan(0.95);
    expect(alertsOf(job)).toEqual(['spammer spam']);
    expect(job.worker('a').status).toBe('ok');
    expect(job.engine.totals().labels.settled).toBeGreaterThan(job.engine.report().tasks / 2);
    expect(nonFinite([job.records, job.losses, answersOf(job.engine)])).toEqual([]);
  });

  test('neither chunk boundaries nor flushes change what is learnt', () => {
    const [whole, cut] = [wholeJob(), run(votes, 37, (job) => job.push({ flush: random.next() < 0.2 }))];
    expect(whole.losses.length).toBeGreaterThan(5);
    expect([cut.losses, labelsOf(cut)]).toEqual([whole.losses, labelsOf(whole)]);
  });

  test.each([100_000, 40])('with a window of %i, a restored engine continues identically', (window) => {
    const input = shuffled(votes.slice(0, 1000), 2);
    const [steady, restarted] = [undefined, (job: Job) => job.restart()].map((between) =>
      run(input, 53, between, { window }),
    );
    expect([restarted.records, restarted.state()]).toEqual([steady.records, steady.state()]);
  });

  test('a repeat counts once, and an answer of no such kind is rejected alone', () => {
    const job = run(votes.slice(0, 700));
    const state = job.state();
    const outcome = job.push({ votes: [...votes.slice(0, 700), { task: 'odd', worker: 'odd' }] });
    expect(outcome).toMatchObject({
      accepted: 700,
      records: [],
      rejected: [{ reason: 'invalid', index: 700 }],
    });
    expect(job.state()).toEqual(state);
  });

  // Among classes, when a model abstains is evidence of the class.
  if (!['class', 'ordinal'].includes(settings.answer))
    test("a model's abstentions are not taken for empty answers", () => {
      const some = votes.filter(({ task }) => Number(task.slice(1)) < 12);
      const isLeft = ({ worker, task }: Vote) => worker === 'a' && Number(task.slice(1)) % 2 === 0;
      const figuresAs = (workerKind: 'person' | 'model') => {
        const job = new Job(settings);
        job.push({ workers: [{ worker: 'a', kind: workerKind }] });
        job.push({
          votes: some.map((vote) => (isLeft(vote) ? { ...vote, abstain: true } : vote)),
          flush: true,
        });
        return { ...job.engine.worker('a'), kind: undefined, revision: 0 };
      };
      expect(figuresAs('model')).toEqual(figuresAs('person'));
    });

  test('a worker who turns to guessing is noticed', () => {
    const turning = votesOf('z', (truth, task) => (task < 250 ? kind.noisy(truth, random) : guess(truth)));
    expect(alertsOf(run(byTask(sound, turning)))).toEqual(['degraded z']);
  });

  test('workers who copy each other are named', () => {
    const copied = truths.map((truth) => (random.next() < 0.7 ? kind.noisy(truth, random) : guess(truth)));
    expect(
      alertsOf(
        run(
          byTask(
            sound,
            votesOf('x y', (_, task) => copied[task]),
          ),
        ),
      ),
    ).toEqual(['correlated x,y']);
  });

  if (kind.labelOf) return;
  test('gold is the label, and an audit measures one without changing it', () => {
    const job = wholeJob().fork();
    const known = (task: number, truth: T) => ({ task: `t${task}`, ...kind.fields(truth) });
    const before = job.label('t2').label;
    const [far, wrong] = [0, 2].map((task) => farFrom(job.label(`t${task}`), truths[task]));
    job.push({ gold: [known(0, far)], audits: [known(1, truths[1]), known(2, wrong)], flush: true });
    expect([job.label('t0').status, kind.isRight(job.label('t0'), far)]).toEqual(['gold', true]);
    expect(job.label('t2').label).toBe(before);
    expect(job.engine.report()).toMatchObject({ audits: 2, auditedAccuracy: { value: 0.5 } });
  });

  test('audits that find half of the labels wrong lower their confidence, and change no answer', () => {
    const job = wholeJob().fork();
    const before = [...job.engine.labels()];
    const audits = range(120).map((task) => ({
      task: `t${task}`,
      ...kind.fields(task % 2 === 0 ? truths[task] : farFrom(before[task], truths[task])),
    }));
    job.push({ audits });
    job.restart();
    const after = [...job.engine.labels()];
    expect(after.map(({ label }) => label)).toEqual(before.map(({ label }) => label));
    expect(after.every(({ calibrated }) => calibrated)).toBe(true);
    expect(job.engine.report().expectedAccuracy).toBeLessThan(0.7);
  });

  test('audits of the sample that it offers certify labels, which are right', () => {
    const job = run(votes, Infinity, undefined, { targetConfidence: 0.8 });
    const truthOf = (task: string) => truths[Number(task.slice(1))];
    const { audit, gold } = job.engine.tasksToCheck(100);
    expect(new Set([...audit, ...gold].map(({ task }) => task)).size).toBe(200);
    job.push({ audits: audit.map(({ task }) => ({ task, ...kind.fields(truthOf(task)) })) });
    const certified = [...job.engine.labels()].filter((label) => label.certified);
    expect(certified.length).toBeGreaterThan(200);
    expect(job.engine.report().certified.labels).toBe(certified.length);
    const right = certified.filter((label) => kind.isRight(label, truthOf(label.task)));
    expect(right.length / certified.length).toBeGreaterThan(0.8);
  });

  if (!kind.term) return;
  test('a prior from outside the model moves a label, and the tasks that it says nothing of stay as they were', () => {
    const plain = wholeJob().fork();
    const far = farFrom(plain.label('t0'), truths[0]);
    const termOf = (task: string) =>
      task === 'new' ? { by: ['hint'], evidence: kind.term!(far, engine.classes) } : undefined;
    const engine = new Aggregator({ settings, sources: [{ isActive: true, termOf }] });
    engine.push({ project: 'default', votes, flush: true });
    expect(labelsOf({ engine } as Job)).toEqual(labelsOf(plain));
    const repeated = votes.slice(0, 2).map((vote) => ({ ...vote, task: 'new' }));
    for (const each of [engine, plain.engine]) each.push({ project: 'default', votes: repeated });
    expect([engine, plain.engine].map((each) => kind.isRight(each.label('new')!, far))).toEqual([
      true,
      false,
    ]);
  });
}
