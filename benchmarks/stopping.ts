// Votes saved by stopping and routing, how often settled labels are right, conformal sets and grading.
import type { Answer } from '../src/messages/chunk.js';
import { DEFAULT_SETTINGS } from '../src/messages/settings.js';
import { majorityAccuracy } from '../src/evaluation/majority.js';
import { Random } from '../src/model/random.js';
import { readDataset, type Dataset } from '../test/support/datasets.js';
import { buy, EIGHT, untilLeadOf, upTo, whileOpen, type Purchase, type Wants } from './cases/buying.js';
import { DECISION_TRIALS } from './cases/decision-trials.js';
import { figureRows, mean } from './cases/trial.js';
import { BASELINES, baselinesOf } from './support/peer.js';
import { columnMeans, percent, progress, quick, Report, share } from './support/report.js';
import { suite } from './support/suites.js';

const TARGETS = quick ? [0.9, 0.95] : [0.7, 0.8, 0.9, 0.95, 0.98, 0.99];
/** The share of the known answers that is given as audits. They are then not scored. */
const AUDITED = 1 / 3;

const report = new Report('stopping');
const sets = suite('standard').map(({ name }) => ({ name, ...readDataset(`standard/${name}`) }));
const eight = sets.filter(({ name }) => EIGHT.includes(name));

interface Point {
  votes: number;
  accuracy: number;
}

function pointOf({ votes, truth }: Dataset, { engine, bought }: Purchase): Point {
  return {
    votes: bought.length / votes.length,
    accuracy: mean([...truth].map(([task, label]) => engine.label(task)?.label === label)),
  };
}

function meanPoint(points: Point[]): Point {
  return {
    votes: mean(points.map((point) => point.votes)),
    accuracy: mean(points.map((point) => point.accuracy)),
  };
}

/** A rival rule takes the majority of the votes that it bought, as platforms do. */
function rival(wants: Wants): Point {
  return meanPoint(
    eight.map(({ votes, truth }) => {
      const { bought } = buy(votes, wants, { settings: { model: 'majority' } });
      return {
        votes: bought.length / votes.length,
        accuracy: majorityAccuracy(bought, (task) => truth.get(task)),
      };
    }),
  );
}

async function savings(): Promise<void> {
  const defaults = eight.map((set) =>
    meanPoint([1, 2, 3].map((seed) => pointOf(set, buy(set.votes, whileOpen, { seed })))),
  );
  const baselines = await baselinesOf(eight);
  const row = (name: string, { votes, accuracy }: Point, others: number[]): string[] => [
    name,
    percent(votes),
    ...[accuracy, ...others].map((figure) => share(figure)),
  ];
  await report.table(
    ['set', 'votes bought', 'accuracy', ...BASELINES.map((name) => `${name}, on all votes`)],
    [
      ...eight.map(({ name }, at) => row(name, defaults[at], baselines[at])),
      row('mean', meanPoint(defaults), columnMeans(baselines)),
    ],
  );
  const curves: Record<string, Point[]> = {
    'bila, by target confidence': TARGETS.map((targetConfidence) =>
      meanPoint(
        eight.map((set) => pointOf(set, buy(set.votes, whileOpen, { settings: { targetConfidence } }))),
      ),
    ),
    'bila, a fixed number': [1, 2, 3, 5, 7, 10, 20].map((votes) =>
      meanPoint(eight.map((set) => pointOf(set, buy(set.votes, upTo(votes))))),
    ),
    'majority, until a lead of 1 to 6': [1, 2, 3, 4, 5, 6].map((lead) => rival(untilLeadOf(lead))),
    'majority, a fixed number': [1, 3, 5, 7, 10, 20, Infinity].map((votes) => rival(upTo(votes))),
  };
  await report.plot('stopping', 'Accuracy against the share of the votes that was bought', [
    {
      xLabel: 'votes bought, % of all',
      yLabel: 'mean accuracy',
      series: Object.entries(curves).map(([name, points]) => ({
        name,
        x: points.map((point) => 100 * point.votes),
        y: points.map((point) => point.accuracy),
      })),
    },
  ]);
}

/** The same tasks are scored with audits and without. */
function settled({ votes, truth }: Dataset, withAudits: boolean): { share: number; right: number } {
  const answers: Answer[] = [...truth].map(([task, label]) => ({ task, label }));
  new Random(1).shuffle(answers);
  const audits = answers.splice(0, Math.round(AUDITED * answers.length));
  const { engine } = buy(votes, whileOpen, { audits: withAudits ? audits : [] });
  const done = answers.filter(({ task }) => engine.label(task)?.status === 'settled');
  return {
    share: done.length / answers.length,
    right: mean(done.map(({ task, label }) => engine.label(task)!.label === label)),
  };
}

async function settledLabels(): Promise<void> {
  const runs = sets.map((set) => [settled(set, false), settled(set, true)]);
  const cells = ({ share: part, right }: { share: number; right: number }): string[] => [
    percent(part),
    share(right),
  ];
  const pooled = [0, 1].map((side) => {
    const all = runs.map((run) => run[side]);
    const part = mean(all.map((run) => run.share));
    return { share: part, right: mean(all.map((run) => (run.share > 0 ? run.share * run.right : 0))) / part };
  });
  await report.text(
    `How often \`settled\` labels are right, at the default \`targetConfidence\` of ${DEFAULT_SETTINGS.targetConfidence}:`,
  );
  await report.table(
    ['set', 'settled', 'right', 'settled, with audits', 'right, with audits'],
    [
      ...sets.map(({ name }, i) => [name, ...runs[i].flatMap(cells)]),
      ['all, each set weighed by the share that settled', ...pooled.flatMap(cells)],
    ],
  );
}

progress('stopping');
await savings();
progress('settled labels');
await settledLabels();
progress('simulated crowds');
await report.table(
  ['simulated trial', 'figure'],
  Object.values(DECISION_TRIALS).flatMap((trial) => figureRows(trial())),
);
await report.finish();
