import { createReadStream, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import type { CrowdOrder } from '../../dist/evaluation/simulation/turnout.js';
import { findDatasets } from '../../dist/evaluation/dataset.js';
import type { DatasetFiles } from '../../dist/evaluation/dataset.js';
import { root } from '../../scripts/workspace.js';
import { bilaPath } from '../../test/support/cli.js';
import { output, scratchFolder } from '../../test/support/processes.js';

export interface CrowdShape {
  votes: number;
  workers: number;
  classes: number;
  order?: CrowdOrder;
  features?: number;
}

export interface Measured {
  /** Of CPU, user and system, from the start of the process to its end. */
  seconds: number;
  /** The peak of resident memory. */
  megabytes: number;
  /** The sum of the output's `votes` column. */
  counted: number;
  accuracy: number;
}

export const VOTES_PER_TASK = 5;

const written = new Map<string, DatasetFiles>();

/** Has `bila simulate` write a crowd to a scratch folder, once. */
export async function simulated(shape: CrowdShape): Promise<DatasetFiles> {
  const key = JSON.stringify(shape);
  if (!written.has(key)) written.set(key, await simulate(shape));
  return written.get(key)!;
}

async function simulate({ votes, ...crowd }: CrowdShape): Promise<DatasetFiles> {
  const out = scratchFolder();
  const flags = { tasks: votes / VOTES_PER_TASK, 'votes-per-task': VOTES_PER_TASK, ...crowd, out };
  await output(process.execPath, [
    bilaPath,
    'simulate',
    ...Object.entries(flags).map(([flag, value]) => `--${flag}=${value}`),
  ]);
  return findDatasets(out)[0];
}

/** Runs the whole of `bila aggregate` on a simulated crowd, and then scores the file that it wrote. */
export async function aggregate(
  files: DatasetFiles,
  { dist = join(root, 'dist'), nodeFlags = [] }: { dist?: string; nodeFlags?: string[] } = {},
): Promise<Measured> {
  const out = join(dirname(files.votes), 'labels.csv');
  rmSync(out, { force: true });
  const command = [
    process.execPath,
    ...nodeFlags,
    join(dist, 'cli/main.js'),
    'aggregate',
    files.votes,
    ...(files.tasks ? ['--tasks', files.tasks] : []),
    '--out',
    out,
  ];
  const usage = await output('python3', [join(root, 'benchmarks/python/usage.py'), ...command]);
  const { seconds, megabytes } = JSON.parse(usage) as Pick<Measured, 'seconds' | 'megabytes'>;

  const truth = new Map<string, string>();
  for await (const [task, label] of rowsOf(files.truth)) truth.set(task, label);
  let [counted, right] = [0, 0];
  for await (const [task, label, , votes] of rowsOf(out)) {
    counted += Number(votes);
    right += Number(label === truth.get(task));
  }
  return { seconds, megabytes, counted, accuracy: right / truth.size };
}

/** A simulated crowd's ids never need quoting. */
async function* rowsOf(path: string): AsyncGenerator<string[]> {
  let isHeader = true;
  for await (const line of createInterface({ input: createReadStream(path) })) {
    if (!isHeader) yield line.split(',', 4);
    isHeader = false;
  }
}
