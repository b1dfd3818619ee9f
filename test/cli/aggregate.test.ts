import { existsSync, linkSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { Aggregator } from '../../src/library.js';
import { runBila, scratchFolder, spawnBila } from '../support/cli.js';

const HEADER = 'task,worker,label\n';
const csvOf = (votes) =>
  HEADER + votes.map(({ task, worker, label }) => `${task},${worker},${label}\n`).join('');
const rowsOf = (text) => Papa.parse(text, { header: true, skipEmptyLines: true }).data;
const recordsOf = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const truthOf = (task) => (task % 3 === 0 ? 'cat' : 'dog');

/** Five workers vote on each task, and each errs on a tenth of the tasks. */
const VOTES = Array.from({ length: 1500 }, (_, at) => {
  const [task, worker] = [Math.floor(at / 5), at % 5];
  const isWrong = task % 10 === worker;
  return { task, worker: `w${worker}`, label: (truthOf(task) === 'cat') !== isWrong ? 'cat' : 'dog' };
});

/** A folder with some files, and `bila aggregate` run in it. */
function folderWith(files = {}) {
  const cwd = scratchFolder();
  for (const [name, text] of Object.entries({ 'votes.csv': csvOf(VOTES), ...files })) {
    writeFileSync(join(cwd, name), text);
  }
  return {
    cwd,
    text: (name) => readFileSync(join(cwd, name), 'utf8'),
    aggregate: (args, input = '') => runBila(['aggregate', ...args.split(' ')], { cwd, input }),
    start: (args) => spawnBila(['aggregate', ...args.split(' ')], { cwd }),
  };
}

describe.concurrent('bila aggregate', () => {
  test('prints the labels of the library, and writes workers and soft labels', async () => {
    const { aggregate, text } = folderWith();
    const { code, stdout, stderr } = await aggregate(
      'votes.csv --workers workers.csv --soft-labels soft.csv',
    );
    expect(code).toBe(0);
    expect(stderr).toMatch(/read 1,500 votes\n[^]*300 tasks.*5 workers, 1,500 votes, 2 classes/);
    expect(stdout).toMatch(/^task,label,confidence,votes,status,p_cat,p_dog\n/);
    expect(text('workers.csv')).toMatch(/^worker,votes,accuracy,quality,status.*\nw0,300,0\.\d+,/);

    const library = new Aggregator();
    library.push({ votes: VOTES, flush: true });
    const labels = [...library.labels()];
    expect(labels.map(({ label }) => label)).toEqual(labels.map(({ task }) => truthOf(Number(task))));
    expect(rowsOf(stdout).map((row) => [row.task, row.label, row.status, Number(row.p_cat)])).toEqual(
      labels.map(({ task, label, status, probabilities }) => [
        task,
        label,
        status,
        expect.closeTo(probabilities.cat, 5),
      ]),
    );
    const weights = {};
    for (const { task, label, weight } of rowsOf(text('soft.csv')))
      (weights[task] ??= {})[label] = Number(weight);
    expect(Object.values(weights)).toEqual(labels.map(({ probabilities }) => probabilities));
  });

  test('takes gold, audits, classes and a model', async () => {
    const known = { 'gold.csv': 'task,label\n0,dog\nlost,cat\n', 'audit.csv': 'task,label\n1,cat\n' };
    const { stdout, stderr } = await folderWith(known).aggregate(
      'votes.csv - --gold gold.csv --audit audit.csv --classes dog,cat,fox --model majority',
      `${HEADER}1,w9,emu\n`,
    );
    expect(stdout).toMatch(/^task,label,confidence,votes,status,p_dog,p_cat,p_fox\n0,dog,1.000000,5,gold,/);
    expect(rowsOf(stdout).find(({ task }) => task === '1')).toMatchObject({ label: 'dog', votes: '5' });
    expect(stderr).toMatch(/standard input: skipped 1: .*"emu".*\(line 2\)/);
    expect(stderr).toContain('no votes match the known answers of 1 task: "lost"');
    expect(stderr).toContain('model majority');
  });

  test('reports on the project and grades a model, in words, as JSON and as a page', async () => {
    const answers = (count, isRight) =>
      `task,label\n${Array.from({ length: count }, (_, task) => `${task},${isRight(task) ? truthOf(task) : truthOf(task % 3 === 0 ? 1 : 0)}\n`).join('')}`;
    const { aggregate, text } = folderWith({
      'audit.csv': answers(50, () => true),
      'resnet.csv': answers(300, (task) => task % 4 > 0),
    });
    const { stdout, stderr } = await aggregate(
      'votes.csv --audit audit.csv --predictions resnet.csv -o labels.csv --details --report - --report r.html',
    );
    const report = JSON.parse(stdout);
    expect(report).toMatchObject({ tasks: 300, votes: 1500, audits: 50, auditedAccuracy: { value: 1 } });
    expect(report.models).toMatchObject([
      { model: 'resnet', predictions: 300, accuracy: { value: expect.closeTo(0.75, 1) } },
    ]);
    expect(stderr).toContain(`${report.alpha.toFixed(2)} (Krippendorff's alpha)`);
    expect(stderr).toMatch(
      /audited accuracy +100.0%.* on 50 audits\n +certified.*\n.*"resnet".*\n +accuracy 7\d\.\d% \(/,
    );
    expect(rowsOf(text('labels.csv'))[9]).toMatchObject({ task: '9', tie: 'false', plausible: 'cat' });
    expect(text('r.html')).toMatch(/^<!doctype html>/i);
  });

  test('names a spammer, but not once they are cleared', async () => {
    const tasks = [...Array(300).keys()];
    const spam = csvOf(tasks.map((task) => ({ task, worker: 'sam', label: 'dog' })));
    const mended = csvOf(tasks.map((task) => ({ task, worker: 'sam', label: truthOf(task) })));
    const { aggregate } = folderWith({ 'spam.csv': spam, 'mended.csv': mended });
    expect((await aggregate('votes.csv spam.csv --state state')).stderr).toMatch(
      /alert: "sam" answers "dog"/,
    );
    expect((await aggregate('mended.csv --state state')).stderr).not.toContain('alert:');
  });

  test('gives a task one row with all its votes, though it left the window', async () => {
    const byWorker = csvOf(VOTES.toSorted((a, b) => a.worker.localeCompare(b.worker)));
    const { stdout } = await folderWith().aggregate('- --window 20', byWorker);
    expect(rowsOf(stdout).map(({ votes }) => votes)).toEqual(Array(300).fill('5'));
  });

  test('lists tasks to check, whose audits certify labels', async () => {
    const first = folderWith();
    await first.aggregate('votes.csv --to-check check.csv --to-check-limit 80');
    const rows = rowsOf(first.text('check.csv'));
    expect(rows.map(({ purpose }) => purpose)).toEqual([
      ...Array(80).fill('audit'),
      ...Array(80).fill('gold'),
    ]);
    const audits = rows.slice(0, 80).map(({ task }) => `${task},${truthOf(Number(task))}\n`);
    const { aggregate, text } = folderWith({ 'audits.csv': `task,label\n${audits.join('')}` });
    const { stdout, stderr } = await aggregate('votes.csv --audit audits.csv --details --workers w.csv');
    expect(stderr).toMatch(
      /corrected by 80 known answers[^]*certified +300 labels, 90% right or more at a risk of 10%/,
    );
    expect(new Set(rowsOf(stdout).map(({ certified }) => certified))).toEqual(new Set(['true']));
    expect(new Set(rowsOf(text('w.csv')).map(({ calibrated }) => calibrated))).toEqual(new Set(['true']));
  });

  test('writes no cell that a spreadsheet would run, and leaves numbers alone', async () => {
    const votes = `${HEADER}=1+1,@me,-1\n"-2+3,4",+cmd,=A1\n-2.5,w,-1\n`;
    const { aggregate, text } = folderWith();
    const { stdout } = await aggregate('- --workers w.csv --soft-labels s.csv', votes);
    expect(rowsOf(stdout).map(({ task, label }) => [task, label])).toEqual([
      ["'=1+1", '-1'],
      ["'-2+3,4", "'=A1"],
      ['-2.5', '-1'],
    ]);
    expect(rowsOf(text('w.csv')).map(({ worker }) => worker)).toEqual(["'@me", "'+cmd", 'w']);
    expect(text('s.csv')).toContain("'=1+1,'=A1,");
  });

  test('streams records while its input is still open', async () => {
    const running = folderWith().start('- --stream');
    running.child.stdin.write('{"project": "p", "task": "t", "worker": "a", "label": "cat"}\n');
    await running.until('label', () => running.stdout.includes('"task":"t"'));
    running.child.stdin.end('{"project": "q", "votes": [{"task": "u", "worker": "a", "label": 0}]}\n');
    const { code, stdout } = await running.exited;
    expect(code).toBe(0);
    expect(recordsOf(stdout)).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ type: 'label', project: 'p', task: 't', label: 'cat' }),
        expect.objectContaining({ type: 'worker', project: 'q', worker: 'a' }),
      ]),
    );
  });

  test.each([
    ['votes.csv --out votes.csv', /would overwrite the input votes.csv/],
    ['votes.csv --workers link.csv', /would overwrite the input votes.csv/],
    ['- --gold votes.csv --soft-labels twin.csv', /would overwrite the input votes.csv/],
    ['votes.csv --out a.csv --workers ./a.csv', /would overwrite the output of --out/],
    ['votes.csv --out nowhere/a.csv', /Cannot write nowhere\/a.csv/],
    ['votes.csv --report a.pdf', /must end in .html or .json/],
    ['absent.csv --out old.csv', /Cannot read absent.csv/],
    ['votes.csv bad.csv --out old.csv --workers new.csv', /bad.csv, line 2: a quoted cell is never closed/],
    ['votes.csv other.csv --out old.csv', /several projects.*--project/],
  ])('%s exits 2 and changes no file', async (args, message) => {
    const files = {
      'old.csv': 'old',
      'bad.csv': `${HEADER}t,w,"x\n`,
      'other.csv': `project,${HEADER}p,t,w,x\n`,
    };
    const { cwd, aggregate, text } = folderWith(files);
    symlinkSync('votes.csv', join(cwd, 'link.csv'));
    linkSync(join(cwd, 'votes.csv'), join(cwd, 'twin.csv'));
    const contents = () => readdirSync(cwd).map((name) => [name, text(name)]);
    const before = contents();
    expect(await aggregate(args)).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
    expect(contents()).toEqual(before);
  });
});

describe.concurrent('bila aggregate --state', () => {
  const halves = { 'first.csv': csvOf(VOTES.slice(0, 752)), 'second.csv': csvOf(VOTES.slice(752)) };

  test('continues as one run would', async () => {
    const { aggregate } = folderWith({ ...halves, 'flush.json': '{"flush": true}' });
    await aggregate('first.csv --state state');
    const resumed = await aggregate('second.csv --state state');
    expect(resumed.stderr).toContain('resumed from 752 earlier votes');
    expect(resumed.stdout).toBe((await aggregate('first.csv flush.json second.csv')).stdout);
    expect(rowsOf(resumed.stdout)).toHaveLength(300);
  });

  test.each(['SIGKILL', 'SIGINT'])('is left as it was by %s', async (signal) => {
    const { cwd, aggregate, start } = folderWith(halves);
    const before = await aggregate('first.csv --state state');
    // So small a window makes the engine put tasks in the store as it goes.
    const running = start('second.csv - --state state --window 10 --stream --workers workers.csv');
    await running.until('last label', () => running.stdout.includes('"task":"299"'));
    expect((await running.stop(signal)).signal).toBe(signal);
    expect(existsSync(join(cwd, 'workers.csv'))).toBe(false);
    expect((await aggregate('--state state')).stdout).toBe(before.stdout);
    if (signal === 'SIGINT') expect(readdirSync(cwd).filter((name) => name.startsWith('.'))).toEqual([]);
  });
});
