import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { fingerprint } from '../../scripts/workspace.js';
import { cacheFolder } from '../../test/support/needs.js';
import { scratchFolder } from '../../test/support/processes.js';
import type { FeatureSet } from '../cases/feature-sets.js';
import { python } from './python.js';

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

/** Its labels for each set. They are kept, by the set and the script, since the peer takes most of a first run. */
export async function crowdlabLabels(sets: FeatureSet[]): Promise<CrowdlabFit['labels'][]> {
  const [folder, scratch] = [join(cacheFolder, 'crowdlab'), scratchFolder()];
  const script = fingerprint(['benchmarks/python/crowdlab.py', REQUIREMENTS]);
  mkdirSync(folder, { recursive: true });
  const jobs = sets.map((set, at) => {
    const tables = tablesOf(set);
    const key = createHash('sha256').update(script).update(tables.votes).update(tables.tasks).digest('hex');
    const kept = join(folder, `${key.slice(0, 24)}.json`);
    if (existsSync(kept)) return { kept };
    const files = { votes: join(scratch, `votes${at}.csv`), tasks: join(scratch, `tasks${at}.csv`) };
    writeFileSync(files.votes, tables.votes);
    writeFileSync(files.tasks, tables.tasks);
    return { kept, files };
  });
  const due = jobs.filter(({ files }) => files);
  const fits =
    due.length > 0
      ? await python<CrowdlabFit[]>(
          'crowdlab.py',
          due.map(({ files }) => files),
          REQUIREMENTS,
        )
      : [];
  for (const [at, fit] of fits.entries()) writeFileSync(due[at].kept, JSON.stringify(fit));
  return jobs.map(({ kept }) => (JSON.parse(readFileSync(kept, 'utf8')) as CrowdlabFit).labels);
}

/** A data set that comes with scikit-learn. */
export function bundled(name: 'iris' | 'digits'): Promise<{ features: number[][]; classes: number[] }> {
  return python('bundled.py', name, REQUIREMENTS);
}

function tablesOf({ votes, tasks }: FeatureSet): { votes: string; tasks: string } {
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
