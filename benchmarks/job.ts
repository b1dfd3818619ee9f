// Real crowds work whole jobs through assignments; and what a request for work costs in a very large project.
import { join } from 'node:path';
import { root } from '../scripts/workspace.js';
import { readDataset, type Dataset } from '../test/support/datasets.js';
import { EIGHT } from './cases/buying.js';
import { type Call, callTo, type JobResult, startJob } from './cases/job.js';
import { mean } from './cases/trial.js';
import { BASELINES, baselinesOf } from './support/peer.js';
import { quantile } from './support/quantile.js';
import { columnMeans, count, percent, progress, quick, Report, share, times } from './support/report.js';
import { serve } from './support/service.js';
import { suite } from './support/suites.js';

const SEEDS = quick ? [1] : [1, 2, 3];
const SIZES = [1000, quick ? 100_000 : 1_000_000];
const REQUESTS = 400;

const report = new Report('job');

const STAGES = { worked: 'when the work first runs out', closed: 'after flushing and closing' };
type Run = Record<keyof typeof STAGES, JobResult>;

async function runJob(call: Call, project: string, set: Dataset, seed: number): Promise<Run> {
  const job = await startJob(call, set, { project, seed });
  await job.work();
  const worked = await job.result();
  await job.finish();
  const closed = await job.result();
  await call('/v1/chunks', { project, delete: true });
  return { worked, closed };
}

function row(name: string, results: JobResult[], baselines: number[]): (string | number)[] {
  const meanOf = (figure: keyof JobResult): number => mean(results.map((result) => result[figure]));
  return [
    name,
    percent(meanOf('bought'), 1),
    ...[meanOf('accuracy'), ...baselines].map((figure) => share(figure)),
    count(meanOf('expired')),
    count(meanOf('open')),
    results.reduce((sum, { stranded }) => sum + stranded, 0),
  ];
}

async function jobs(call: Call): Promise<void> {
  const names = suite('standard').flatMap(({ name }) => (EIGHT.includes(name) ? name : []));
  const sets = names.map((name) => readDataset(`standard/${name}`));
  const baselines = await baselinesOf(sets);
  const runs = names.map((): Run[] => []);
  for (const [at, name] of names.entries()) {
    progress(name);
    for (const seed of SEEDS) runs[at].push(await runJob(call, name, sets[at], seed));
  }
  const means = columnMeans(baselines);
  for (const [stage, title] of Object.entries(STAGES) as [keyof Run, string][]) {
    const results = runs.map((own) => own.map((run) => run[stage]));
    await report.table(
      [
        ...[title, 'votes bought', 'accuracy', ...BASELINES.map((name) => `${name}, on all votes`)],
        ...['leases that expired', 'tasks left open', 'stranded, in all runs'],
      ],
      [
        ...names.map((name, at) => row(name, results[at], baselines[at])),
        row('mean', results.flat(), means),
        ...SEEDS.map((seed, at) =>
          row(
            `mean of run ${seed}`,
            results.map((own) => own[at]),
            means,
          ),
        ),
      ],
    );
  }
  // A stranded task is a fault of the dispatcher, and not a low figure.
  if (runs.flat().some(({ worked, closed }) => worked.stranded + closed.stranded > 0)) {
    console.error('A task was stranded.');
    process.exitCode = 1;
  }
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
