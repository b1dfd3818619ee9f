import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runBila, scratchFolder } from '../support/cli.js';

// Majority vote ends right on a and b, and wrong on c. Each task's first vote is right only on c.
const VOTES = 'task,worker,label\na,1,y\na,2,x\na,3,x\nb,1,x\nb,2,y\nb,3,y\nc,1,x\nc,2,y\nc,3,y\n';
const TRUTH = 'task,label\na,x\nb,y\nc,x\n';

function dataset(files: Record<string, string>, folder = scratchFolder()) {
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

test('gives the figures that are worked out by hand', async () => {
  const folder = dataset({ 'votes.csv': VOTES, 'truth.csv': TRUTH });
  const { stdout } = await runBila([
    'evaluate',
    folder,
    '--model',
    'majority',
    '--chunk-votes',
    '1',
    '--json',
  ]);
  const near = (value: number) => expect.closeTo(value, 4);
  expect(JSON.parse(stdout).datasets).toMatchObject([
    {
      votes: 9,
      scored: 3,
      results: [
        {
          model: 'majority',
          accuracy: near(2 / 3),
          macroF1: near(2 / 3),
          logLoss: near(-Math.log((2 / 3) * (2 / 3) * (1 / 3)) / 3),
          calibrationError: near(0),
          firstAccuracy: near(1 / 3),
          firstVotes: 1,
        },
      ],
    },
  ]);
});

test('withholds known answers that lie among the votes', async () => {
  const votes = VOTES.replace('label', 'label,gold')
    .replace(/^(c.*)/gm, '$1,x')
    .replace(/^([ab].*)/gm, '$1,');
  const folder = dataset({ 'votes.csv': votes, 'truth.csv': TRUTH });
  const { stdout, stderr } = await runBila(['evaluate', folder, '--model', 'majority', '--json']);
  expect(JSON.parse(stdout).means[0].accuracy).toBeCloseTo(2 / 3);
  expect(stderr).toContain('The models are not shown');
});

test('skips the labels that are not among --classes', async () => {
  const folder = dataset({ 'votes.csv': `${VOTES}c,4,z\n`, 'truth.csv': TRUTH });
  const { stdout, stderr } = await runBila(['evaluate', folder, '--classes', 'x,y', '--json']);
  expect(JSON.parse(stdout).datasets).toMatchObject([{ scored: 3 }]);
  expect(stderr).toContain('"z"');
});

test('finds the sets below a folder, and says what it left out', async () => {
  const root = scratchFolder();
  dataset({ 'votes.csv': VOTES, 'truth.csv': `${TRUTH}d,x\n` }, join(root, 'two'));
  dataset({ 'votes.csv': `${VOTES}c,4,z\n,5,x\n`, 'truth.csv': TRUTH }, join(root, 'deep/three'));
  const { code, stdout, stderr } = await runBila([
    'evaluate',
    root,
    '--model',
    'all',
    '--backend',
    'cpu',
    '--order',
    'shuffled',
  ]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/^deep\/three +bila [^]*^two +bila [^]*^mean of 2 [^]*bila-wa \(on 1\)/m);
  expect(stderr).toContain('deep/three: bila-wa was left out');
  expect(stderr).toMatch(/skipped 1: .*line 12/);
  expect(stderr).toContain('two: Not scored: 1 task');
});

test.each([
  [{ 'votes.csv': VOTES }, 'has no truth file'],
  [{ 'votes.csv': VOTES, 'truth.csv': 'task,label\nq,x\n' }, 'has a vote in'],
])('refuses a set that cannot be scored', async (files, message) => {
  expect(await runBila(['evaluate', dataset(files)])).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('refuses votes that are not of the kind that it is told', async () => {
  const { code, stderr } = await runBila([
    'evaluate',
    dataset({ 'votes.csv': VOTES, 'truth.csv': TRUTH }),
    '--answer',
    'number',
  ]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(/number/)]);
});
