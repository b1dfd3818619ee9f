import { describe, expect, test } from 'vitest';
import { readWith, refusal } from '../read.js';
import {
  byTask,
  byVote,
  byWorker,
  csv,
  filePerWorker,
  json,
  jsonLines,
  panel,
  ROWS,
  TASKS,
  TEXTS,
  WORKERS,
} from './panel.js';

const saidOf = async (files, flags) => (await readWith(files, flags)).said.sort();

describe('Prodigy', () => {
  const example = ({ text, at, worker }, more) => ({
    text,
    _input_hash: at,
    _task_hash: -at,
    _annotator_id: worker,
    answer: 'accept',
    ...more,
  });
  const choice = (vote) =>
    example(vote, { _view_id: 'choice', options: [{ id: 'oak' }, { id: 'elm' }], accept: [vote.label] });

  test('votes for the option, and not for the button', async () => {
    const ignored = { ...choice({ text: 'x', at: 9, worker: 'ida', label: 'oak' }), answer: 'ignore' };
    const { said, summary } = await readWith(jsonLines([...byVote(choice), ignored]));
    expect(said.sort()).toEqual(panel(TEXTS));
    expect(summary).toContain('skipped 1: ignored work');
  });

  test('votes with the button on each suggested label', async () => {
    const suggested = (label, answer) =>
      example({ text: 'a', at: 1, worker: 'w' }, { _view_id: 'classification', label, answer });
    expect(await saidOf(jsonLines([suggested('OAK', 'accept'), suggested('ELM', 'reject')]))).toEqual([
      'a|ELM|w|reject',
      'a|OAK|w|accept',
    ]);
  });

  test('keeps apart two inputs with one text', async () => {
    const examples = [1, 2].map((at) => choice({ text: 'a', at, worker: 'w', label: 'oak' }));
    expect(await saidOf(jsonLines(examples))).toEqual(['a|2|w|oak', 'a|w|oak']);
  });

  test("reads a review's versions", async () => {
    const reviews = byTask(({ text, at, labels }) => ({
      ...example({ text, at, worker: 'boss' }, { _view_id: 'review' }),
      versions: [...new Set(labels)].map((label) => ({
        ...choice({ text, at, label }),
        sessions: WORKERS.filter((_, place) => labels[place] === label),
      })),
    }));
    expect(await saidOf(jsonLines(reviews))).toEqual(panel(TEXTS));
  });

  test('takes files with no session to be workers', async () => {
    const files = filePerWorker('jsonl', ({ labels }) =>
      jsonLines(labels.map((label, at) => choice({ text: TEXTS[at], at, worker: null, label }))),
    );
    expect(await saidOf(files)).toEqual(panel(TEXTS));
  });
});

describe('Argilla', () => {
  const responses = (labels) => [
    ...labels.map((value, at) => ({ user_id: WORKERS[at], value, status: 'submitted' })),
    ...['draft', 'discarded'].map((status) => ({ user_id: status, value: 'oak', status })),
  ];
  const flat = ({ task, labels }) => ({
    id: task,
    'tree.suggestion': 'ash',
    ...Object.fromEntries(
      Object.entries({ '': 'value', '.users': 'user_id', '.status': 'status' }).map(([end, key]) => [
        `tree.responses${end}`,
        responses(labels).map((response) => response[key]),
      ]),
    ),
  });
  const asCells = (record) =>
    Object.values(record).map((value) => (Array.isArray(value) ? `['${value.join("' '")}']` : value));

  test.each([
    [
      'nested records',
      json(
        byTask(({ task, text, labels }) => ({
          id: task,
          fields: { text },
          suggestions: { tree: { value: 'ash' } },
          responses: { tree: responses(labels) },
        })),
      ),
    ],
    ['flat records', jsonLines(byTask(flat))],
    ['flat records through pandas', csv(Object.keys(byTask(flat)[0]), ...byTask(flat).map(asCells))],
    [
      'records of version 1',
      jsonLines(byTask(({ task, text, labels }) => ({ text, tree: responses(labels), external_id: task }))),
    ],
    [
      "the server's records",
      jsonLines(
        byTask(({ task, text, labels }) => ({
          id: task,
          fields: { text },
          responses: responses(labels).map(({ value, ...rest }) => ({
            ...rest,
            values: { tree: { value } },
          })),
        })),
      ),
    ],
  ])('%s', async (_, text) => {
    const { said, summary } = await readWith(text);
    expect(said.sort()).toEqual(panel());
    expect(summary).toMatch(/skipped 5: a draft[^]*skipped 5: discarded work/);
  });
});

describe('doccano', () => {
  const exported = (labelOf) =>
    filePerWorker('jsonl', ({ labels }) =>
      jsonLines(
        labels.map((label, at) => ({ id: at + 1, text: TEXTS[at], label: labelOf(label), Comments: [] })),
      ),
    );

  test('has a file for each annotator', async () => {
    expect(await saidOf(exported((label) => [label]))).toEqual(panel(ROWS));
  });

  test('once had one file for all', async () => {
    const texts = byTask(({ at, text, labels }) => ({
      id: at + 1,
      text,
      annotations: labels.map((label, place) => ({ label, user: WORKERS[place] })),
    }));
    expect(await saidOf(jsonLines(texts))).toEqual(panel(ROWS));
  });
});

test('Qualtrics has two more rows of headings, and previews', async () => {
  const names = ['StartDate', 'Status', 'Finished', 'ResponseId', ...TASKS, 't1_TEXT'];
  const text = csv(
    names,
    ['Start Date', 'Response Type', 'Finished', 'Response ID', ...TASKS.map(() => 'Which tree?'), 'Other'],
    names.map((name) => `{"ImportId":"${name}"}`),
    ['2024-03-01 09:00:00', 'Survey Preview', 'True', 'R_0', ...TASKS.map(() => 'oak'), ''],
    ...byWorker(({ worker, labels }) => [
      '2024-03-02 09:00:00',
      'IP Address',
      'True',
      worker,
      ...labels,
      'oak',
    ]),
  );
  expect(await saidOf(text)).toEqual(panel());
  const inWords = text
    .replace('StartDate,Status', 'Start Date,Response Type')
    .replace('ResponseId', 'Response ID');
  expect(await saidOf(inWords)).toEqual(panel());
});

describe('Label Studio', () => {
  const table = (rows) =>
    csv(['annotation_id', 'annotator', 'choice', 'created_at', 'id', 'image', 'lead_time'], ...rows);
  const task = (id, text, results) => ({
    id,
    data: { text },
    annotations: results.map((value, at) => ({ completed_by: at + 1, result: [{ from_name: 'q', value }] })),
  });

  test("matches the tasks of people's own installs by their data", async () => {
    const tables = filePerWorker('csv', ({ labels, place }) =>
      table(
        labels.map((label, at) => [
          at,
          1,
          label,
          'May',
          at + 10 * place,
          `/data/upload/1/${place}bcdef0${at}-${TASKS[at]}`,
          2,
        ]),
      ),
    );
    const tasks = filePerWorker('json', ({ labels, place }) =>
      json(labels.map((label, at) => task((at + place) % 5, TASKS[at], [{ choices: [label] }]))),
    );
    expect([await saidOf(tables), await saidOf(tasks)]).toEqual([panel(), panel()]);
  });

  test('leaves two exports of one install as they are', async () => {
    const rows = ROWS.map((id) => [id, 1, 'oak', 'May', id, `/data/upload/1/abcdef0${id}-leaf${id}.jpg`, 2]);
    const { said } = await readWith({ 'early.csv': table(rows.slice(0, 3)), 'late.csv': table(rows) });
    expect([...new Set(said)]).toEqual(ROWS.map((id) => `${id}|1|oak`));
  });

  test('says that an export has no answers', async () => {
    const text = json([{ left: 'a', right: 'b', id: 1, annotator: 1, annotation_id: 1, lead_time: 2 }]);
    expect((await refusal(text)).message).toContain('the export has no answers');
  });
});

describe('several questions', () => {
  const text = csv(
    ['HITId', 'WorkerId', 'Answer.tree', 'Answer.age', 'Answer.remark'],
    ...byVote(({ task, text, worker, label, at }) => [
      task,
      worker,
      label,
      at % 2 ? 'old' : 'young',
      `${text}, by ${worker}`,
    ]),
  );

  test('are offered only if they can be read', async () => {
    expect(Object.keys((await refusal(text)).followed)).toEqual([
      '--all-questions',
      '--question tree',
      '--question age',
    ]);
  });

  test('are each a project, but for one of free text', async () => {
    const { chunks, summary } = await readWith(text, '--all-questions');
    expect(chunks.map(({ project, votes }) => [project, votes.length])).toEqual([
      ['tree', 15],
      ['age', 15],
    ]);
    expect(summary).toMatch(/left out the question "remark".*free text/);
  });

  test('are all read if all are lists of labels', async () => {
    const lists = ['a|b', 'a', 'b'];
    const { chunks, summary } = await readWith(
      csv(
        ['HITId', 'WorkerId', 'Answer.one', 'Answer.two'],
        ...byVote(({ task, worker, at }) => [task, worker, lists[at % 3], lists[(at + 1) % 3]]),
      ),
      '--all-questions',
    );
    expect(chunks.flatMap(({ project, votes }) => (votes ? [[project, votes[0].labels]] : []))).toEqual([
      ['one', ['a', 'b']],
      ['two', ['a']],
    ]);
    expect(summary).not.toContain('left out');
  });

  test.each([
    ['', 'tree', 'names'],
    ['--answer spans', 'names', 'tree'],
  ])('are of one kind, and the others are named in a warning: %j', async (flags, read, left) => {
    const records = byTask(({ task, text, labels }) => ({
      id: task,
      fields: { text },
      responses: {
        tree: WORKERS.map((user_id, at) => ({ user_id, value: labels[at] })),
        names: WORKERS.map((user_id) => ({ user_id, value: [{ start: 0, end: 1, label: 'X' }] })),
      },
    }));
    const { chunks, summary } = await readWith(json(records), `--all-questions ${flags}`);
    expect(chunks.flatMap(({ project, votes }) => (votes ? [[project, votes.length]] : []))).toEqual([
      [read, 15],
    ]);
    expect(summary).toMatch(
      new RegExp(`^warning: .*one kind of answer in a run, and left out "${left}"`, 'm'),
    );
  });

  test('that are no numbers are left out of a run of numbers', async () => {
    const rows = byVote(({ task, worker, label, at }) => [task, worker, label, at]);
    const { chunks, summary } = await readWith(
      csv(['HITId', 'WorkerId', 'Answer.tree', 'Answer.age'], ...rows),
      '--all-questions --answer number',
    );
    expect(new Set(chunks.map(({ project }) => project))).toEqual(new Set(['age']));
    expect(summary).toMatch(/left out the question "tree".*must be a number/);
  });

  test('have the "nothing here" of work that came before anyone marked something for them', async () => {
    const marked = (from_name) => ({ from_name, value: { start: 0, end: 1, labels: ['X'] } });
    const annotations = [[], [marked('names')], [marked('dates')]].map((result, at) => ({
      completed_by: at,
      result,
    }));
    const { chunks, summary } = await readWith(json([{ id: 1, data: {}, annotations }]), '--all-questions');
    const counts = (name) =>
      chunks.flatMap(({ project, votes = [] }) =>
        project === name ? votes.map(({ spans }) => spans.length) : [],
      );
    expect([counts('names'), counts('dates')]).toEqual([
      [0, 1, 0],
      [0, 0, 1],
    ]);
    expect(summary).not.toContain('skipped');
  });

  test('keep their own gold', async () => {
    const toloka =
      'INPUT:id\tOUTPUT:a\tOUTPUT:b\tGOLDEN:a\tGOLDEN:b\tASSIGNMENT:worker_id\nt\tx\ty\tx\tz\tw\n';
    const { chunks } = await readWith(toloka, '--all-questions --project p');
    expect(chunks.map(({ project, gold }) => [project, gold[0].label])).toEqual([
      ['p-a', 'x'],
      ['p-b', 'z'],
    ]);
  });
});
