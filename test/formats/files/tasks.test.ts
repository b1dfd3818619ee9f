import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import avro from 'avsc';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { Encoder } from '../../../src/formats/encoder.js';
import { featureIn } from '../../../src/formats/layouts/tasks/numbers.js';
import { Random } from '../../../src/model/random.js';
import { fixture, readFiles, saved, savedAll } from '../read.js';

const VOTES = 'task,worker,label\n1,ann,cat\n1,bob,cat\n2,ann,dog\n2,bob,dog\n';
const TWO = [
  { task: 'a', features: [0.5, -1.25, 3] },
  { task: 'b', features: [0.001, null, 40] },
];

async function read(files, options = {}) {
  const { chunks, ...rest } = await readFiles(files, options);
  return { ...rest, chunks, tasks: chunks.flatMap((chunk) => chunk.tasks ?? []) };
}
const readTasks = (content, options) => read({ tasks: [saved(content)] }, options);
const featuresOf = async (content, options) =>
  (await readTasks(content, options)).tasks.map((task) => task.features);
const lines = (objects) => objects.map((object) => JSON.stringify(object)).join('\n');
const rows = (count, row) => Array.from({ length: count }, (_, at) => `${row(at)}\n`).join('');

test('a table gives every field of a task, and says what it took as what', async () => {
  const { tasks, summary } = await readTasks(
    'task,sentence,url,segment,links,group,position,age,Town,ok\n' +
      'a,It purrs,http://x/1.jpg,NA,b|c|a,7.0,3,41,Rome,True\nb,,,de,,,NA,,Oslo,false\nc,,,,a,,,,,\n',
  );
  expect(tasks).toEqual([
    {
      task: 'a',
      text: 'It purrs',
      url: 'http://x/1.jpg',
      segment: 'NA',
      links: ['b', 'c'],
      group: '7',
      position: 3,
      features: [41, 1],
    },
    { task: 'b', segment: 'de', features: [null, 0] },
    { task: 'c', links: ['a'] },
  ]);
  expect(summary).toContain(
    '(text from "sentence", url, segment, links, group, position, 2 features from "age", "ok")',
  );
  expect(summary).toContain('not used: "Town"');
});

describe('the same features are read from', () => {
  const parquet = (columnData) => new Uint8Array(parquetWriteBuffer({ columnData, rowGroupSize: 1 }));
  const ids = { name: 'task', data: ['a', 'b'] };
  const named = TWO.map(({ task, features: [x1, x2, x3] }) => ({ task, x1, x2, x3 }));
  test.each(
    Object.entries({
      columns: 'task,f0,f1,f2\na,0.5,-1.25,3\nb,1e-3,,40\n',
      'columns with NA': 'task\tf0\tf1\tf2\na\t.5\t−1.25\t+3\nb\t1E-03\tNA\t40.\n',
      "pandas' index": ',Unnamed: 0,task,0,1,2\n0,0,a,0.5,-1.25,3\n1,1,b,0.001,nan,40\n',
      'decimal commas': 'task;f0;f1;f2\na;0,5;-1,25;3\nb;0,001;;40\n',
      gzip: gzipSync('task,f0,f1,f2\na,0.5,-1.25,3\nb,0.001,NaN,40\n'),
      'JSON in a cell': 'task,features\na,"[0.5, -1.25, 3]"\nb,"[0.001,null,40]"\n',
      "NumPy's print": 'task,embedding\na,"[ 0.5  -1.25\n  3.  ]"\nb,[1.e-03    nan 4.e+01]\n',
      "NumPy's repr":
        'task,vector\na,"array([ 0.5 , -1.25,  3.  ], dtype=float32)"\nb,"[np.float32(0.001), np.float32(nan), np.float32(40.0)]"\n',
      'joined numbers': 'task;features\na;0,5 -1,25 3\nb;0,001||40\n',
      'a vector and a column': 'task,text_embedding,size\na,"{0.5,-1.25}",3\nb,"{0.001,NULL}",40\n',
      'JSON Lines': lines(TWO),
      'keys in any order': '{"task":"a","x1":0.5,"x2":-1.25,"x3":3}\n{"x3":40,"task":"b","x1":0.001}',
      'named features': lines(named.map(({ task, ...features }) => ({ task, features }))),
      'JSON by task': JSON.stringify({ a: TWO[0].features, b: TWO[1].features }),
      'JSON by column': JSON.stringify({
        task: { 0: 'a', 1: 'b' },
        features: { 0: TWO[0].features, 1: TWO[1].features },
      }),
      'a chunk': JSON.stringify({ tasks: TWO }),
      "Parquet's columns": parquet([
        ids,
        ...['x1', 'x2', 'x3'].map((name) => ({ name, type: 'DOUBLE', data: named.map((row) => row[name]) })),
      ]),
    }),
  )('%s', async (_, content) => {
    expect((await readTasks(content)).tasks).toEqual(TWO);
  });

  test("Parquet's lists", async () => {
    const schema = [
      { name: 'root', num_children: 2 },
      { name: 'task', type: 'BYTE_ARRAY', converted_type: 'UTF8', repetition_type: 'REQUIRED' },
      { name: 'embedding', converted_type: 'LIST', repetition_type: 'OPTIONAL', num_children: 1 },
      { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
      { name: 'element', type: 'DOUBLE', repetition_type: 'OPTIONAL' },
    ];
    const columnData = [ids, { name: 'embedding', data: TWO.map(({ features }) => features) }];
    expect((await readTasks(new Uint8Array(parquetWriteBuffer({ columnData, schema })))).tasks).toEqual(TWO);
  });

  test('an Avro container', async () => {
    const fields = [
      { name: 'task', type: 'string' },
      { name: 'features', type: { type: 'array', items: ['null', 'double'] } },
    ];
    const encoder = new avro.streams.BlockEncoder({ type: 'record', name: 'Row', fields });
    for (const task of TWO) encoder.write(task);
    expect((await readTasks(await buffer(encoder.end()))).tasks).toEqual(TWO);
  });
});

test('a number is read as JavaScript reads it, in 32 bits', () => {
  const random = new Random(1);
  for (let trial = 0; trial < 5000; trial++) {
    const value = random.normal() * 10 ** (random.below(24) - 12);
    const text = [String(value), value.toFixed(random.below(30)), value.toExponential(6)][trial % 3];
    expect(Math.fround(featureIn(text, '.'))).toBe(Math.fround(Number(text)));
  }
  for (const text of ['0x1f', 'Infinity', '1.2.3', '--1', '1e', '12 kg'])
    expect(featureIn(text, undefined)).toBeUndefined();
});

describe('it stops, with the place,', () => {
  const late = `task,f0,f1\n${rows(2500, (at) => `t${at},0.5,${at / 8}`)}`;
  test.each(
    [
      ['task,age\na,1\nb,2O\nc,3\n', 'line 3: "age" has "2O" among its numbers'],
      [`${late}z,0.5,inf\n`, 'line 2502: "f1" has "inf"'],
      [`${late}z,"0,5",1\n`, 'line 2502: "f0" has "0,5"'],
      ['task,f0,f1\na,1,2\nb,2,oops\n', 'line 3: "f1" has "oops"'],
      ['task,features\na,1 2\nb,1 2 3\nc,1 2 3\n', 'line 2: "features" has 2 numbers, and other rows have 3'],
      ['task,embedding\na,[0.1 0.2 ... 0.3 0.4]\n', 'line 2: "embedding" was cut short'],
      ['{"task":"a","features":[1,2,3]}\n{"task":"b","features":[1,"x",3]}', 'line 2: "features" has "x"'],
      [
        'task;price\na;1,250\nb;3,500\n',
        'line 2: "price" has "1,250", whose comma may mark decimals or thousands',
      ],
      ['task,f,f\na,1,2\n', 'two columns are called "f"'],
      [',0,1\na,1,2\nb,3,4\n', 'if the first column has their ids, call it "task"'],
    ].map(([content, message]) => [message, content]),
  )('at %s', async (message, content) => {
    await expect(readTasks(content)).rejects.toThrow(message);
  });

  test('and the flag that it names settles it', async () => {
    expect(await featuresOf('task;price\na;1,250\nb;3,500\n', { decimal: ',' })).toEqual([[1.25], [3.5]]);
    expect(await featuresOf('task,age,size\na,1,5\nb,2O,7\nc,3,6\n', { ignoreColumn: ['age'] })).toEqual([
      [5],
      [7],
      [6],
    ]);
  });
});

describe('a column of numbers', () => {
  const beside = (name, cell = (at) => at % 3) =>
    readTasks(`task,size,${name}\n${rows(30, (at) => `t${at},${at * 0.7},${cell(at)}`)}`);

  test.each([
    'label',
    'Truth',
    'gold_label',
    'target',
    'y',
    'y_true',
    'class_id',
    'category',
    'user_id',
    'index',
    '__index_level_0__',
  ])('is no feature if it is called %s, and the summary says so', async (name) => {
    const { tasks, summary } = await beside(name);
    expect(tasks[1].features).toEqual([0.7]);
    expect(summary).toMatch(new RegExp(`"${name}" may hold the answer|not used: "${name}"; an id`));
  });

  test.each(['key', 'uv_index', 'width', 'words', 'content', 'class_size'])(
    'is one if it is called %s',
    async (name) => {
      const { tasks, summary } = await read({
        votes: [saved(VOTES)],
        tasks: [saved(`task,${name}\n1,5\n2,3\n`)],
      });
      expect([tasks[0].features, summary.includes('warning')]).toEqual([[5], false]);
    },
  );

  test('is one, with a warning, if it only may be something else', async () => {
    expect((await beside('score', (at) => at / 7)).summary).toContain(
      '"score" is read as a feature; if it holds the answer',
    );
    expect((await beside('n', (at) => at + 1)).summary).toContain('if it only numbers the rows');
    expect((await readTasks('task,embedding,spam\na,1 2 3 4 5 6 7 8,1\n')).summary).toContain(
      '"spam" is read as a feature',
    );
  });

  test('called y is a coordinate beside x', async () => {
    expect(await featuresOf('task,x,y\na,1,2\nb,2,0.5\nc,3,1\n')).toEqual([
      [1, 2],
      [2, 0.5],
      [3, 1],
    ]);
  });

  test("called width is a picture's size beside boxes", async () => {
    const { tasks } = await readTasks('task,width,height,dpi\na,640,480,72\n', { answer: 'boxes' });
    expect(tasks).toEqual([{ task: 'a', width: 640, height: 480, features: [72] }]);
  });

  test('keeps its place among its like when it is empty, and is otherwise warned of when it fills late', async () => {
    const { tasks, summary } = await readTasks(
      `task,f0,f1,f2,rare\n${rows(2100, (at) => `t${at},0.5,,2,`)}z,1,2,3,4\n`,
    );
    expect([tasks[0].features, tasks.at(-1).features]).toEqual([
      [0.5, null, 2],
      [1, 2, 3],
    ]);
    expect(summary).toContain('line 2102: "rare" is no feature');
  });
});

test("a second file has its features in the first one's places, or is refused", async () => {
  const [first, turned, other, texts] = savedAll({
    first: 'task,a,b\nt1,1,2\n',
    turned: 'task,b,a\nt2,4,3\n',
    other: 'task,a,c\nt1,1,2\n',
    texts: 'task,text\nt1,purrs\n',
  });
  const { tasks, summary } = await read({ tasks: [first, texts, turned] });
  expect(tasks.map(({ features }) => features)).toEqual([[1, 2], undefined, [3, 4]]);
  expect(summary).not.toContain('warning');
  await expect(read({ tasks: [first, other] })).rejects.toThrow(
    /other: its features differ from those of .*first, as in "c"/,
  );
});

test.each([
  [
    'task,text\n1.0,a\n2.0,b\n',
    'spell the ids of 2 tasks differently, and so do not match: "1.0" against "1"',
  ],
  [
    'task,text\nx,a\n',
    'warning: no task of --tasks has a vote here: it has "x", and the votes have "1", "2"',
  ],
  ['task,text\n1,a\n3,b\n', 'note: --tasks lacks 1 task of the votes: "2"'],
  ['task,text\n1,a\n2,b\n1,c\n', 'several rows for 1 task, of which the last stands: "1"'],
  ['task,links\n1,2;3\n2,1.0\n', 'warning: links name 1 task that no file here has: "2;3"'],
  ['task,f0\n1,1\n2,5\nTotal,6\n', 'the row "Total" of --tasks was read as a task'],
  ['task,position\n1,1\n2,2\n', 'there is no column "group"'],
])('the summary remarks on %j', async (tasks, remark) => {
  for (const columns of [false, true])
    expect((await read({ votes: [saved(VOTES)], tasks: [saved(tasks)] }, { columns })).summary).toContain(
      remark,
    );
});

describe('a file of votes describes its tasks only if --tasks names it too', () => {
  test('a table, of whose numbers none is a feature', async () => {
    const path = saved(
      'task,worker,label,text,seconds\n1,7,0,purrs,3\n1,8,0,purrs,9\n2,7,1,barks,4\n2,8,1,barks,5\n',
    );
    expect((await read({ votes: [path] })).tasks).toEqual([]);
    const { tasks, votes, summary } = await read({ votes: [path], tasks: [path] });
    expect(tasks).toEqual([
      { task: '1', text: 'purrs' },
      { task: '2', text: 'barks' },
    ]);
    expect([votes.length, summary.includes('warning')]).toEqual([4, false]);
  });

  test.each(['label-studio.json', 'mechanical-turk.csv', 'toloka.tsv'])('the export %s', async (name) => {
    const path = fixture(name);
    const [alone, both] = [await read({ votes: [path] }), await read({ votes: [path], tasks: [path] })];
    expect([alone.tasks, both.votes]).toEqual([[], alone.votes]);
    expect(both.tasks.map(({ task }) => task)).toEqual([...new Set(alone.votes.map(({ task }) => task))]);
    for (const { text, url } of both.tasks)
      expect(readFileSync(path, 'utf8')).toContain((text ?? url).split('\n')[0]);
  });
});

test.each([undefined, 'job'])('every question gets the tasks, in the project %s', async (project) => {
  const votes = saved(
    'task,worker,mood,topic\n1,ann,glad,pets\n1,bob,sad,food\n2,ann,sad,food\n2,bob,glad,pets\n',
  );
  const files = { votes: [votes], tasks: [saved('task,text\n1,a\n2,b\n')] };
  const { chunks, summary } = await read(files, { allQuestions: true, takesProjects: true, project });
  const projectsOf = (list) => chunks.flatMap((chunk) => (chunk[list] ? [chunk.project] : [])).sort();
  expect(projectsOf('tasks')).toEqual(projectsOf('votes'));
  expect([projectsOf('tasks').length, summary.includes('warning')]).toEqual([2, false]);
});

test('chunks of long vectors fit in a Kafka record as Avro, and lose no task', async () => {
  const vector = Array.from({ length: 1536 }, (_, at) => at / 7).join(' ');
  const { chunks, tasks } = await readTasks(`task,features\n${rows(200, (at) => `t${at},${vector}`)}`);
  const encoder = new Encoder('avro');
  expect(tasks).toHaveLength(200);
  expect(Math.max(...chunks.map((chunk) => encoder.chunk(chunk).length))).toBeLessThan(500_000);
});

describe('predictions', () => {
  const predicted = (content, options) => readFiles({ predictions: [saved(content, 'm.csv')] }, options);
  const cat = { task: 'a', model: 'm', label: 'Cat', probabilities: { Cat: 0.75, dog: 0.25 } };

  test.each([
    'task,p_Cat,p_dog\na,0.75,0.25\n',
    'task;label;prob_Cat;prob_dog\na;Cat;0,75;0,25\n',
    `task,probabilities\na,"{'Cat': 0.75, 'dog': 0.25}"\n`,
    '{"task":"a","probabilities":{"Cat":0.75,"dog":0.25}}',
  ])('have probabilities in %j', async (content) => {
    expect((await predicted(content)).predictions).toEqual([cat]);
  });

  test('have their classes relabelled, and merged', async () => {
    const relabel = new Map([
      ['0', 'Cat'],
      ['1', 'Cat'],
    ]);
    expect((await predicted('task,p_0,p_1,p_dog\na,0.5,0.25,0.25\n', { relabel })).predictions).toEqual([
      cat,
    ]);
  });

  test('count by their label where those are unsound, and are otherwise skipped', async () => {
    const { predictions, summary } = await predicted(
      'task,label,p_cat,p_dog\na,cat,3.2,-1\nb,,0.9,0.9\nc,fox,0.5,0.5\n',
    );
    expect(predictions).toEqual([
      { task: 'a', model: 'm', label: 'cat' },
      { task: 'c', model: 'm', label: 'fox' },
    ]);
    expect(summary).toMatch(
      /must sum to 1, not 1.8 \(line 3\).*line 2: the probability of "cat".*line 4: no probability is of the label "fox"/s,
    );
    await expect(predicted('task,p_spam\na,0.9\n')).rejects.toThrow('is one probability');
  });
});

test.each([
  ['label', 'cat', 'kitten', { relabel: new Map([['kitten', 'cat']]) }, 'cat'],
  ['label', 'cat', 'NA', { missing: ['NA'] }, undefined],
  ['label', 'cat', '', {}, undefined],
  ['tags', 'O B-x', 'O O', { answer: 'spans' }, { tags: ['O', 'O'] }],
  ['value', '1.5', 'none', { answer: 'number' }, undefined],
])('a vote with the %s %j may have been shown %j', async (column, answer, cell, options, shown) => {
  const { votes } = await readFiles(
    { votes: [saved(`task,worker,${column},shown\nt,w,${answer},${cell}\n`)] },
    options,
  );
  expect(votes.map((vote) => vote.shown)).toEqual([shown]);
});
