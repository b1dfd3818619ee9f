import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import {
  chained,
  linked,
  oneOfEach,
  rare,
  type StructuredJob,
} from '../../benchmarks/cases/structure-jobs.js';
import { bare, scored, scoreOf } from '../../benchmarks/cases/structure.js';
import { runBila, scratchFolder, serveBila } from '../support/cli.js';

/** The arguments that name a job's files. */
function filesOf({ tasks, votes }: StructuredJob): string[] {
  const folder = scratchFolder();
  const rows = tasks.map((task) => ({ ...task, ...(task.links && { links: task.links.join('|') }) }));
  writeFileSync(join(folder, 'tasks.csv'), Papa.unparse(rows));
  writeFileSync(join(folder, 'votes.csv'), Papa.unparse(votes));
  return [join(folder, 'votes.csv'), '--tasks', join(folder, 'tasks.csv')];
}

const labelsIn = (csv: string) => Papa.parse<{ task: string; label: string }>(csv, { header: true }).data;
const groups = oneOfEach({ seed: 2, size: 800 });

test.each([
  ['links', linked({ seed: 2, size: 800, same: 0.8 }), 0.12],
  ['chains', chained({ seed: 2, size: 2000 }), 0.12],
  ['rules', groups, 0.02],
])('bila aggregate gains from %s', async (_, job, gain) => {
  const { stdout } = await runBila([
    'aggregate',
    ...filesOf(job),
    '--constraints',
    JSON.stringify(job.constraints ?? []),
  ]);
  expect(scoreOf(job, labelsIn(stdout)).accuracy).toBeGreaterThan(scored(bare(job)).accuracy + gain);
});

test('bila aggregate takes rules from its config file, and prints their alerts', async () => {
  const job = rare({ seed: 2, size: 500, share: 0.3 });
  const config = join(scratchFolder(), 'bila.yaml');
  writeFileSync(config, 'constraints:\n  - { rule: share, class: c1, max: 0.06 }\n');
  const { stdout, stderr } = await runBila(['aggregate', filesOf(job)[0], '--config', config]);
  expect(scoreOf(job, labelsIn(stdout)).share).toBeLessThanOrEqual(0.06);
  expect(stderr).toContain('alert: The constraint "share:c1" disagrees with the votes');
});

test('bila aggregate refuses a rule whose class no vote gives', async () => {
  const { code, stderr } = await runBila([
    'aggregate',
    ...filesOf(groups),
    '--constraints',
    '[{"rule":"some","class":"C1"}]',
  ]);
  expect(code).toBe(2);
  expect(stderr).toContain('names "C1", which no vote gives');
});

test('bila produce sets rules, or stops before any vote if they are refused', async () => {
  const service = await serveBila(['--state', scratchFolder()]);
  const produce = (name: string) =>
    runBila([
      'produce',
      ...filesOf(groups),
      '--url',
      service.url,
      '--classes',
      'c0,c1',
      '--constraints',
      `[{"rule":"exactlyOne","class":"${name}"}]`,
    ]);
  const report = async () => (await fetch(`${service.url}/v1/projects/default`)).json();
  try {
    const refused = await produce('C1');
    expect([refused.code, refused.stderr]).toEqual([
      2,
      expect.stringContaining('not one of the declared classes'),
    ]);
    expect(await report()).toMatchObject({ votes: 0 });
    expect((await produce('c1')).code).toBe(0);
    expect(await report()).toMatchObject({ votes: 2400, sources: [{ source: 'exactlyOne:c1', tasks: 800 }] });
  } finally {
    await service.stop();
  }
});
