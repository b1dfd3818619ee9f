import type { EarnedWeight } from '../messages/project-view.js';
import type { Settings, SettingsInput } from '../messages/settings.js';
import { chooseBackend } from '../model/backend.js';
import { Random } from '../model/random.js';
import type { Ballots, Dataset } from './dataset.js';
import { casesOf, evaluate } from './evaluate.js';
import type { Evaluation, Figures } from './evaluate.js';
import { arrange } from './order.js';
import type { ArrivalOrder } from './order.js';
import { interval, isRight, mean, score, signTest } from './scores.js';
import type { Case, Scores } from './scores.js';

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

/** What the first model makes of the same votes when it is also shown what the tasks are. */
export interface WithTasks {
  result: ModelResult;
  /** Against itself with the votes alone. */
  lead: Lead;
  sources: EarnedWeight[];
  /** On the tasks with a known answer and no vote. One that got no label counts as wrong. */
  unvoted?: Scores & { scored: number; labelled: number };
}

export interface Comparison {
  name: string;
  votes: number;
  /** Tasks with a known answer. */
  scored: number;
  results: ModelResult[];
  lead?: Lead;
  withTasks?: WithTasks;
  notes: string[];
}

interface Run {
  result: ModelResult;
  cases: Case[];
}

/** Scores each model on one data set's votes, which all get in the same order, and then the first with its tasks too. */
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
  const fitting = models.filter((model) => model !== 'bila-wa' || classes <= 2);
  if (fitting.length < models.length)
    notes.push(`bila-wa was left out: it takes two classes, and these votes have ${classes}.`);
  const hasTasks = fitting.length > 0 && (ballots.tasks?.length ?? 0) > 0;

  const run = async (
    model: Model,
    shown: Ballots,
    place: number,
  ): Promise<Run & Pick<Evaluation, 'engine'>> => {
    const backend = await chooseBackend(options.backend, model);
    const { figures, cases, engine, refused } = evaluate(shown, truth, {
      settings: { ...options.settings, model, seed },
      chunkVotes,
      onProgress: (share) =>
        options.onProgress?.((place + share) / (fitting.length + Number(hasTasks)), model),
    });
    if (refused) notes.push(`${model} refused ${refused.votes} votes. The first: ${refused.message}`);
    const [accuracyLow, accuracyHigh] = interval(figures.accuracy, truth.size);
    return { result: { model, backend, ...figures, accuracyLow, accuracyHigh }, cases, engine };
  };

  const runs: Run[] = [];
  for (const [place, model] of fitting.entries()) {
    const { result, cases } = await run(model, { ...ballots, tasks: [] }, place);
    runs.push({ result, cases });
  }
  const results = runs.map(({ result }) => result);
  const comparison: Comparison = { name, votes: ballots.votes.length, scored: truth.size, results, notes };
  const [best, next] = runs.toSorted((a, b) => b.result.accuracy - a.result.accuracy);
  if (next) comparison.lead = leadOf(best, next);
  if (hasTasks)
    comparison.withTasks = withTasks(await run(fitting[0], ballots, fitting.length), runs[0], dataset);
  return comparison;
}

function withTasks(
  run: Run & Pick<Evaluation, 'engine'>,
  alone: Run,
  { unvoted = new Map() }: Dataset,
): WithTasks {
  const { result, engine } = run;
  const cases = casesOf(unvoted, (task) => engine.label(task));
  const labelled = cases.filter(({ verdict }) => verdict).length;
  return {
    result,
    lead: leadOf(run, alone),
    sources: engine.report().sources,
    ...(cases.length > 0 && { unvoted: { scored: cases.length, labelled, ...score(cases) } }),
  };
}

function leadOf(one: Run, other: Run): Lead {
  const alone = (right: Case[], wrong: Case[]): number =>
    right.filter((item, task) => isRight(item) && !isRight(wrong[task])).length;
  const [wins, losses] = [alone(one.cases, other.cases), alone(other.cases, one.cases)];
  return { model: one.result.model, over: other.result.model, wins, losses, pValue: signTest(wins, losses) };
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
