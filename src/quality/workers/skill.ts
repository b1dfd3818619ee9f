import { clamp } from '../../maths/numbers.js';
import type { WorkerStatus } from '../../messages/records.js';
import { wilson, type Estimate } from '../estimate.js';
import type { Tally } from './tallies.js';

/** Evidence, in gold tasks, below which nothing is said; and below which nobody is accused. */
export const LEAST_TO_JUDGE = 8;
export const LEAST_TO_ACCUSE = 25;
/**
 * Informedness is 0 for answers that ignore the task and 1 for right ones. A spammer's is near 0, by a margin that
 * narrows as evidence grows, and lies `sure` standard errors below `skilled`.
 */
const SPAM = { widest: 0.145, narrowest: 0.07, errors: 2.6, skilled: 0.355, sure: 3.2 };
/** Informedness that two workers must be shown to have, before the consensus is taken to mean anything. */
const LEAST_SKILL = 0.2;
/** A verdict that stands is tested this much more leniently, so that it does not flap. */
export const LENIENCE = 1.3;

/** What a tally says of a worker, for any kind of answer. A kind may know more. */
export interface Skill {
  /** Votes judged. */
  votes: number;
  /** From 0 to 1: what a judgement by the other voters is worth, beside one by gold. */
  sureness: number;
  /** The number of gold tasks that would say as much as the judged votes do. */
  evidence: number;
  /** The mean chance that a vote is right, by the other voters alone. */
  agreement: number;
  accuracy: Estimate;
  /** 0 for answers that ignore the task, and 1 for answers that reveal it. */
  quality: Estimate;
  /** How far the worker beats chance, from 0 to 1, and its standard error. */
  informedness: number;
  error: number;
  /** Votes that are neither right nor wrong, such as ties. They have no agreement, and `accuracy` leaves them out. */
  undecided?: number;
  /** The accuracy of a blind guess. */
  guess: number;
}

/** What else bears on a verdict. */
export interface Standing {
  goldVotes: number;
  goldRight: number;
  /** The verdict that stands. */
  status: WorkerStatus;
  /** Whether a worker may be accused for differing from the other voters. */
  isConsensusSound: boolean;
}

/** From the one number that every vote has: its agreement with the others, beside that of a guess. */
export function skillByAgreement({ count, agreement, chance, sureness }: Tally): Skill {
  const mean = (sum: number, otherwise: number): number => (count > 0 ? sum / count : otherwise);
  const guess = clamp(mean(chance, 0.5), 0.01, 0.99);
  const evidence = count * clamp(mean(sureness, 0));
  const accuracy = wilson(mean(agreement, guess), evidence);
  const informednessAt = (right: number): number => (right - guess) / (1 - guess);
  const qualityAt = (right: number): number => clamp(informednessAt(right)) ** 2;
  return {
    votes: count,
    sureness: clamp(mean(sureness, 0), 1e-3),
    evidence,
    agreement: accuracy.value,
    accuracy,
    quality: {
      value: qualityAt(accuracy.value),
      low: qualityAt(accuracy.low),
      high: qualityAt(accuracy.high),
    },
    informedness: informednessAt(accuracy.value),
    error: Math.sqrt(guess / (1 - guess) / Math.max(evidence, 1e-9)),
    guess,
  };
}

/**
 * SpEM (Raykar and Yu, 2012) drops whoever has not shown skill, and so wrongs workers with few votes. Here a spammer
 * is one whose lack of skill has been shown. Who has shown neither is unknown.
 */
export function statusByAgreement(skill: Skill, standing: Standing): WorkerStatus {
  if (mayBeAccused(skill, standing) && ignoresTasks(skill, standing)) return 'spammer';
  return showsSkill(skill, standing) ? 'ok' : 'unknown';
}

export function mayBeAccused({ evidence, votes }: Skill, { isConsensusSound, goldVotes }: Standing): boolean {
  return evidence >= LEAST_TO_ACCUSE && (isConsensusSound || 2 * goldVotes > votes);
}

export function showsSkill({ evidence, informedness, error }: Skill, { status }: Standing): boolean {
  return evidence >= LEAST_TO_JUDGE && informedness > (status === 'ok' ? 1 : 1.645) * error;
}

export function ignoresTasks({ informedness, error }: Skill, { status }: Standing): boolean {
  const lenience = status === 'spammer' ? LENIENCE : 1;
  return (
    informedness < lenience * clamp(SPAM.errors * error, SPAM.narrowest, SPAM.widest) &&
    // A run of bad luck, below chance, is no more of a case than chance is.
    Math.max(0, informedness) + SPAM.sure * error < lenience * SPAM.skilled
  );
}

/** Whether the consensus predicts anyone's votes. If it does not, to differ from it is no sign of spam. */
export function isInformed(skills: (Skill | undefined)[]): boolean {
  let skilled = 0;
  for (const skill of skills) {
    if (skill && skill.informedness - 2 * skill.error > LEAST_SKILL && ++skilled === 2) return true;
  }
  return false;
}
