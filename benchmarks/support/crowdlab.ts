import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { scratchFolder } from '../../test/support/processes.js';
import type { FeatureSet } from '../cases/feature-sets.js';
import { python } from './python.js';
import { remembered } from './remembered.js';

/** Apart from crowd-kit's, so that neither peer holds the other to its versions. */
const REQUIREMENTS = 'benchmarks/python/crowdlab-requirements.txt';

export interface CrowdlabFit {
  /** By task. Absent if no task has two votes, which cleanlab refuses. */
  labels?: Record<string, string>;
  /** CPU time: of reading the files, and of all after that. */
  readSeconds: number;
  seconds: number;
}

export function timeCrowdlab(files: { votes: string; tasks?: string }): Promise<CrowdlabFit> {
  return python<CrowdlabFit[]>('crowdlab.py', [files], REQUIREMENTS).then(([fit]) => fit);
}

export async function crowdlabLabels(sets: FeatureSet[]): Promise<CrowdlabFit['labels'][]> {
  const fits = await remembered(sets.map(tablesOf), {
    name: 'crowdlab',
    sources: ['benchmarks/python/crowdlab.py', REQUIREMENTS],
    textsOf: ({ votes, tasks }) => [votes, tasks],
    make: (due) => python<CrowdlabFit[]>('crowdlab.py', due.map(written), REQUIREMENTS),
  });
  return fits.map(({ labels }) => labels);
}

/** A data set that comes with scikit-learn. */
export function bundled(name: 'iris' | 'digits'): Promise<{ features: number[][]; classes: number[] }> {
  return python('bundled.py', name, REQUIREMENTS);
}

/** As CSV, or as the paths of that. */
type Tables = Record<'votes' | 'tasks', string>;

function written(tables: Tables): Tables {
  const folder = scratchFolder();
  const files = { votes: join(folder, 'votes.csv'), tasks: join(folder, 'tasks.csv') };
  writeFileSync(files.votes, tables.votes);
  writeFileSync(files.tasks, tables.tasks);
  return files;
}

function tablesOf({ votes, tasks }: FeatureSet): Tables {
  const columns = tasks[0].features?.map((_, at) => `f${at}`) ?? ['text'];
  const rows = tasks.map(({ task, features, text }) => [task, ...(features ?? [text])]);
  return {
    votes: Papa.unparse([
      ['task', 'worker', 'label'],
      ...votes.map(({ task, worker, label }) => [task, worker, label]),
    ]),
    tasks: Papa.unparse([['task', ...columns], ...rows]),
  };
}
