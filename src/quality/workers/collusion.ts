import { wilson, type Estimate } from '../estimate.js';

/** Agreement is bounded on this part of the shared tasks, since pairs are picked for agreeing and are looked at often. */
const TRIALS = 1 / 3;
/** By how much a pair must agree more than they could. Workers err together a little in any real crowd. */
const MARGIN = 0.05;
/** Shared tasks before a pair can be cleared. */
export const LEAST_TO_CLEAR = 60;

/** Two workers on the tasks that they share with outsiders. */
export interface Pairing {
  sharedTasks: number;
  agreed: number;
  /** Each one's accuracy on those tasks, by the outsiders alone. */
  accuracies: [Estimate, Estimate];
  /** How often their biases alone would make them agree. */
  alike: number;
}

/** A pair is `doubtful` if their accuracy does not explain their agreement, but chance still could. */
export type Verdict = 'copying' | 'doubtful' | 'unknown' | 'apart';

/**
 * Two who work apart agree by being right, so however much tasks differ, they agree no more often than the better of them is
 * right, or than their biases explain. The test needs no consensus, and so holds when the pair has become the consensus.
 */
export function verdictOn({ sharedTasks, agreed, accuracies, alike }: Pairing): Verdict {
  const agreement = wilson(agreed / sharedTasks, TRIALS * sharedTasks);
  const most = Math.max(accuracies[0].high, accuracies[1].high, alike + MARGIN);
  if (agreement.low > most + MARGIN) return 'copying';
  if (agreement.value > most + MARGIN) return 'doubtful';
  return sharedTasks >= LEAST_TO_CLEAR ? 'apart' : 'unknown';
}
