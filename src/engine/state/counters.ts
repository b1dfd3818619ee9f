import { zeros } from '../../quality/estimate.js';
import { ALERT_KINDS, LABEL_STATUSES, type AlertKind, type LabelStatus } from '../../messages/records.js';

export const CONFIDENCE_BINS = 10;

/** How far the sweep has come: the serials of its next task and of the one that it stops at; and then its next worker. */
export interface Lap {
  task: number;
  end: number;
  worker: number;
}

export const LAP_NOT_BEGUN: Lap = { task: 0, end: Infinity, worker: -1 };

/** The counts that drive training, and the totals. They are whole numbers, so that they are exact. */
export interface Counters {
  /** Votes that stand. */
  votes: number;
  /** Votes and gold answers that changed something. */
  events: number;
  /** Tasks whose votes can be checked against something. */
  comparable: number;
  rounds: number;
  /** `events` at the last round, and when the new votes were last judged. */
  lastRound: number;
  lastJudged: number;
  /** `events` at which the sweep goes on, and at which the next search for copying is made. */
  nextSweep: number;
  nextSearch: number;
  lap: Lap;
  /** Whether some worker has cast so many votes since they were last judged that those should wait no longer. */
  isWorkerWaiting: boolean;
  /** The workers who were muted or cleared, and `events` from which their tasks may be relabelled. */
  moved: number[];
  nextRelabel: number;
  /** Audits that came since the last calibration. */
  newAudits: number;
  /** Published labels: by status, by class and by confidence; and the sum of their confidence in millionths. */
  labels: Record<LabelStatus, number>;
  byClass: number[];
  byConfidence: number[];
  confidence: number;
  alerts: Record<AlertKind, number>;
}

export function newCounters(): Counters {
  const counters = {
    votes: 0,
    events: 0,
    comparable: 0,
    rounds: 0,
    lastRound: 0,
    lastJudged: 0,
    nextSweep: 0,
    nextSearch: 0,
    lap: { ...LAP_NOT_BEGUN },
    isWorkerWaiting: false,
    moved: [],
    nextRelabel: 0,
    newAudits: 0,
    labels: noneOf(LABEL_STATUSES),
    byClass: [],
    byConfidence: zeros(CONFIDENCE_BINS),
    confidence: 0.5,
    alerts: noneOf(ALERT_KINDS),
  };
  // Born a fraction, the sum can outgrow a small integer without the whole engine being compiled again.
  counters.confidence = 0;
  return counters;
}

export function noneOf<Key extends string>(keys: readonly Key[]): Record<Key, number> {
  return Object.fromEntries(keys.map((key) => [key, 0])) as Record<Key, number>;
}

export function totalOf(counts: Record<string, number>): number {
  let total = 0;
  for (const key in counts) total += counts[key];
  return total;
}
