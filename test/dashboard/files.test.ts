import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { serve } from '../server/support.js';
import { runBila, scratchFolder } from '../support/cli.js';

const VOTES = 'task,worker,label\nt1,a,cat\nt1,b,dog\nt2,a,cat\nt2,,cat\nt3,b,Cat\n';

async function read(files, choices = {}, role = 'votes') {
  const body = new FormData();
  body.set('choices', JSON.stringify(choices));
  for (const [name, bytes] of Object.entries(files)) body.append(role, new File([bytes], name));
  const { url } = await serve();
  return (await fetch(`${url}/dashboard/reading?chunks=true`, { method: 'POST', body })).json();
}

test('a file is read as bila inspect reads it, under its own name', async () => {
  const cwd = scratchFolder();
  const bytes = gzipSync(VOTES);
  writeFileSync(join(cwd, 'votes.csv.gz'), bytes);
  const [{ stdout }, { summary, contents }] = await Promise.all([
    runBila(['inspect', 'votes.csv.gz'], { cwd }),
    read({ 'votes.csv.gz': bytes }),
  ]);
  expect(summary.join('\n')).toContain('skipped 1');
  expect(stdout.endsWith(`\n\n${summary.join('\n')}\n`), stdout).toBe(true);
  expect(contents).toMatchObject({ tasks: 3, workers: 2, items: { votes: 4 } });
});

test('the files of a zip are named after their workers', async () => {
  const sheet = (label) => Buffer.from(`task,label\nt1,${label}\nt2,cat\n`);
  const { chunks } = await read(
    { 'all.zip': zipSync({ 'ann.csv': sheet('cat'), 'bob.csv': sheet('dog') }) },
    { filePerWorker: true },
  );
  expect(chunks.flatMap(({ votes = [] }) => votes.map(({ worker }) => worker))).toEqual([
    'ann',
    'ann',
    'bob',
    'bob',
  ]);
});

test('tasks alone can start a project, of the kind and classes that are chosen', async () => {
  const { chunks } = await read(
    { 'tasks.csv': 'task,text\nt1,Hello\n' },
    { answer: 'labels', classes: ['a', 'b'] },
    'tasks',
  );
  expect(chunks[0]).toMatchObject({ settings: { answer: 'labels' }, classes: ['a', 'b'] });
  expect(chunks.flatMap(({ tasks = [] }) => tasks)).toEqual([{ task: 't1', text: 'Hello' }]);
});

test('of several projects in a file, one is chosen', async () => {
  const chunk = (project) =>
    JSON.stringify({ project, votes: [{ task: project, worker: 'w', label: 'cat' }] });
  const files = { 'both.jsonl': `${chunk('a')}\n${chunk('b')}\n` };
  const { problem, chunks } = await read(files);
  expect([chunks, problem.advice.map(({ flags }) => flags)]).toEqual([
    undefined,
    ['--project a', '--project b'],
  ]);
  expect(await read(files, problem.advice[1].choices)).toMatchObject({
    project: 'b',
    firstVotes: [['b', 'w', 'cat']],
  });
});

test.each([
  ['an empty file', { 'empty.csv': '' }, {}, /empty\.csv|no votes/],
  [
    'a file that is cut short at its very end',
    { 'cut.csv.gz': gzipSync(VOTES.repeat(5000)).subarray(0, -20) },
    {},
    /^Cannot read cut\.csv\.gz: the gzip data is cut short/,
  ],
  ['a PDF under a name with a path', { '../report.pdf': '%PDF-1.4' }, {}, /^\.\._report\.pdf: this is a PDF/],
  ['a chunk that deletes', { 'a.json': '{"project": "a", "delete": true}' }, {}, /deletes a project/],
  [
    'a flag that names a file',
    { 'votes.csv': VOTES },
    { workerTable: 'workers.csv' },
    /^choices: .*workerTable/,
  ],
  ['no file', {}, {}, /no file/],
])('%s gives a reason, and no chunk', async (_name, files, choices, message) => {
  const { problem, chunks } = await read(files, choices);
  expect([chunks, problem.message]).toEqual([undefined, expect.stringMatching(message)]);
});
