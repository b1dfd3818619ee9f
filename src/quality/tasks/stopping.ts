import type { LabelStatus } from '../../messages/records.js';

/** Tasks on which votes have been compared, before any task may settle. Until then all trust is the prior's. */
export const WARM_TASKS = 20;
/** A settled task opens again when the odds on its label have fallen to this part of the target's. */
const REOPEN_ODDS = 2 / 3;

export interface Rule {
  targetConfidence: number;
  minVotes: number;
  maxVotes: number;
}

export function settles(confidence: number, votes: number, rule: Rule): boolean {
  return votes >= rule.minVotes && confidence >= rule.targetConfidence;
}

/** Between flushes, the gap between this and `settles` keeps a status from flapping. */
export function staysSettled(
  confidence: number,
  votes: number,
  { targetConfidence, minVotes }: Rule,
): boolean {
  const odds = (REOPEN_ODDS * targetConfidence) / (1 - targetConfidence);
  return votes >= minVotes && confidence >= Math.min(targetConfidence, Math.max(0.6, odds / (1 + odds)));
}

export function statusOf(settled: boolean, votes: number, { maxVotes }: Rule): LabelStatus {
  if (settled) return 'settled';
  return votes >= maxVotes ? 'exhausted' : 'open';
}
