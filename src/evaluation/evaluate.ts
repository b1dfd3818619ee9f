import type { ProjectView } from '../messages/project-view.js';
import type { LabelRecord } from '../messages/records.js';
import type { SettingsInput } from '../messages/settings.js';
import type { Ballots } from './dataset.js';
import { replay } from './replay.js';
import { accuracyOf, mean, score } from './scores.js';
import type { Case, Scores, Verdict } from './scores.js';

export interface Figures extends Scores {
  /** The accuracy of the first label published for each task, when votes come in small chunks. */
  firstAccuracy: number;
  /** The mean number of votes behind those labels. */
  firstVotes: number;
  /** The accuracy of the labels as they stood before the flush, in that same replay. */
  unflushedAccuracy: number;
  /** Time in the engine, when votes come in ordinary chunks. */
  seconds: number;
  votesPerSecond: number;
}

export interface Evaluation {
  figures: Figures;
  /** The final verdict on each task, in the order of the truth. */
  cases: Case[];
  engine: ProjectView;
  /** Why the engine refused votes, and how many. */
  refused?: { votes: number; message: string };
}

export interface EvaluationOptions {
  settings: SettingsInput;
  /** The size of the small chunks. */
  chunkVotes: number;
  /** Told the share of the work that is done. */
  onProgress?: (share: number) => void;
}

export function casesOf(
  truth: Map<string, string>,
  verdictOn: (task: string) => Verdict | undefined,
): Case[] {
  return [...truth].map(([task, label]) => ({ truth: label, verdict: verdictOn(task) }));
}

/**
 * Scores one model. A label is published once a chunk, so large chunks would flatter the first label, and small
 * ones would misstate the speed. Hence two replays. The engine learns the same from both.
 */
export function evaluate(
  ballots: Ballots,
  truth: Map<string, string>,
  options: EvaluationOptions,
): Evaluation {
  const { settings, chunkVotes, onProgress } = options;
  let pushed = 0;
  const advance = (votes = 0): void => onProgress?.((pushed += votes) / (2 * ballots.votes.length));

  const first = new Map<string, LabelRecord>();
  const unflushed = new Map<string, LabelRecord>();
  let refused: Evaluation['refused'];
  replay(ballots, {
    settings,
    chunkVotes,
    onOutcome({ records, rejected }, chunk) {
      for (const record of records) {
        if (record.type !== 'label' || !truth.has(record.task) || record.inferred) continue;
        if (!first.has(record.task)) first.set(record.task, record);
        if (!chunk.flush) unflushed.set(record.task, record);
      }
      for (const { list, message } of rejected) {
        (refused ??= { votes: 0, message }).votes +=
          list === 'votes' ? 1 : list ? 0 : (chunk.votes?.length ?? 0);
      }
      advance(chunk.votes?.length);
    },
  });

  const { engine, seconds } = replay(ballots, {
    settings,
    onOutcome: (_, { votes }) => advance(votes?.length),
  });
  const cases = casesOf(truth, (task) => engine.label(task));
  const figures = {
    ...score(cases),
    firstAccuracy: accuracyOf(casesOf(truth, (task) => first.get(task))),
    firstVotes: mean([...first.values()].map((label) => label.votes)),
    unflushedAccuracy: accuracyOf(casesOf(truth, (task) => unflushed.get(task))),
    seconds,
    votesPerSecond: ballots.votes.length / seconds,
  };
  return { figures, cases, engine, refused };
}
