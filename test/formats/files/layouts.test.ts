import { describe, expect, test } from 'vitest';
import { readFiles, readWith, refusal, saved } from '../read.js';
import {
  ANSWERS,
  byTask,
  byVote,
  byWorker,
  csv,
  filePerWorker,
  json,
  jsonLines,
  numbered,
  panel,
  ROWS,
  TASKS,
  TEXTS,
  WORKERS,
  zipped,
} from './panel.js';

const QUESTIONS = ROWS.map((row) => `Which tree is in picture ${row}?`);
const python = (list) => `[${list.map((item) => `'${item}'`).join(', ')}]`;
const LONG = byVote(({ task, worker, label }) => ({ task, worker, label }));

describe('the same votes are read with no flag from', () => {
  test.each([
    [
      'a file for each rater',
      filePerWorker('csv', ({ labels }) =>
        csv(['text', 'label'], ...labels.map((label, at) => [TEXTS[at], label])),
      ),
      panel(TEXTS),
    ],
    [
      'such files with names of their own for the columns',
      filePerWorker('csv', ({ labels }) =>
        csv(['leaf_id', 'tree', 'notes'], ...labels.map((label, at) => [TASKS[at], label, ''])),
      ),
      panel(),
    ],
    [
      'such files whose ids only number their rows',
      filePerWorker('csv', ({ labels, place }) =>
        csv(['id', 'text', 'label'], ...labels.map((label, at) => [(at + place) % 5, TEXTS[at], label])),
      ),
      panel(TEXTS),
    ],
    [
      'such files of one name, in a folder each',
      Object.fromEntries(
        byWorker(({ worker, labels }) => [`${worker}/labels.json`, json(zipped(TASKS, labels))]),
      ),
      panel(),
    ],
    ['such files with a label a line', filePerWorker('txt', ({ labels }) => csv(...labels)), panel(ROWS)],
    [
      'a row for each rater',
      csv(['rater', ...TASKS], ...byWorker(({ worker, labels }) => [worker, ...labels])),
      panel(),
    ],
    [
      'the same with an empty corner',
      csv(['', ...TASKS], ...byWorker(({ place, labels }) => [`Coder ${place + 1}`, ...labels])),
      panel(TASKS, numbered('Coder ')),
    ],
    [
      'Google Forms',
      csv(
        ['Horodateur', 'Email Address', 'Your age?', ...QUESTIONS],
        ...byWorker(({ worker, labels, place }) => [
          `2024/03/0${place + 1} 9:15:00`,
          worker,
          30 + place,
          ...labels,
        ]),
      ),
      panel(QUESTIONS),
    ],
    [
      'a form that asks one question again and again',
      csv(
        ['Timestamp', ...ROWS.map(() => 'Which tree?')],
        ...byWorker(({ labels, place }) => [`3/${place + 1}/2024 9:15:00`, ...labels]),
      ),
      panel(
        ROWS.map((row) => (row > 1 ? `Which tree? (${row})` : 'Which tree?')),
        numbered(''),
      ),
    ],
    ['a matrix with no header', csv(...ANSWERS), panel(ROWS, numbered('column '))],
    [
      'a matrix with ids and no header',
      csv(...byTask(({ task, labels }) => [task, ...labels])),
      panel(TASKS, ['column 2', 'column 3', 'column 4']),
    ],
    ['a matrix under a title', csv('Trees of May', '', ...ANSWERS), panel(ROWS, numbered('column '))],
    [
      'a table with a flag, remarks and a row of totals',
      csv(
        ['id', ...numbered('Coder '), 'Coder 1 notes', 'Match'],
        ...byTask(({ task, labels }) => [task, ...labels, '', labels[0]]),
        ['Total', 5, 5, 5],
      ),
      panel(TASKS, numbered('Coder ')),
    ],
    [
      'columns that are all named label',
      csv(['id', 'label', 'label', 'label'], ...byTask(({ task, labels }) => [task, ...labels])),
      panel(TASKS, numbered('label ')),
    ],
    [
      'a table whose source is no worker',
      csv(
        ['id', 'source', 'annotator_code', 'label'],
        ...byVote(({ task, worker, label }) => [task, 'web', worker, label]),
      ),
      panel(),
    ],
    [
      'a file that also describes itself',
      json({
        annotations: [{ metric: 'tree' }],
        instances: byTask(({ task, labels }) => ({
          id: task,
          annotations: { tree: { majority: labels[0], human_scores: labels } },
        })),
      }),
      panel(TASKS, numbered('worker ')),
    ],
    ['a matrix with no ids', csv(WORKERS, ...ANSWERS), panel(ROWS)],
    ['a matrix as JSON', json(ANSWERS), panel(ROWS, numbered('column '))],
    [
      'a table with gold, a majority, counts and content',
      csv(
        [
          'id',
          'split',
          'sentence',
          'label',
          ...numbered('rater'),
          'label_gold',
          'maj_vote',
          'n_oak',
          'n_elm',
        ],
        ...byTask(({ task, text, labels }) => [
          task,
          'dev',
          text,
          labels[0],
          ...labels,
          labels[1],
          labels[2],
          1,
          2,
        ]),
      ),
      panel(TASKS, numbered('rater')),
    ],
    [
      "a table whose source is the text's",
      csv(
        ['id', 'source', 'label', ...numbered('annotator_')],
        ...byTask(({ task, labels }) => [task, 'web', labels[0], ...labels]),
      ),
      panel(TASKS, numbered('annotator_')),
    ],
    [
      'a pair of columns for each vote',
      csv(
        ['id', ...[1, 2, 3].flatMap((slot) => [`worker_${slot}`, `label_${slot}`])],
        ...byTask(({ task, labels }) => [task, ...labels.flatMap((label, at) => [WORKERS[at], label])]),
      ),
      panel(),
    ],
    [
      'a column that is named after its question',
      csv(
        ['leaf_id', 'annotator_email', 'age', 'tree'],
        ...byVote(({ task, worker, place, label }) => [task, worker, 30 + place, label]),
      ),
      panel(),
    ],
    [
      'objects with a key for each rater',
      json(
        byTask(({ task, text, labels }) => ({
          idx: task,
          response1: `${text}.`,
          response2: `${text}!`,
          ...zipped(numbered('annotator'), labels),
        })),
      ),
      panel(TASKS, numbered('annotator')),
    ],
    [
      'JSON keyed by task and worker',
      json(
        zipped(
          TASKS,
          ANSWERS.map((labels) => zipped(WORKERS, labels)),
        ),
      ),
      panel(),
    ],
    [
      'JSON keyed by worker and task',
      json(
        zipped(
          WORKERS,
          byWorker(({ labels }) => ({ ...zipped(TASKS, labels), comment: 'done' })),
        ),
      ),
      panel(),
    ],
    [
      'JSON keyed by worker, with lists',
      json(
        zipped(
          WORKERS,
          byWorker(({ labels }) => labels.map((label, at) => ({ id: TASKS[at], label }))),
        ),
      ),
      panel(),
    ],
    [
      'JSON keyed by task, with parallel lists in strings',
      json(
        zipped(
          TASKS,
          byTask(({ text, labels }) => ({
            text,
            annotators: WORKERS.join(),
            annotations: labels.join(),
            soft_label: { oak: 0.5, elm: 0.5 },
          })),
        ),
      ),
      panel(),
    ],
    [
      'JSON keyed by task, with lists of objects',
      json(
        zipped(
          TASKS,
          byTask(({ labels }) => ({
            annotators: labels.map((label, at) => ({ label, annotator_id: WORKERS[at] })),
          })),
        ),
      ),
      panel(),
    ],
    [
      'parallel lists',
      jsonLines(byTask(({ task, labels }) => ({ id: task, workers: WORKERS, votes: labels }))),
      panel(),
    ],
    [
      'parallel lists as pandas saves them',
      csv(
        ['id', 'raters', 'labels'],
        ...byTask(({ task, labels }) => [task, python(WORKERS), python(labels)]),
      ),
      panel(),
    ],
    [
      'a list of labels with no names',
      jsonLines(
        byTask(({ task, labels }) => ({
          annotator_labels: labels,
          gold_label: labels[0],
          captionID: 'c',
          pairID: task,
        })),
      ),
      panel(TASKS, numbered('worker ')),
    ],
    [
      'an object of workers under each task',
      jsonLines(byTask(({ task, labels }) => ({ id: task, labels: zipped(WORKERS, labels) }))),
      panel(),
    ],
    [
      'a list of workers under each class',
      jsonLines(
        byTask(({ task, labels }) => ({
          text_id: task,
          label_distribution: zipped(
            ['oak', 'elm', 'ash'],
            ['oak', 'elm', 'ash'].map((name) => numbered('w').filter((_, at) => labels[at] === name)),
          ),
        })),
      ),
      panel(TASKS, numbered('w')),
    ],
    [
      "a worker's object that holds their votes",
      json(
        byWorker(({ worker, labels }) => ({
          annotator: worker,
          annotations: labels.map((label, at) => ({ id: TASKS[at], label })),
        })),
      ),
      panel(),
    ],
    [
      'a list for each column',
      json(
        zipped(
          ['task', 'worker', 'label'],
          ['task', 'worker', 'label'].map((key) => LONG.map((vote) => vote[key])),
        ),
      ),
      panel(),
    ],
    ["pandas' split", json({ columns: ['task', 'worker', 'label'], data: LONG.map(Object.values) }), panel()],
    ["pandas' index", json({ ...LONG }), panel()],
    ['lists of one label', jsonLines(LONG.map((vote) => ({ ...vote, label: [vote.label] }))), panel()],
    [
      'volunteers who have a name and no id',
      csv(
        ['user_name', 'user_id', 'subject_id', 'answer'],
        ...byVote(({ task, worker, place, label }) => [worker, place === 0 ? 7 : '', task, label]),
      ),
      panel(),
    ],
    [
      "a judge's verdict beside its response",
      jsonLines(
        byVote(({ task, text, worker, label }) => ({
          id: task,
          judge: worker,
          response: `${text}, says ${worker}`,
          verdict: label,
        })),
      ),
      panel(),
    ],
  ])('%s', async (_, files, said) => {
    expect((await readWith(files)).said.sort()).toEqual(said);
  });
});

describe('a task that several columns identify', () => {
  test.each([
    ['id,criterion,judge,verdict\n1,brief,j,yes\n1,true,j,no\n1,brief,k,yes\n1,true,k,no\n'],
    ['question_id,model,judge_model,verdict\n1,brief,j,yes\n1,true,j,no\n1,brief,k,yes\n1,true,k,no\n'],
    ['item_id,field,j,k\n1,brief,yes,yes\n1,true,no,no\n'],
  ])('is found by their names (%#)', async (text) => {
    expect((await readWith(text)).said.sort()).toEqual([
      '1|brief|j|yes',
      '1|brief|k|yes',
      '1|true|j|no',
      '1|true|k|no',
    ]);
  });

  test('keeps ids apart that hold the mark between them', async () => {
    const { votes } = await readWith('a,b,worker,label\nx|y,z,w,1\nx,y|z,w,1\n', '--task-column a,b');
    expect(votes.map(({ task }) => task)).toEqual(['x\\|y|z', 'x|y\\|z']);
  });

  test('is the same task in a file of gold', async () => {
    const votes = [saved('id,criterion,judge,verdict\n1,brief,j,yes\n1,true,j,no\n')];
    const { gold } = await readFiles({ votes, gold: [saved('criterion,id,label\ntrue,1,no\n')] });
    expect(gold).toEqual([{ task: '1|true', label: 'no' }]);
  });
});

test("a judge's repeated runs end as one vote, its commonest answer", async () => {
  const runs = (item, verdicts) => verdicts.split(' ').map((verdict, run) => [item, 'j', run, verdict]);
  const { said } = await readWith(
    csv(
      ['item', 'judge', 'run', 'verdict'],
      ...runs('a', 'yes yes yes no'),
      ...runs('b', 'yes no no yes no'),
    ),
  );
  expect(said).toEqual(['a|j|yes', 'b|j|yes', 'b|j|no']);
});

describe('a matrix', () => {
  test('counts a row that nobody answered, and may start with a sparse one', async () => {
    const { said } = await readWith(',,1,\n,,,\n0,0,1,0\n1,1,1,0\n0,,0,\n');
    expect([said[0], said[1], said.length]).toEqual(['1|column 3|1', '3|column 1|0', 11]);
  });

  test('does not lose its first rater to --wide or --no-header', async () => {
    expect((await readWith(csv(...ANSWERS), '--no-header --wide')).said.sort()).toEqual(
      panel(ROWS, numbered('column ')),
    );
    expect((await readWith(csv(WORKERS, ...ANSWERS), '--wide')).said.sort()).toEqual(panel(ROWS));
  });

  test('takes gold that has a header, and a label a row', async () => {
    const { gold } = await readFiles({ votes: [saved(csv(...ANSWERS))], gold: [saved('label\noak\nelm\n')] });
    expect(gold).toEqual([
      { task: '1', label: 'oak' },
      { task: '2', label: 'elm' },
    ]);
  });

  test("has pandas' 1.0 as 1", async () => {
    expect((await readWith(',a,b\n0,1,1.0\n1,0,\n2,0,0.0\n')).said).toEqual([
      '0|a|1',
      '0|b|1',
      '1|a|0',
      '2|a|0',
      '2|b|0',
    ]);
  });

  test('of amounts need not share its values', async () => {
    expect(
      (await readWith('id,ida,joe\na,1.5,1.7\nb,9,8.25\nc,4,4.5\n', '--answer number')).votes,
    ).toHaveLength(6);
  });

  test('keeps a worker or a rule whose name only sounds like a total', async () => {
    for (const workers of [
      ['Max', 'Ann Gold', 'Min Li'],
      ['lf_count', 'lf_true', 'lf_total'],
      ['MV', 'SD', 'JK'],
    ]) {
      expect(
        (
          await readWith(csv(['id', ...workers], ...byTask(({ task, labels }) => [task, ...labels])))
        ).said.sort(),
      ).toEqual(panel(TASKS, workers));
    }
  });
});

describe('a file that may be read in two ways stops, and each way works', () => {
  test.each([
    [
      json(
        zipped(
          ROWS,
          ANSWERS.map((labels) => zipped([7, 8, 9], labels)),
        ),
      ),
      '--keys task',
      panel(ROWS, [7, 8, 9]),
    ],
    [
      csv(['participant', 'a', 'b', 'c', 'd', 'e'], ...byWorker(({ worker, labels }) => [worker, ...labels])),
      '--row-per-worker',
      panel([...'abcde']),
    ],
    [csv(...byVote(({ task, worker, label }) => [task, worker, label])), '--no-header', panel()],
    [
      csv(...byVote(({ task, worker, label }) => [worker, task, label])),
      '--no-header --task-column 2 --worker-column 1',
      panel(),
    ],
    [
      csv(['id', 'who', 'label'], ...byVote(({ task, worker, label }) => [task, worker, label])),
      '--worker-column who',
      panel(),
    ],
    [
      jsonLines(
        byTask(({ task, labels }) => ({
          id: task,
          annotations: labels.map((tree, at) => ({ annotator: WORKERS[at], tree, age: at })),
        })),
      ),
      '--question tree',
      panel(),
    ],
    [{ 'ida.csv': 'text,label\nt1,oak\n' }, '--file-per-worker', ['t1|ida|oak']],
    [
      csv(
        ['id', 'rater1_tree', 'rater1_age', 'rater2_tree', 'rater2_age', 'rater3_tree', 'rater3_age'],
        ...byTask(({ task, labels, at }) => [
          task,
          ...labels.flatMap((label) => [label, at % 2 ? 'old' : 'young']),
        ]),
      ),
      '--question tree',
      panel(TASKS, numbered('rater')),
    ],
  ])('%#', async (files, advice, said) => {
    expect((await refusal(files)).followed[advice].said.sort()).toEqual(said);
  });
});
