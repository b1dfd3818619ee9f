import { zeros } from '../../quality/estimate.js';
import { ALERT_KINDS, LABEL_STATUSES } from '../../messages/records.js';

export const CONFIDENCE_BINS = 10;

/** How far the sweep has come: the serials of its next task and of the one that it stops at; and then its next worker. */
export class Lap {
  task = 0;
  /** -1 until the lap has begun. */
  end = -1;
  worker = -1;
}

/** The counts that drive training, and the totals. They are whole numbers, so that they are exact. */
export class Counters {
  /** Votes that stand. */
  votes = 0;
  /** Votes and gold answers that changed something. */
  events = 0;
  /** Tasks whose votes can be checked against something. */
  comparable = 0;
  rounds = 0;
  /** `events` at the last round of training, and when the new votes were last judged. */
  lastRound = 0;
  lastJudged = 0;
  /** `events` at which the sweep goes on, the next search for copying is made, and an unsound consensus may be checked. */
  nextSweep = 0;
  nextSearch = 0;
  nextCheck = 0;
  /** Whether some worker is so strongly suspected of copying that the search should not wait. */
  hasSuspect = false;
  lap = new Lap();
  /** The workers who were muted or cleared, and `events` from which their tasks may be relabelled. */
  moved: number[] = [];
  nextRelabel = 0;
  /** Audits that came since the last calibration. */
  newAudits = 0;
  /** Published labels: by status, by class and by confidence; and the sum of their confidence in millionths. */
  labels = noneOf(LABEL_STATUSES);
  byClass: number[] = [];
  byConfidence = zeros(CONFIDENCE_BINS);
  // Born a fraction, the sum can outgrow a small integer without the whole engine being compiled again.
  confidence = 0.5;
  alerts = noneOf(ALERT_KINDS);

  constructor(saved?: Counters) {
    this.confidence = 0;
    if (saved) Object.assign(this, saved, { lap: Object.assign(this.lap, saved.lap) });
  }
}

export function noneOf<Key extends string>(keys: readonly Key[]): Record<Key, number> {
  return Object.fromEntries(keys.map((key) => [key, 0])) as Record<Key, number>;
}

export function totalOf(counts: Record<string, number>): number {
  let total = 0;
  for (const key in counts) total += counts[key];
  return total;
}
