import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decimal, percent } from '../../src/dashboard/page/figures.js';
import { baselineOf, weaknessOf } from '../../src/dashboard/tables/baseline.js';
import { DOUBTS, LeastConfident, selectTasks } from '../../src/dashboard/tables/tasks.js';
import { workerRow, WorkerTable } from '../../src/dashboard/tables/workers.js';
import { keysOf } from '../../src/dashboard/page/review/key-names.js';

const QUERY = { search: '', filter: 'all', sort: 'status', descending: false, page: 1 };
const PLAIN = { status: 'ok', votes: 50, accuracy: 0.8, recentAccuracy: 0.8, correlatedWith: [] };
const tableOf = (records) => new WorkerTable(records.map((record) => workerRow({ ...PLAIN, ...record })));
const ids = (table, query) => table.select({ ...QUERY, ...query }).rows.map(({ worker }) => worker);

describe('the table of workers', () => {
  const table = tableOf([
    { worker: 'w10', accuracy: 0.9 },
    { worker: 'W9', accuracy: 0.7, votes: 80 },
    { worker: 'new', accuracy: 0.99, status: 'unknown', recentAccuracy: null },
    { worker: 'w2', accuracy: 0.3, status: 'spammer', banned: true },
    { worker: 'a.*', accuracy: 0.6, degraded: true, correlatedWith: ['w2'] },
  ]);

  test('starts with the gravest flag, and then the busiest', () => {
    expect(ids(table)).toEqual(['w2', 'a.*', 'W9', 'w10', 'new']);
  });

  test('sorts the numbers in ids as numbers', () => {
    expect(ids(table, { sort: 'worker' })).toEqual(['a.*', 'new', 'w2', 'W9', 'w10']);
  });

  test('ranks an unknown worker neither best nor worst', () => {
    expect(ids(table, { sort: 'accuracy' })).toEqual(['w2', 'a.*', 'W9', 'w10', 'new']);
    expect(ids(table, { sort: 'accuracy', descending: true })).toEqual(['w10', 'W9', 'a.*', 'w2', 'new']);
  });

  test('searches for plain text, in any case', () => {
    expect(ids(table, { search: ' w9 ' })).toEqual(['W9']);
    expect(ids(table, { search: '.*' })).toEqual(['a.*']);
  });

  test('counts for each filter the rows that it gives', () => {
    const { counts } = table.select(QUERY);
    expect(counts).toMatchObject({
      all: 5,
      flagged: 2,
      ok: 3,
      spammer: 1,
      banned: 1,
      degraded: 1,
      swapped: 0,
    });
    for (const [filter, count] of Object.entries(counts)) expect(ids(table, { filter })).toHaveLength(count);
  });

  test('gives one page of 100,000, and the last for any past the end', () => {
    const large = tableOf(
      Array.from({ length: 100_000 }, (_, index) => ({ worker: `w${index}`, votes: index })),
    );
    const { rows, page, matches } = large.select({ ...QUERY, sort: 'votes', descending: true, page: 1e6 });
    expect([rows.length, page, matches, rows.at(-1).worker]).toEqual([50, 2000, 100_000, 'w0']);
  });
});

test.each([
  [0.19, 0.04, 0.17, 'mostly-wrong'],
  [0.55, 0.1, 0.5, 'often-wrong'],
  [0.7, 0.3, 0.75, 'under-baseline'],
  [0.77, 0.1, 0.75, 'near-baseline'],
  [0.77, 0.4, 0.75, undefined],
  [0.7, 0.5, 0.17, undefined],
])(
  'a worker at %f, of quality %f, where one answer scores %f, is %s',
  (accuracy, quality, share, weakness) => {
    const baseline = baselineOf('class', {
      classes: [
        { name: 'rare', share: 0.05 },
        { name: 'usual', share },
      ],
    });
    expect(baseline).toEqual({ commonest: 'usual', accuracy: share });
    const record = { ...PLAIN, worker: 'w', accuracy, quality };
    expect(weaknessOf(record, baseline)).toBe(weakness);
    const { counts } = new WorkerTable([workerRow(record)], baseline).select(QUERY);
    expect(counts).toMatchObject({ ok: Number(!weakness), weak: Number(!!weakness), flagged: 0 });
  },
);

test('where no answer is the commonest, a worker is held against the typical one', () => {
  const table = tableOf(
    [0.3, 0.38, 0.48, 0.5, 0.52, 0.55, 0.58].map((accuracy) => ({ worker: String(accuracy), accuracy })),
  );
  expect([table.baseline, ids(table, { filter: 'weak' })]).toEqual([
    { isTypical: true, accuracy: 0.5 },
    ['0.3', '0.38'],
  ]);
});

test('a class that is named as a key has that key, and none has the key of undo or skip', () => {
  expect([...keysOf(['0', '1', '10', 'cat', 'S', 'B']).values()]).toEqual(['0', '1', '2', '3', '4', 'b']);
});

describe('the tasks in doubt', () => {
  const label = (task, confidence, status = 'open') => {
    const probabilities = { cat: confidence, dog: 0.75 * (1 - confidence), fox: 0.25 * (1 - confidence) };
    return { task, label: 'cat', confidence, status, probabilities };
  };

  test('are the least confident of all, with gold last', () => {
    const labels = fc
      .sample(fc.nat(500), { seed: 1, numRuns: 7 * DOUBTS })
      .map((value, index) => label(`t${index}`, value / 500, index % 9 === 0 ? 'gold' : 'open'));
    const doubts = new LeastConfident();
    for (const record of labels) doubts.add(record);
    const sorted = labels
      .filter(({ status }) => status !== 'gold')
      .sort((a, b) => a.confidence - b.confidence);
    expect(doubts.result().rows.map(({ task }) => task)).toEqual(
      sorted.slice(0, DOUBTS).map(({ task }) => task),
    );
  });

  test('give way to a task that is named in full, which is listed once', () => {
    const doubts = new LeastConfident();
    for (const record of [label('t11', 0.5), label('t1', 0.6), label('t2', 0.4)]) doubts.add(record);
    const { rows } = selectTasks(doubts.result(), { search: 't1', page: 1 }, label('t1', 0.6));
    expect(rows.map(({ task }) => task)).toEqual(['t1', 't11']);
    expect(rows[1].rival).toEqual({ label: 'dog', probability: 0.375 });
  });
});

test('rounding claims neither all nor none', () => {
  expect([0, 0.001, 0.5, 0.999, 1].map((share) => percent(share))).toEqual([
    '0%',
    '<1%',
    '50%',
    '>99%',
    '100%',
  ]);
  expect([percent(0.9999, 1), decimal(-0.001), decimal(-0.25)]).toEqual(['>99.9%', '0.00', '−0.25']);
});
