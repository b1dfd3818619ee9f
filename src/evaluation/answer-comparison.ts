import type { Aggregator } from '../engine/aggregator.js';
import { DEFAULT_PROJECT } from '../messages/chunk.js';
import { InputError } from '../messages/errors.js';
import { LIMITS } from '../messages/limits.js';
import type { AlertKind, LabelRecord } from '../messages/records.js';
import { DEFAULT_SETTINGS } from '../messages/settings.js';
import { counted } from '../messages/wording.js';
import { chooseBackend } from '../model/backend.js';
import { Random } from '../model/random.js';
import type { ComparisonOptions } from './comparison.js';
import { arrange } from './order.js';
import { replay } from './replay.js';
import { mean } from './scores.js';
import type { AnswerSet } from './answer-set.js';
import { answerOf, baselinesOf, measure, measuresOf } from './answer-scores.js';
import type { OtherAnswer } from './answers/trials.js';

export interface MethodResult {
  model: string;
  measures: Record<string, number>;
}

/** How far the labels can be taken at their word. Each is over the scored tasks, and NaN if it has none. */
export interface Trust {
  /** The labels' mean confidence, and the share that are right, as an audit would judge them. */
  confidence: number;
  right: number;
  /** The share that are settled, and the share of those that are right. */
  settled: number;
  settledRight: number;
}

export interface EngineResult extends MethodResult, Trust {
  alerts: Record<AlertKind, number>;
  seconds: number;
  votesPerSecond: number;
}

export interface AnswerComparison {
  name: string;
  answer: OtherAnswer;
  votes: number;
  /** Tasks, or items, with a known answer. */
  scored: number;
  /** The first is the headline. */
  measures: { name: string; isHigherBetter: boolean }[];
  results: [EngineResult, ...MethodResult[]];
  notes: string[];
}

type Options = Pick<ComparisonOptions, 'order' | 'seed' | 'settings' | 'backend' | 'onProgress'>;

/** Scores the engine on one data set, beside the plain baselines of its kind. */
export async function compareAnswers(set: AnswerSet, options: Options): Promise<AnswerComparison> {
  const { name, answer, ballots, truth } = set;
  const { result, notes, hasSources } = await tryEngine(set, options);
  const alone =
    hasSources && (await tryEngine({ ...set, ballots: { ...ballots, tasks: [] } }, options)).result;
  const plain = baselinesOf(set).map(([model, find]) => ({ model, measures: measure(set, find) }));
  return {
    name,
    answer,
    votes: ballots.votes.length,
    scored: truth.size,
    measures: measuresOf(answer).map(({ name, isHigherBetter }) => ({ name, isHigherBetter })),
    results: [
      result,
      ...(alone ? [{ model: `${alone.model}, votes alone`, measures: alone.measures }] : []),
      ...plain,
    ],
    notes: [...set.notes, ...notes],
  };
}

/** One pass and a flush. */
export async function tryEngine(
  set: AnswerSet,
  { order, seed, settings, backend, onProgress }: Options,
): Promise<{ result: EngineResult; notes: string[]; hasSources: boolean }> {
  const model = settings.model ?? DEFAULT_SETTINGS.model;
  await chooseBackend(backend, model);
  const votes = arrange(set.ballots.votes, order, new Random(seed));
  const refusals: string[] = [];
  let pushed = 0;
  const { engine, seconds } = replay(
    { ...set.ballots, votes },
    {
      settings: { ...settings, answer: set.answer, seed },
      onOutcome({ rejected }, chunk) {
        for (const { message } of rejected) refusals.push(message);
        onProgress?.((pushed += chunk.votes?.length ?? 0) / votes.length, model);
      },
    },
  );
  const { alerts, votes: standing } = engine.totals();
  if (standing === 0)
    throw new InputError(`No vote of ${set.name} is an answer of the kind ${set.answer}: ${refusals[0]}.`);
  const measures = measure(set, (task) => answerOf(engine.label(task)));
  const speed = { seconds, votesPerSecond: votes.length / seconds };
  return {
    hasSources: engine.report().sources.length > 0,
    result: { model, measures, ...trustOf(engine, set), alerts, ...speed },
    notes: refusals
      .slice(0, 1)
      .map((first) => `${model} refused ${counted(refusals.length, 'item')}. The first: ${first}`),
  };
}

/** It shows the engine the truth, so it comes after all else. */
function trustOf(engine: Aggregator, { answer, truth }: AnswerSet): Trust {
  const labels = [...truth.keys()].slice(0, LIMITS.audits).flatMap((task) => engine.label(task) ?? []);
  const settled = labels.filter(({ status }) => status === 'settled');
  // An item's true score is no answer that a vote could give.
  const audit = (some: LabelRecord[]): number => {
    if (answer === 'pair') return NaN;
    engine.push({ project: DEFAULT_PROJECT, audits: some.map(({ task }) => ({ task, ...truth.get(task) })) });
    return engine.report().auditedAccuracy?.value ?? NaN;
  };
  const settledRight = audit(settled);
  return {
    confidence: mean(labels.map(({ confidence }) => confidence)),
    right: audit(labels),
    settled: settled.length / labels.length,
    settledRight,
  };
}
