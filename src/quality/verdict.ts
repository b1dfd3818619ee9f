import type { WorkerStatus } from '../messages/records.js';
import type { Counts } from './counts.js';
import { clamp, wilson } from './estimate.js';
import { accuracyAt, type Skill } from './skill.js';

/** Evidence, in gold tasks, below which nothing is said; and below which nobody is accused. */
export const LEAST_TO_JUDGE = 8;
const LEAST_TO_ACCUSE = 25;
/** The same, for a worker whose few gold tasks speak for them. */
const LEAST_AGAINST_GOLD = 150;
/** Of that, tasks outside the commonest class: only they tell a skilled worker from one who always gives it. */
const LEAST_UNCOMMON = 8;
/**
 * Informedness is 0 for answers that ignore the task and 1 for right ones. A spammer's is near 0, by a margin that
 * narrows as evidence grows, and lies `sure` standard errors below `skilled`.
 */
const SPAM = { widest: 0.145, narrowest: 0.07, errors: 2.6, skilled: 0.355, sure: 3.2, dependence: 0.2 };
/** Standard errors by which each class of a swap, and all of them together, must favour the wrong answer. */
const SWAP = { each: 1, together: 4 };
/** A verdict that stands is tested this much more leniently, so that it does not flap. */
const LENIENCE = 1.3;

export interface GoldRecord {
  goldVotes: number;
  goldRight: number;
}

export interface Verdict {
  status: WorkerStatus;
  /** For `swapped`: pairs of a true class and the answer given for it. */
  swaps: [truth: number, answer: number][];
}

/**
 * SpEM (Raykar and Yu, 2012) drops whoever has not shown skill, and so wrongs workers with few votes. Here a spammer
 * is one whose lack of skill has been shown. Who has shown neither is unknown.
 */
export function verdictOf(
  skill: Skill,
  gold: GoldRecord,
  before: WorkerStatus,
  isConsensusSound: boolean,
): Verdict {
  const { evidence, counts } = skill;
  if (evidence < LEAST_TO_JUDGE) return { status: 'unknown', swaps: [] };
  const [value, error] = informednessOf(skill);
  if (evidence >= LEAST_TO_ACCUSE && (isConsensusSound || 2 * gold.goldVotes > counts.votes)) {
    const swaps = swapsOf(skill, before === 'swapped' ? LENIENCE : 1);
    if (swaps.length > 0) return { status: 'swapped', swaps };
    // The other voters may be the ones who are wrong, so a good record on gold clears a worker.
    if (beatsEveryHabit(gold, counts)) return { status: 'ok', swaps };
    const isTooSoon = evidence < LEAST_AGAINST_GOLD && before !== 'spammer' && hintsAtSkill(gold, counts);
    if (!isTooSoon && isSpam(skill, value, error, before === 'spammer' ? LENIENCE : 1))
      return { status: 'spammer', swaps };
  }
  return { status: value > (before === 'ok' ? 1 : 1.645) * error ? 'ok' : 'unknown', swaps: [] };
}

/** The accuracy once a worker's swaps are undone. */
export function correctedAccuracy({ counts, accuracy }: Skill, swaps: Verdict['swaps']): number {
  const regained = swaps.reduce((sum, [c, z]) => sum + counts.joint[c][z] - counts.joint[c][c], 0);
  return clamp(accuracy.value + regained / counts.votes);
}

/** With its standard error under independence (Fleiss, 1969), for the worker's own answers or fair ones if larger. */
export function informednessOf({ counts, evidence }: Skill): [value: number, error: number] {
  const { truth, answers, chance, agreement } = counts;
  const variance = (given: number[]): number => {
    const agree = truth.reduce((sum, share, c) => sum + share * given[c], 0);
    return truth.reduce((sum, share, c) => sum - share * given[c] * (share + given[c]), agree + agree ** 2);
  };
  const spread = 1 - truth.reduce((sum, share) => sum + share ** 2, 0) + 1e-6;
  return [
    (accuracyAt(agreement, counts) - chance) / spread,
    Math.sqrt(Math.max(variance(answers), variance(truth), 1e-12) / evidence) / spread,
  ];
}

/** No answer that ignores the task can be right more often than the commonest class occurs. */
function beatsEveryHabit({ goldVotes, goldRight }: GoldRecord, { truth, answers }: Counts): boolean {
  // Gold that is mostly of one class could flatter one who always gives it.
  const best = Math.max(...truth, ...answers);
  return goldVotes > 0 && wilson(goldRight / goldVotes, goldVotes / 2).low > best;
}

function hintsAtSkill({ goldVotes, goldRight }: GoldRecord, { truth }: Counts): boolean {
  return goldVotes >= 3 && goldRight / goldVotes > 0.2 + 0.8 * Math.max(...truth);
}

function isSpam(skill: Skill, informedness: number, error: number, lenience: number): boolean {
  const margin = lenience * clamp(SPAM.errors * error, SPAM.narrowest, SPAM.widest);
  return (
    skill.evidence * (1 - Math.max(...skill.counts.truth)) >= LEAST_UNCOMMON &&
    informedness < margin &&
    // A run of bad luck, below chance, is no more of a case than chance is.
    Math.max(0, informedness) + SPAM.sure * error < lenience * SPAM.skilled &&
    skill.dependence < lenience * SPAM.dependence
  );
}

/** Follows each class to the answer most given for it. A swap is a cycle; a mere liking for one answer is not. */
function swapsOf({ confusion, rowEvidence }: Skill, lenience: number): Verdict['swaps'] {
  const likeliest = confusion.map((row) => row.indexOf(Math.max(...row)));
  const swaps: Verdict['swaps'] = [];
  for (let first = 0; first < likeliest.length; first++) {
    // Each cycle is found once, from its lowest class.
    const cycle = [first];
    let next = likeliest[first];
    for (; next > first && !cycle.includes(next); next = likeliest[next]) cycle.push(next);
    if (next !== first || cycle.length < 2) continue;
    const leads = cycle.map((c) => {
      const [wrong, right] = [confusion[c][likeliest[c]], confusion[c][c]];
      return (wrong - right) * Math.sqrt(rowEvidence[c] / (wrong + right));
    });
    const together = leads.reduce((sum, lead) => sum + lead) / Math.sqrt(leads.length);
    if (lenience * Math.min(...leads) < SWAP.each || lenience * together < SWAP.together) continue;
    for (const c of cycle) swaps.push([c, likeliest[c]]);
  }
  return swaps;
}
