import { describe, expect, test } from 'vitest';
import { batches } from '../../src/evaluation/order.js';
import { Random } from '../../src/model/random.js';
import { answersOf, Job, nonFinite, range, sum } from '../engine/support.js';
import { accuracyOf, described, folded, mismatched } from './jobs.js';

describe.each(['vectors', 'texts'] as const)('tasks with %s', (as) => {
  const { tasks, votes, truth } = described({ as, unvoted: 60 });
  const plain = folded({ votes });
  const job = folded({ tasks, votes });

  test('get better labels, and one before any vote', () => {
    expect(accuracyOf(job, truth)).toBeGreaterThan(accuracyOf(plain, truth) + 0.15);
    expect(accuracyOf(job, truth, true)).toBeGreaterThan(0.85);
    expect(job.label('t399')).toMatchObject({
      votes: 0,
      status: 'open',
      inferred: true,
      movedBy: ['features'],
    });
    expect(job.engine.report()).toMatchObject({ votes: votes.length, inferred: 60, votesPerTask: 2 });
  });

  test("keep the crowd's own word, and leave training and workers' figures as they were", () => {
    for (const { task, label, confidence, probabilities } of plain.engine.labels())
      expect(job.label(task).crowd).toEqual({ label, confidence, probabilities });
    expect(job.losses).toEqual(plain.losses);
    // A vote's bits are reckoned from the labels' shares.
    const figuresOf = ({ engine }: Job) => [...engine.workers()].map((worker) => ({ ...worker, bits: 0 }));
    expect(figuresOf(job)).toEqual(figuresOf(plain));
  });

  test("bear on no worker's accuracy through known answers either", () => {
    const known = [...truth].map(([task, label]) => ({ task, label }));
    const [without, beside] = [[], tasks].map((given) =>
      folded({ tasks: given, votes, gold: known.slice(0, 20), audits: known.slice(20, 140) }),
    );
    const payOf = ({ engine }: Job) =>
      [...engine.workers()].map(({ accuracy, accuracyLow, status, calibrated }) => [
        accuracy,
        accuracyLow,
        status,
        calibrated,
      ]);
    expect(beside.worker('w0').calibrated).toBe(true);
    expect(payOf(beside)).toEqual(payOf(without));
  });

  test('cost nothing when they say nothing', () => {
    const useless = folded({ tasks: mismatched(tasks), votes });
    const labelsOf = ({ engine }: Job) =>
      new Map([...engine.labels()].map(({ task, probabilities }) => [task, probabilities]));
    expect(labelsOf(useless)).toEqual(labelsOf(plain));
    expect(useless.engine.report().sources.map(({ weight }) => weight)).toEqual([0, 0, 0, 0, 0]);
  });

  test('show what each learner has earned, and the tasks behind a label', () => {
    const { sources } = job.engine.report();
    expect(sources.map(({ source }) => source)).toEqual([
      'regression',
      as === 'texts' ? 'naive Bayes' : 'Gaussian classes',
      'neighbours',
      'kernel',
      'segments',
    ]);
    for (const { bits } of sources.slice(0, -1)) expect(bits).toBeGreaterThan(0.1);
    const similar = range(20).flatMap((i) =>
      job.engine.similarTasks(`t${i}`).map(({ task }) => [`t${i}`, task]),
    );
    expect(similar).toHaveLength(100);
    expect(similar.filter(([one, other]) => one === other)).toEqual([]);
    expect(similar.filter(([one, other]) => truth.get(one) === truth.get(other)).length).toBeGreaterThan(80);
  });

  test('point out the labels that the crowd got wrong', () => {
    const contradicted = [...job.engine.labels()].filter((label) => label.contradicted);
    const wrong = contradicted.filter(({ task, crowd }) => crowd!.label !== truth.get(task));
    expect(wrong.length).toBeGreaterThan(0.6 * (1 - accuracyOf(plain, truth)) * 340);
    expect(wrong.length / contradicted.length).toBeGreaterThan(0.85);
    expect(job.engine.report().contradicted).toBe(contradicted.length);
  });

  test('go on identically after a restart', () => {
    const [steady, restarted] = [new Job({ window: 150 }), new Job({ window: 150 })];
    for (const chunk of [
      { tasks },
      ...[...batches(votes, 170)].map((some) => ({ votes: some })),
      { flush: true },
    ]) {
      for (const each of [steady, restarted]) each.push(chunk);
      restarted.restart();
    }
    expect(restarted.engine.report().inferred).toBe(60);
    expect(restarted.records).toEqual(steady.records);
    expect(answersOf(restarted.engine)).toEqual(answersOf(steady.engine));
    expect(restarted.state()).toEqual(steady.state());
  });
});

describe('features', () => {
  const { tasks, votes, truth } = described({ unvoted: 60 });

  test.each([
    ['before their votes', [{ tasks }, { votes }]],
    ['after their votes', [{ votes }, { tasks }]],
    [
      'with votes sorted by label',
      [{ tasks }, { votes: [...votes].sort((a, b) => a.label!.localeCompare(b.label!)) }],
    ],
  ])('count with no flush when they come %s', (_, chunks) => {
    const job = new Job();
    for (const chunk of chunks) job.push(chunk);
    expect(accuracyOf(job, truth)).toBeGreaterThan(0.88);
    expect(accuracyOf(job, truth, true)).toBeGreaterThan(0.8);
  });

  test('give a new task a label at once, which its first vote takes over', () => {
    const job = folded({ tasks, votes });
    const { records } = job.push({ tasks: [{ task: 'new', features: [0, 4, 0, 0, 0, 0, 0, 0, 0, null] }] });
    expect(records).toMatchObject([{ task: 'new', label: 'c1', votes: 0, inferred: true, revision: 1 }]);
    job.vote('new: w0=c1');
    expect(job.label('new')).toMatchObject({ votes: 1, inferred: false, revision: 2 });
    expect(job.engine.report().inferred).toBe(60);
  });

  test('that turn out useless take their labels with them, and so does a delete', () => {
    const job = folded({ tasks, votes });
    expect(job.push({ tasks: mismatched(tasks), flush: true }).removed).toHaveLength(60);
    expect(Object.keys(job.state()).filter((key) => key.includes('/learners/'))).toEqual([]);
    job.push({ tasks, flush: true });
    job.restart();
    expect(job.push({ delete: true }).removed.filter(([type]) => type === 'label')).toHaveLength(400);
    expect(job.state()).toEqual({});
  });

  test.each([{ erase: true }, { banned: true }])('forget what they learnt from a worker on %o', (change) => {
    const own = votes
      .filter(({ task }) => truth.get(task) === 'c2')
      .map((vote) => ({ ...vote, worker: 'bad', label: 'secret' }));
    const job = folded({ tasks, votes: [...votes.filter(({ task }) => truth.get(task) !== 'c2'), ...own] });
    const secrets = () => [...job.engine.labels()].filter(({ label }) => label === 'secret').length;
    expect(secrets()).toBeGreaterThan(100);
    job.push({ workers: [{ worker: 'bad', ...change }] });
    expect(secrets()).toBe(0);
  });

  test('must be as many for every task', () => {
    const { rejected } = new Job().push({ tasks: [tasks[0], { task: 'short', features: [1, 2] }] });
    expect(rejected).toEqual([
      {
        reason: 'invalid',
        list: 'tasks',
        index: 1,
        message: "this project's tasks have 10 features, and this one has 2",
      },
    ]);
  });

  test('may be constant, missing, wild or on any scale, and some tasks may have none', () => {
    const odd = tasks.slice(20).map(({ task, features }, i) => ({
      task,
      features: [
        7,
        null,
        i === 9 ? 1e30 : i % 2,
        ...features!.map((value, at) => (at === 0 ? 1e4 + value! : value! * 1e-9)),
      ],
    }));
    const job = folded({ tasks: odd, votes });
    expect(nonFinite(answersOf(job.engine))).toEqual([]);
    expect(accuracyOf(job, truth, true)).toBeGreaterThan(0.85);
    expect(job.label('t0').crowd).toBeUndefined();
  });

  test('allow for a class that comes after the learners were fitted', () => {
    const job = folded({ tasks, votes });
    job.push({ tasks: [{ task: 'odd', features: range(10).map(() => 0) }] });
    job.vote('odd: w0=new w1=new w2=new w3=new; t399: stranger=new');
    expect(job.label('odd').label).toBe('new');
    expect(nonFinite(answersOf(job.engine))).toEqual([]);
  });

  test('of two dimensions keep their detail: a checkerboard is filled in from a fifth of its points', () => {
    const random = new Random(1);
    const points = range(5000).map((i) => ({ task: `t${i}`, features: [random.next(), random.next()] }));
    const board = new Map(
      points.map(({ task, features }) => [task, 'XY'[sum(features.map((x) => Math.floor(7 * x))) % 2]]),
    );
    const given = points.slice(0, 1000).map(({ task }) => ({
      task,
      worker: 'w',
      label: (board.get(task) === 'X') === random.next() < 0.9 ? 'X' : 'Y',
    }));
    expect(accuracyOf(folded({ tasks: points, votes: given }), board, true)).toBeGreaterThan(0.78);
  });
});

describe('one vote a task', () => {
  const accuracies = range(10).map((k) => 0.4 + k / 18);
  const { tasks, votes, truth } = described({ tasks: 5000, votes: 1, classes: 4, accuracies });

  test('is enough to judge workers where features are strong, and their reports say so', () => {
    const job = new Job();
    job.push({ votes });
    job.push({ tasks });
    expect(accuracyOf(job, truth)).toBeGreaterThanOrEqual(0.93);
    const workers = accuracies.map((_, k) => job.worker(`w${k}`));
    expect(
      sum(workers.map(({ accuracy }, k) => Math.abs(accuracy - accuracies[k]))) / 10,
    ).toBeLessThanOrEqual(0.04);
    for (const worker of workers) expect(worker).toMatchObject({ status: 'ok', byFeatures: true });
    job.restart();
    expect(job.worker('w0')).toEqual(workers[0]);
  });

  test('accuses nobody, and settles nothing that the vote alone would not', () => {
    const lone = described({ tasks: 900, votes: 1, accuracies: [0.9, 0.9, 1 / 3] });
    const gold = [...lone.truth].slice(0, 60).map(([task, label]) => ({ task, label }));
    const job = folded({ tasks: lone.tasks, votes: lone.votes }, { minVotes: 1, maxVotes: 1 });
    expect(job.worker('w2')).toMatchObject({ status: 'unknown', byFeatures: true });
    expect(job.worker('w2').accuracyHigh).toBeLessThan(0.5);
    expect(job.engine.report()).toMatchObject({ labels: { settled: 0 }, alerts: { spammer: 0 } });
    job.push({ gold, flush: true });
    expect(job.worker('w0').byFeatures).toBeUndefined();
  });

  test('does not flatter one who gives one answer to a batch that the text tells apart', () => {
    const job = described({ tasks: 900, votes: 1, apart: 2, accuracies: [0.85] });
    const batchOf = (i: number) => Math.floor(i / 150);
    const tasks = job.tasks.map((task, i) => ({ ...task, text: `source site${batchOf(i)}` }));
    const votes = job.votes.map((vote, i) => ({
      ...vote,
      worker: `w${batchOf(i)}`,
      ...(i < 150 && { label: 'c0' }),
    }));
    const { engine } = folded({ tasks, votes });
    const [lazy, ...honest] = [...engine.workers()];
    expect(lazy.status).toBe('unknown');
    for (const { accuracy } of honest) expect(lazy.accuracy).toBeLessThan(accuracy);
  });

  test('moves no number, since nothing has shown how noisy a vote is', () => {
    const random = new Random(1);
    const tasks = range(200).map((i) => ({ task: `t${i}`, features: [random.normal()] }));
    const votes = tasks
      .slice(1)
      .map(({ task, features }, i) => ({ task, worker: `w${i % 4}`, value: features[0] + random.normal() }));
    const job = folded({ tasks, votes }, { answer: 'number' });
    expect(job.label('t0').inferred).toBe(true);
    for (const { task } of votes) expect(job.label(task).label).toBe(job.label(task).crowd!.label);
  });

  test('leaves workers unknown where features say nothing', () => {
    const job = folded({ tasks: mismatched(tasks).slice(0, 1000), votes: votes.slice(0, 1000) });
    expect(
      [...job.engine.workers()].filter(({ status, byFeatures }) => status !== 'unknown' || byFeatures),
    ).toEqual([]);
  });
});

describe("a user's model", () => {
  const { votes, truth } = described({ unvoted: 60 });
  const random = new Random(2);
  const said = (model: string, accuracy: number) =>
    [...truth].map(([task, right]) => {
      const label = random.next() < accuracy ? right : `c${random.below(3)}`;
      return { task, model, label, probabilities: { [label]: 0.99, unheard: 0.01 } };
    });
  const predictions = [...said('good', 0.85), ...said('blind', 0)];

  test('is only graded, unless a setting names it', () => {
    const job = folded({ votes, predictions });
    expect(job.engine.report()).toMatchObject({
      inferred: 0,
      sources: [],
      models: [{ model: 'good' }, { model: 'blind' }],
    });
  });

  test('takes its labels with it when the setting no longer names it', () => {
    const job = folded({ votes: votes.slice(0, 160), predictions }, { learnFrom: ['good'] });
    expect(job.engine.report().inferred).toBe(320);
    expect(job.push({ settings: { learnFrom: [] } }).removed).toHaveLength(320);
  });

  test('earns its weight whatever it claims, and is still graded by the votes alone', () => {
    const [plain, job] = [[], ['good', 'blind']].map((learnFrom) =>
      folded({ votes, predictions }, { learnFrom }),
    );
    const { sources, models } = job.engine.report();
    expect(sources.map(({ source, weight }) => [source, weight > 0, weight < 1])).toEqual([
      ['good', true, true],
      ['blind', false, true],
    ]);
    expect(accuracyOf(job, truth)).toBeGreaterThan(accuracyOf(plain, truth) + 0.08);
    expect(accuracyOf(job, truth, true)).toBeGreaterThan(0.8);
    expect(models).toEqual(plain.engine.report().models);
  });
});

describe('other kinds of answer', () => {
  const random = new Random(3);
  const tasks = range(500).map((i) => ({ task: `t${i}`, features: range(6).map(() => random.normal()) }));
  const votesBy = (answerOf: (features: number[]) => object) =>
    tasks
      .slice(0, 440)
      .flatMap(({ task, features }, i) =>
        range(2).map((k) => ({ task, worker: `w${(i + k) % 5}`, ...answerOf(features) })),
      );
  const valueOf = ([a, b]: number[]) => 50 + 10 * a - 5 * b;
  const labelsOf = (features: number[]) => ['a', 'b', 'c'].filter((_, at) => features[at] > 0.3);
  const gradeOf = ([a]: number[]) => Math.max(1, Math.min(5, Math.round(3 + 1.2 * a)));

  test.each([
    {
      answer: 'number',
      votes: votesBy((features) => ({ value: valueOf(features) + 8 * random.normal() })),
      errorOf: (label, features) => Math.abs(label.value - valueOf(features)),
    },
    {
      answer: 'labels',
      votes: votesBy((features) => ({
        labels: ['a', 'b', 'c'].filter(
          (name) => random.next() < (labelsOf(features).includes(name) ? 0.7 : 0.04),
        ),
      })),
      errorOf: (label, features) => Number(label.label !== labelsOf(features).join('|')),
    },
    {
      answer: 'ordinal',
      votes: votesBy((features) => ({ label: String(gradeOf([features[0] + 0.7 * random.normal()])) })),
      errorOf: (label, features) => Math.abs(Number(label.label) - gradeOf(features)),
    },
  ] as const)(
    '$answer gains from features, and loses nothing by useless ones',
    ({ answer, votes, errorOf }) => {
      const [plain, job, useless] = [[], tasks, mismatched(tasks)].map((given) =>
        folded({ tasks: given, votes }, { answer }),
      );
      const errorIn = (each: Job, some: typeof tasks) =>
        sum(some.map(({ task, features }) => errorOf(each.label(task), features))) / some.length;
      const [voted, unvoted] = [tasks.slice(0, 440), tasks.slice(440)];
      expect(errorIn(job, voted)).toBeLessThan(0.75 * errorIn(plain, voted));
      expect(errorIn(job, unvoted)).toBeLessThan(errorIn(plain, voted));
      expect(errorIn(useless, voted)).toBe(errorIn(plain, voted));
      expect(nonFinite(answersOf(job.engine))).toEqual([]);
    },
  );

  test('a value that the voters agree on to the last digit, or that lies far beyond all others, stays as it is', () => {
    const given = (task: string, values: number[]) =>
      values.map((value, k) => ({ task, worker: `w${k}`, value }));
    const votes = [
      ...votesBy((features) => ({ value: valueOf(features) + 8 * random.normal() })),
      ...given('t450', [61.2734, 61.2734, 61.2734]),
      ...given('t451', [90_000, 110_000]),
    ];
    const job = folded({ tasks, votes }, { answer: 'number' });
    expect(job.label('t450').value).toBe(61.2734);
    expect(job.label('t451')).toMatchObject({ label: job.label('t451').crowd!.label, contradicted: true });
  });
});
