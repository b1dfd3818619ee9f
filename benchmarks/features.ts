// What a task's text or vector adds to its votes, beside cleanlab's CROWDLAB.
import { availableParallelism } from 'node:os';
import { findDatasets } from '../dist/evaluation/dataset.js';
import { mean } from '../dist/evaluation/scores.js';
import { output } from '../test/support/processes.js';
import { buy, whileOpen } from './cases/buying.js';
import { type Line, lineOf, meanScores, peerAccuracy, run, scoresOf } from './cases/feature-scores.js';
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
} from './cases/feature-sets.js';
import { seeds } from './cases/trial.js';
import { aggregate, simulated } from './support/command.js';
import { bundled, timeCrowdlab } from './support/crowdlab.js';
import { fresh } from './support/fresh.js';
import { inTurns } from './support/in-turns.js';
import { builtCommit } from './support/release.js';
import {
  chosenParts,
  count,
  option,
  percent,
  progress,
  quick,
  Report,
  seconds,
  share,
} from './support/report.js';
import { suite } from './support/suites.js';

/** The last commit whose engine knew nothing of features. */
const BEFORE_FEATURES = '76e4945';
const CUTS = seeds(quick ? 1 : 3);
/** Of five parts of the tasks, these have their votes hidden in turn. */
const HIDDEN_PARTS = quick ? [0] : [0, 1];
const TARGETS = quick ? [0.9] : [0.8, 0.9];

const report = new Report('features');
const folder = option('sets');
const sets = await Promise.all((folder ? findDatasets(folder) : suite('features')).map(readSet));
const isHuman = ({ name }: FeatureSet): boolean => name !== 'youtube_rules';

const figure = (value: number): string => (Number.isNaN(value) ? '' : share(value));
const points = (value: number): string => `${value < 0 ? '' : '+'}${(100 * value).toFixed(1)}`;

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
    ...[of((line) => line.count), alone, shown].map(figure),
    points(shown - alone),
    ...[of(({ peer }) => peer), of(({ alone }) => alone.logLoss), of(({ shown }) => shown.logLoss)].map(
      figure,
    ),
  ];
}

async function gains(title: string, formsOf: (set: FeatureSet) => FeatureSet[]): Promise<void> {
  const lines: Line[] = [];
  for (const set of sets) lines.push(await lineOf(formsOf(set)));
  await report.table(
    [title, ...HEAD],
    [
      ...sets.map(({ name }, at) => [name, ...cellsOf([lines[at]])]),
      ['mean, with human voters', ...cellsOf(lines.filter((_, at) => isHuman(sets[at])))],
    ],
  );
}

async function harm(): Promise<void> {
  const loss = (set: FeatureSet): string =>
    points(meanScores([mismatched(set, 1)]).accuracy - meanScores([set], false).accuracy);
  const both = (set: FeatureSet): string =>
    [false, true].map((withTasks) => share(meanScores([set], withTasks).accuracy)).join(', ');
  await report.text(
    'With the features shuffled between tasks, the gain in points. With the votes and tasks in another order, the accuracy of the votes alone and with features:',
  );
  await report.table(
    ['set', 'useless features, all votes', 'one vote a task', 'random order', 'sorted by label'],
    sets.map((set) => {
      const crowd = run(set, false);
      const sorted = sortedBy(set, (task) => crowd.label(task)?.label ?? '');
      return [set.name, loss(set), loss(cut(set, 1, 1)), both(inRandomOrder(set, 1)), both(sorted)];
    }),
  );
}

async function unvoted(): Promise<void> {
  const rowOf = async (forms: FeatureSet[]): Promise<number[]> => {
    const truths = forms.flatMap(({ truth }) => [...truth.values()]);
    const commonest = Math.max(
      ...[...new Set(truths)].map((name) => truths.filter((one) => one === name).length),
    );
    return [commonest / truths.length, meanScores(forms).accuracy, await peerAccuracy(forms)];
  };
  const rows: number[][] = [];
  for (const set of sets) rows.push(await rowOf(HIDDEN_PARTS.map((part) => hidden(set, part, 5))));
  const own = [];
  for (const set of sets.filter((set) => set.unvoted.size > 0)) {
    const row = await rowOf([{ ...set, truth: set.unvoted }]);
    own.push([`${set.name}, its own ${count(set.unvoted.size)} with no vote`, ...row.map(figure)]);
  }
  await report.table(
    ['tasks with no votes', 'commonest class', 'with features', "a classifier of CROWDLAB's labels"],
    [
      ...sets.map(({ name }, at) => [name, ...rows[at].map(figure)]),
      ['mean', ...rows[0].map((_, column) => figure(mean(rows.map((row) => row[column]))))],
      ...own,
    ],
  );
}

async function stopping(): Promise<void> {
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
  await report.table(
    ['stopping', 'engine', 'target confidence', 'votes bought', 'accuracy', 'votes saved'],
    rows,
  );
}

async function simulations(): Promise<void> {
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
  await report.table(['simulated crowd', ...HEAD], rows);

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
  await report.text(
    `With one vote a task, the mean error of the workers' accuracy is ${share(errors[1])} with features, and ${share(errors[0])} without. ` +
      `On the checkerboard, ${percent(labelled.truth.size / board.truth.size)} of the points with no vote get a label, and ` +
      `${figure(scoresOf(engine, labelled).accuracy) || 'none'} of those are right, where a guess gets .5.`,
  );
}

async function speed(): Promise<void> {
  const runs = Number(option('runs') ?? 1);
  const tasks = quick ? 2000 : 20_000;
  const files = await simulated({ votes: 5 * tasks, workers: 100, classes: 5, features: 384 });
  const engine = fresh<typeof import('./cases/feature-speed.js')>('cases/feature-speed.ts');
  const [ours, peer] = await inTurns<{ seconds: number; readSeconds: number }>([
    { runs, measure: () => engine.timeEngine(files) },
    { runs, measure: () => timeCrowdlab(files) },
  ]);
  const whole = await aggregate(files);
  const row = (what: string, own: number, theirs: number): string[] => [
    what,
    seconds(own),
    seconds(theirs),
    (own / theirs).toFixed(2),
  ];
  await report.table(
    [
      `CPU time, ${count(tasks)} tasks of 384 numbers, five votes each`,
      'bila',
      'CROWDLAB with its classifier',
      'ratio',
    ],
    [
      row('the library, given tasks and votes', ours.seconds, peer.seconds),
      row('reading the CSV files', ours.readSeconds, peer.readSeconds),
      row(
        "the whole command, against the peer's reading and fit",
        whole.seconds,
        peer.readSeconds + peer.seconds,
      ),
    ],
  );
  const plain = await simulated({ votes: quick ? 100_000 : 1_000_000, workers: 1000, classes: 5 });
  const dist = await builtCommit(BEFORE_FEATURES);
  const [now, before] = await inTurns([
    { runs: 5, measure: () => aggregate(plain) },
    { runs: 5, measure: () => aggregate(plain, { dist }) },
  ]);
  await report.text(
    `The whole command peaks at ${count(whole.megabytes)} MB on those files. ` +
      `On ${count(now.counted)} votes with no features it takes ${seconds(now.seconds)} and ${count(now.megabytes)} MB, ` +
      `against ${seconds(before.seconds)} and ${count(before.megabytes)} MB for an engine with no learners (commit ${BEFORE_FEATURES}): a ratio of ${(now.seconds / before.seconds).toFixed(2)}.`,
  );
}

const PARTS: Record<string, () => Promise<void>> = {
  all: () => gains('all votes', (set) => [set]),
  two: () => gains('two votes a task', (set) => CUTS.map((seed) => cut(set, 2, seed))),
  one: () => gains('one vote a task', (set) => CUTS.map((seed) => cut(set, 1, seed))),
  harm,
  unvoted,
  stopping,
  simulations,
  speed,
};

/** Each part but the timed one runs in a process of its own, as many at once as there are cores. */
async function runParts(parts: string[]): Promise<void> {
  const passed = [
    ...process.argv.filter((flag) => flag === '--quick' || flag === '--no-peer'),
    ...(folder ? [`--sets=${folder}`] : []),
  ];
  const untimed = parts.filter((part) => part !== 'speed');
  const [waiting, texts] = [[...untimed], new Map<string, string>()];
  const work = async (): Promise<void> => {
    for (let part = waiting.pop(); part; part = waiting.pop()) {
      progress(part);
      const args = [...process.execArgv, import.meta.filename, `--part=${part}`, ...passed];
      texts.set(part, await output(process.execPath, args, { env: process.env }));
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  for (const part of untimed) await report.text(texts.get(part)!);
  if (parts.includes('speed')) await speed();
  await report.finish();
}

const part = option('part');
await (part ? PARTS[part]() : runParts([...chosenParts(Object.keys(PARTS))]));
