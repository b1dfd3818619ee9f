// Some of a real set's known answers are given to an engine, which is scored on the others.
import { Aggregator } from '../../src/engine/aggregator.js';
import { batches } from '../../src/evaluation/order.js';
import { score, type Verdict } from '../../src/evaluation/scores.js';
import type { Answer, Chunk } from '../../src/messages/chunk.js';
import type { LabelRecord, WorkerRecord } from '../../src/messages/records.js';
import { Random } from '../../src/model/random.js';
import { wilson } from '../../src/quality/estimate.js';
import type { Dataset } from '../../test/support/datasets.js';
import { mean } from './trial.js';

/**
 * The real sets with over a hundred known answers. Those of one source are a family, and the families, in the order of
 * their names, went to each half in turn. Constants were chosen on the first half.
 */
export const HALVES = {
  tuning: [
    ...['standard/adult', 'extra/adult17', 'standard/cf', 'standard/cf_amt', 'standard/face'],
    ...['extra/medical_cause', 'standard/music', 'standard/rte', 'standard/trec', 'standard/web'],
  ],
  'held out': [
    ...['standard/bluebird', 'standard/dog', 'extra/fact', 'extra/millionaire', 'standard/product'],
    ...['standard/sp', 'standard/sp_amt', 'standard/tweet'],
    ...['standard/zencrowd_all', 'standard/zencrowd_in', 'standard/zencrowd_us'],
  ],
};

/** Scored votes, below which a worker's real accuracy is too noisy to hold a report against. */
const LEAST_VOTES = 30;

export interface Results {
  label(task: string): (Verdict & Partial<Pick<LabelRecord, 'status' | 'certified'>>) | undefined;
  worker(worker: string): Pick<WorkerRecord, 'accuracy' | 'accuracyLow' | 'accuracyHigh'> | undefined;
}
type Label = NonNullable<ReturnType<Results['label']>>;

/** When gold is sent: for each, the share of the votes that come before it. */
export const TIMINGS = {
  before: () => 0,
  among: (at: number, count: number) => at / count,
  after: () => 1,
};
export type Timing = keyof typeof TIMINGS;

export function chunksOf(
  { votes }: Dataset,
  gold: Answer[],
  timing: Timing = 'before',
): Omit<Chunk, 'project'>[] {
  const parts = [...batches(votes, Math.min(5000, Math.ceil(votes.length / 20))), []];
  const partOf = (at: number): number => Math.floor(TIMINGS[timing](at, gold.length) * (parts.length - 1));
  return parts.map((part, index) => ({
    gold: gold.filter((_, at) => partOf(at) === index),
    votes: part,
    flush: part.length === 0,
  }));
}

export function foldedWith(set: Dataset, gold: Answer[], timing?: Timing): Aggregator {
  const engine = new Aggregator({ quiet: true });
  for (const chunk of chunksOf(set, gold, timing)) engine.push({ project: engine.project, ...chunk });
  return engine;
}

/** Audits change nothing that is learnt, so one engine serves for every draw of them. */
export function withAudits<T>(engine: Aggregator, audits: Answer[], look: () => T): T {
  const { project } = engine;
  engine.push({ project, audits, flush: true });
  const found = look();
  engine.push({ project, audits: audits.map(({ task }) => ({ task, retract: true })) });
  return found;
}

/** As platforms do: the majority's answer, and a worker's share of right answers with Wilson's interval. */
export function plainResults({ votes }: Dataset, gold: Answer[]): Results {
  const labels = new Map<string, Label>();
  for (const [task, own] of grouped(votes, ({ task }) => task)) {
    const counts = [...grouped(own, ({ label }) => label)].map(([label, same]): [string, number] => [
      label,
      same.length / own.length,
    ]);
    const [label, confidence] = counts.reduce((best, next) => (next[1] > best[1] ? next : best));
    labels.set(task, { label, confidence, probabilities: Object.fromEntries(counts) });
  }
  const known = new Map(gold.map(({ task, label }) => [task, label]));
  const byWorker = grouped(votes, ({ worker }) => worker);
  return {
    label: (task) => labels.get(task),
    worker(worker) {
      const agreed = byWorker.get(worker)!.map(({ task, label }) => labels.get(task)!.label === label);
      const onGold = byWorker
        .get(worker)!
        .flatMap(({ task, label }) => (known.has(task) ? [known.get(task) === label] : []));
      const checked = known.size > 0 ? onGold : agreed;
      const { value, low, high } = wilson(mean(checked.length > 0 ? checked : agreed), checked.length);
      return { accuracy: value, accuracyLow: low, accuracyHigh: high };
    },
  };
}

/** The truth in a random order, each with the label that the task has with no known answers. */
type Pool = (Answer & { plain: Label })[];

/** Ways to choose gold. Each puts the pool in order, or leaves some of it out. */
export const CHOICES = {
  random: (pool: Pool) => pool,
  easy: (pool: Pool) => pool.filter(isRight).sort((a, b) => b.plain.confidence - a.plain.confidence),
  'of the commonest class': (pool: Pool) => byClass(pool)[0],
  'of the second class': (pool: Pool) => byClass(pool)[1],
  'even over the classes': (pool: Pool) => inTurn(byClass(pool)),
  doubtful: (pool: Pool) => pool.toSorted((a, b) => a.plain.confidence - b.plain.confidence),
  'wrong labels only': (pool: Pool) => pool.filter((known) => !isRight(known)),
  'half of it wrong labels': (pool: Pool) =>
    inTurn([pool.filter((known) => !isRight(known)), pool.filter(isRight)]),
} satisfies Record<string, (pool: Pool) => Pool>;
export type Choice = keyof typeof CHOICES;

function isRight({ label, plain }: Pool[number]): boolean {
  return label === plain.label;
}

export function grouped<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return groups;
}

function byClass(pool: Pool): Pool[] {
  return [...grouped(pool, ({ label }) => label!).values()].sort((a, b) => b.length - a.length);
}

/** One of each list in turn. At most half of any is taken, so that some of each are left to score. */
function inTurn(lists: Pool[]): Pool {
  return lists
    .flatMap((list) => list.slice(0, Math.ceil(list.length / 2)).map((known, turn) => ({ known, turn })))
    .sort((a, b) => a.turn - b.turn)
    .map(({ known }) => known);
}

/** No more than half of what the choice allows, or of the set. */
export function draw(
  { truth }: Dataset,
  plain: Results,
  count: number,
  seed: number,
  choice: Choice = 'random',
): Answer[] {
  const pool = [...truth].flatMap(([task, label]) => {
    const record = plain.label(task);
    return record ? [{ task, label, plain: record }] : [];
  });
  new Random(seed).shuffle(pool);
  const chosen = CHOICES[choice](pool);
  return chosen
    .slice(0, Math.min(count, Math.floor(chosen.length / 2)))
    .map(({ task, label }) => ({ task, label }));
}

export interface Scored {
  accuracy: number;
  calibrationError: number;
  /** Shares of the labels, and how often those are right. */
  settled: number;
  settledRight: number;
  certified: number;
  certifiedRight: number;
  /** Of the workers' reports. */
  held: number;
  width: number;
  overrating: number;
  rank: number;
}

export function unknownOf({ truth }: Dataset, given: Answer[]): Map<string, string> {
  const left = new Map(truth);
  for (const { task } of given) left.delete(task);
  return left;
}

export function accuracyOn(truth: Map<string, string>, results: Results): number {
  return mean([...truth].map(([task, label]) => results.label(task)?.label === label));
}

export function realAccuracies(
  { votes }: Dataset,
  truth: Map<string, string>,
): [worker: string, real: number][] {
  const scored = votes.filter(({ task }) => truth.has(task));
  return [...grouped(scored, ({ worker }) => worker)]
    .filter(([, own]) => own.length >= LEAST_VOTES)
    .map(([worker, own]) => [worker, mean(own.map(({ task, label }) => truth.get(task) === label))]);
}

/** On the tasks that were not given, and workers on those of `forWorkers`. A figure that nothing supports is NaN. */
export function scored(
  set: Dataset,
  results: Results,
  given: Answer[],
  forWorkers?: Map<string, string>,
): Scored {
  const truth = unknownOf(set, given);
  const cases = [...truth].map(([task, truth]) => ({ truth, verdict: results.label(task) }));
  const { accuracy, calibrationError } = score(cases);
  const part = (isIn: (label: Label) => boolean): number[] => {
    const some = cases.filter(({ verdict }) => verdict && isIn(verdict));
    return [some.length / cases.length, mean(some.map(({ truth, verdict }) => verdict!.label === truth))];
  };
  const [settled, settledRight] = part(({ status }) => status === 'settled');
  const [certified, certifiedRight] = part((label) => label.certified === true);
  const workers = realAccuracies(set, forWorkers ?? truth).map(([worker, real]) => ({
    ...results.worker(worker)!,
    real,
  }));
  return {
    ...{ accuracy, calibrationError, settled, settledRight, certified, certifiedRight },
    held: mean(
      workers.map(({ accuracyLow, real, accuracyHigh }) => accuracyLow <= real && real <= accuracyHigh),
    ),
    width: mean(workers.map(({ accuracyLow, accuracyHigh }) => accuracyHigh - accuracyLow)),
    overrating: mean(workers.map(({ accuracy, real }) => accuracy - real)),
    rank: rankCorrelation(
      workers.map(({ accuracy }) => accuracy),
      workers.map(({ real }) => real),
    ),
  };
}

/** Each figure's mean over those that have it. */
export function meanOf<T extends Record<keyof T, number>>(runs: T[]): T {
  const keys = Object.keys(runs[0]) as (keyof T)[];
  return Object.fromEntries(
    keys.map((key) => [
      key,
      mean(runs.map((run): number => run[key]).filter((value) => !Number.isNaN(value))),
    ]),
  ) as T;
}

/** Spearman's, with ties at their mean rank. */
export function rankCorrelation(first: number[], second: number[]): number {
  const [a, b] = [first, second].map((values) =>
    values.map((value) => mean(values.map((other) => Math.sign(value - other)))),
  );
  const product = (x: number[], y: number[]): number => mean(x.map((value, i) => value * y[i]));
  return product(a, b) / Math.sqrt(product(a, a) * product(b, b));
}
