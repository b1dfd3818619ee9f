// What gold and audits do to labels and reports, on a crowd that shares a mistake.
import { describe, expect, test } from 'vitest';
import { mean } from '../../benchmarks/cases/trial.js';
import { batches } from '../../src/evaluation/order.js';
import type { Answer, Vote } from '../../src/messages/chunk.js';
import type { SettingsInput } from '../../src/messages/settings.js';
import { Random } from '../../src/model/random.js';
import { equals, history, Job, range, shuffled, truthOf, type Fields } from './support.js';

const TASKS = 1500;
const random = new Random(1);
/** A quarter of the tasks look like Z to everyone, and four in five of those are Y. */
const tasks = range(TASKS).map((i) => {
  const looks = 'XXYZ'[random.below(4)];
  return { task: `t${i}`, looks, label: looks === 'Z' && random.next() < 0.8 ? 'Y' : looks };
});
const votes = tasks.flatMap(({ task, looks }, i) =>
  range(4).map((k): Vote => ({
    task,
    worker: `w${(i + 3 * k) % 12}`,
    label: random.next() < 0.8 ? looks : 'XYZ'[random.below(3)],
  })),
);
const truth = new Map(tasks.map(({ task, label }) => [task, label]));
const drawn = shuffled(tasks, 2).map(({ task, label }): Answer => ({ task, label }));
const known = drawn.slice(0, 150);
const stream = [...batches(votes, 500)].map((part): Fields => ({ votes: part }));

function run(chunks: Fields[], settings?: SettingsInput): Job {
  const job = new Job(settings);
  for (const chunk of [...chunks, { flush: true }]) job.push(chunk);
  return job;
}

function accuracyOf(job: Job): number {
  return mean(drawn.slice(150).map(({ task, label }) => job.label(task).label === label));
}

function reportsOf(job: Job) {
  return [...job.engine.workers()].map((report) => {
    const real = mean(
      votes
        .filter(({ worker }) => worker === report.worker)
        .map(({ task, label }) => truth.get(task) === label),
    );
    return { ...report, real, holds: report.accuracyLow <= real && real <= report.accuracyHigh };
  });
}

const classesOf = (job: Job) => [...job.engine.labels()].map(({ label }) => label);
const plain = run(stream);

describe('gold', () => {
  const among = stream.map((chunk, at) => ({
    ...chunk,
    gold: known.filter((_, i) => i % stream.length === at),
  }));

  test.each<[string, Fields[]]>([
    ['before the votes', [{ gold: known }, ...stream]],
    ['among them', among],
    ['after them', [...stream, { gold: known }]],
  ])('%s mends a mistake that the whole crowd shares', (_, chunks) => {
    const job = run(chunks);
    expect(accuracyOf(job) - accuracyOf(plain)).toBeGreaterThan(0.08);
    const reports = reportsOf(job);
    expect(mean(reportsOf(plain).map(({ accuracy, real }) => accuracy - real))).toBeGreaterThan(0.12);
    expect(Math.abs(mean(reports.map(({ accuracy, real }) => accuracy - real)))).toBeLessThan(0.04);
    expect(reports.filter(({ holds, calibrated }) => !holds || !calibrated)).toEqual([]);
    expect(job.engine.report().knownAnswers).toBe(150);
  });

  test('needs no flush, and is named as the reason for a label', () => {
    const job = new Job();
    for (const chunk of [...stream, { gold: known }]) job.push(chunk);
    expect(accuracyOf(job) - accuracyOf(plain)).toBeGreaterThan(0.08);
    const reasons = drawn.slice(150, 200).map(({ task }) => job.engine.reason(task));
    expect(reasons).toContainEqual(expect.stringMatching(/^"Z" has 4 votes .* gold answers show .* "Y"\.$/));
  });

  test('goes on teaching once it has left the window, and after a restart', () => {
    const job = new Job({ window: 200 });
    job.push({ gold: tasks.slice(0, 200).map(({ task, label }) => ({ task, label })) });
    for (const chunk of stream) {
      job.push(chunk);
      job.restart();
    }
    const last = (of: Job) =>
      mean(tasks.slice(-400).map(({ task, label }) => of.label(task).label === label));
    expect(last(job) - last(plain)).toBeGreaterThan(0.08);
  });

  test('that is taken back leaves no correction', () => {
    const job = run([
      ...stream,
      { gold: known },
      { gold: known.map(({ task }) => ({ task, retract: true })) },
    ]);
    expect(job.engine.report().knownAnswers).toBe(0);
    expect(reportsOf(job).filter(({ calibrated }) => calibrated)).toEqual([]);
    expect(accuracyOf(job)).toBeCloseTo(accuracyOf(plain), 1);
  });

  test('leaves majority vote its labels, and still corrects its workers', () => {
    const [without, job] = [[], known].map((gold) => run([{ gold }, ...stream], { model: 'majority' }));
    expect(accuracyOf(job)).toBe(accuracyOf(without));
    expect(Math.abs(mean(reportsOf(job).map(({ accuracy, real }) => accuracy - real)))).toBeLessThan(0.04);
  });
});

describe('audits', () => {
  const audited = run([...stream, { audits: known }]);

  test("correct confidence and workers' figures, and change no class and no verdict", () => {
    expect(classesOf(audited)).toEqual(classesOf(plain));
    expect(audited.losses).toEqual(plain.losses);
    const settled = (job: Job) => [...job.engine.labels()].filter(({ status }) => status === 'settled');
    const right = (job: Job) => mean(settled(job).map(({ task, label }) => truth.get(task) === label));
    expect([right(plain) < 0.85, right(audited) > 0.9]).toEqual([true, true]);
    const reports = reportsOf(audited);
    expect(Math.abs(mean(reports.map(({ accuracy, real }) => accuracy - real)))).toBeLessThan(0.04);
    expect(reports.map(({ status }) => status)).toEqual(reportsOf(plain).map(({ status }) => status));
    expect(reports[0].quality).toBeLessThan(reportsOf(plain)[0].quality);
  });

  test('leave each label the likeliest of its classes', () => {
    const behind = [...audited.engine.labels()].filter(
      ({ confidence, probabilities }) => Math.max(...Object.values(probabilities)) > confidence + 1e-4,
    );
    expect(behind).toEqual([]);
  });

  test.each<SettingsInput>([{}, { costs: { Y: { X: 5, Z: 5 } } }])(
    'change no class beside gold either, with %j',
    (settings) => {
      const [without, job] = [false, true].map((isAudited) => {
        const job = new Job(settings);
        job.push({ gold: known });
        const audits = (at: number) => (isAudited ? drawn.slice(150 + 30 * at, 180 + 30 * at) : []);
        stream.forEach((chunk, at) =>
          job.push({ ...chunk, audits: audits(at), flush: at === stream.length - 1 }),
        );
        return job;
      });
      expect(classesOf(job)).toEqual(classesOf(without));
    },
  );
});

describe('certified labels', () => {
  const sound = () => run([{ votes: history(600, equals('abcde', 0.9)) }]);
  const certified = (job: Job) => [...job.engine.labels()].filter((label) => label.certified);

  test('come with about as many audits as the report asks for, and last through a restart', () => {
    const job = sound();
    const { moreAudits, ...rest } = job.engine.report().certified;
    expect(rest).toEqual({ labels: 0, target: 0.9, risk: 0.1 });
    job.push({ audits: truthOf(Math.floor(moreAudits! / 4)) });
    expect(certified(job)).toEqual([]);
    expect(job.engine.report().certified.moreAudits).toBeLessThan(moreAudits!);
    job.push({ audits: truthOf(moreAudits!) });
    job.restart();
    job.vote('new: a=X b=X c=X d=X e=X');
    expect(job.label('new').certified).toBe(true);
    expect(job.engine.report().certified.labels).toBe(certified(job).length);
    expect(certified(job).length).toBeGreaterThan(500);
  });

  test('go with a target that the audits do not reach, or with the audits', () => {
    const job = sound();
    job.push({ audits: truthOf(100) });
    job.push({ settings: { targetConfidence: 0.999 } });
    expect(certified(job)).toEqual([]);
    job.push({ settings: { targetConfidence: 0.9 } });
    expect(certified(job).length).toBeGreaterThan(500);
    job.push({ audits: truthOf(100).map(({ task }) => ({ task, retract: true })) });
    expect([certified(job), job.engine.report().certified.labels]).toEqual([[], 0]);
  });

  test('leave out one that its own audit found wrong, and gold', () => {
    const job = sound();
    job.push({ audits: truthOf(200) });
    const [wrong, gold] = certified(job).slice(-2);
    job.push({
      audits: [{ task: wrong.task, label: wrong.label === 'X' ? 'Y' : 'X' }],
      gold: [{ task: gold.task, label: gold.label }],
    });
    expect([wrong, gold].map(({ task }) => job.label(task).certified)).toEqual([false, false]);
  });

  test('are none where the crowd is confidently wrong', () => {
    const job = run([...stream, { audits: drawn.slice(0, 600) }]);
    expect(
      mean([true, ...certified(job).map(({ task, label }) => truth.get(task) === label)]),
    ).toBeGreaterThan(0.9);
    expect(job.engine.report().certified.labels).toBeLessThan(0.7 * TASKS);
  });
});

describe('the tasks to check', () => {
  const { audit, gold } = plain.engine.tasksToCheck(200);
  const confidence = (some: Iterable<{ confidence: number }>) =>
    mean([...some].map((task) => task.confidence));

  test('are a fair sample to audit, and doubtful ones for gold', () => {
    expect(Math.abs(confidence(audit) - confidence(plain.engine.labels()))).toBeLessThan(0.025);
    expect(mean(audit.map(({ task }) => Number(task.slice(1)) / TASKS))).toBeCloseTo(0.5, 1);
    expect(confidence(gold)).toBeLessThan(confidence(audit) - 0.1);
  });

  test('stay the same until they are answered, and then go on', () => {
    expect(plain.engine.tasksToCheck(50).audit).toEqual(audit.slice(0, 50));
    const answered = (some: typeof audit) => some.map(({ task }) => ({ task, label: truth.get(task) }));
    const job = run([...stream, { audits: answered(audit.slice(0, 50)), gold: answered(gold) }]);
    const next = job.engine.tasksToCheck(150);
    expect(next.audit.map(({ task }) => task)).toEqual(audit.slice(50).map(({ task }) => task));
    expect(next.gold.filter(({ task }) => job.label(task).status === 'gold')).toEqual([]);
  });

  test('are none in an empty project', () => {
    expect(new Job().engine.tasksToCheck(5)).toEqual({ audit: [], gold: [] });
  });
});
