import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parquetReadObjects } from 'hyparquet';
import { describe, expect, test } from 'vitest';
import { ANSWERS, byVote, csv, TASKS } from '../formats/files/panel.js';
import { savedAll } from '../formats/read.js';
import { runBila } from '../support/cli.js';

const TWO_QUESTIONS = csv(
  ['HITId', 'WorkerId', 'Answer.tree', 'Answer.age'],
  ...byVote(({ task, worker, label, at }) => [task, worker, label, at % 2 ? 'old' : 'young']),
);

function folderWith(content) {
  const cwd = dirname(savedAll({ 'in.csv': content })[0]);
  return {
    cwd,
    bila: (args, input = '') => runBila(args.split(' '), { cwd, input }),
    parquet: (name) => parquetReadObjects({ file: new Uint8Array(readFileSync(join(cwd, name))).buffer }),
  };
}

describe.concurrent('bila inspect', () => {
  test('shows the layout, the roles, the answers, the counts and the first votes', async () => {
    const text = csv(
      ['item', 'judge', 'verdict', 'note'],
      ...byVote(({ task, worker, label }) => [task, worker, label, '']),
    );
    const { code, stdout } = await folderWith(text).bila('inspect in.csv');
    expect(code).toBe(0);
    expect(stdout).toMatch(
      /layout +a vote a row\n +task +"item"\n +worker +"judge"\n +label +"verdict"\n +not used +"note"/,
    );
    expect(stdout).toMatch(
      /one of 2 classes: "oak" 8, "elm" 7\n +counts +5 tasks, 3 workers, 15 votes[^]*t1 +ida +oak/,
    );
  });

  test('shows what it understood of a doubtful file, and stops as aggregate would', async () => {
    const { bila } = folderWith('task,worker,label\nt,c,1 1 2 1 2 2\n');
    const [inspected, aggregated] = await Promise.all([bila('inspect in.csv'), bila('aggregate in.csv')]);
    expect(inspected).toMatchObject({
      code: 2,
      stdout: expect.stringMatching(/t +c +1 1 2/),
      stderr: aggregated.stderr,
    });
  });
});

describe.concurrent('bila aggregate', () => {
  test('tries other readings of a pipe too', async () => {
    const { bila } = folderWith('');
    expect((await bila('aggregate -', csv(...ANSWERS))).stdout).toMatch(/\n1,oak,.*\n2,elm,/);
    expect((await bila('aggregate -', TWO_QUESTIONS)).stderr).toMatch(/--all-questions.*\n +--question tree/);
  });

  test('stops if the project has no room for a large share of the votes', async () => {
    const rows = Array.from({ length: 12_000 }, (_, at) => [at >> 1, at & 1, at < 6000 ? 'a' : `b${at}`]);
    const result = await folderWith(csv(['task', 'worker', 'label'], ...rows)).bila(
      'aggregate in.csv --model majority',
    );
    expect(result).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(/rows would be dropped.*classes/),
    });
  });

  test('puts all questions in one table, and gives each a page', async () => {
    const { bila, cwd } = folderWith(TWO_QUESTIONS);
    const [all, one] = await Promise.all([
      bila('aggregate in.csv --all-questions --report r.html'),
      bila('aggregate in.csv --question age'),
    ]);
    const [header, ...rows] = all.stdout.trim().split('\n');
    expect(header).toBe('question,task,label,confidence,votes,status,p_elm,p_oak,p_old,p_young');
    expect(rows.slice(5).map((row) => row.replace(/^age,|,,(?=,)/g, ''))).toEqual(
      one.stdout.trim().split('\n').slice(1),
    );
    expect(readdirSync(cwd).sort()).toEqual(['in.csv', 'r.age.html', 'r.tree.html']);
  });

  test('gives a new project its kind, whatever kind the state has under another name', async () => {
    const { bila } = folderWith('task,worker,labels\nt,a,x|y\n');
    await bila('aggregate in.csv --state s');
    const { stdout } = await bila('aggregate - --state s', 'project,task,worker,labels\nnew,u,a,z\n');
    expect(stdout).toMatch(/^task,labels,.*\nu,z,/);
  });

  test('is alone in taking all questions: a statement is of one', async () => {
    const { code, stderr } = await folderWith(TWO_QUESTIONS).bila('statements in.csv');
    expect([code, stderr.match(/--[a-z-]+/g)]).toEqual([2, ['--question', '--question']]);
  });

  test('writes Parquet, with types and with ids as they were', async () => {
    const { bila, parquet } = folderWith(
      csv(['task', 'worker', 'label'], ...byVote(({ task, worker, label }) => [`=${task}`, worker, label])),
    );
    await bila(
      'aggregate in.csv -o labels.parquet --details --workers workers.parquet --soft-labels soft.parquet',
    );
    const labels = await parquet('labels.parquet');
    expect(labels.map(({ task }) => task)).toEqual(TASKS.map((task) => `=${task}`));
    expect(labels[1]).toMatchObject({
      label: 'elm',
      votes: 3,
      tie: false,
      p_elm: expect.closeTo(labels[1].confidence, 9),
    });
    expect((await parquet('workers.parquet'))[0]).toMatchObject({
      worker: 'ida',
      votes: 5,
      banned: false,
      goldAccuracy: null,
    });
    expect((await parquet('soft.parquet')).reduce((sum, { weight }) => sum + weight, 0)).toBeCloseTo(5);
  });
});
