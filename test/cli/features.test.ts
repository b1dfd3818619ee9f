import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { beforeAll, expect, test } from 'vitest';
import { runBila, scratchFolder, serveBila } from '../support/cli.js';

const TASKS = 600;
const UNVOTED = 100;
const folder = scratchFolder();
const [votes, tasks] = ['votes.csv', 'tasks.csv'].map((name) => join(folder, name));
const table = (text) => Papa.parse(text, { header: true, skipEmptyLines: true }).data;
const tableAt = (name) => table(readFileSync(join(folder, name), 'utf8'));
const share = (rows, isSo) => rows.filter(isSo).length / rows.length;
let truth;

beforeAll(async () => {
  const crowd = `--tasks ${TASKS} --features 6 --separation 4 --votes-per-task 1 --workers 5 --accuracy 0.8`;
  await runBila(['simulate', ...crowd.split(' '), '--out', folder]);
  const lines = readFileSync(votes, 'utf8').split('\n');
  writeFileSync(votes, `${lines.slice(0, 1 + TASKS - UNVOTED).join('\n')}\n`);
  truth = new Map(tableAt('truth.csv').map(({ task, label }) => [task, label]));
});

test("aggregate adds columns for what the features say, and keeps the crowd's own", async () => {
  const files = ['--contradicted', join(folder, 'doubted.csv'), '--workers', join(folder, 'workers.csv')];
  const [alone, shown] = await Promise.all([
    runBila(['aggregate', votes, '--details']),
    runBila(['aggregate', votes, '--details', '--tasks', tasks, ...files]),
  ]);
  const released = 'task,label,confidence,votes,status,p_c1,p_c2,p_c3,tie,plausible,calibrated,certified';
  expect([alone, shown].map(({ stdout }) => stdout.split('\n')[0])).toEqual([
    released,
    `${released},inferred,contradicted,movedBy,crowdLabel,crowdConfidence,crowd_p_c1,crowd_p_c2,crowd_p_c3`,
  ]);
  const labels = table(shown.stdout);
  const given = new Map(tableAt('votes.csv').map(({ task, label }) => [task, label]));
  for (const { task, inferred, votes, crowdLabel } of labels)
    expect([inferred, votes, crowdLabel]).toEqual(
      given.has(task) ? ['false', '1', given.get(task)] : ['true', '0', ''],
    );
  expect(labels).toHaveLength(TASKS);
  expect(share(labels, ({ task, label }) => label === truth.get(task))).toBeGreaterThan(0.95);

  const doubted = tableAt('doubted.csv');
  const marked = labels.filter(({ contradicted }) => contradicted === 'true');
  expect(doubted.map(({ task }) => task).sort()).toEqual(marked.map(({ task }) => task).sort());
  expect(share(doubted, ({ task, crowdLabel }) => crowdLabel !== truth.get(task))).toBeGreaterThan(0.9);
  expect(shown.stderr).toMatch(
    new RegExp(
      `weights earned +[a-z].* \\d.*inferred +${UNVOTED} labels.*votes of ${doubted.length} tasks`,
      's',
    ),
  );
  expect(tableAt('workers.csv').map(({ byFeatures }) => byFeatures)).toEqual(Array(5).fill('true'));
});

test("--learn-from gives a model's probabilities a weight, and warns of a name that none has", async () => {
  const model = join(folder, 'net.csv');
  const rows = Array.from(truth, ([task, label]) => [
    task,
    ...['c1', 'c2', 'c3'].map((name) => (name === label ? 0.8 : 0.1)),
  ]);
  writeFileSync(model, Papa.unparse([['task', 'p_c1', 'p_c2', 'p_c3'], ...rows]));
  const { stderr } = await runBila(['aggregate', votes, '--predictions', model, '--learn-from', 'net,nett']);
  expect(stderr).toMatch(/weights earned +net \d/);
  expect(stderr).toContain(
    '--learn-from names "nett", and no prediction of a labelled task does; the models are "net"',
  );
});

test('evaluate scores a set with its tasks and without, and the unvoted tasks apart', async () => {
  const [json, text] = await Promise.all(
    [['--json'], []].map((flags) => runBila(['evaluate', folder, '--model', 'bila', ...flags])),
  );
  const [{ scored, results, withTasks }] = JSON.parse(json.stdout).datasets;
  const right = share(tableAt('votes.csv'), ({ task, label }) => label === truth.get(task));
  expect([scored, results[0].accuracy]).toEqual([TASKS - UNVOTED, right]);
  expect(withTasks.result.accuracy).toBeCloseTo(
    right + (withTasks.lead.wins - withTasks.lead.losses) / scored,
  );
  expect(withTasks.result.accuracy).toBeGreaterThan(right + 0.1);
  expect(withTasks.unvoted).toMatchObject({ scored: UNVOTED, labelled: UNVOTED });
  expect(text.stdout).toMatch(
    /bila \+ tasks.*its tasks mend \d+ labels.*Of 100 tasks with no vote, 100 got a label/s,
  );
});

test('produce carries the tasks to a service, whose routes and metrics show what they earned', async () => {
  const service = await serveBila([]);
  const get = async (path) => await fetch(`${service.url}${path}`);
  expect((await runBila(['produce', votes, '--tasks', tasks, '--url', service.url])).code).toBe(0);
  const { sources, contradicted } = await (await get('/v1/projects/default')).json();
  const similar = await (await get(`/v1/projects/default/tasks/t${TASKS}/similar`)).json();
  expect(share(similar.tasks, ({ task }) => truth.get(task) === truth.get(`t${TASKS}`))).toBeGreaterThan(0.5);
  expect((await get('/v1/projects/default/tasks/none/similar')).status).toBe(404);
  const lines = [
    `bila_inferred_labels{project="default"} ${UNVOTED}`,
    `bila_contradicted_labels{project="default"} ${contradicted}`,
    ...sources.map(
      ({ source, weight }) => `bila_source_weight{project="default",source="${source}"} ${weight}`,
    ),
  ];
  await service.until('metrics', async () => {
    const scrape = await (await get('/metrics')).text();
    return lines.every((line) => scrape.includes(line));
  });
});

test("a simulation's chunks describe each task before its votes, and a later one leaves no stale vectors", async () => {
  const flags = ['simulate', '--tasks', '400', '--features', '3'];
  const { stdout } = await runBila([...flags, '--format', 'chunks', '--order', 'shuffled']);
  const described = [];
  for (const { tasks = [], votes = [] } of stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))) {
    described.push(...tasks.map(({ task }) => task));
    expect(votes.filter(({ task }) => !described.includes(task))).toEqual([]);
  }
  expect(described).toHaveLength(400);
  expect((await runBila(flags)).stderr).toContain('--features needs --out or --format chunks');

  const out = scratchFolder();
  await runBila([...flags, '--out', out]);
  await runBila(['simulate', '--tasks', '10', '--out', out]);
  expect(existsSync(join(out, 'tasks.csv'))).toBe(false);
});
