// What is reported of a reviewer. An answer that was accepted without looking is right as often as its source is, which is
// no merit of theirs, so it earns what a guess does.
import type { WorkerStatus } from '../../messages/records.js';
import type { Estimate } from '../estimate.js';
import { blindShareIn, wrongIn, type HabitGrid, type ReviewCounts } from './habit.js';

/**
 * Before anything is said of not looking, and before an accusation: the wrong answers that a reviewer must have been
 * shown, among those to which the others give at most this chance.
 */
const TO_TELL = { wrong: 5, chance: 0.6 };
const TO_ACCUSE = { wrong: 15, chance: 0.4 };
/** The widest interval of a that is worth a figure. */
const WIDEST = 0.5;
/** Shares of all of a worker's votes: that may have been blind, for `unknown`; and that must have been, for `spammer`. */
const BLIND = { unknown: 0.7, spammer: 0.8, stillSpammer: 0.6 };

export interface Stamping {
  /** The share of their reviews that they accept without looking, if that can be told. */
  share: number | undefined;
  /** That share of all their votes. */
  blind: Estimate;
  /** Whether they have been seen to let wrong answers through, and not only to overrule less than others do. */
  isProven: boolean;
}

/** `reviewed` is the share of the worker's votes that are reviews. What the rest of the crowd does is not held against them. */
export function stampingOf(grid: HabitGrid, counts: ReviewCounts, reviewed: number): Stamping {
  const { value, low, high } = blindShareIn(grid.posteriorOf(counts).chances);
  // One who overrules seldom may have been given only right answers. To overrule often, one has to look.
  const isTold = wrongIn(counts, TO_TELL.chance) >= TO_TELL.wrong || value === 0;
  return {
    share: isTold && high - low <= WIDEST ? value : undefined,
    blind: {
      value: reviewed * (isTold ? value : value / 2),
      low: isTold ? reviewed * low : 0,
      high: reviewed * high,
    },
    isProven: wrongIn(counts, TO_ACCUSE.chance) >= TO_ACCUSE.wrong,
  };
}

/** `own` is the figure of the votes that they gave by looking, and `floor` that of a guess. */
export function credited(own: Estimate, floor: number, blind: Estimate): Estimate {
  const less = (figure: number, share: number): number => figure - share * Math.max(0, figure - floor);
  return {
    value: less(own.value, blind.value),
    low: less(own.low, blind.high),
    high: less(own.high, blind.low),
  };
}

/** The root of the quality score is a lead over a guess. */
export function creditedQuality(own: Estimate, blind: Estimate): Estimate {
  const less = (score: number, share: number): number => score * (1 - share) ** 2;
  return {
    value: less(own.value, blind.value),
    low: less(own.low, blind.high),
    high: less(own.high, blind.low),
  };
}

/** `own` is the status of the votes that they gave by looking, and `before` the one that stands. */
export function reviewerStatus(
  own: WorkerStatus,
  before: WorkerStatus,
  { blind, isProven }: Stamping,
): WorkerStatus {
  if (isProven && blind.low >= (before === 'spammer' ? BLIND.stillSpammer : BLIND.spammer)) return 'spammer';
  return own === 'ok' && blind.high >= BLIND.unknown ? 'unknown' : own;
}
