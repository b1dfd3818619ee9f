// Real crowds work whole jobs through assignments; and what a request for work costs in a very large project.
import { join } from 'node:path';
import { root } from '../scripts/workspace.js';
import { majorityAccuracy } from '../src/evaluation/majority.js';
import { readDataset } from '../test/support/datasets.js';
import { EIGHT } from './cases/buying.js';
import { type Call, callTo, type JobResult, replay } from './cases/job.js';
import { mean } from './cases/trial.js';
import { quantile } from './support/quantile.js';
import { count, percent, progress, quick, Report, share, times, verdict } from './support/report.js';
import { serve } from './support/service.js';
import { suite } from './support/suites.js';

const SEEDS = quick ? [1] : [1, 2, 3];
const MOST_BOUGHT = 0.45;
const SIZES = [1000, quick ? 100_000 : 1_000_000];
const REQUESTS = 400;

const report = new Report('job');

async function jobs(call: Call): Promise<void> {
  const sets: { name: string; majority: number; runs: JobResult[] }[] = [];
  for (const { name } of suite('standard').filter(({ name }) => EIGHT.includes(name))) {
    progress(name);
    const set = readDataset(`standard/${name}`);
    const runs: JobResult[] = [];
    for (const seed of SEEDS) {
      runs.push(await replay(call, set, { project: name, seed }));
      await call('/v1/chunks', { project: name, delete: true });
    }
    sets.push({ name, majority: majorityAccuracy(set.votes, (task) => set.truth.get(task)), runs });
  }
  const meanOf = (runs: JobResult[], figure: keyof JobResult): number => mean(runs.map((run) => run[figure]));
  const row = (name: string, runs: JobResult[], majority: number): (string | number)[] => [
    name,
    percent(meanOf(runs, 'bought'), 1),
    share(meanOf(runs, 'accuracy')),
    share(majority),
    count(meanOf(runs, 'expired')),
    count(meanOf(runs, 'open')),
    runs.reduce((sum, run) => sum + run.stranded, 0),
  ];
  const all = sets.flatMap(({ runs }) => runs);
  const majority = mean(sets.map((set) => set.majority));
  await report.table(
    [
      'set',
      'votes bought',
      'accuracy',
      'majority vote on all votes',
      'leases that expired',
      'tasks left open',
      'stranded, in all runs',
    ],
    [...sets.map((set) => row(set.name, set.runs, set.majority)), row('mean', all, majority)],
  );
  const bySeed = SEEDS.map((_, at) => sets.map(({ runs }) => runs[at]));
  const isMet =
    meanOf(all, 'bought') <= MOST_BOUGHT &&
    meanOf(all, 'accuracy') >= majority &&
    meanOf(all, 'stranded') === 0;
  await report.text(
    `The mean of each run: ${bySeed.map((runs) => `${share(meanOf(runs, 'accuracy'))} on ${percent(meanOf(runs, 'bought'), 1)}`).join(', ')}. ` +
      `The target is majority vote's mean accuracy on at most ${percent(MOST_BOUGHT)} of the votes, with no task stranded: ${verdict(isMet)}.`,
  );
}

/** Every request is a newcomer's, whose ten votes follow it. The two projects take turns. */
async function costs(call: Call): Promise<void> {
  progress('large projects');
  for (const size of SIZES) {
    // With so many votes wanted, no task settles during the run.
    await call('/v1/chunks', { project: `size-${size}`, settings: { minVotes: 10 } });
    for (let from = 0; from < size; from += 50_000) {
      const ids = Array.from({ length: Math.min(50_000, size - from) }, (_, at) => `t${from + at}`);
      await call('/v1/chunks', { project: `size-${size}`, tasks: ids.map((task) => ({ task })) });
    }
  }
  const taken = SIZES.map((): number[] => []);
  for (let request = 0; request <= REQUESTS; request++) {
    for (const [at, size] of SIZES.entries()) {
      const [project, worker] = [`size-${size}`, `w${request}`];
      const began = performance.now();
      const { tasks } = await call<{ tasks: { task: string }[] }>(`/v1/projects/${project}/assignments`, {
        worker,
      });
      taken[at].push(performance.now() - began);
      if (tasks.length !== 10) throw new Error(`${project} gave ${tasks.length} tasks.`);
      await call('/v1/chunks', { project, votes: tasks.map(({ task }) => ({ task, worker, label: 'yes' })) });
    }
  }
  const figures: Record<string, (ms: number[]) => number> = {
    'the first request': (ms) => ms[0],
    [`the median of the next ${REQUESTS}`]: (ms) => quantile(ms.slice(1), 0.5),
    'their mean': (ms) => mean(ms.slice(1)),
  };
  await report.table(
    ['a request for ten tasks', ...SIZES.map((size) => `${count(size)} open tasks`), 'ratio'],
    Object.entries(figures).map(([name, figure]) => {
      const [small, large] = taken.map(figure);
      return [name, `${small.toFixed(1)} ms`, `${large.toFixed(1)} ms`, times(large / small)];
    }),
  );
}

const service = await serve(join(root, 'dist/cli/main.js'));
try {
  await jobs(callTo(service.url));
  await costs(callTo(service.url));
} finally {
  await service.stop();
}
await report.finish();
