import type { Aggregator } from '../../dist/engine/aggregator.js';
import { casesOf } from '../../dist/evaluation/evaluate.js';
import { majorityAccuracy } from '../../dist/evaluation/majority.js';
import { replay } from '../../dist/evaluation/replay.js';
import { mean, score, type Scores } from '../../dist/evaluation/scores.js';
import { crowdlabLabels } from '../support/crowdlab.js';
import type { FeatureSet } from './feature-sets.js';

/** Means over some forms of one set. The peer's is NaN if it refused any. */
export interface Line {
  count: number;
  alone: Pick<Scores, 'accuracy' | 'logLoss'>;
  shown: Pick<Scores, 'accuracy' | 'logLoss'>;
  peer: number;
}

/** One pass at the defaults, and a flush. */
export function run({ votes, tasks }: FeatureSet, withTasks = true): Aggregator {
  return replay({ declarations: {}, votes, tasks: withTasks ? tasks : [] }).engine;
}

/** A task with no label counts as wrong. */
export function scoresOf(engine: Aggregator, { truth }: FeatureSet): Scores {
  return score(casesOf(truth, (task) => engine.label(task)));
}

export function meanScores(sets: FeatureSet[], withTasks = true): Line['shown'] {
  const scores = sets.map((set) => scoresOf(run(set, withTasks), set));
  return {
    accuracy: mean(scores.map(({ accuracy }) => accuracy)),
    logLoss: mean(scores.map(({ logLoss }) => logLoss)),
  };
}

export async function peerAccuracy(sets: FeatureSet[]): Promise<number> {
  if (process.argv.includes('--no-peer')) return NaN;
  const fits = await crowdlabLabels(sets);
  return mean(
    fits.map((labels, at) =>
      labels ? mean(Array.from(sets[at].truth, ([task, label]) => Number(labels[task] === label))) : NaN,
    ),
  );
}

export async function lineOf(sets: FeatureSet[]): Promise<Line> {
  return {
    count: mean(sets.map(({ votes, truth }) => majorityAccuracy(votes, (task) => truth.get(task)))),
    alone: meanScores(sets, false),
    shown: meanScores(sets),
    peer: await peerAccuracy(sets),
  };
}
