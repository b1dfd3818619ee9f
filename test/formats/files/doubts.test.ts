import { describe, expect, test } from 'vitest';
import { readWith, refusal } from '../read.js';
import { byTask, byVote, csv, filePerWorker, jsonLines, panel, TASKS } from './panel.js';

const HEADER = ['task', 'worker', 'label'];
const many = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const labelled = (labelOf) => csv(HEADER, ...byVote((vote) => [vote.task, vote.worker, labelOf(vote)]));
const VOTES = byVote(({ task, worker, label }) => [task, worker, label]);
const other = (label) => (label === 'oak' ? 'elm' : 'oak');
const twice = (name, first, second) =>
  csv(
    [...HEADER, name],
    ...VOTES.map((vote) => [...vote, first]),
    ...VOTES.map(([task, worker, label], at) => [task, worker, at % 2 ? label : other(label), second]),
  );

describe('a doubtful reading stops, says what it saw, and offers only flags that work', () => {
  test.each([
    [
      'sentences',
      labelled(({ text, worker }) => `${text} for ${worker}`),
      /free text \(15 different labels in 15 votes/,
      ['--answer text', '--as-is'],
    ],
    [
      'more sentences than a project has classes',
      csv(HEADER, ...many(2100, (at) => [at >> 1, at & 1, `this is sentence ${at}`])),
      /free text/,
      ['--answer text'],
    ],
    [
      'ids',
      labelled(({ at, place }) => `0123456789abcdef-${at}${place}`),
      /look like ids/,
      ['--answer text', '--as-is'],
    ],
    [
      'amounts',
      csv(HEADER, ...many(2100, (at) => [at >> 1, at & 1, at / 8])),
      /2,100 different numbers/,
      ['--answer number'],
    ],
    [
      'further labels that stand apart',
      csv(
        HEADER,
        ...VOTES,
        ...VOTES.filter((_, at) => at % 3 === 0).map(([task, worker]) => [task, worker, 'tall']),
      ),
      /lists of labels \(a row for each/,
      ['--answer labels', '--repeats last'],
    ],
    ['points', 'task,worker,x,y,label\nt,w,1,2,oak\nt,w,5,6,elm\n', /key points/, ['--as-is']],
    [
      'counts',
      csv(
        ['id', 'oak', 'elm'],
        ...byTask(({ task, labels }) => [
          task,
          ...['oak', 'elm'].map((name) => labels.filter((label) => label === name).length),
        ]),
      ),
      /look like counts/,
      ['--wide'],
    ],
    [
      'counts in an object',
      jsonLines(byTask(({ task, at }) => ({ id: task, votes: { oak: at, elm: 5 - at } }))),
      /look like counts/,
      ['--as-is'],
    ],
    ['objects', labelled(({ label }) => `{"${label}": true}`), /labels are objects/, ['--as-is']],
    [
      'a column that explains the repeats',
      twice('light', 'day', 'night'),
      /50% of its votes would replace.*differ in "light"/,
      ['--task-column task,light', '--worker-column worker,light', '--repeats last'],
    ],
    [
      'repeats that nothing explains',
      twice('note', '', ''),
      /50% of its votes would replace/,
      ['--repeats majority', '--repeats last'],
    ],
    [
      'dropped rows',
      csv(HEADER, ...VOTES, ...VOTES.map((vote) => [...vote, 'more'])),
      /15 of 30 rows would be dropped.*more cells/,
      ['--as-is'],
    ],
    [
      'a label that is the gold',
      csv(
        [...HEADER, 'response'],
        ...byVote(({ task, worker, label, at }) => [task, worker, at % 2 ? 'elm' : 'oak', label]),
      ),
      /never differ on a task in "label"/,
      ['--label-column response', '--as-is'],
    ],
    [
      'a file for each judge of one model',
      filePerWorker('jsonl', ({ labels }) =>
        jsonLines(labels.map((verdict, at) => ({ id: TASKS[at], model: 'small', verdict }))),
      ),
      /would replace those of/,
      ['--file-per-worker', '--repeats last'],
    ],
    [
      'files that share no task',
      { 'train.csv': 'text,label\na,oak\nb,elm\n', 'test.csv': 'text,label\nc,oak\n' },
      /share no task/,
      ['--as-is'],
    ],
    [
      'repeats that begin far into a file',
      csv(
        [...HEADER, 'criterion'],
        ...many(24_000, (at) => [(at % 12_000) >> 1, at & 1, at % 7 ? 'a' : 'b', at < 12_000 ? 'x' : 'y']),
      ),
      /differ in "criterion"/,
      ['--task-column task,criterion', '--repeats last'],
    ],
  ])('%s', async (_, files, seen, advice) => {
    const { message, followed } = await refusal(files);
    expect(message).toMatch(seen);
    expect(Object.keys(followed)).toEqual(advice);
  });

  test('and never overrules a flag', async () => {
    const { followed } = await refusal(twice('criterion', 'a', 'b'), '--task-column task');
    expect(followed['--task-column task,criterion'].votes).toHaveLength(30);
  });
});

describe('nothing is doubted of', () => {
  test.each([
    ['a worker who changes their mind', 'task,worker,label\nt,a,x\nt,a,x\nt,a,y\n', 3],
    ['a file that was joined to itself', csv(HEADER, ...VOTES, ...VOTES), 30],
    ['later votes with a time', twice('time', '2024-01-01', '2024-02-01'), 30],
    [
      'a few repeats beside a count of trials',
      csv([...HEADER, 'trial'], ...[...VOTES, ['t1', 'ida', 'elm']].map((vote, at) => [...vote, at])),
      16,
    ],
    [
      'a later file of corrections',
      { 'a.csv': csv(HEADER, ...VOTES), 'b.csv': labelled(({ label }) => other(label)) },
      30,
    ],
    ['long names of classes', labelled(({ label }) => `Yes, it is surely an ${label}`), 15],
    ['work that is still to do', labelled(({ label, place }) => (place ? '' : label)), 5],
  ])('%s', async (_, files, votes) => {
    const result = await readWith(files);
    expect(result.votes).toHaveLength(votes);
    expect(result.summary).not.toContain('as if');
  });

  test('classes that are declared, or amounts that are asked for', async () => {
    expect(
      (await readWith('task,worker,label\nt,a,x\nt,b,y\nt,c,x;y\nu,c,x;y\n', '--classes x,y,x;y')).votes,
    ).toHaveLength(4);
    const amounts = await readWith(
      csv(HEADER, ...many(2100, (at) => [at >> 1, at & 1, at / 8])),
      '--answer number',
    );
    expect([amounts.votes.length, amounts.summary.split('\n').length]).toEqual([2100, 1]);
  });
});

describe('a label that is probably no class gets a warning whose flag works', () => {
  test.each(['None', 'ERROR', 'N/A', '**oak**', 'Oak.'])('%s', async (mark) => {
    const text = `${labelled(({ label }) => label)}t1,eve,${mark}\n`;
    const [flag] = /--\w+ ("[^"]*"|\S+)/.exec((await readWith(text)).summary);
    const { said, summary } = await readWith(text, flag);
    expect(said.filter((vote) => vote !== 't1|eve|oak').sort()).toEqual(panel());
    expect(summary).not.toContain('warning');
  });

  test('-1 among the classes of rules', async () => {
    expect((await readWith('id,lf_a,lf_b\n0,1,-1\n1,-1,0\n')).summary).toContain('pass --abstain -1');
  });

  test('scores are classes, with a note', async () => {
    const { said, summary } = await readWith('item,judge,score\na,j,0.3\na,k,0.5\n');
    expect(said).toEqual(['a|j|0.3', 'a|k|0.5']);
    expect(summary).toContain('--answer number');
  });

  test('free text in a chunk', async () => {
    const votes = many(30, (at) => ({ task: at, worker: 'w', label: `this is sentence ${at}` }));
    expect((await readWith(JSON.stringify({ votes }))).summary).toMatch(
      /warning: the labels look like free text/,
    );
  });
});

test('with --repeats majority, a retraction is no repeat, and the count starts anew', async () => {
  const text = 'task,worker,label,retract\nt,a,oak,\nt,a,oak,\nt,a,,true\nt,a,elm,\n';
  const { votes } = await readWith(text, '--repeats majority');
  expect(votes.map(({ label, retract }) => label ?? retract)).toEqual(['oak', true, 'elm']);
});
