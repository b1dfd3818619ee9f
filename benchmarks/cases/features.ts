// The parts of the benchmark of features. Each gives its tables and sentences, in Markdown.
import { findDatasets } from '../../dist/evaluation/dataset.js';
import { mean } from '../../dist/evaluation/scores.js';
import { bundled } from '../support/crowdlab.js';
import { columnMeans, count, option, percent, points, quick, share, tableOf } from '../support/report.js';
import { suite } from '../support/suites.js';
import { buy, whileOpen } from './buying.js';
import { type Line, lineOf, meanScores, peerAccuracy, run, scoresOf } from './feature-scores.js';
import {
  checkerboard,
  cut,
  type FeatureSet,
  hidden,
  inRandomOrder,
  mismatched,
  oneVoteCrowd,
  readSet,
  sortedBy,
  sparseCrowd,
} from './feature-sets.js';
import { seeds } from './trial.js';

const CUTS = seeds(quick ? 1 : 3);
/** Of five parts of the tasks, these have their votes hidden in turn. */
const HIDDEN_PARTS = quick ? [0] : [0, 1];
const TARGETS = quick ? [0.9] : [0.8, 0.9];

const folder = option('sets');
const sets = await Promise.all((folder ? findDatasets(folder) : suite('features')).map(readSet));
const isHuman = ({ name }: FeatureSet): boolean => name !== 'youtube_rules';

const HEAD = [
  'count',
  'votes alone',
  'with features',
  'gain',
  'CROWDLAB',
  'log loss, votes alone',
  'with features',
];

function cellsOf(lines: Line[]): string[] {
  const of = (pick: (line: Line) => number): number => mean(lines.map(pick));
  const [alone, shown] = [of(({ alone }) => alone.accuracy), of(({ shown }) => shown.accuracy)];
  return [
    ...[of((line) => line.count), alone, shown].map((figure) => share(figure)),
    points(shown - alone),
    ...[of(({ peer }) => peer), of(({ alone }) => alone.logLoss), of(({ shown }) => shown.logLoss)].map(
      (figure) => share(figure),
    ),
  ];
}

async function gains(title: string, formsOf: (set: FeatureSet) => FeatureSet[]): Promise<string> {
  const lines: Line[] = [];
  for (const set of sets) lines.push(await lineOf(formsOf(set)));
  return tableOf(
    [title, ...HEAD],
    [
      ...sets.map(({ name }, at) => [name, ...cellsOf([lines[at]])]),
      ['mean, with human voters', ...cellsOf(lines.filter((_, at) => isHuman(sets[at])))],
    ],
  );
}

export const all = (): Promise<string> => gains('all votes', (set) => [set]);
export const two = (): Promise<string> =>
  gains('two votes a task', (set) => CUTS.map((seed) => cut(set, 2, seed)));
export const one = (): Promise<string> =>
  gains('one vote a task', (set) => CUTS.map((seed) => cut(set, 1, seed)));

export function harm(): string {
  const loss = (set: FeatureSet): string =>
    points(meanScores([mismatched(set, 1)]).accuracy - meanScores([set], false).accuracy);
  const both = (set: FeatureSet): string =>
    [false, true].map((withTasks) => share(meanScores([set], withTasks).accuracy)).join(', ');
  return tableOf(
    [
      'set',
      'gain from useless features: all votes',
      'one vote a task',
      'votes alone, with features: random order',
      'sorted by label',
    ],
    sets.map((set) => {
      const crowd = run(set, false);
      const sorted = sortedBy(set, (task) => crowd.label(task)?.label ?? '');
      return [set.name, loss(set), loss(cut(set, 1, 1)), both(inRandomOrder(set, 1)), both(sorted)];
    }),
  );
}

export async function unvoted(): Promise<string> {
  const rowOf = async (forms: FeatureSet[]): Promise<number[]> => {
    const truths = forms.flatMap(({ truth }) => [...truth.values()]);
    const commonest = Math.max(
      ...[...new Set(truths)].map((name) => truths.filter((truth) => truth === name).length),
    );
    return [commonest / truths.length, meanScores(forms).accuracy, await peerAccuracy(forms)];
  };
  const rows: number[][] = [];
  for (const set of sets) rows.push(await rowOf(HIDDEN_PARTS.map((part) => hidden(set, part, 5))));
  const own = [];
  for (const set of sets.filter((set) => set.unvoted.size > 0)) {
    const row = await rowOf([{ ...set, truth: set.unvoted }]);
    own.push([
      `${set.name}, its own ${count(set.unvoted.size)} with no vote`,
      ...row.map((figure) => share(figure)),
    ]);
  }
  return tableOf(
    ['tasks with no votes', 'commonest class', 'with features', "a classifier of CROWDLAB's labels"],
    [
      ...sets.map(({ name }, at) => [name, ...rows[at].map((figure) => share(figure))]),
      ['mean', ...columnMeans(rows).map((figure) => share(figure))],
      ...own,
    ],
  );
}

export function stopping(): string {
  const rows = sets
    .filter(({ name }) => ['music', 'weather'].includes(name))
    .flatMap(({ name, votes, tasks, truth }) => {
      const pointAt = (
        targetConfidence: number,
        shown: FeatureSet['tasks'],
      ): { votes: number; accuracy: number } => {
        const runs = seeds(quick ? 1 : 2).map((seed) =>
          buy(votes, whileOpen, { seed, tasks: shown, settings: { targetConfidence } }),
        );
        const right = runs.flatMap(({ engine }) =>
          Array.from(truth, ([task, label]) => Number(engine.label(task)?.label === label)),
        );
        return { votes: mean(runs.map(({ bought }) => bought.length)), accuracy: mean(right) };
      };
      const alone = pointAt(0.9, []);
      return [
        [name, 'votes alone', '.9', count(alone.votes), share(alone.accuracy), ''],
        ...TARGETS.toReversed().map((target) => {
          const { votes, accuracy } = pointAt(target, tasks);
          return [
            '',
            'with features',
            `${target}`.slice(1),
            count(votes),
            share(accuracy),
            percent(1 - votes / alone.votes),
          ];
        }),
      ];
    });
  return tableOf(
    ['stopping', 'engine', 'target confidence', 'votes bought', 'accuracy', 'votes saved'],
    rows,
  );
}

export async function simulations(): Promise<string[]> {
  const single = oneVoteCrowd(quick ? 2000 : 20_000);
  const board = checkerboard(10_000);
  const rows = [['Gaussian classes, one vote a task', ...cellsOf([await lineOf([single])])]];
  for (const [name, runs] of [
    ['iris', 20],
    ['digits', quick ? 1 : 2],
  ] as const) {
    const data = await bundled(name);
    const forms = seeds(runs).map((seed) => sparseCrowd(name, data, seed));
    rows.push([`${name}, two votes a task on average`, ...cellsOf([await lineOf(forms)])]);
  }

  const errors = [false, true].map((withTasks) => {
    const engine = run(single, withTasks);
    return mean(
      single.crowd.workers.map(({ worker, accuracy }) =>
        Math.abs(engine.worker(worker)!.accuracy - accuracy),
      ),
    );
  });
  const engine = run(board);
  const labelled = { ...board, truth: new Map([...board.truth].filter(([task]) => engine.label(task))) };
  return [
    tableOf(['simulated crowd', ...HEAD], rows),
    `With one vote a task, the mean error of the workers' accuracy is ${share(errors[1])} with features, and ${share(errors[0])} without. ` +
      `On the checkerboard, ${percent(labelled.truth.size / board.truth.size)} of the points with no vote get a label, and ` +
      `${share(scoresOf(engine, labelled).accuracy) || 'none'} of those are right, where a guess gets .5.`,
  ];
}
