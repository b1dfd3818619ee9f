import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { OTHER_ANSWERS } from '../support/answer-jobs.js';
import { runBila, scratchFolder } from '../support/cli.js';

const CROWD = ['--tasks', '200', '--workers', '8', '--plant', 'random=3'];

async function evaluated(...args: string[]) {
  const { code, stdout, stderr } = await runBila(['evaluate', ...args, '--json']);
  // Only a slow run prints its progress.
  expect([code, stderr.replace(/^\d+% .*\n/gm, '')]).toEqual([0, '']);
  return JSON.parse(stdout).datasets;
}

test.each(OTHER_ANSWERS)(
  'a simulated crowd of the kind %s scores the same in every format',
  async (answer) => {
    const root = scratchFolder();
    for (const format of ['csv', 'jsonl', 'chunks'])
      await runBila([
        'simulate',
        '--answer',
        answer,
        ...CROWD,
        ...(answer === 'pair' ? ['--items', '60'] : []),
        '--format',
        format,
        '--out',
        join(root, format),
      ]);
    expect(readdirSync(join(root, 'csv')).includes('tasks.csv')).toBe(answer === 'spans');
    const sets = await evaluated(
      root,
      ...(['ordinal', 'number'].includes(answer) ? ['--answer', answer] : []),
    );
    expect(sets).toMatchObject(Array(3).fill({ answer, votes: 1000, scored: answer === 'pair' ? 60 : 200 }));
    const [{ name, isHigherBetter }] = sets[0].measures;
    const [chunks, csv, jsonl] = sets.map(({ results }) => results.map(({ measures }) => measures[name]));
    expect(jsonl).toEqual(csv);
    // Only chunks declare the classes, which the engine may make use of.
    expect(chunks.slice(1)).toEqual(csv.slice(1));
    for (const [ours, plain] of [chunks, csv])
      expect(isHigherBetter ? ours - plain : plain - ours).toBeGreaterThan(0);
  },
);

test('the baselines get the figures that are worked out by hand, and a table for each kind', async () => {
  const [numbers, pairs] = [scratchFolder(), scratchFolder()];
  writeFileSync(join(numbers, 'votes.csv'), 'task,worker,value\na,1,1\na,2,2\na,3,9\nb,1,70\nb,1,7\n');
  writeFileSync(join(numbers, 'truth.csv'), 'task,value\na,1\nb,3\n');
  const [{ results }] = await evaluated(numbers, '--answer', 'number');
  expect(results.slice(1)).toMatchObject([
    { model: 'mean', measures: { RMSE: expect.closeTo(Math.sqrt(12.5), 9), MAE: 3.5 } },
    { model: 'median', measures: { MAE: 2.5 } },
  ]);

  writeFileSync(join(pairs, 'votes.csv'), 'worker,left,right,winner\n1,a,b,a\n1,b,c,b\n2,c,a,a\n');
  writeFileSync(join(pairs, 'truth.csv'), 'item,score\na,3\nb,1\nc,2\nd,0\n');
  const classes = scratchFolder();
  await runBila(['simulate', '--tasks', '20', '--out', classes]);
  const { stdout, stderr } = await runBila(['evaluate', pairs, classes]);
  expect(stdout).toMatch(/accuracy[^]*dawid-skene[^]*Spearman[^]*3 scored +win rate +\.500\n/);
  expect(stderr).toContain('Not scored: 1 item with a known answer and no vote.');
});

test('named classes keep their order through a folder, and a new simulation leaves no old tasks', async () => {
  const out = scratchFolder();
  await runBila(['simulate', '--answer', 'spans', '--classes', 'two words', '--tasks', '5', '--out', out]);
  expect(await evaluated(out)).toMatchObject([{ scored: 5, notes: [] }]);
  const flags = ['--answer', 'ordinal', '--classes', 'low,mid,high'];
  const { stderr } = await runBila(['simulate', ...flags, ...CROWD, '--out', out]);
  expect(stderr).toContain(flags.join(' '));
  expect(readdirSync(out)).toEqual(['planted.csv', 'truth.csv', 'votes.csv']);
  expect(readFileSync(join(out, 'truth.csv'), 'utf8')).toContain(',mid\n');
  expect((await evaluated(out, ...flags))[0].results[0].measures.accuracy).toBeGreaterThan(0.85);
});

test.each([
  ['--answer number --classes 4', '--classes cannot go with --answer number'],
  ['--answer number --plant lazy', '--plant lazy cannot go with --answer number'],
  ['--plant sided', '--plant sided needs an --answer'],
  ['--items 5', '--items needs --answer pair'],
])('simulate refuses %s', async (flags, message) => {
  expect(await runBila(['simulate', ...flags.split(' ')])).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});
