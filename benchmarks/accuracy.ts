// Accuracy on 24 real data sets, beside crowd-kit's Dawid-Skene.
import { readDataset } from '../dist/evaluation/dataset.js';
import type { DatasetFiles } from '../dist/evaluation/dataset.js';
import { casesOf } from '../dist/evaluation/evaluate.js';
import type { Figures } from '../dist/evaluation/evaluate.js';
import { majorityAccuracy } from '../dist/evaluation/majority.js';
import { mean, reliability, score } from '../dist/evaluation/scores.js';
import type { Case } from '../dist/evaluation/scores.js';
import { fresh } from './support/fresh.js';
import { fitPeer, PEER_NAMES } from './support/peer.js';
import { count, progress, Report, share, verdict } from './support/report.js';
import { suite } from './support/suites.js';

/** One method on one data set. A batch method has no order of arrival, and no first label. */
type Result = Partial<Figures> & { accuracy: number; shuffledAccuracy?: number; cases: Case[] };
type Figure = Exclude<keyof Result, 'cases'>;

const report = new Report('accuracy');
const [standard, extra] = [suite('standard'), suite('extra')];
const sets = [...standard, ...extra];
const datasets = await Promise.all(sets.map((files) => readDataset(files)));
const cases = fresh<typeof import('./cases/accuracy.js')>('cases/accuracy.ts');

async function ours(): Promise<[string, Result[]][]> {
  const methods: [string, Result[]][] = [];
  for (const model of ['bila', 'dawid-skene', 'majority'] as const) {
    progress(model);
    methods.push([model, await cases.scoreSets(sets, model)]);
  }
  return methods;
}

async function theirs(): Promise<[string, Result[]][]> {
  const methods: [string, Result[]][] = [];
  for (const setting of ['defaults', 'fifty'] as const) {
    progress(PEER_NAMES[setting]);
    const fits = await fitPeer(
      sets.map(({ votes }) => votes),
      setting,
    );
    const judged = fits.map(({ verdicts }, set) =>
      casesOf(datasets[set].truth, (task) => verdicts.get(task)),
    );
    methods.push([PEER_NAMES[setting], judged.map((cases) => ({ ...score(cases), cases }))]);
  }
  return methods;
}

// Nothing here is timed, so the two sides run at once.
const methods = new Map((await Promise.all([ours(), theirs()])).flat());
methods.set(
  'bare count',
  datasets.map(({ ballots, truth }) => ({
    accuracy: majorityAccuracy(ballots.votes, (task) => truth.get(task)),
    cases: [],
  })),
);
const names = [...methods.keys()];
const result = (method: string, files: DatasetFiles): Result => methods.get(method)![sets.indexOf(files)];
const gain = (method: string, files: DatasetFiles): number =>
  result(method, files).accuracy - result('bare count', files).accuracy;
const meanOf = (among: DatasetFiles[], figure: Figure) => (method: string) =>
  mean(among.map((files) => result(method, files)[figure] ?? NaN));

function row(title: string, figureOf: (method: string) => number, bound?: ['≥' | '≤', number]): string[] {
  const values = names.map(figureOf);
  const met = bound && (bound[0] === '≥' ? values[0] >= bound[1] : values[0] <= bound[1]);
  const target = bound ? `${bound[0]} ${share(bound[1])}: ${verdict(met!)}` : '';
  return [title, ...values.map((value) => (Number.isNaN(value) ? '' : share(value, 4))), target];
}

await report.table(
  ['mean over sets', ...names, 'target for bila'],
  [
    row('accuracy, standard, file order', meanOf(standard, 'accuracy'), ['≥', 0.846]),
    row('accuracy, standard, shuffled', meanOf(standard, 'shuffledAccuracy'), ['≥', 0.846]),
    row('accuracy, extra, file order', meanOf(extra, 'accuracy'), ['≥', 0.79]),
    row('accuracy, extra, shuffled', meanOf(extra, 'shuffledAccuracy')),
    row(
      'worst standard set, less majority vote',
      (method) => Math.min(...standard.map((files) => gain(method, files))),
      ['≥', -0.015],
    ),
    row('calibration error, standard', meanOf(standard, 'calibrationError'), ['≤', 0.07]),
    row('log loss, standard', meanOf(standard, 'logLoss')),
    row('macro F1, standard', meanOf(standard, 'macroF1')),
    row('accuracy with no flush, standard', meanOf(standard, 'unflushedAccuracy')),
    row('accuracy of the first label, standard', meanOf(standard, 'firstAccuracy')),
  ],
);

const shown = ['bila', PEER_NAMES.defaults, PEER_NAMES.fifty];
await report.plot(
  'accuracy',
  "Each set's accuracy, less that of majority vote",
  Object.entries({ standard, extra }).map(([title, among]) => ({
    kind: 'dots',
    title,
    xLabel: 'points of accuracy above majority vote',
    series: shown.map((name) => ({
      name,
      x: among.map((files) => files.name),
      y: among.map((files) => 100 * gain(name, files)),
    })),
  })),
);

const curves = shown.map((name) => {
  const bins = reliability(standard.flatMap((files) => result(name, files).cases)).filter(
    (bin) => bin.cases >= 50,
  );
  return { name, x: bins.map((bin) => bin.confidence), y: bins.map((bin) => bin.accuracy) };
});
await report.plot('calibration', 'How often labels are right, by their confidence', [
  {
    title: 'All scored tasks of the standard suite',
    xLabel: 'confidence',
    yLabel: 'accuracy',
    series: [...curves, { name: 'perfect calibration', x: [0.2, 1], y: [0.2, 1], dashed: true }],
  },
]);

await report.table(
  ['set', 'votes', 'scored tasks', ...names, 'bila, shuffled'],
  sets.map((files, set) => {
    const accuracies = names.map((method) => result(method, files).accuracy);
    return [
      `${standard.includes(files) ? 'standard' : 'extra'}/${files.name}`,
      count(datasets[set].ballots.votes.length),
      count(datasets[set].truth.size),
      ...accuracies.map((value) =>
        value === Math.max(...accuracies) ? `**${share(value)}**` : share(value),
      ),
      share(result('bila', files).shuffledAccuracy!),
    ];
  }),
);
await report.finish();
