// Shapes that published files have, each written anew.
import { strToU8, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/messages/errors.js';
import { Random } from '../../../src/model/random.js';
import { readWith, refusal } from '../read.js';
import {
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

const saidOf = async (files, flags) => (await readWith(files, flags)).said.toSorted();
const matrix = csv(...byTask(({ labels }) => labels));
const COLUMNS = numbered('column ');

/** Sixty tasks, each with its true class and three answers that are mostly that. */
const TREES = ['oak', 'elm', 'ash'];
const random = new Random(5);
const anyTree = () => TREES[Math.floor(3 * random.next())];
const MANY = Array.from({ length: 60 }, (_, at) => {
  const truth = anyTree();
  return { at, truth, labels: WORKERS.map(() => (random.next() < 0.7 ? truth : anyTree())) };
});
const many = (names, make) => csv(names, ...MANY.map(make));
const workersOf = ({ votes }) => [...new Set(votes.map(({ worker }) => worker))];

describe('what stands around a table', () => {
  test.each([
    ['a code fence', `\`\`\`csv\n${csv(WORKERS)}${matrix}\`\`\`\n`, panel(ROWS)],
    ['a code fence, and no header', `\`\`\`\n${matrix}\`\`\`\n`, panel(ROWS, COLUMNS)],
    ['a row of dashes', csv(WORKERS, ['-', '-', '-']) + matrix, panel(ROWS)],
    [
      'two rows of titles',
      csv(
        ['Study', 'Trees', '', ''],
        ['', '', 'Date', 'May'],
        ['id', ...WORKERS],
        ...byTask(({ task, labels }) => [task, ...labels]),
      ),
      panel(),
    ],
    ['a row of units', csv(WORKERS, ['(tree)', '(tree)', '(tree)']) + matrix, panel(ROWS)],
    [
      "Markdown's bars and rule",
      [['id', ...WORKERS], ['---', ':---', '---:', '---'], ...byTask(({ task, labels }) => [task, ...labels])]
        .map((cells) => `| ${cells.join(' | ')} |\n`)
        .join(''),
      panel(),
    ],
    ["R's names of rows", csv(WORKERS, ...byTask(({ task, labels }) => [task, ...labels])), panel()],
    [
      'a merged cell above the names',
      csv(
        ['id', 'text', 'Raters', '', ''],
        ['', '', ...WORKERS],
        ...byTask(({ task, text, labels }) => [task, text, ...labels]),
      ),
      panel(),
    ],
    [
      'a footer of agreement',
      csv(['id', ...WORKERS], ...byTask(({ task, labels }) => [task, ...labels]), [
        "Fleiss' kappa",
        '0.4',
        '',
        '',
      ]),
      panel(),
    ],
  ])('is no vote: %s', async (_, text, votes) => {
    expect(await saidOf(text)).toEqual(votes);
  });

  test.each([false, true])('two rows of names may give the worker and the question: %s', async (isFilled) => {
    const text = csv(
      ['', ...WORKERS.flatMap((worker) => [worker, isFilled ? worker : ''])],
      ['id', ...WORKERS.flatMap(() => ['tree', 'age'])],
      ...byTask(({ task, labels, at }) => [
        task,
        ...labels.flatMap((label) => [label, at % 2 ? 'old' : 'young']),
      ]),
    );
    expect((await refusal(text)).followed['--question tree'].said.toSorted()).toEqual(panel());
  });

  test('a last column with no name is not taken for names of rows', async () => {
    const text = csv(
      ['id', ...WORKERS],
      ...byTask(({ task, labels }) => [task, ...labels, `note on ${task}`]),
    );
    await expect(readWith(text)).rejects.toThrow(InputError);
  });

  test('classes in brackets are no units, and a first row with a rare class is no header', async () => {
    expect((await readWith('a,b\n(x),(y)\n(x),(x)\n(y),(y)\n')).votes).toHaveLength(6);
    expect((await readWith('4,4,5,4,4\n4,4,4,4,4\n4,1,4,4,1\n1,4,4,4,4\n')).votes).toHaveLength(20);
  });
});

describe('a column that shares the values of the raters', () => {
  test('does not vote if it names a condition, or a label that was made otherwise', async () => {
    const text = many(['id', 'batch', 'pseudo_label', ...WORKERS], ({ at, truth, labels }) => [
      at,
      1 + (at % 3),
      1 + TREES.indexOf(truth),
      ...labels.map((label) => 1 + TREES.indexOf(label)),
    ]);
    expect(workersOf(await readWith(text))).toEqual(WORKERS);
  });

  test('stops the run if it agrees with none of them', async () => {
    const text = many(['id', 'nearby', ...numbered('coder')], ({ at, labels }) => [
      at,
      TREES[at % 3],
      ...labels,
    ]);
    const { message, followed } = await refusal(text);
    expect(message).toMatch(
      /"nearby" is not named as "coder1", "coder2" are, and agrees with them by chance alone/,
    );
    expect(workersOf(followed['--ignore-column nearby'])).toEqual(numbered('coder'));
  });

  test('stops the run if it alone has every answer', async () => {
    const text = many(['id', 'Survey', 'A', 'B', 'C'], ({ at, truth, labels }) => [
      at,
      truth,
      ...labels.map((label, place) => ((at + place) % 2 ? label : '')),
    ]);
    expect(workersOf((await refusal(text)).followed['--ignore-column Survey']).toSorted()).toEqual([
      'A',
      'B',
      'C',
    ]);
  });

  test('votes with a warning if it is named otherwise, or follows the majority', async () => {
    const other = many(['id', ...numbered('coder'), 'lee'], ({ at, truth, labels }) => [
      at,
      ...labels,
      truth,
    ]);
    expect((await readWith(other)).summary).toMatch(/"lee" is not named as .* pass --ignore-column lee/);
    const made = many(['id', ...WORKERS, 'tree'], ({ at, labels }) => [
      at,
      ...labels,
      labels[1] === labels[2] ? labels[1] : labels[0],
    ]);
    expect((await readWith(made)).summary).toMatch(/"tree" always has the answer of most others/);
  });

  test("votes though the table names each text's user", async () => {
    const text = csv(
      ['id', 'user', 'label', ...numbered('rater')],
      ...byTask(({ task, labels }) => [task, `of ${task}`, labels[0], ...labels]),
    );
    expect(await saidOf(text)).toEqual(panel(TASKS, numbered('rater')));
  });
});

describe('a row for each worker', () => {
  const rows = (name) =>
    WORKERS.map((worker, place) => [...name(worker), ...MANY.map(({ labels }) => labels[place])]);

  test.each([
    [csv(['', ...MANY.map(({ at }) => at)], ...rows((worker) => [worker])), WORKERS],
    [csv(...rows(() => [])), ['1', '2', '3']],
  ])('shows in how the answers agree: %#', async (text, workers) => {
    const read = (await refusal(text)).followed['--row-per-worker'];
    expect([workersOf(read), read.votes.length]).toEqual([workers, 180]);
  });

  test('shows in columns that are questions, of which those about the person are no tasks', async () => {
    const items = ROWS.map((row) => `Q${row}`);
    const text = csv(
      ['id', 'Gender', ...items],
      ...byWorker(({ worker, labels }) => [worker, 'oak', ...labels]),
    );
    expect((await refusal(text)).followed['--row-per-worker'].said.toSorted()).toEqual(panel(items));
  });

  test('is not a row for each task and worker, or a file of one worker, with several questions', async () => {
    const long = csv(
      ['id', 'annotator', 'Q1', 'Q2', 'Q3'],
      ...byVote(({ task, worker, label }) => [task, worker, label, label, label]),
    );
    expect(await saidOf(long, '--question Q2')).toEqual(panel());
    const files = filePerWorker('csv', ({ labels }) =>
      csv(['id', 'Q1', 'Q2', 'Q3'], ...labels.map((label, at) => [TASKS[at], label, label, label])),
    );
    const flags = '--file-per-worker --question Q2';
    expect((await refusal(files)).message).toMatch(/--file-per-worker/);
    expect(await saidOf(files, flags)).toEqual(panel());
  });

  test('may ask two things of each task', async () => {
    const text = csv(
      ['rater', ...TASKS.flatMap((task) => [task, 'How sure are you?'])],
      ...byWorker(({ worker, labels, place }) => [
        worker,
        ...labels.flatMap((label, at) => [label, 1 + ((at + place) % 3)]),
      ]),
    );
    expect((await refusal(text)).followed['--question t1'].said.toSorted()).toEqual(panel());
  });

  test("in Qualtrics has its headings in the account's language", async () => {
    const text = csv(
      ['StartDate', 'Status', 'ResponseId', ...TASKS],
      ['Date de début', 'Type', 'ID de réponse', ...TASKS.map(() => 'Quel arbre')],
      ...byWorker(({ worker, labels }) => ['2024-03-02 09:00:00', 0, worker, ...labels]),
    );
    expect(await saidOf(text)).toEqual(panel());
  });
});

describe('lists of votes', () => {
  const PLACES = numbered('worker ');

  test('need no brackets, and a name that says so or a flag', async () => {
    const table = (name) => csv(['id', name], ...byTask(({ task, labels }) => [task, labels.join(', ')]));
    expect(await saidOf(table('responses'))).toEqual(panel(TASKS, PLACES));
    expect((await refusal(table('avis'))).followed['--label-column avis'].said.toSorted()).toEqual(
      panel(TASKS, PLACES),
    );
  });

  test('are not those of an object whose keys are no workers', async () => {
    const tasks = byTask(({ labels }) => ({
      annotators: WORKERS.join(),
      annotations: labels.join(),
      'other annotations': { age: 'old,old,old', size: 'big,big,small' },
    }));
    expect(await saidOf(json(zipped(TASKS, tasks)))).toEqual(panel());
  });

  test('are found beside a longer list that describes them', async () => {
    const instances = byTask(({ task, text, labels }) => ({ id: task, text, human_labels: labels }));
    const annotations = Array.from({ length: 8 }, (_, metric) => ({ metric }));
    expect(await saidOf(json({ annotations, instances }))).toEqual(panel(TASKS, PLACES));
  });
});

describe('who answered', () => {
  test.each([
    ['annotator_a', 'label_a', 'annotator_b', 'label_b'],
    ['first_coder', 'first_label', 'second_coder', 'second_label'],
  ])('may stand beside each answer: %s', async (...names) => {
    const text = csv(
      ['id', ...names],
      ...byTask(({ task, labels }) => [task, 'ida', labels[0], 'joe', labels[1]]),
    );
    expect(await saidOf(text)).toEqual(panel().filter((vote) => !vote.includes('kim')));
  });

  test.each([
    jsonLines(
      byTask(({ task, labels }) => ({ id: task, votes: labels.map((label, at) => [WORKERS[at], label]) })),
    ),
    jsonLines(byWorker(({ worker, labels }) => ({ annotator: worker, labels: zipped(TASKS, labels) }))),
    json({
      images: zipped(TASKS, [{}, {}, {}, {}, {}]),
      answers: byVote(({ task, worker, label }) => ({ task, worker, label })),
      truths: [{ task: 't1' }],
    }),
    csv(
      ['id', 'user', 'label', 'labelled_by'],
      ...byVote(({ task, worker, label }) => [task, `of ${task}`, label, worker]),
    ),
  ])('is found in pairs, in sheets, among other lists and beside an author: %#', async (text) => {
    expect(await saidOf(text)).toEqual(panel());
  });

  test('may be the file, though each row names an author', async () => {
    const files = filePerWorker('csv', ({ labels }) =>
      csv(['id', 'user', 'label'], ...labels.map((label, at) => [TASKS[at], `u${at}`, label])),
    );
    expect((await refusal(files)).followed['--file-per-worker'].said.toSorted()).toEqual(panel());
  });

  test('is not the file, if the files share no task', async () => {
    const files = filePerWorker('csv', ({ worker, labels }) =>
      csv(['id', 'text', 'label'], ...labels.map((label, at) => [worker + at, worker + TEXTS[at], label])),
    );
    expect((await refusal(files)).message).toMatch(/name no workers, and share no task/);
  });

  test('is no answer', async () => {
    const text = many(['id', 'rater1', 'rater2'], ({ at }) => [at, WORKERS[at % 3], WORKERS[(at + 1) % 3]]);
    expect((await refusal(text)).message).toMatch(/differ in every row, as names do/);
  });

  test('may be a part of a name, or no part', async () => {
    const text = csv(
      ['id', 'ida_tree', 'ida_bush', 'joe_tree', 'joe_bush'],
      ...byTask(({ task, labels }) => [task, labels[0], 'oak', labels[1], 'elm']),
    );
    expect((await readWith(text)).summary).toMatch(/such as "tree" or "ida", is a question/);
    expect(await saidOf(text, '--question tree')).toEqual(panel().filter((vote) => !vote.includes('kim')));
    const flags = many(['id', 'tall', 'old', 'rare'], ({ at }) => [at, at & 1, (at >> 1) & 1, (at >> 2) & 1]);
    expect((await readWith(flags)).summary).toMatch(/agree little more than by chance/);
  });

  test('shows under a header with unnamed columns, and in answers of any case', async () => {
    const names = ['id', '', '', ...'abcdefgh'];
    const rows = MANY.map(({ at, truth }) => [
      at,
      `x${at}`,
      `y${at}`,
      truth.toUpperCase(),
      ...Array(7).fill(truth),
    ]);
    expect((await readWith(csv(names, ...rows))).votes).toHaveLength(480);
  });
});

describe('a log of judges', () => {
  test('whose label is the right answer stops', async () => {
    const text = jsonLines(
      byVote(({ task, worker, label, at }) => ({
        id: task,
        model: worker,
        label: at % 2 ? 'elm' : 'oak',
        prediction: label,
      })),
    );
    expect((await refusal(text)).followed['--label-column prediction'].said.toSorted()).toEqual(panel());
  });

  test('has no question and no task in what an answer cost', async () => {
    const rows = ['ab', 'ba'].flatMap((order) =>
      MANY.flatMap(({ at, labels }) =>
        labels.map((pick, place) => ({
          id: at,
          order,
          judge: WORKERS[place],
          total_tokens: 90 + order.indexOf('a'),
          pick: order === 'ab' ? pick : labels[0],
        })),
      ),
    );
    const { followed } = await refusal(jsonLines(rows));
    expect(Object.keys(followed)).toEqual([
      '--task-column id,order',
      '--worker-column judge,order',
      '--repeats last',
    ]);
  });

  test('with one judge may name its tasks in another column', async () => {
    const text = many(['task_id', 'trace_file', 'judge', 'verdict'], ({ at, truth }) => [
      at % 6,
      `${at}.json`,
      'gpt',
      truth,
    ]);
    expect(Object.keys((await refusal(text)).followed)[0]).toBe('--task-column trace_file');
  });

  test('keeps a vote whose time is out of range, and warns of a worker named gold', async () => {
    const { said, summary } = await readWith('task,worker,label,time\nt,gold,oak,1700000000000000000\n');
    expect(said).toEqual(['t|gold|oak']);
    expect(summary).toMatch(/a time is not[^]*"gold" was read as one more worker/);
  });
});

describe('tools', () => {
  test("doccano's zip file has a file for each member, who may have done nothing", async () => {
    const file = (labels) =>
      strToU8(
        jsonLines(
          TEXTS.map((text, at) => ({
            id: at + 1,
            text,
            user: 'author',
            label: labels.slice(at, at + 1),
            Comments: [],
          })),
        ),
      );
    const files = {
      'admin.jsonl': file([]),
      '__MACOSX/._ida.jsonl': strToU8('\0'),
      ...Object.fromEntries(byWorker(({ worker, labels }) => [`${worker}.jsonl`, file(labels)])),
    };
    expect(await saidOf(zipSync(files))).toEqual(panel(ROWS));
    await expect(readWith('__label__oak A leaf, lobed\n')).rejects.toThrow(/fastText's format/);
  });

  test("Argilla's records of version 1 are tasks though their texts are alike, in a table too", async () => {
    const records = byTask(({ labels }) => ({
      text: 'A leaf',
      tree: [...labels, 'ash'].map((value, place) => ({
        user_id: WORKERS[place] ?? 'lee',
        value,
        status: place < 3 ? 'submitted' : 'discarded',
      })),
      'tree-suggestion': 'ash',
      external_id: '',
    }));
    const table = csv(
      Object.keys(records[0]),
      ...records.map((record) => Object.values({ ...record, tree: JSON.stringify(record.tree) })),
    );
    const tasks = ROWS.map((row) => (row > 1 ? `A leaf|${row}` : 'A leaf'));
    for (const text of [jsonLines(records), table]) expect(await saidOf(text)).toEqual(panel(tasks));
  });

  test("Argilla's older records have an annotation each", async () => {
    const records = byVote(({ text, worker, label }) => ({
      text,
      prediction_agent: null,
      annotation: label,
      annotation_agent: worker,
      status: 'Validated',
    }));
    expect(
      await saidOf(jsonLines([...records, { ...records[0], annotation_agent: 'lee', status: 'Discarded' }])),
    ).toEqual(panel(TEXTS));
  });

  test('a table of confusion holds no votes', async () => {
    await expect(readWith(',oak,elm\noak,9,1\nelm,1,9\n')).rejects.toThrow(/table of agreement or confusion/);
  });
});
