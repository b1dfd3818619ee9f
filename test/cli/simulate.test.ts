import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PLANTS } from '../../src/evaluation/simulation/plant.js';
import { runBila, scratchFolder, spawnBila } from '../support/cli.js';

const rows = (text: string) =>
  text
    .trimEnd()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));

test('saves a crowd of every kind, which aggregate reads whole and mostly gets right', async () => {
  const out = scratchFolder();
  const kinds = Object.keys(PLANTS).filter((kind) => !['lazy', 'sided'].includes(kind));
  const plants = kinds.flatMap((kind) => ['--plant', kind]);
  expect((await runBila(['simulate', '--tasks', '300', ...plants, '--out', out])).code).toBe(0);
  const read = (file: string) => rows(readFileSync(join(out, file), 'utf8'));
  expect(new Set(read('planted.csv').map(([, kind]) => kind))).toEqual(new Set(kinds));

  const labels = rows((await runBila(['aggregate', join(out, 'votes.csv'), '--strict'])).stdout);
  const answered = read('votes.csv').filter(([, , label]) => label !== '');
  expect(labels.reduce((sum, [, , , votes]) => sum + Number(votes), 0)).toBe(answered.length);
  const truth = new Map(read('truth.csv').map(([task, label]) => [task, label]));
  expect(labels.filter(([task, label]) => truth.get(task) === label).length).toBeGreaterThan(250);
});

test('never replaces votes that it did not make', async () => {
  const out = scratchFolder();
  writeFileSync(join(out, 'votes.csv'), 'mine');
  const { code, stderr } = await runBila(['simulate', '--out', out]);
  expect([code, readFileSync(join(out, 'votes.csv'), 'utf8')]).toEqual([2, 'mine']);
  expect(stderr).toContain('not from a simulation');
});

test('an endless crowd prints chunks until its reader leaves', async () => {
  const crowd = spawnBila(['simulate', '--endless', '--format', 'chunks', '--project', 'live']);
  await crowd.until('three chunks', () => crowd.stdout.split('\n').length > 3);
  const first = JSON.parse(crowd.stdout.split('\n')[0]);
  expect(first).toMatchObject({ project: 'live', classes: ['c1', 'c2', 'c3'], votes: { length: 20 } });
  crowd.child.stdout!.destroy();
  expect(await crowd.exited).toMatchObject({ code: 0, stderr: '' });
});

test.each([
  [['--workers', '2'], '5 votes a task need as many workers'],
  [['--tasks', '4000000000', '--order', 'shuffled'], 'takes at most 100,000,000 votes'],
])('refuses %j before it prints', async (args, message) => {
  expect(await runBila(['simulate', ...args])).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});
