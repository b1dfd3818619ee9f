import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parquetReadObjects } from 'hyparquet';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { runBila, scratchFolder } from '../support/cli.js';

/** Each row, from each of three workers. */
const votesOf = (columns, ...rows) =>
  `worker,${columns}\n${['ann', 'bob', 'cy'].flatMap((worker) => rows.map((row) => `${worker},${row}\n`)).join('')}`;
const rowsOf = (text) => Papa.parse(text, { header: true, skipEmptyLines: true }).data;

const BOXES = votesOf('task,x,y,width,height,label', 'a,1,2,30,40,cat', 'a,50,2,30,40,dog', 'b,,,,,');
const TAGS = votesOf('task,tags', 'a,B-X I-X O', 'b,O B-X');
const SPANS = '[{"start":0,"end":2,"label":"X"}]';

/** The votes, the columns of the labels, the last ones of the workers, and some cells of each row. */
const KINDS = [
  [
    'ordinal',
    votesOf('task,label', 'a,10', 'b,9'),
    'task,label,confidence,votes,status,p_9,p_10,value',
    'bias',
    [{ label: '10' }, { label: '9' }],
  ],
  [
    'number',
    votesOf('task,value', 'a,-2e-9', 'b,5e-9'),
    'task,value,low,high,votes,status',
    'bias,noise',
    [{ task: 'a' }, { task: 'b' }],
  ],
  [
    'labels',
    votesOf('task,labels', 'a,x|y', 'b,'),
    'task,labels,confidence,votes,status,p_x,p_y',
    'missed,invented',
    [{ labels: 'x|y' }, { labels: '' }],
  ],
  [
    'pair',
    votesOf('left,right,winner', 'a,b,b', 'b,c,c'),
    'item,score,low,high,rank,votes,status',
    'careless,bias,ties',
    [...'cba'].map((item) => ({ item })),
  ],
  [
    'spans',
    TAGS,
    'task,tags,confidence,votes,status',
    'precision,recall',
    [{ tags: 'B-X I-X O' }, { tags: 'O B-X' }],
  ],
  [
    'spans',
    votesOf('task,spans', `a,"${SPANS.replaceAll('"', '""')}"`),
    'task,spans,confidence,votes,status',
    'precision,recall',
    [{ spans: SPANS }],
  ],
  [
    'text',
    votesOf('task,text', 'a,"well, yes"'),
    'task,text,confidence,votes,status',
    'errorRate',
    [{ text: 'well, yes' }],
  ],
  [
    'boxes',
    BOXES,
    'task,x,y,width,height,label,confidence,votes,status',
    'missed,invented,noise',
    [{ label: 'cat' }, { label: 'dog' }, { task: 'b' }],
  ],
  [
    'mask',
    votesOf('task,polygon', 'a,-5 0 20 0 20 20', 'b,'),
    'task,polygon,confidence,votes,status',
    'bias,missed,invented',
    [{ polygon: expect.stringMatching(/^[-\d. ]+$/) }, { polygon: '' }],
  ],
] as const;

function folderWith(files) {
  const cwd = scratchFolder();
  for (const [name, text] of Object.entries<string>(files)) writeFileSync(join(cwd, name), text);
  return {
    cwd,
    text: (name) => readFileSync(join(cwd, name), 'utf8'),
    aggregate: (args) => runBila(['aggregate', ...args.split(' ')], { cwd }),
  };
}

describe.concurrent('what bila aggregate writes', () => {
  test.for(KINDS)('%s (%#), in CSV and in Parquet', async ([answer, votes, columns, ownColumns, rows]) => {
    const { cwd, text, aggregate } = folderWith({ 'votes.csv': votes });
    const { stdout, stderr } = await aggregate(`votes.csv --answer ${answer} --workers workers.csv`);
    expect(stdout.split('\n')[0], stderr).toBe(columns);
    expect(rowsOf(stdout)).toMatchObject(rows);
    expect(text('workers.csv').split('\n')[0]).toMatch(
      new RegExp(`^worker,votes,.*,calibrated,${ownColumns}$`),
    );
    expect(text('workers.csv') + stdout + stderr).not.toMatch(/undefined|NaN/);

    await aggregate(`votes.csv --answer ${answer} --details --out labels.parquet`);
    const exact = await parquetReadObjects({
      file: new Uint8Array(readFileSync(join(cwd, 'labels.parquet'))).buffer,
    });
    expect(exact).toMatchObject(rows);
    expect(Object.keys(exact[0]).join()).toMatch(new RegExp(`^${columns},.*certified$`));
    for (const [at, row] of rowsOf(stdout).entries())
      for (const [name, cell] of Object.entries<string>(row))
        if (!/^(p_|confidence)/.test(name)) expect(String(exact[at][name] ?? '')).toBe(cell);
  });

  test('transcripts are no formulas, and read back as gold', async () => {
    const texts = ['=1+1', '- yes, "sir"', "'tis true", "'- quoted"];
    const votes = ['ann', 'bob'].flatMap((worker) => texts.map((text, task) => ({ task, worker, text })));
    const { text, aggregate } = folderWith({
      'votes.json': JSON.stringify({ settings: { answer: 'text' }, votes }),
    });
    await aggregate('votes.json --out labels.csv');
    expect(rowsOf(text('labels.csv')).map((row) => row.text)).toEqual([
      "'=1+1",
      '\'- yes, "sir"',
      "'tis true",
      "''- quoted",
    ]);
    const { stdout } = await aggregate('votes.json --answer text --gold labels.csv --stream');
    const records = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const latest = new Map(
      records.filter(({ type }) => type === 'label').map((one) => [one.task, [one.text, one.status]]),
    );
    expect([...latest.values()]).toEqual(texts.map((one) => [one, 'gold']));
  });

  test('exports take tokens and sizes from --tasks', async () => {
    const { text, aggregate } = folderWith({
      'tags.csv': TAGS,
      'tokens.csv': 'task,tokens\na,New York sleeps\nb,In Oslo\n',
      'boxes.csv': BOXES,
      'sizes.csv': 'task,width,height\na,100,50\n',
    });
    await aggregate(
      'tags.csv --tasks tokens.csv --conll tags.conll --label-studio studio.json --from-name ner',
    );
    expect(text('tags.conll')).toBe('New\tB-X\nYork\tI-X\nsleeps\tO\n\nIn\tO\nOslo\tB-X\n\n');
    expect(JSON.parse(text('studio.json'))[1].predictions[0].result).toMatchObject([
      { from_name: 'ner', value: { text: 'Oslo' } },
    ]);
    await aggregate('boxes.csv --tasks sizes.csv --coco coco.json --picture-size 64x48');
    expect(JSON.parse(text('coco.json')).images).toMatchObject([{ width: 100 }, { width: 64 }]);
  });

  test.for([
    ['--soft-labels', '--soft-labels needs a probability for each class'],
    ['--conll', '--conll writes answers of the kind "spans", and these are of the kind "boxes"'],
    ['--coco', 'The size of the picture of task "a" is not known'],
    ['--from-name', 'go with --label-studio'],
  ])('%s is refused, and no file is left', async ([flag, message]) => {
    const { cwd, aggregate } = folderWith({ 'votes.csv': BOXES });
    const { code, stderr } = await aggregate(`votes.csv --out labels.csv ${flag} other`);
    expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
    expect(['labels.csv', 'other'].filter((name) => existsSync(join(cwd, name)))).toEqual([]);
  });
});
