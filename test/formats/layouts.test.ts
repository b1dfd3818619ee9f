import { describe, expect, test } from 'vitest';
import { fixture, read, readFiles, saved } from './read.js';

const VOTES = 'task,worker,label\nt1,a,cat\n';

describe('richer votes', () => {
  const expected = [
    { task: 't', worker: 'a', label: 'x', confidence: 0.8, segment: 'de', time: Date.UTC(2024, 4, 1, 8) },
    { task: 't', worker: 'b', oneOf: ['x', 'y'], time: 1700 },
    { task: 't', worker: 'c', abstain: true },
    { task: 't', worker: 'd', retract: true },
  ];

  test('in a table', async () => {
    const { votes } = await read(
      'task;worker;label;Confidence;segment;time;one_of;abstain;retract\n' +
        't;a;x;0,8;de;2024-05-01 10:00+02:00;;false;\nt;b;;;;1700;x|y;;\nt;c;;;;;;TRUE;\nt;d;;;;;;;1\n',
    );
    expect(votes).toEqual(expected);
  });

  test('in JSON Lines', async () => {
    expect((await read(expected.map((vote) => JSON.stringify(vote)).join('\n'))).votes).toEqual(expected);
  });

  test('a bad time or a confidence on another scale does not cost the vote', async () => {
    const { votes, summary } = await read('task,worker,label,confidence,time\nt,a,x,5,1/2/24\nt,b,x,1,\n');
    expect(votes).toEqual(['a', 'b'].map((worker) => ({ task: 't', worker, label: 'x' })));
    expect(summary).toMatch(/"confidence" was not used[^]*line 2: a time is not ISO 8601/);
  });

  test('--abstain and --missing name the marks of a labelling tool', async () => {
    const options = { abstain: ['-1'], missing: ['?'] };
    const { votes, summary } = await read('task,worker,label\nt,a,-1\nt,b,?\n', options);
    expect(votes).toEqual([{ task: 't', worker: 'a', abstain: true }]);
    expect(summary).toContain('skipped 1: no answer');
  });
});

describe('a wide table', () => {
  const WIDE = 'id,text,ann,bob,cy,gold\n1,It purrs,cat,cat,dog,cat\n2,It barks,dog,,NA,\n';
  const SAID = ['1|ann|cat', '1|bob|cat', '1|cy|dog', '2|ann|dog'];

  test('needs no flag, and its text is no worker', async () => {
    const { said, gold, summary } = await read(WIDE);
    expect(said).toEqual(SAID);
    expect(gold).toEqual([{ task: '1', label: 'cat' }]);
    expect(summary).toMatch(/each of 3 workers.*not used: "text"/);
  });

  test('may have an empty corner', async () => {
    expect((await read(',ann,bob,cy\n1,cat,cat,dog\n2,dog,,\n')).said).toEqual(SAID);
  });

  test('asks about a column of other values', async () => {
    const text = 'task,month,ann,bob,cy\n1,May,cat,cat,dog\n2,May,dog,,\n';
    await expect(read(text)).rejects.toThrow(
      /"month" holds other values.*\n +--ignore-column month.*\n +--wide/,
    );
    expect((await read(text, { ignoreColumn: ['month'] })).said).toEqual(SAID);
    expect((await read(text, { wide: true })).said).toHaveLength(6);
  });
});

describe('a column of known answers', () => {
  const tableWith = (name, cell) => `task,worker,label,${name}\nt,a,cat,${cell}\nt,b,dog,${cell}\n`;

  test('named gold is gold, once', async () => {
    expect((await read(tableWith('Gold Label', 'cat'))).gold).toEqual([{ task: 't', label: 'cat' }]);
  });

  test('named truth trains only when asked to', async () => {
    expect(await read(tableWith('truth', 'cat'))).toMatchObject({
      gold: [],
      summary: expect.stringContaining('--gold-column'),
    });
    expect((await read(tableWith('truth', 'cat'), { goldColumn: 'truth' })).gold).toHaveLength(1);
  });

  test('that only marks the gold tasks is not gold', async () => {
    expect((await read(tableWith('gold', 'true'))).gold).toEqual([]);
  });
});

describe.each(['gold', 'audits'])('a file of %s', (role) => {
  test.each([
    'task,label\nt1,thé\n',
    '\ufeffKnown answers\r\n\r\nItem ID;Ground Truth\r\n t1 ; thé \r\n',
    Buffer.from('task\tspecies\nt1\tthé\n', 'latin1'),
    'task,label,truth\nt1,dog,thé\n',
    '{"task": "t1", "label": "thé"}\n',
    '{"t1": "thé"}',
    `{"${role}": [{"task": "t1", "label": "thé"}]}`,
  ])('is read however it was saved (%#)', async (content) => {
    const result = await readFiles({ votes: [saved(VOTES)], [role]: [saved(content)] });
    expect(result[role]).toEqual([{ task: 't1', label: 'thé' }]);
    expect(result.said).toEqual(['t1|a|cat']);
  });
});

test('known answers that spell the classes another way are doubted', async () => {
  const { summary } = await readFiles({ votes: [saved(VOTES)], gold: [saved('task,label\nt1,1\nt2,cat\n')] });
  expect(summary).toContain('have "1", which no vote has; the votes have "cat"');
});

test('one workbook can hold the votes and the gold', async () => {
  const path = fixture('votes.xlsx');
  const { chunks } = await readFiles({ votes: [path], gold: [path] });
  expect(chunks[0].gold).toEqual([{ task: '1001', label: 'thé' }]);
  expect(chunks[1].votes).toHaveLength(4);
});

test('predictions with no model column are named after their file', async () => {
  const predictions = [saved('id,prediction\nt1,dog\n', 'resnet.csv'), saved('task,model,label\nt1,m,cat\n')];
  expect((await readFiles({ votes: [saved(VOTES)], predictions })).predictions).toEqual([
    { task: 't1', model: 'resnet', label: 'dog' },
    { task: 't1', model: 'm', label: 'cat' },
  ]);
});

test('gold joins the project of the votes, and --project leaves the others out', async () => {
  const files = {
    votes: [saved('project,task,worker,label\np,t,a,x\nq,t,a,y\n')],
    gold: [saved('task,label\nt,x\n')],
  };
  expect((await readFiles(files)).chunks.map(({ project }) => project)).toEqual(['p', 'p', 'q']);
  const { chunks, summary } = await readFiles(files, { project: 'q' });
  expect(chunks.map(({ project }) => project)).toEqual(['q', 'q']);
  expect(summary).toContain('skipped 1: of the project "p"');
});
