import type { Settings, SettingsInput } from '../messages/settings.js';
import { chooseBackend } from '../model/backend.js';
import { Random } from '../model/random.js';
import type { Dataset } from './dataset.js';
import { evaluate } from './evaluate.js';
import type { Figures } from './evaluate.js';
import { arrange } from './order.js';
import type { ArrivalOrder } from './order.js';
import { interval, isRight, mean, signTest } from './scores.js';
import type { Case } from './scores.js';

type Model = Settings['model'];

export interface ComparisonOptions {
  models: Model[];
  order: ArrivalOrder;
  /** Seeds the order, and the models. */
  seed: number;
  chunkVotes: number;
  settings: SettingsInput;
  backend: Parameters<typeof chooseBackend>[0];
  onProgress?: (share: number, model: Model) => void;
}

export interface ModelResult extends Figures {
  model: Model;
  backend: string;
  accuracyLow: number;
  accuracyHigh: number;
}

/** The most accurate model against the next, on the tasks where just one of them is right. */
export interface Lead {
  model: Model;
  over: Model;
  wins: number;
  losses: number;
  pValue: number;
}

export interface Comparison {
  name: string;
  votes: number;
  /** Tasks with a known answer. */
  scored: number;
  results: ModelResult[];
  lead?: Lead;
  notes: string[];
}

/** Scores each model on one data set. All of them get the votes in the same order. */
export async function compare(dataset: Dataset, options: ComparisonOptions): Promise<Comparison> {
  const { models, order, seed, chunkVotes } = options;
  const { name, truth } = dataset;
  const ballots = { ...dataset.ballots, votes: arrange(dataset.ballots.votes, order, new Random(seed)) };
  const classes = new Set(
    ballots.declarations.classes ??
      options.settings.classes ??
      ballots.votes.flatMap((vote) => vote.label ?? []),
  ).size;
  const notes = [...dataset.notes];
  const runs: { result: ModelResult; cases: Case[] }[] = [];

  for (const [place, model] of models.entries()) {
    if (model === 'bila-wa' && classes > 2) {
      notes.push(`bila-wa was left out: it takes two classes, and these votes have ${classes}.`);
      continue;
    }
    const backend = await chooseBackend(options.backend, model);
    const { figures, cases, refused } = evaluate(ballots, truth, {
      settings: { ...options.settings, model, seed },
      chunkVotes,
      onProgress: (share) => options.onProgress?.((place + share) / models.length, model),
    });
    if (refused) notes.push(`${model} refused ${refused.votes} votes. The first: ${refused.message}`);
    const [accuracyLow, accuracyHigh] = interval(figures.accuracy, truth.size);
    runs.push({ result: { model, backend, ...figures, accuracyLow, accuracyHigh }, cases });
  }

  const results = runs.map(({ result }) => result);
  const comparison = { name, votes: ballots.votes.length, scored: truth.size, results, notes };
  if (runs.length < 2) return comparison;
  const [best, next] = runs.toSorted((a, b) => b.result.accuracy - a.result.accuracy);
  const alone = (one: Case[], other: Case[]): number =>
    one.filter((item, task) => isRight(item) && !isRight(other[task])).length;
  const [wins, losses] = [alone(best.cases, next.cases), alone(next.cases, best.cases)];
  const lead = {
    model: best.result.model,
    over: next.result.model,
    wins,
    losses,
    pValue: signTest(wins, losses),
  };
  return { ...comparison, lead };
}

export interface ModelMean extends Figures {
  model: Model;
  datasets: number;
}

/** Each model's figures as means over its data sets, but for time, which is summed. */
export function means(comparisons: readonly Comparison[]): ModelMean[] {
  const runs = comparisons.flatMap(({ results, votes }) => results.map((result) => ({ ...result, votes })));
  return [...new Set(runs.map(({ model }) => model))].map((model) => {
    const own = runs.filter((run) => run.model === model);
    const of = (figure: keyof Figures | 'votes'): number => mean(own.map((run) => run[figure]));
    return {
      model,
      datasets: own.length,
      accuracy: of('accuracy'),
      macroF1: of('macroF1'),
      logLoss: of('logLoss'),
      calibrationError: of('calibrationError'),
      firstAccuracy: of('firstAccuracy'),
      firstVotes: of('firstVotes'),
      unflushedAccuracy: of('unflushedAccuracy'),
      seconds: of('seconds') * own.length,
      votesPerSecond: of('votes') / of('seconds'),
    };
  });
}
