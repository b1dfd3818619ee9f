// Kinds of input on which label aggregators are known to go wrong.
import { describe, expect, test } from 'vitest';
import type { Vote } from '../../src/messages/chunk.js';
import { Aggregator } from '../../src/library.js';
import { MODEL_NAMES } from '../../src/messages/model-names.js';
import { Random } from '../../src/model/random.js';
import {
  answersOf,
  equals,
  history,
  Job,
  nonFinite,
  range,
  shuffled,
  sum,
  truthOf,
  votesOf,
} from './support.js';
import { votesWeighed } from './work.js';

const ORDERS: Record<string, (votes: Vote[]) => Vote[]> = {
  'by task': (votes) => votes,
  backwards: (votes) => votes.toReversed(),
  'by worker': (votes) => votes.toSorted((a, b) => a.worker.localeCompare(b.worker)),
  'by worker, backwards': (votes) => votes.toSorted((a, b) => b.worker.localeCompare(a.worker)),
  ...Object.fromEntries(
    range(2).map((seed) => [`shuffle ${seed}`, (votes: Vote[]) => shuffled(votes, seed)]),
  ),
};

const classesOf = (count: number) => range(count).map((c) => `c${c}`);
const labelsOf = (job: Job) => Object.fromEntries([...job.engine.labels()].map((l) => [l.task, l.label]));

/** A project whose workers a to f have equal, good records. */
function warm(settings = {}): Job {
  const job = new Job(settings);
  const votes = range(60).flatMap((i) =>
    [...'abcdef'].map((worker, k) => ({
      task: `h${i}`,
      worker,
      label: 'XY'[(i + Number(k === Math.floor(i / 2) % 6)) % 2],
    })),
  );
  job.push({ votes });
  return job;
}

describe('unanimous votes', () => {
  const rare = (common: number, workers: string, others: string[]) =>
    range(common + 1).flatMap((i) =>
      [...workers].map((worker) => ({
        task: `t${i}`,
        worker,
        label: i < common ? others[i % others.length] : 'Y',
      })),
    );

  test.each([
    { common: 20, workers: 'abc', others: ['N'] },
    { common: 20, workers: 'ab', others: ['N'] },
    { common: 150, workers: 'abc', others: ['N'] },
    { common: 150, workers: 'ab', others: ['N', 'M', 'O'] },
    { common: 60, workers: 'abcdefg', others: ['N', 'M'] },
  ])('for a rare class stand: $common tasks of $others by $workers', ({ common, workers, others }) => {
    for (const [name, order] of Object.entries(ORDERS)) {
      const job = new Job();
      job.push({ votes: order(rare(common, workers, others)) });
      expect(job.label(`t${common}`).label, name).toBe('Y');
      job.push({ flush: true });
      expect(
        Object.entries(labelsOf(job)).filter(([, label]) => label === 'Y'),
        name,
      ).toEqual([[`t${common}`, 'Y']]);
    }
  });

  test.each(MODEL_NAMES)('for a rare class stand with %s', (model) => {
    const job = new Job({ model });
    job.push({ votes: rare(20, 'abc', ['N']), flush: true });
    expect(job.label('t20').label).toBe('Y');
  });

  test('for a rare class stand among workers whose slips give that class more often than the truth does', () => {
    const random = new Random(1);
    const votes = range(1500).flatMap((i) =>
      [...'abcde'].map((worker) => {
        const isRight = random.next() < 0.8;
        return { task: `h${i}`, worker, label: isRight === (i % 500 === 499) ? 'Y' : 'N' };
      }),
    );
    const job = new Job();
    job.push({ votes: [...votes, ...votesOf('t: a=Y b=Y')] });
    expect(job.label('t')).toMatchObject({ label: 'Y', status: 'open' });
  });

  test('are inverted when gold shows that the workers are', () => {
    const job = new Job();
    job.push({ gold: truthOf(100), votes: history(100, equals('abc', 0)) });
    job.push({ votes: votesOf('t: a=Y b=Y c=Y'), flush: true });
    expect(job.worker('a').status).toBe('swapped');
    expect(job.label('t').label).toBe('X');
  });
});

describe('one contrary worker never mirrors the labels', () => {
  const check = (job: Job, tasks: number, classes: string[], name: string) => {
    const truth = Object.fromEntries(truthOf(tasks, classes).map(({ task, label }) => [task, label]));
    expect(labelsOf(job), name).toEqual(truth);
    for (const other of 'abc')
      expect(job.worker('d').accuracy, name).toBeLessThan(job.worker(other).accuracy);
  };

  test.each([
    [4, 2],
    [10, 2],
    [100, 2],
    [12, 3],
    [60, 5],
  ])('on %i tasks of %i classes, in any order', (tasks, count) => {
    for (const [name, order] of Object.entries(ORDERS)) {
      const job = new Job();
      job.push({ votes: order(history(tasks, { a: 1, b: 1, c: 1, d: 0 }, { classes: classesOf(count) })) });
      check(job, tasks, classesOf(count), name);
    }
  });

  test.each(MODEL_NAMES)('with %s', (model) => {
    for (const [name, order] of Object.entries(ORDERS)) {
      const job = new Job({ model });
      job.push({ votes: order(history(10, { a: 1, b: 1, c: 1, d: 0 })) });
      check(job, 10, ['X', 'Y'], name);
    }
  });
});

test.each([
  { tasks: 1000, count: 2 },
  { tasks: 100, count: 2 },
  { tasks: 1000, count: 4 },
])('five right answers to gold count beside $tasks tasks of $count classes', ({ tasks, count }) => {
  const classes = classesOf(count);
  const job = new Job();
  job.push({ votes: history(tasks, equals('ab', 0.85), { classes }) });
  const gold = range(5).map((i) => ({ task: `g${i}`, label: classes[i % count] }));
  job.push({ gold, votes: gold.map((answer) => ({ ...answer, worker: 'e' })) });
  for (const label of classes) {
    job.push({ votes: [{ task: label, worker: 'e', label }] });
    expect(job.label(label).label).toBe(label);
    expect(job.label(label).confidence).toBeGreaterThan(1 / count + 0.2);
  }
});

describe.each(MODEL_NAMES)('with %s', (model) => {
  test.each([[[]], [['X']], [['Y', 'X']]])(
    'a first vote is its label, and open, among the classes %j',
    (classes) => {
      const job = new Job({ model, classes, minVotes: 1 });
      job.vote('t1: a=X');
      expect(job.label('t1')).toMatchObject({ label: 'X', votes: 1, status: 'open', tie: false });
    },
  );

  test.each([
    { workers: 1, labels: 'XY' },
    { workers: 3, labels: 'XXXXXXXXXXXXXXXXXXXY' },
    { workers: 200, labels: model === 'bila-wa' ? 'XXY' : 'XXXXYZW' },
  ])('lone votes of $workers workers, as $labels, are the labels and judge nobody', ({ workers, labels }) => {
    const job = new Job({ model });
    const votes = range(200).map((i) => ({
      task: `t${i}`,
      worker: `w${i % workers}`,
      label: labels[i % labels.length],
    }));
    job.push({ votes, flush: true });
    expect(labelsOf(job)).toEqual(Object.fromEntries(votes.map(({ task, label }) => [task, label])));
    expect(job.engine.report()).toMatchObject({
      workerStatuses: { unknown: workers },
      alpha: null,
      confused: [],
    });
    expect(nonFinite(answersOf(job.engine))).toEqual([]);
  });

  test('an even split gives the same label in any order, marked as a tie and open', () => {
    const splits = [
      't: a=X b=Y',
      't: a=Y b=X',
      't: a=X b=Y c=X d=Y',
      't: a=Z b=Y c=X',
      't: a=Z b=Y c=X d=Y e=X',
    ];
    for (const split of splits.filter((text) => model !== 'bila-wa' || !text.includes('Z'))) {
      for (const [name, order] of Object.entries(ORDERS)) {
        const job = new Job({ model });
        job.push({ votes: order(votesOf(split)) });
        expect(job.label('t'), `${split}, ${name}`).toMatchObject({ label: 'X', tie: true, status: 'open' });
      }
    }
  });

  test('a declared class that nobody gives keeps a probability above 0', () => {
    const classes = model === 'bila-wa' ? ['X', 'Y'] : ['X', 'Y', 'Z'];
    const job = new Job({ model, classes });
    const given = classes.filter((name) => name !== 'Y');
    job.push({ votes: history(40, equals('abcdefghijkl', 1), { classes: given }), flush: true });
    for (const { probabilities } of job.engine.labels()) {
      expect(Object.keys(probabilities)).toEqual(classes);
      expect(probabilities.Y).toBeGreaterThan(0);
    }
  });

  test.each([
    { name: 'one class', votes: history(40, equals('abc', 1), { classes: ['X'] }) },
    { name: 'no task with two votes', votes: votesOf('t1: a=X; t2: b=Y; t3: a=Y b=?') },
    { name: 'one class on the tasks with two votes', votes: votesOf('t1: a=X b=X; t2: b=Y') },
    { name: 'a second vote taken back', votes: votesOf('t1: a=X b=Y b=-') },
    {
      name: 'only abstentions',
      votes: history(40, equals('ab', 1)).map(({ task, worker }) => ({ task, worker, abstain: true })),
    },
    { name: 'no votes', votes: [] },
  ])('with $name, agreement is null and every figure is finite', ({ votes }) => {
    const job = new Job({ model });
    const predictions = votes.map(({ task }) => ({ task, model: 'm', label: 'X' }));
    job.push({ votes, audits: truthOf(30), predictions, flush: true });
    job.restart();
    expect(job.engine.report().alpha).toBeNull();
    expect(nonFinite([job.records, answersOf(job.engine)])).toEqual([]);
  });
});

describe('work and state follow the votes', () => {
  function costOf(votes: Vote[]) {
    const job = new Job();
    const weighed = votesWeighed(() => job.push({ votes, flush: true }));
    job.engine.save();
    expect(job.engine.totals().votes).toBe(votes.length);
    return { job, weighed: weighed / votes.length, bytes: job.store.written / votes.length };
  }

  test('with 10,000 workers, each on a task of their own', () => {
    const [small, large] = [1000, 10_000].map((count) =>
      costOf(range(count).map((i) => ({ task: `t${i}`, worker: `w${i}`, label: 'XYZ'[i % 3] }))),
    );
    expect(small.weighed).toBeGreaterThanOrEqual(1);
    expect(large.weighed).toBeLessThan(1.3 * small.weighed);
    expect(large.bytes).toBeLessThan(1.3 * small.bytes);
  });

  test('with 1,200 workers and 56 classes', () => {
    // Only the last tasks have several votes: at this many classes, training on them all would take seconds.
    const taskOf = (i: number) => (i < 1100 ? i : 1100 + Math.floor(i / 4));
    const votes = range(1200).map((i) => ({
      task: `t${taskOf(i)}`,
      worker: `w${i}`,
      label: `c${taskOf(i) % 56}`,
    }));
    const { job, weighed, bytes } = costOf(votes);
    expect(job.losses).not.toEqual([]);
    expect(weighed).toBeLessThan(20);
    // A whole confusion matrix would be 12,544 bytes for each worker.
    expect(bytes).toBeLessThan(2000);
    expect(labelsOf(job)).toEqual(Object.fromEntries(votes.map(({ task, label }) => [task, label])));
  });
});

describe('late gold', () => {
  test.each([1, 5, 40])('on %i tasks moves the workers much as early gold does', (tasks) => {
    const gold = truthOf(tasks);
    const votes = history(tasks, { a: 0, b: 1 });
    const [early, late] = [new Job(), new Job()];
    early.push({ classes: ['X', 'Y'], gold, votes, flush: true });
    late.push({ votes });
    const before = [late.worker('a').accuracy, late.worker('b').accuracy];
    late.push({ gold });
    for (const { task, label } of gold)
      expect(late.label(task)).toMatchObject({ label, status: 'gold', confidence: 1 });
    expect(late.worker('a').accuracy).toBeLessThan(late.worker('b').accuracy - 0.1);
    expect(late.worker('b').accuracy).toBeGreaterThan(before[1]);
    expect(late.worker('a').accuracy).toBeLessThan(before[0] + (tasks > 1 ? 0.05 : 0));
    late.push({ flush: true });
    for (const worker of 'ab') {
      const { accuracy, goldVotes, goldAccuracy } = early.worker(worker);
      expect(late.worker(worker)).toMatchObject({
        accuracy: expect.closeTo(accuracy, 1),
        goldVotes,
        goldAccuracy,
      });
    }
    for (const job of [early, late]) {
      job.vote('t: a=X b=Y');
      expect(job.label('t').label).toBe('Y');
    }
  });

  test('reaches tasks that have left the window, and may be corrected', () => {
    const job = new Job({ window: 10 });
    job.vote('g1: a=Y b=X');
    job.push({ votes: history(100, equals('cde', 0.9)) });
    job.restart();
    for (const [label, right, wrong] of ['Xba', 'Yab']) {
      job.push({ gold: [{ task: 'g1', label }] });
      expect(job.label('g1')).toMatchObject({ label, status: 'gold', votes: 2 });
      expect(job.worker(right)).toMatchObject({ goldVotes: 1, goldAccuracy: 1 });
      expect(job.worker(wrong)).toMatchObject({ goldVotes: 1, goldAccuracy: 0 });
    }
  });
});

test.each([1, 10, 60])(
  '%i audits that contradict the votes measure an accuracy of 0, and change no label',
  (tasks) => {
    const [audits, votes] = [truthOf(tasks), history(tasks, equals('ab', 0))];
    for (const chunks of [[{ audits }, { votes }], [{ votes }, { audits }], [{ votes, audits }]]) {
      const job = new Job();
      for (const chunk of [...chunks, { flush: true }]) job.push(chunk);
      expect(labelsOf(job)).toEqual(Object.fromEntries(votes.map(({ task, label }) => [task, label])));
      expect(job.engine.report()).toMatchObject({ audits: tasks, auditedAccuracy: { value: 0 } });
    }
  },
);

test.each([false, true])(
  'awkward names keep their identity as classes, tasks and workers (declared: %s)',
  (declared) => {
    const ids = [10, '2', 0, false, '__proto__', 'constructor', 'null', '00', '1e1', 'é', 'a/b', '"'];
    const names = ids.map(String);
    const { store } = new Job();
    const first = new Aggregator({ store, ...(declared && { classes: ids }) });
    const votes = ids.flatMap((id) =>
      ids.slice(0, 5).map((worker) => ({ task: id, worker, label: id, segment: id })),
    );
    expect(first.push({ votes }).rejected).toEqual([]);
    first.save();
    for (const aggregator of [first, new Aggregator({ store })]) {
      expect(aggregator.classes).toEqual(names);
      expect([...aggregator.workers()].map(({ worker }) => worker)).toEqual(names.slice(0, 5));
      for (const id of ids) {
        const { label, probabilities } = JSON.parse(JSON.stringify(aggregator.label(id)));
        expect(label).toBe(String(id));
        expect(Object.keys(probabilities).sort()).toEqual(names.toSorted());
        expect(sum(Object.values(probabilities))).toBeCloseTo(1, 9);
      }
    }
  },
);

describe("a worker's later vote replaces the earlier one", () => {
  test.each([
    'a=X a=X a=Y',
    'a=Y '.repeat(50) + 'a=Y',
    'a=X a=Y '.repeat(25) + 'a=Y',
    'a=X a=? a=- a=X|Y a=Y',
  ])('and repeats never settle a task (%#)', (answers) => {
    const job = warm({ targetConfidence: 0.7 });
    const before = job.worker('a').votes;
    for (const vote of votesOf(`t1: ${answers}`)) job.push({ votes: [vote] });
    expect(job.label('t1')).toMatchObject({ label: 'Y', votes: 1, status: 'open' });
    expect(job.worker('a').votes).toBe(before + 1);
    job.vote('t1: b=Y');
    expect(job.label('t1').status).toBe('settled');
  });

  test.each([
    { between: 0, restart: false },
    { between: 0, restart: true },
    { between: 100, restart: false },
    { between: 100, restart: true },
  ])('in a backfill, after $between other tasks (restart: $restart)', ({ between, restart }) => {
    const job = new Job({ window: 10 });
    job.vote('t1: a=X');
    job.push({ votes: history(between, equals('def', 0.9)) });
    if (restart) job.restart();
    job.vote('t1: a=X b=X c=X');
    expect([job.label('t1').votes, job.worker('a').votes, job.engine.totals().votes]).toEqual([
      3,
      1,
      3 + 3 * between,
    ]);
  });

  test('so that sending everything again changes nothing, and keeps the window bounded', () => {
    const job = new Job({ window: 20 });
    const chunk = { gold: truthOf(5), votes: history(300, equals('abc', 0.8)) };
    job.push(chunk);
    const state = job.state();
    expect(job.push(chunk)).toMatchObject({ records: [], accepted: 900 });
    expect(job.engine.totals().remembered).toBeLessThanOrEqual(40);
    expect(job.state()).toEqual(state);
  });
});

test.each(['XYXYXY', 'YXYXYX', 'XYYX', 'XY'])('equal workers who say %s exhaust a task', (labels) => {
  for (const job of [new Job({ maxVotes: labels.length }), warm({ maxVotes: labels.length })]) {
    const statuses = [...labels].map((label, i) => {
      job.vote(`t1: ${'abcdef'[i]}=${label}`);
      return job.label('t1').status;
    });
    expect(statuses).toEqual([...Array(labels.length - 1).fill('open'), 'exhausted']);
  }
});

test.each(['a=X b=?', 'b=? a=X', 'b=Y a=X b=?', 'b=Y a=X b=-', 'a=X b=- c=? d=?'])(
  '%s is one vote, live and after a restart',
  (answers) => {
    const job = new Job({ classes: ['X', 'Y'] });
    job.vote(`t1: ${answers}`);
    for (const step of [() => {}, () => job.restart(), () => job.push({ flush: true })]) {
      step();
      expect(job.label('t1')).toMatchObject({ label: 'X', votes: 1, status: 'open' });
      expect(job.engine.totals().votes).toBe(1);
    }
  },
);

test.each([1, 7, 100, 199])('a restart after %i of 200 votes leaves the same state as none', (cut) => {
  const votes = shuffled(history(50, equals('abcd', 0.8)), cut);
  const [steady, restarted] = [new Job(), new Job()];
  for (const job of [steady, restarted]) job.push({ votes: votes.slice(0, cut) });
  restarted.restart();
  expect(restarted.push({ votes: votes.slice(cut) })).toEqual(steady.push({ votes: votes.slice(cut) }));
  expect(restarted.state()).toEqual(steady.state());
});
