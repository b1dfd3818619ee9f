// The BiLA paper's experiments, with our figures beside its own.
import { mean } from '../dist/evaluation/scores.js';
import { readDataset } from '../test/support/datasets.js';
import { has } from '../test/support/needs.js';
import type { BimodalPlan } from './cases/bimodal-crowd.js';
import type { Rival } from './cases/optimizers.js';
import type { Result, Run } from './cases/paper.js';
import { fresh } from './support/fresh.js';
import { inPairs } from './support/in-pairs.js';
import { baselinesOf, PEER_NAMES } from './support/peer.js';
import { count, progress, quick, Report, seconds, share } from './support/report.js';
import { dataset, suite } from './support/suites.js';

/** Error rates in percent, from Tables 2 and 3 of Hong et al., 2021. */
const QUOTED = {
  /** Chunks of 25, chunks of 50, offline. */
  rte: {
    'BiLA-CM': [7.75, 7.5, 6.88],
    'majority vote': [9.88, 9.88, 9.88],
    EM: [10.5, 9.5, 7.5],
    MMCE: [18, 16.75, 7.5],
    LAA: [11.25, 11.75, 12.38],
    BCC: [undefined, undefined, 7.15],
    'minimax entropy': [undefined, undefined, 7.25],
  },
  /** Pendigits: chunks of 200, chunks of 500. */
  tenClasses: {
    'BiLA-CM': [13.34, 13.06],
    'majority vote': [25.27, 25.27],
    EM: [23.11, 18.15],
    MMCE: [44.77, 14.77],
    LAA: [28.84, 30.54],
  },
};
const SEEDS = quick ? [1] : [1, 2, 3, 4, 5];
const TEN_CLASSES: BimodalPlan = { tasks: quick ? 1500 : 10_992, workers: 10, sparsity: 0.1, noise: 0.6 };

const report = new Report('paper');
const cases = fresh<typeof import('./cases/paper.js')>('cases/paper.ts');
const points = (error: number): string => (100 * error).toFixed(2);
const quoted = (table: Record<string, (number | undefined)[]>): string[][] =>
  Object.entries(table).map(([name, errors]) => [
    `${name}, as published`,
    ...errors.map((error) => error?.toFixed(2) ?? ''),
  ]);

/** By experiment, the chunks after which the engine stepped in. */
const retrainings = new Map<string, number>();
function noted(experiment: string, results: Result[]): Result[] {
  const chunks = results.reduce((sum, result) => sum + result.retrainings, retrainings.get(experiment) ?? 0);
  if (chunks > 0) retrainings.set(experiment, chunks);
  return results;
}
const errorsOf = (results: Result[]): number[] => results.map(({ error }) => error);

async function onRte(runs: Run[]): Promise<{ majority: number; errors: number[] }> {
  const { majority, results } = await cases.onReal(dataset('standard/rte'), runs);
  return { majority, errors: errorsOf(noted('RTE', results)) };
}

async function onTenClasses(
  changes: Partial<BimodalPlan>,
  runs: Run[],
): Promise<{ majority: number; least: number; errors: number[] }> {
  const { results, ...bounds } = await cases.onBimodal({ ...TEN_CLASSES, ...changes }, runs);
  const experiment = [
    'the ten-class crowd',
    ...Object.entries(changes).map((change) => `with ${change.join(' ')}`),
  ].join(' ');
  return { ...bounds, errors: errorsOf(noted(experiment, results)) };
}

async function rteTable(): Promise<void> {
  const schedules = [
    { initialTasks: 500, chunkTasks: 25 },
    { initialTasks: 500, chunkTasks: 50 },
    { initialTasks: 800, chunkTasks: 800, epochs: 20 },
  ];
  const rows = await inPairs(['bila-cm', 'bila-wa', 'bila', 'dawid-skene'] as const, async (model) => {
    const runs = schedules.flatMap((schedule) => SEEDS.map((seed) => ({ model, seed, ...schedule })));
    const { errors } = await onRte(runs);
    const cells = schedules.map((_, column) => {
      const own = errors.slice(column * SEEDS.length, (column + 1) * SEEDS.length);
      return `${points(mean(own))} (${points(Math.min(...own))}–${points(Math.max(...own))})`;
    });
    return [`**${model}**`, ...cells];
  });
  const [[majority, peer]] = await baselinesOf([readDataset('standard/rte')]);
  await report.text(
    `## RTE: Tables 2 and 3\n\nErrors in percent, after an initial set of 500 tasks. Ours are the mean and the range over ${SEEDS.length} seeds.`,
  );
  await report.table(
    ['method', 'chunks of 25', 'chunks of 50', 'offline'],
    [
      ...rows,
      [`**${PEER_NAMES.defaults}**`, '', '', points(1 - peer)],
      ['**majority vote**', ...schedules.map(() => points(1 - majority))],
      ...quoted(QUOTED.rte),
    ],
  );
}

async function chunkSizes(): Promise<void> {
  const sizes = quick ? [25, 100] : [5, 10, 25, 50, 100, 200, 400];
  const curves = await inPairs([500, undefined], async (initial) => {
    const runs = sizes.flatMap((chunkTasks) =>
      SEEDS.slice(0, 3).map((seed): Run => ({
        model: 'bila-cm',
        seed,
        initialTasks: initial ?? chunkTasks,
        chunkTasks,
      })),
    );
    const { majority, errors } = await onRte(runs);
    const y = sizes.map((size) => 100 * mean(errors.filter((_, run) => runs[run].chunkTasks === size)));
    return {
      majority,
      name: initial ? `bila-cm, initial set of ${initial}` : 'bila-cm, no initial set',
      x: sizes,
      y,
    };
  });
  await report.text('## Chunk size: Figure 5b');
  await report.plot('paper-chunks', 'Error on RTE against chunk size', [
    {
      title: 'RTE',
      xLabel: 'tasks in a chunk',
      yLabel: 'error, %',
      logX: true,
      series: [
        ...curves,
        { name: 'BiLA-CM, as published', x: [25, 50], y: QUOTED.rte['BiLA-CM'].slice(0, 2) },
        { name: 'majority vote', x: sizes, y: sizes.map(() => 100 * curves[0].majority), dashed: true },
      ],
    },
  ]);
}

async function tenClasses(): Promise<void> {
  const models = ['bila-cm', 'bila', 'dawid-skene'] as const;
  const runsOf = (chunkTasks: number): Run[] =>
    models.map((model) => ({ model, initialTasks: 1000, chunkTasks }));
  const columns = await inPairs([200, 500], (size) => onTenClasses({}, runsOf(size)));
  await report.text(
    `## The ten-class crowd: Table 2 and Figure 4\n\nErrors in percent on ${count(TEN_CLASSES.tasks)} tasks, after an initial set of 1,000. The published rows are those of Pendigits.`,
  );
  await report.table(
    ['method', 'chunks of 200', 'chunks of 500'],
    [
      ...models.map((model, row) => [`**${model}**`, ...columns.map(({ errors }) => points(errors[row]))]),
      ['**majority vote**', ...columns.map(({ majority }) => points(majority))],
      ['**the true confusion matrix**', ...columns.map(({ least }) => points(least))],
      ...quoted(QUOTED.tenClasses),
    ],
  );

  const sweeps = { workers: [6, 8, 10], sparsity: [0.1, 0.2, 0.3], noise: [0.4, 0.6, 0.8] };
  const panels = [];
  for (const [factor, x] of Object.entries(sweeps)) {
    const results = await inPairs(x, async (value) =>
      value === TEN_CLASSES[factor as keyof typeof sweeps]
        ? columns[0]
        : onTenClasses({ [factor]: value }, runsOf(200)),
    );
    const series = [
      ...models.map((name, row) => ({ name, x, y: results.map(({ errors }) => 100 * errors[row]) })),
      { name: 'majority vote', x, y: results.map(({ majority }) => 100 * majority) },
      { name: 'the true confusion matrix', x, y: results.map(({ least }) => 100 * least), dashed: true },
    ];
    panels.push({ xLabel: factor, yLabel: 'error, %', series });
  }
  await report.plot('paper-crowds', 'Error against workers, sparsity and noise', panels);
}

async function optimizers(): Promise<void> {
  const epochs = quick ? [1, 2] : [1, 2, 5, 10, 20, 50];
  const runs = epochs.map((epochs): Run => ({ model: 'bila-cm', initialTasks: 500, chunkTasks: 25, epochs }));
  const rivals = (['RMSProp', 'Adam'] as const).flatMap((name) =>
    [1, 0.1].map((factor): [Rival, number] => [name, factor]),
  );
  const curves = await inPairs([undefined, ...rivals], async (rival) => ({
    name: rival ? `${rival[0]}, rate × ${rival[1]}` : 'clipped RMSProp',
    results: noted('the optimizers', await cases.withOptimizer(dataset('standard/web'), 1000, runs, rival)),
  }));
  await report.text('## Optimizers: Figure 6');
  await report.plot(
    'paper-optimizers',
    'Error and loss against epochs, for each optimizer',
    (['error', 'loss'] as const).map((figure) => ({
      xLabel: 'epochs for each chunk',
      yLabel: figure === 'error' ? 'error, %' : 'loss (equation 11)',
      logX: true,
      series: curves.map(({ name, results }) => ({
        name,
        x: epochs,
        y: results.map((result) => (figure === 'error' ? 100 : 1) * result[figure]),
      })),
    })),
  );
}

async function steps(): Promise<void> {
  const listed = Array.from(retrainings, ([experiment, chunks]) => `${chunks} in ${experiment}`).join(
    ', and ',
  );
  await report.text(
    '## Steps of training\n\nIn every run above, `bila-cm` and `bila-wa` were checked to train on each chunk exactly once. ' +
      `The chunks after which the engine also had them trained anew were ${listed || 'none'}.`,
  );
}

async function backends(): Promise<void> {
  const rows = [];
  for (const model of ['bila-cm', 'bila-wa'] as const) {
    for (const backend of ['tfjs-node', 'cpu'] as const) {
      if (backend === 'tfjs-node' && !has(backend)) {
        rows.push([model, 'tfjs-node does not load here', '', '', '', '', '']);
        continue;
      }
      const timings = await cases.timeSets(suite('standard'), model, backend);
      const sum = (figure: 'votes' | 'seconds' | 'accuracy'): number =>
        timings.reduce((sum, timing) => sum + timing[figure], 0);
      const [slowest] = timings.toSorted((a, b) => b.seconds - a.seconds);
      rows.push([
        model,
        backend,
        timings.length,
        share(sum('accuracy') / timings.length),
        seconds(sum('seconds')),
        count(sum('votes') / sum('seconds')),
        `${slowest.name}, ${seconds(slowest.seconds)}`,
      ]);
    }
  }
  await report.text(
    '## The published models on each backend\n\nWith the defaults, on the sets of the standard suite that each can take.',
  );
  await report.table(['model', 'backend', 'sets', 'mean accuracy', 'time', 'votes/s', 'slowest set'], rows);
}

for (const part of [rteTable, chunkSizes, tenClasses, optimizers, steps, backends]) {
  progress(part.name);
  await part();
}
await report.finish();
