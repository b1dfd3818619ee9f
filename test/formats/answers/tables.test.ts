import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../../src/messages/limits.js';
import { byVote, csv, jsonLines } from '../files/panel.js';
import { read, readFiles, readWith, refusal, saved } from '../read.js';
import { answersIn, box, duel, span, tasksOf } from './read.js';

/** A table of one task, with a worker for each row. */
const table = (names, ...rows) =>
  csv(['task', 'worker', ...names.split(' ')], ...rows.map((row, at) => ['t', `w${at}`, ...[row].flat()]));
const objects = (...answers) =>
  jsonLines(answers.map((answer, at) => ({ task: 't', worker: `w${at}`, ...answer })));
const labels = (...lists) => ['labels', ...lists.map((labels) => ({ labels }))];
const values = (...numbers) => ['number', ...numbers.map((value) => ({ value }))];
const TRIANGLE = [0, 0, 4, 0, 4, 3];

describe('a file that says its kind needs no flag', () => {
  test.each([
    ['labels', table('labels', 'a|b', '', 'a\\|b'), labels(['a', 'b'], [], ['a|b'])],
    ['tags that are labels', table('tags', 'red|old', 'red'), labels(['red', 'old'], ['red'])],
    [
      'lists as JSON and Python write them',
      table('labels', '["a","b"]', "['a']", "{'a', 'b'}", "('b',)", '[]', 'set()'),
      labels(['a', 'b'], ['a'], ['a', 'b'], ['b'], [], []),
    ],
    ['labels between commas', table('labels', 'a, b', 'a', 'b'), labels(['a', 'b'], ['a'], ['b'])],
    ['a class with a comma', table('labels', 'big, red', 'old'), labels(['big, red'], ['old'])],
    [
      'lists where a class would be',
      table('label', 'a;b', 'a', 'b', 'b;a'),
      labels(['a', 'b'], ['a'], ['b'], ['b', 'a']),
    ],
    [
      'ranges',
      table('low high', [1, 2], ['-1,5', 4]),
      ['number', { low: 1, high: 2 }, { low: -1.5, high: 4 }],
    ],
    ['text', table('text', 'a b', '', "'- c"), ['text', { text: 'a b' }, { text: '' }, { text: '- c' }]],
    [
      'a transcript beside its text',
      table('text transcript', ['x', 'a'], ['x', 'b']),
      ['text', { text: 'a' }, { text: 'b' }],
    ],
    [
      'tags',
      table('tags', 'O B-X I-X', 'S-X B-Y E-Y'),
      ['spans', { tags: ['O', 'B-X', 'I-X'] }, { tags: ['B-X', 'B-Y', 'I-Y'] }],
    ],
    [
      'tags where a class would be',
      table('label', 'O B-X', 'O O'),
      ['spans', { tags: ['O', 'B-X'] }, { tags: ['O', 'O'] }],
    ],
    [
      'spans in a cell',
      table('spans', '[{"start":0,"end":2,"label":"X"}]', "[(1, 3, 'Y')]", '[]'),
      ['spans', { spans: [span(0, 2, 'X')] }, { spans: [span(1, 3, 'Y')] }, { spans: [] }],
    ],
    [
      'a row for each span',
      'task,worker,start,end,label\nt,a,0,2,X\nt,b,,,\nt,a,4,6,Y\n',
      ['spans', { spans: [span(0, 2, 'X'), span(4, 6, 'Y')] }, { spans: [] }],
    ],
    [
      'boxes',
      table('x y width height label', [1, 2, 3, 4, 'cat'], ['', '', '', '', ''], [2, 2, 3, 4, 'dog']),
      ['boxes', { boxes: [box(1, 2, 3, 4, 'cat')] }, { boxes: [] }, { boxes: [box(2, 2, 3, 4, 'dog')] }],
    ],
    [
      "corners, beside the picture's size",
      table('width height xmin ymin xmax ymax', [640, 480, 1.1, 2, 4.3, 6], [640, 480, 4, 6, 1, 2]),
      ['boxes', { boxes: [box(1.1, 2, 3.2, 4)] }, { boxes: [box(1, 2, 3, 4)] }],
    ],
    [
      'boxes on which all agree, beside a picture that has none',
      'task,worker,x,y,width,height,label\nt,a,1,2,3,4,a\nt,b,1,2,3,4,a\nu,a,,,,,\n',
      ['boxes', ...[1, 2].map(() => ({ boxes: [box(1, 2, 3, 4, 'a')] })), { boxes: [] }],
    ],
    [
      'several lists between commas where a class would be',
      table('label', 'a, b', 'a', 'b', 'c', 'a, c'),
      labels(['a', 'b'], ['a'], ['b'], ['c'], ['a', 'c']),
    ],
    [
      'boxes whose column of classes is empty',
      table('x y width height label', [1, 2, 3, 4, '']),
      ['boxes', { boxes: [box(1, 2, 3, 4)] }],
    ],
    [
      'the text of a box that was shown',
      table('x y w h text', [1, 2, 3, 4, 'a'], [1, 2, 3, 4, 'b']),
      ['text', { text: 'a' }, { text: 'b' }],
    ],
    [
      'the labels of a clip that was played',
      table('start end labels', [0, 10, 'a|b'], [0, 10, 'b']),
      labels(['a', 'b'], ['b']),
    ],
    [
      'spans whose class is under labels',
      table('start end labels', [0, 2, 'X'], [1, 2, '["Y"]']),
      ['spans', { spans: [span(0, 2, 'X')] }, { spans: [span(1, 2, 'Y')] }],
    ],
    [
      'marks of thousands',
      table('x y w h label', ['1,100', 2.5, 3, 4, 'a']),
      ['boxes', { boxes: [box(1100, 2.5, 3, 4, 'a')] }],
    ],
    [
      'the same with decimal commas',
      table('x y w h', ['1.100', '2,5', 3, 4]),
      ['boxes', { boxes: [box(1100, 2.5, 3, 4)] }],
    ],
    [
      'one bad cell among boxes',
      table('x y w h label', ['#REF!', 2, 3, 4, 'a'], [1, 2, 3, 4, 'b'], [2, 2, 3, 4, 'b']),
      ['boxes', ...[1, 2].map((x) => ({ boxes: [box(x, 2, 3, 4, 'b')] }))],
    ],
    ['centres', table('cx cy w h', [5, 5, 2, 4]), ['boxes', { boxes: [box(4, 3, 2, 4)] }]],
    [
      'polygons',
      table('polygon', '0 0 4 0 4 3|1 1 2 1 2 2', '', '[[0,0],[4,0],[4,3]]', 'POLYGON ((0 0, 4 0, 4 3))'),
      [
        'mask',
        { polygons: [TRIANGLE, [1, 1, 2, 1, 2, 2]] },
        { polygons: [] },
        { polygons: [TRIANGLE] },
        { polygons: [TRIANGLE] },
      ],
    ],
    [
      'a row for each ring, of which one comes twice',
      'task,worker,polygon\nt,a,0 0 4 0 4 3\nt,a,1 1 2 1 2 2\nt,a,0 0 4 0 4 3\n',
      ['mask', { polygons: [TRIANGLE, [1, 1, 2, 1, 2, 2]] }],
    ],
    ["crowd-kit's comparisons", 'worker,left,right,label\nw,x,y,y\n', ['pair', duel('x', 'y', 'y')]],
    [
      'a column for each outcome',
      'judge,model_a,model_b,winner_model_a,winner_model_b,winner_tie\nw,x,y,0,1,0\nv,x,y,0,0,1\n',
      ['pair', duel('x', 'y', 'y'), duel('x', 'y', 'tie')],
    ],
    [
      'both orders of a pair on one task',
      'id,judge,model_a,model_b,verdict\n1,j,x,y,A\n1,j,y,x,B\n',
      ['pair', duel('x', 'y', 'x'), duel('y', 'x', 'x')],
    ],
  ])('%s', async (_, text, expected) => {
    expect(await answersIn(text)).toEqual(expected);
  });

  test.each([
    ['labels', { labels: ['a', 'b'] }, { labels: [] }],
    ['number', { low: 1, high: 2 }, { value: 1.5 }],
    ['pair', duel('x', 'y', 'x'), duel('x', 'y', 'tie')],
    ['spans', { tags: ['O', 'B-X'] }, { tags: ['O', 'O'] }],
    ['spans', { spans: [] }, { spans: [span(0, 2, 'X')] }],
    ['text', { text: 'a b' }, { text: '' }],
    ['boxes', { boxes: [] }, { boxes: [box(1, 2, 3, 4, 'cat')] }],
    ['mask', { polygons: [TRIANGLE] }, { polygons: [] }],
  ])('votes of %s as JSON, and in a whole chunk', async (kind, ...answers) => {
    const chunk = JSON.stringify({
      votes: answers.map((answer, at) => ({ task: 't', worker: at, ...answer })),
    });
    for (const text of [objects(...answers), chunk])
      expect(await answersIn(text)).toEqual([kind, ...answers]);
  });

  test("a vote with the fields of every kind, as Avro's schema has", async () => {
    const none = { label: null, value: null, labels: null, winner: null, boxes: null };
    expect(await answersIn(objects({ ...none, text: 'a' }))).toEqual(['text', { text: 'a' }]);
  });

  test('lists in Parquet', async () => {
    const columns = { task: ['t', 't'], worker: ['a', 'b'], labels: [['x', 'y'], []] };
    const columnData = Object.entries(columns).map(([name, data]) => ({ name, data }));
    expect(await answersIn(new Uint8Array(parquetWriteBuffer({ columnData })))).toEqual(
      labels(['x', 'y'], []),
    );
  });

  test('tokens beside their tags', async () => {
    const reading = await readWith(objects(...['O', 'B-X'].map((tag) => ({ tokens: ['a'], tags: [tag] }))));
    expect(tasksOf(reading)).toEqual([{ task: 't', tokens: ['a'] }]);
  });

  test('whether two texts mean the same is no comparison', async () => {
    const text = 'worker,text_a,text_b,label\nw,p,q,same\nv,p,q,other\nw,r,s,other\nv,r,s,other\n';
    expect((await readWith(text, '--task-column text_a,text_b')).said[0]).toBe('p|q|w|same');
    expect(await readWith(text).then(({ summary }) => summary, String)).not.toMatch(/pair|winner/);
  });

  test('and the summary says so', async () => {
    expect((await readWith(table('labels', 'a|b'))).summary).toContain('read as if with --answer labels');
  });
});

describe('what release 0.1.0 read as classes stays so', () => {
  test.each([
    ['numbers', table('value', 0.3, 0.5), /note: .*--answer number.*--answer ordinal/],
    ['a label beside a text', table('text label', ['x', 'a'], ['y', 'b']), /not used: "text"/],
    ['a label beside tags', table('tags label', ['x|y', 'a'], ['x', 'b']), /not used: "tags"/],
    [
      'a box that every worker was shown',
      table('x y width height label', [1, 2, 3, 4, 'a'], [1, 2, 3, 4, 'b']),
      /not used: "x"/,
    ],
    [
      'when the work began and ended',
      table('start end label', [1.7e9, 1.8e9, 'a'], [1.6e9, 1.7e9, 'b']),
      /not used: "start"/,
    ],
    [
      'a choice between the two sides of a task',
      table('left right label', ['x', 'y', 'left'], ['x', 'y', 'right']),
      /note: .*--answer pair/,
    ],
    [
      'the seconds at which each worker began and ended',
      csv(
        ['task', 'worker', 'label', 'start', 'end'],
        ...byVote(({ task, worker, label, place }) => [task, worker, label, place, place + 9]),
      ),
      /not used: "start"/,
    ],
    [
      'the same in a few rows',
      table('start end label', [1, 2, 'a'], [3, 4, 'b']),
      /note: .*pass --answer spans$/,
    ],
    [
      'workers who are called first and second',
      'id,first,second,chosen\n1,a,a,a\n2,b,a,b\n',
      /a column for each/,
    ],
    [
      'shuffled options',
      table('option_a option_b option_c answer', ['x', 'y', 'z', 'A'], ['y', 'x', 'z', 'B']),
      /read 2 votes/,
    ],
    ['a class with a mark in it', table('label', 'a|b', 'a|b', 'c'), /read 3 votes/],
    [
      'a given box on whose class all agree',
      'task,worker,label,x,y,width,height\nt,a,cat,1,2,3,4\nt,b,cat,1,2,3,4\nu,a,dog,5,6,7,8\nu,b,dog,5,6,7,8\n',
      /note: .*pass --answer boxes$/,
    ],
    [
      'a given box with a bad cell, and one that is written another way',
      table('x y w h label', [1, 2, 3, 4, 'a'], ['1.0', 2, 3, 4, 'a'], ['n/a', 2, 3, 4, 'b']),
      /note: .*pass --answer boxes$/,
    ],
    [
      'a given box with one vote',
      'task,worker,label,x,y,width,height\nt,a,cat,1,2,3,4\nu,b,dog,5,6,7,8\n',
      /note: .*pass --answer boxes$/,
    ],
    [
      'a class that is named after two others',
      table('label', 'good', 'bad', 'good, bad', 'good,bad'),
      /note: .*pass --answer labels --label-separator ,$/m,
    ],
    [
      'classes in two levels',
      table(
        'label',
        ...['big', 'small', 'tiny'].flatMap((size) => [...'abcd'].map((sort) => `${size}, ${sort}`)),
      ),
      /note: .*pass --answer labels --label-separator ,$/,
    ],
  ])('%s', async (_, text, said) => {
    const { chunks, votes, summary } = await readWith(text);
    expect(chunks.some(({ settings }) => settings)).toBe(false);
    expect(votes.every(({ label }) => label)).toBe(true);
    expect(summary).toMatch(said);
  });
});

describe('with --answer', () => {
  test.each([
    [
      'number',
      table('value', '3', '-1e3', '2,5', '1.234,5', '1 000', '40%'),
      values(3, -1000, 2.5, 1234.5, 1000, 40),
    ],
    ['number', table('value', '1,234', '2.5'), values(1234, 2.5)],
    ['number', table('value', '1,234', '2,5'), values(1.234, 2.5)],
    ['number', table('value', '1.234', '2,5'), values(1234, 2.5)],
    ['number', table('value', '1.234'), values(1.234)],
    ['number', table('value', '1.234', '["1","2"]'), [...values(1.234), { low: 1, high: 2 }]],
    ['number', table('answer', '3-5', '[1, 2]'), ['number', { low: 3, high: 5 }, { low: 1, high: 2 }]],
    ['number', 'id,ann,bob\n1,2.5,3.5\n2,,7\n', values(2.5, 3.5, 7)],
    ['ordinal', table('label', 'low', 'high'), ['ordinal', { label: 'low' }, { label: 'high' }]],
    ['labels', table('label_a label_b note', [1, 1, 'p'], [0, '', 'q']), labels(['a', 'b'], [])],
    ['labels', 'task,worker,label\nt,a,x\nt,b,\nt,a,y\n', labels(['x', 'y'], [])],
    ['labels', table('label', 'a;b', 'a', 'b'), labels(['a', 'b'], ['a'], ['b'])],
    [
      'labels',
      'id,text,ann,bob\n1,Hi,a|b,b\n2,Ho,[],\n3,Ha,c,a|c\n',
      labels(['a', 'b'], ['b'], [], ['c'], ['a', 'c']),
    ],
    [
      'text',
      'id,ann,bob\n1,it is a cat,it is the cat\n2,a dog,the dog\n',
      ['text', ...['it is a cat', 'it is the cat', 'a dog', 'the dog'].map((text) => ({ text }))],
    ],
    ['spans', 'id,ann,bob\n1,O B-X,O O\n', ['spans', { tags: ['O', 'B-X'] }, { tags: ['O', 'O'] }]],
    ['boxes', table('bbox label', ['[1, 2, 3, 4]', 'cat']), ['boxes', { boxes: [box(1, 2, 3, 4, 'cat')] }]],
    ['pair', table('left right label', ['x', 'y', 'left']), ['pair', duel('x', 'y', 'x')]],
  ])('%s (%#)', async (answer, text, expected) => {
    expect(await answersIn(text, `--answer ${answer}`)).toEqual(expected);
  });

  test('a comma before three digits is not guessed at', async () => {
    const { followed } = await refusal(table('value', '1,234', '12'), '--answer number');
    expect(Object.entries(followed).map(([flag, { votes }]) => [flag, votes[0].value])).toEqual([
      ['--decimal .', 1234],
      ['--decimal ,', 1.234],
    ]);
  });

  test('the order of classes comes with the kind', async () => {
    const { chunks } = await readWith(table('label', 'high'), '--answer ordinal --classes low,high');
    expect(chunks[0]).toEqual({
      project: 'default',
      settings: { answer: 'ordinal' },
      classes: ['low', 'high'],
    });
  });

  test.each([
    ['number', table('x y width height', [1, 2, 3, 4]), /are boxes \(in "x".*kind of answer is number/],
    ['class', 'worker,left,right,winner\nw,x,y,x\n', /comparisons of pairs.*kind of answer is class/],
    [
      'class',
      table('x y w h label', [1, 2, 3, 4, 'a'], [2, 2, 3, 4, 'a']),
      /are boxes.*kind of answer is class/,
    ],
    ['number', table('x y w h label', [1, 2, 3, 4, 'a']), /are boxes.*kind of answer is number/],
    ['pair', table('label', 'a'), /found no comparisons.*left, right and winner/],
    ['labels', '{"settings": {"answer": "text"}}', /settings have the answer text/],
  ])('a file of another kind than %s is refused (%#)', async (answer, text, message) => {
    await expect(readWith(text, `--answer ${answer}`)).rejects.toThrow(message);
  });
});

describe('comparisons', () => {
  test('a winner is an item, a side or a tie', async () => {
    const winners = ['y', 'left', 'B', 'model_a', 'Model B', 'tie', 'draw', 'tie (bothbad)', 'z'];
    const { votes, summary } = await readWith(
      csv(['judge', 'model_a', 'model_b', 'winner'], ...winners.map((winner, at) => [at, 'x', 'y', winner])),
    );
    expect(votes.map(({ winner }) => winner).join(' ')).toBe('y x y x y tie tie tie');
    expect(votes[0].task).toBe('');
    expect(summary).toMatch(/skipped 1: a winner is neither.*line 10/);
  });

  test('an item that is named as a side is the item', async () => {
    expect(await answersIn('worker,left,right,winner\nw,b,a,a\nw,a,b,b\n')).toEqual([
      'pair',
      duel('b', 'a', 'a'),
      duel('a', 'b', 'b'),
    ]);
  });

  test('a number means what --relabel says', async () => {
    const text = 'worker,left,right,winner\nw,x,y,0\nv,x,y,1\n';
    await expect(readWith(text)).rejects.toThrow('--relabel 0=left');
    expect(await answersIn(text, '--relabel 0=left --relabel 1=right')).toEqual([
      'pair',
      duel('x', 'y', 'x'),
      duel('x', 'y', 'y'),
    ]);
  });

  test('chosen and rejected favour no side', async () => {
    const pairs = Array.from({ length: 200 }, (_, at) => [`good${at}`, `bad${at}`]);
    const { votes } = await readWith(
      csv(
        ['worker', 'chosen', 'rejected'],
        ...pairs.flatMap(([one, other]) => [
          ['w', one, other],
          ['v', other, one],
        ]),
      ),
    );
    const own = votes.filter(({ worker }) => worker === 'w');
    expect(own.map(({ winner }) => winner)).toEqual(pairs.map(([one]) => one));
    expect(Math.abs(own.filter(({ left, winner }) => left === winner).length - 100)).toBeLessThan(25);
    expect(votes.filter(({ worker }) => worker === 'v').map(({ left }) => left)).toEqual(
      own.map(({ left }) => left),
    );
  });

  test('may have a column for each worker, or no worker', async () => {
    const { votes } = await readWith('left,right,ann,bob,note\nx,y,x,right,ok\ny,z,tie,,\n', '--answer pair');
    expect(votes.map(({ worker, winner }) => `${worker} ${winner}`)).toEqual(['ann x', 'bob y', 'ann tie']);
    const { followed } = await refusal('prompt,chosen,rejected\np,x,y\nq,z,y\n');
    expect(followed['--file-per-worker'].votes.map(({ winner }) => winner)).toEqual(['x', 'z']);
  });

  test('a winner that looks like the items, and is neither, is no side', async () => {
    const { votes, summary } = await readWith('worker,left,right,winner\nw,B,C,A\nw,A,C,A\nv,B,C,left\n');
    expect(votes.map(({ winner }) => winner)).toEqual(['A', 'B']);
    expect(summary).toContain('skipped 1');
  });

  test('an abstention still names its pair', async () => {
    expect(await answersIn('worker,left,right,winner\nw,x,y,skip\n', '--abstain skip')).toEqual([
      'pair',
      { abstain: true, left: 'x', right: 'y' },
    ]);
  });
});

describe('rows that make one vote', () => {
  test('do so in any order, and across chunks', async () => {
    const row = fc.tuple(fc.nat(3), fc.nat(2), fc.nat(50));
    const property = fc.asyncProperty(
      fc.uniqueArray(row, { minLength: 1, maxLength: 40, selector: String }),
      async (rows) => {
        const text = csv(
          ['task', 'worker', 'x', 'y', 'width', 'height'],
          ...rows.map((cells) => [...cells, 0, 1, 1]),
        );
        const { votes } = await read(text, { chunkItems: 2 });
        expect(new Set(votes.map(({ task, worker }) => `${task} ${worker}`)).size).toBe(votes.length);
        const back = votes.flatMap(({ task, worker, boxes }) =>
          boxes.map(({ x }) => `${task},${worker},${x}`),
        );
        expect(back.sort()).toEqual(rows.map(String).sort());
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 25 });
  });

  test('fall together, since a missing box would count against the worker', async () => {
    const { votes, summary } = await readWith(
      'task,worker,x,y,w,h\nt,a,1,2,3,4\nt,b,1,2,3,4\nt,a,1,two,3,4\n',
    );
    expect(votes.map(({ worker }) => worker)).toEqual(['b']);
    expect(summary).toMatch(/skipped 1: the y of box 2 must be a number/);
  });

  test('replace one another with --repeats last', async () => {
    const text = 'task,worker,polygon\nt,a,1 1 2 1 2 2\nt,a,0 0 4 0 4 3\n';
    expect((await answersIn(text, '--repeats last')).at(-1)).toEqual({ polygons: [TRIANGLE] });
  });
});

test('a chunk of long answers fits in a message', async () => {
  const { chunks, votes } = await read(
    table('text', ...Array.from({ length: 130 }, (_, at) => `${at}${'語'.repeat(45_000)}`)),
  );
  expect(votes).toHaveLength(130);
  for (const chunk of chunks)
    expect(Buffer.byteLength(JSON.stringify(chunk))).toBeLessThan(LIMITS.messageBytes / 4);
});

describe.each(['gold', 'audits'])('%s', (list) => {
  test.each([
    ['number', 'task,value,low,high,votes,status\nt,2.5,1,4,3,open\n', { value: 2.5 }],
    ['labels', 'task,labels,confidence,votes,status,p_a,p_b\nt,a|b,0.9,3,open,1,1\n', { labels: ['a', 'b'] }],
    ['labels', 'task,label\nt,a\nt,b\n', { labels: ['a', 'b'] }],
    ['labels', '{"t": ["a", "b"]}', { labels: ['a', 'b'] }],
    ['pair', 'left,right,winner\nx,y,right\n', { task: '', ...duel('x', 'y', 'y') }],
    ['spans', 'task,tags,confidence,votes,status\nt,O B-X,0.9,3,open\n', { tags: ['O', 'B-X'] }],
    ['text', 'task,text,confidence,votes,status\nt,,0.9,3,open\n', { text: '' }],
    ['text', 'task,text,truth\nt,Hallo,hello\n', { text: 'hello' }],
    [
      'boxes',
      'task,x,y,width,height,label,confidence,votes,status\nt,1,2,3,4,a,0.9,3,open\nt,5,6,7,8,b,0.9,3,open\n',
      { boxes: [box(1, 2, 3, 4, 'a'), box(5, 6, 7, 8, 'b')] },
    ],
    ['mask', 'task,polygon,confidence,votes,status\nt,0 0 4 0 4 3,0.9,3,open\n', { polygons: [TRIANGLE] }],
  ])('of %s (%#)', async (answer, text, expected) => {
    expect((await readFiles({ [list]: [saved(text)] }, { answer }))[list]).toEqual([
      { task: 't', ...expected },
    ]);
  });

  test('may be written with other marks than the votes', async () => {
    const known = async (votes, text, options) =>
      (await readFiles({ votes: [saved(votes)], [list]: [saved(text)] }, options))[list];
    expect(
      await known(table('value', '2,5'), 'task,value\nt,1.234\nu,2.5\n', { answer: 'number' }),
    ).toMatchObject([{ value: 1.234 }, { value: 2.5 }]);
    expect(await known(table('labels', 'a;b', 'a', 'b'), 'task,labels\nt,a|b\n')).toMatchObject([
      { labels: ['a', 'b'] },
    ]);
  });

  test('are of the kind of the votes, or with no votes of their own', async () => {
    const known = [saved('task,label\nt,a\n')];
    expect((await readFiles({ votes: [saved(table('labels', 'a|b'))], [list]: known }))[list]).toEqual([
      { task: 't', labels: ['a'] },
    ]);
    const boxes = [saved('task,x,y,width,height,label\nt,1,2,3,4,a\n')];
    expect((await readFiles({ [list]: boxes })).chunks[0].settings).toEqual({ answer: 'boxes' });
    await expect(readFiles({ [list]: [saved('item,score\nx,1\n')] }, { answer: 'pair' })).rejects.toThrow(
      'left, right and winner',
    );
  });
});

test('tasks come before the votes, and their other columns are left with a note', async () => {
  const tasks = saved(
    csv(
      ['task', 'text', 'tokens', 'url', 'width', 'height', 'topic'],
      ['t', ' a b', '[ a ]', 'https://example.com/1.png', 4, 3, 'x'],
      ['u', '', '["a b"]', '', '', '', 'y'],
    ),
  );
  const result = await readFiles({ votes: [saved(table('tags', 'O O O'))], tasks: [tasks] });
  expect(result.chunks.map((chunk) => Object.keys(chunk)[1])).toEqual(['settings', 'tasks', 'votes']);
  expect(tasksOf(result)).toEqual([
    {
      task: 't',
      text: ' a b',
      tokens: ['[', 'a', ']'],
      url: 'https://example.com/1.png',
      width: 4,
      height: 3,
    },
    { task: 'u', tokens: ['a b'] },
  ]);
  expect(result.summary).toMatch(/note: .*not used: "topic"/);
});
