// Accuracy on 24 real data sets, beside crowd-kit's Dawid-Skene.
import { readDataset } from '../dist/evaluation/dataset.js';
import type { DatasetFiles } from '../dist/evaluation/dataset.js';
import { casesOf } from '../dist/evaluation/evaluate.js';
import type { Figures } from '../dist/evaluation/evaluate.js';
import { majorityAccuracy } from '../dist/evaluation/majority.js';
import { mean, reliability, score } from '../dist/evaluation/scores.js';
import type { Case } from '../dist/evaluation/scores.js';
import { fresh } from './support/fresh.js';
import { PEER_NAMES, peerVerdicts } from './support/peer.js';
import { count, progress, Report, share } from './support/report.js';
import { suite } from './support/suites.js';

/** One method on one data set. A batch method has no first label, and is the same in any order. */
type Result = Partial<Figures> & { accuracy: number; shuffledAccuracy: number; cases: Case[] };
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
  const jobs = datasets.map(({ ballots }) => ({ votes: ballots.votes }));
  for (const setting of ['defaults', 'fifty', 'majority'] as const) {
    progress(PEER_NAMES[setting]);
    const results = (await peerVerdicts(jobs, setting)).map((verdicts, set) => {
      const { truth } = datasets[set];
      const cases = casesOf(truth, (task) => verdicts.get(task));
      const scores = score(cases);
      // A count has many ties, and its accuracy must owe nothing to how they fall.
      if (setting === 'majority')
        scores.accuracy = majorityAccuracy(jobs[set].votes, (task) => truth.get(task));
      return { ...scores, shuffledAccuracy: scores.accuracy, cases };
    });
    methods.push([PEER_NAMES[setting], results]);
  }
  return methods;
}

// Nothing here is timed, so the two sides run at once.
const methods = new Map((await Promise.all([ours(), theirs()])).flat());
const names = [...methods.keys()];
const result = (method: string, files: DatasetFiles): Result => methods.get(method)![sets.indexOf(files)];
const gain = (method: string, files: DatasetFiles): number =>
  result(method, files).accuracy - result(PEER_NAMES.majority, files).accuracy;
const meanOf = (among: DatasetFiles[], figure: Figure) => (method: string) =>
  mean(among.map((files) => result(method, files)[figure] ?? NaN));

const row = (title: string, figureOf: (method: string) => number): string[] => [
  title,
  ...names.map((method) => share(figureOf(method), 4)),
];

await report.table(
  ['mean over sets', ...names],
  [
    row('accuracy, standard, file order', meanOf(standard, 'accuracy')),
    row('accuracy, standard, shuffled', meanOf(standard, 'shuffledAccuracy')),
    row('accuracy, extra, file order', meanOf(extra, 'accuracy')),
    row('accuracy, extra, shuffled', meanOf(extra, 'shuffledAccuracy')),
    row('worst standard set, less majority vote', (method) =>
      Math.min(...standard.map((files) => gain(method, files))),
    ),
    row('calibration error, standard', meanOf(standard, 'calibrationError')),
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
      share(result('bila', files).shuffledAccuracy),
    ];
  }),
);
await report.finish();
