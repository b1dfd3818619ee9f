// How often a period's intervals hold on real crowds, what an export keeps, and what the times of votes cost.
import { Aggregator } from '../src/engine/aggregator.js';
import { Crowd } from '../src/evaluation/simulation/crowd.js';
import type { Dataset } from '../test/support/datasets.js';
import { accuracyOn, draw, meanOf, withAudits } from './cases/known-answers.js';
import { onEachSet } from './support/halves.js';
import { percent, points, Report, share } from './support/report.js';

const [PERIODS, AUDITS, LEAST_VOTES, MOST_VOTES] = [4, 100, 20, 90_000];

type Rated = Record<'accuracy' | 'accuracyLow' | 'accuracyHigh', number>;
type Score = Record<'held' | 'bias' | 'error' | 'width', number>;

function scoreOf({ accuracy, accuracyLow, accuracyHigh }: Rated, real: number): Score {
  const held = Number(accuracyLow <= real && real <= accuracyHigh);
  return { held, bias: accuracy - real, error: Math.abs(accuracy - real), width: accuracyHigh - accuracyLow };
}

/** For each worker and period: how the statement does, and how the worker's report does. */
function scoresOf(
  engine: Aggregator,
  { votes, truth }: Dataset,
  periodOf: (at: number) => number,
): Score[][] {
  const rights = new Map<string, boolean[]>();
  for (const [at, { task, worker, label }] of votes.entries()) {
    const key = `${periodOf(at)}/${worker}`;
    if (truth.has(task)) (rights.get(key) ?? rights.set(key, []).get(key)!).push(label === truth.get(task));
  }
  return Array.from({ length: PERIODS }, (_, at) => at + 1).flatMap((from) =>
    [...engine.statements({ from, to: from + 1 })].flatMap((statement) => {
      if (statement?.accuracy == null) return [];
      const own = rights.get(`${from}/${statement.worker}`) ?? [];
      if (own.length < LEAST_VOTES || own.length < 0.9 * statement.judged) return [];
      const real = own.filter(Boolean).length / own.length;
      return [[statement as Rated, engine.worker(statement.worker)!].map((rated) => scoreOf(rated, real))];
    }),
  );
}

function measure(set: Dataset): Record<'same' | 'change', number> & Record<'plain' | 'audited', Score[][]> {
  const periodOf = (at: number): number => 1 + Math.floor((PERIODS * at) / set.votes.length);
  const [engine, copy] = [new Aggregator({ quiet: true }), new Aggregator({ quiet: true })];
  const { project } = engine;
  engine.push({
    project,
    votes: set.votes.map((vote, at) => ({ ...vote, time: periodOf(at) })),
    flush: true,
  });
  for (const part of engine.exported()) copy.push({ project, ...part });
  const labels = [...engine.labels()];
  const same = labels.filter(({ task, label }) => copy.label(task)?.label === label).length / labels.length;
  const change = accuracyOn(set.truth, copy) - accuracyOn(set.truth, engine);
  const scores = (): Score[][] => scoresOf(engine, set, periodOf);
  return { same, change, plain: scores(), audited: withAudits(engine, draw(set, engine, AUDITS, 1), scores) };
}

/** The bytes that a service would write for a stream, with a commit after each chunk. */
function bytesWritten(isDated: boolean): number {
  let bytes = 0;
  const put = (key: string, value?: Uint8Array): void => void (bytes += key.length + (value?.length ?? 0));
  const engine = new Aggregator({ store: { get: () => undefined, keys: () => [], put } });
  const crowd = new Crowd({ tasks: 20_000, workers: 200, votesPerTask: 5 });
  for (const [at, chunk] of [...crowd.chunks({ size: 1000, order: 'shuffled' })].entries()) {
    engine.push({ ...chunk, arrived: isDated ? Date.UTC(2026, 0) + 60_000 * at : undefined });
    engine.save();
  }
  return bytes;
}

const report = new Report('statements');
const sets = await onEachSet(measure, ({ votes }) => votes.length <= MOST_VOTES);
await report.table(
  [
    'known answers',
    'figure',
    'workers and periods',
    'intervals that hold',
    'width',
    'too high by, points',
    'off by, points',
  ],
  (['plain', 'audited'] as const).flatMap((which) => {
    const pairs = sets.flatMap(({ found }) => found[which]);
    return ["the period's statement", "the worker's report"].map((figure, at) => {
      const { held, width, bias, error } = meanOf(pairs.map((pair) => pair[at]));
      const known = which === 'plain' ? 'none' : `${AUDITS} audits`;
      return [known, figure, pairs.length, percent(held), share(width), points(bias), points(error)];
    });
  }),
);
const { same, change } = meanOf(sets.map(({ found: { same, change } }) => ({ same, change })));
const worst = sets.reduce((least, set) => (set.found.same < least.found.same ? set : least));
await report.text(
  `A project that is made again from its export has ${percent(same, 1)} of the same labels, over ${sets.length} sets, and ` +
    `${percent(worst.found.same, 1)} on the worst, ${worst.name}. Its accuracy changes by ${points(change)} points.`,
);
await report.text(
  `Keeping the times of votes adds ${percent(bytesWritten(true) / bytesWritten(false) - 1, 1)} to the bytes of state that a simulated stream writes.`,
);
await report.finish();
