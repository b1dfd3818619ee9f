import { clamp, sumOf } from '../../maths/numbers.js';
import type { WorkerStatus } from '../../messages/records.js';
import { wilson } from '../estimate.js';
import { ignoresTasks, LENIENCE, mayBeAccused, showsSkill, type Standing } from '../workers/skill.js';
import { chanceIn, likeliestAnswers } from './confusion.js';
import type { Counts } from './counts.js';
import type { ClassSkill } from './skill.js';

/** Evidence, in gold tasks, below which a worker whose few gold tasks speak for them is not accused. */
const LEAST_AGAINST_GOLD = 150;
/** Evidence on tasks outside the commonest class: only they tell a skilled worker from one who always gives it. */
const LEAST_UNCOMMON = 8;
/** A spammer's answers depend on the class by less than this, in any way. */
const MOST_DEPENDENCE = 0.2;
/** Standard errors by which each class of a swap, and all of them together, must favour the wrong answer. */
const SWAP = { each: 1, together: 4 };

/** A true class, and the answer that is given for it. */
export type Swap = [truth: number, answer: number];

/** `statusByAgreement`, with what a confusion matrix adds: swaps, and more ways to be cleared. */
export function statusOf(skill: ClassSkill, standing: Standing): WorkerStatus {
  const { evidence, counts } = skill;
  if (mayBeAccused(skill, standing)) {
    if (swapsOf(skill, standing.status).length > 0) return 'swapped';
    // The other voters may be the ones who are wrong, so a good record on gold clears a worker.
    if (beatsEveryHabit(standing, counts)) return 'ok';
    const isTooSoon =
      evidence < LEAST_AGAINST_GOLD && standing.status !== 'spammer' && hintsAtSkill(standing, counts);
    if (!isTooSoon && isSpam(skill, standing)) return 'spammer';
  }
  return showsSkill(skill, standing) ? 'ok' : 'unknown';
}

/** The accuracy once a worker's swaps are undone. */
export function correctedAccuracy(
  { counts: { cells, joint, votes }, accuracy }: ClassSkill,
  swaps: Swap[],
): number {
  const regained = swaps.reduce((sum, [c, z]) => sum + (joint[cells.find(c, z)] ?? 0) - joint[c], 0);
  return clamp(accuracy.value + regained / votes);
}

/** No answer that ignores the task can be right more often than the commonest class occurs. */
function beatsEveryHabit({ goldVotes, goldRight }: Standing, { truth, answers }: Counts): boolean {
  // Gold that is mostly of one class could flatter one who always gives it.
  return goldVotes > 0 && wilson(goldRight / goldVotes, goldVotes / 2).low > Math.max(...truth, ...answers);
}

function hintsAtSkill({ goldVotes, goldRight }: Standing, { truth }: Counts): boolean {
  return goldVotes >= 3 && goldRight / goldVotes > 0.2 + 0.8 * Math.max(...truth);
}

function isSpam(skill: ClassSkill, standing: Standing): boolean {
  return (
    ignoresTasks(skill, standing) &&
    skill.evidence * (1 - Math.max(...skill.counts.truth)) >= LEAST_UNCOMMON &&
    skill.dependence < (standing.status === 'spammer' ? LENIENCE : 1) * MOST_DEPENDENCE
  );
}

/** Follows each class to the answer most given for it. A swap is a cycle; a mere liking for one answer is not. */
export function swapsOf(skill: ClassSkill, before: WorkerStatus): Swap[] {
  if (!mayHaveSwapped(skill.counts)) return [];
  const { confusion } = skill;
  const { rowEvidence } = confusion;
  const lenience = before === 'swapped' ? LENIENCE : 1;
  const likeliest = likeliestAnswers(confusion);
  const swaps: Swap[] = [];
  for (let first = 0; first < likeliest.length; first++) {
    // Each cycle is found once, from its lowest class.
    if (likeliest[first] <= first) continue;
    const cycle = [first];
    let next = likeliest[first];
    for (; next > first && !cycle.includes(next); next = likeliest[next]) cycle.push(next);
    if (next !== first) continue;
    const leads = cycle.map((c) => {
      const [wrong, right] = [chanceIn(confusion, c, likeliest[c]), chanceIn(confusion, c, c)];
      return (wrong - right) * Math.sqrt(rowEvidence[c] / (wrong + right));
    });
    const together = sumOf(leads) / Math.sqrt(leads.length);
    if (lenience * Math.min(...leads) < SWAP.each || lenience * together < SWAP.together) continue;
    for (const c of cycle) swaps.push([c, likeliest[c]]);
  }
  return swaps;
}

/** A swap has at least two cells that hold more than their rows' right answers. Most workers have none. */
function mayHaveSwapped({ classes, cells, joint }: Counts): boolean {
  let found = 0;
  for (let cell = classes; cell < joint.length; cell++)
    if (joint[cell] > Math.max(0, joint[cells.truth[cell]])) found += 1;
  return found >= 2;
}
