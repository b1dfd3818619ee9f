import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { byTask, byVote, csv } from '../formats/files/panel.js';
import { readWith, saved, savedAll } from '../formats/read.js';
import { runBila } from '../support/cli.js';

const VOTES = csv(['task', 'worker', 'label'], ...byVote(({ task, worker, label }) => [task, worker, label]));
const declared = async (flags) =>
  (await readWith(VOTES, flags)).chunks.flatMap(({ workers }) => workers ?? []);

describe('the kinds and groups of workers', () => {
  test('are declared ahead of the votes, for all or by name', async () => {
    const { chunks } = await readWith(
      VOTES,
      '--worker-kind j*,kim=model --worker-kind rule --worker-group joe,kim=llm',
    );
    expect(chunks[0].workers).toEqual([
      { worker: 'ida', kind: 'rule' },
      { worker: 'joe', kind: 'model', group: 'llm' },
      { worker: 'kim', kind: 'model', group: 'llm' },
    ]);
    expect(chunks[1].votes).toHaveLength(15);
  });

  test.each([
    'Name;Kind;Group;note\nida;Rule;;x\njoe;;g;\nlee;model;;\n',
    '[{"worker": "ida", "kind": "rule"}, {"worker": "joe", "group": "g"}]',
    '{"workers": [{"worker": "ida", "kind": "rule"}, {"worker": "joe", "group": "g"}]}',
  ])('come from a table, which a name overrules: %j', async (table) => {
    expect(await declared(`--worker-table ${saved(table)} --worker-kind joe=model`)).toEqual([
      { worker: 'ida', kind: 'rule' },
      { worker: 'joe', kind: 'model', group: 'g' },
    ]);
  });

  test.each([
    [
      '--worker-kind Joe=rule',
      '',
      /--worker-kind names "Joe", who has no vote in this input; the nearest name is "joe"/,
    ],
    ['--worker-group lf*=g', '', /--worker-group names "lf\*".*the workers are "ida", "joe", "kim"/],
    ['--worker-table', 'worker,kind\nlee,rule\n', /names 1 worker with no vote in this input: "lee"/],
    ['--worker-table', 'worker,kind\nida,robot\n', /line 2: kind must be one of person, rule, model/],
    [
      '--worker-table',
      'worker,age\nida,30\n',
      /a table of workers has a column "worker", and "kind" or "group"/,
    ],
  ])('stop at a mistake: %s %j', async (flags, table, message) => {
    await expect(declared(`${flags} ${table && saved(table)}`)).rejects.toThrow(message);
  });

  test.each([
    ['a kind that there is not', '--worker-kind ida=robot'],
    ['an empty name', '--worker-group \'"",ida=g\''],
    ['names with no group', '--worker-group ida,joe'],
  ])("are checked as a chunk's workers are: %s", async (_, flags) => {
    await expect(async () => declared(flags)).rejects.toThrow(/is invalid\. It must be/);
  });

  test('reach the reports, and a stored project with no new votes', async () => {
    const cwd = dirname(savedAll({ 'in.csv': VOTES })[0]);
    const kinds = async (flags) => {
      expect((await runBila(`aggregate --state s --workers w.csv ${flags}`.split(' '), { cwd })).code).toBe(
        0,
      );
      return readFileSync(join(cwd, 'w.csv'), 'utf8')
        .match(/person|rule|model/g)
        .sort();
    };
    expect(await kinds('in.csv --worker-kind ida=rule')).toEqual(['person', 'person', 'rule']);
    expect(await kinds('--worker-kind joe=model')).toEqual(['model', 'person', 'rule']);
  });

  test('are shown to the models of bila evaluate', async () => {
    const cwd = dirname(saved(''));
    mkdirSync(join(cwd, 'set'));
    writeFileSync(join(cwd, 'set/votes.csv'), VOTES);
    writeFileSync(
      join(cwd, 'set/truth.csv'),
      csv(['task', 'label'], ...byTask(({ task, labels }) => [task, labels[0]])),
    );
    const loss = async (...flags) => {
      const { stdout } = await runBila(['evaluate', 'set', '--model', 'bila', '--json', ...flags], { cwd });
      return JSON.parse(stdout).means[0].logLoss;
    };
    const [plain, grouped] = await Promise.all([loss(), loss('--worker-group', 'joe,kim=g')]);
    expect(grouped).not.toBeCloseTo(plain, 3);
  });
});
