import { UNIT } from '../../answers/kind.js';
import { zeros } from '../../maths/numbers.js';
import { Mix } from '../../quality/tasks/mix.js';
import { UNCHECKED } from '../../quality/workers/rating.js';
import { ALERT_KINDS, LABEL_STATUSES } from '../../messages/records.js';
import type { PublishedLabels } from './labels.js';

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
  /** Workers who wait to be examined for copying, and `events` from which the next may be. */
  suspects: number[] = [];
  nextExamination = 0;
  lap = new Lap();
  /** The answers that are arriving, and whether they were unlike the usual ones when the new votes were last judged. */
  mix = new Mix();
  isShifted = false;
  /** `events` when a challenge was last considered. */
  lastChallenge = 0;
  /** `events` from which rules may be fitted before their time. */
  nextRules = 0;
  /** The workers who were muted or cleared, and `events` from which their tasks may be relabelled. */
  moved: number[] = [];
  nextRelabel = 0;
  /** Gold and audits that came since the last calibration; the known answers behind it; and what they say of all votes. */
  newGold = 0;
  newAudits = 0;
  known = 0;
  check = UNCHECKED;
  /** `events` when outside evidence was last weighed, and the tasks whose content has changed since. */
  lastRefit = 0;
  newContents = 0;
  /** In the order of all tasks: the next place to look at for one with no vote, and how many are still to be looked at. */
  nextUnvoted = 0;
  unvotedDue = 0;
  /** Votes that were then judged by the learners, for want of other voters. */
  loneVotes = 0;
  /** Published labels: by status, by class and by confidence; and the sum of their confidence in millionths. */
  labels = noneOf(LABEL_STATUSES);
  certified = 0;
  inferred = 0;
  contradicted = 0;
  byClass: number[] = [];
  byConfidence = zeros(CONFIDENCE_BINS);
  // Born a fraction, the sum can outgrow a small integer without the whole engine being compiled again.
  confidence = 0.5;
  alerts = noneOf(ALERT_KINDS);

  constructor(saved?: Counters) {
    this.confidence = 0;
    if (!saved) return;
    Object.assign(this, saved, {
      lap: Object.assign(this.lap, saved.lap),
      mix: Object.assign(this.mix, saved.mix),
      // State that an earlier release wrote lacks the kinds that came since.
      alerts: Object.assign(this.alerts, saved.alerts),
    });
  }

  /** Adds a published label to the totals, or with a `sign` of -1 takes it out. */
  countLabel(labels: PublishedLabels, row: number, sign: number): void {
    const status = labels.statusOf(row);
    if (!status) return;
    const confidence = labels.columns.confidence[row];
    this.labels[status] += sign;
    this.certified += sign * labels.columns.certified[row];
    if (labels.isInferred(row)) this.inferred += sign;
    if (labels.noteOf(row)?.[1]) this.contradicted += sign;
    this.byConfidence[Math.min(CONFIDENCE_BINS - 1, Math.floor((CONFIDENCE_BINS * confidence) / UNIT))] +=
      sign;
    this.confidence += sign * confidence;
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
