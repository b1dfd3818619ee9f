// What is common to the kinds in which a worker marks some things, and may miss one or invent one: labels and spans.
import { clamp, sumOf } from '../../maths/numbers.js';
import { rounded } from '../../maths/rounding.js';
import type { Judgement } from '../../quality/workers/judgement.js';
import { skillByAgreement, statusByAgreement, type Skill } from '../../quality/workers/skill.js';
import { ownSumsOf, type Tally } from '../../quality/workers/tallies.js';
import type { Belief, Judging } from '../kind.js';
import { NOTHING } from './fingerprint.js';

/** The keys of a tally: the marks that the worker gave, those that were there, those that were both, empty answers, and `near`. */
const [GIVEN, THERE, RIGHT, EMPTY, NEAR, KEYS] = [0, 1, 2, 3, 4, 5];
/** An answer is right if it has at most one mistake for this many marks. */
const MARKS_A_MISTAKE = 5;
/** However unsure the other voters are, a worker's lead over a guess is taken to have shrunk to no less than this share. */
const LEAST_SURENESS = 0.5;
/** Past this many voters, a mistake that all of them share grows rarer. */
const FEW_VOTERS = 6;

export interface MarkingSkill extends Skill {
  /** None until a vote has been judged. */
  errors: { missed: number; invented: number } | undefined;
  /** The share of their answers that are empty. */
  empty: number;
  /** Their mean lead over a guess by a looser measure, for a kind that has one. */
  near: number;
}

export function tallyMarks(out: Judgement, given: number, there: number, right: number, near = 0): void {
  const amounts = (out.amounts = out.roomFor(KEYS));
  amounts[GIVEN] = given;
  amounts[THERE] = there;
  amounts[RIGHT] = right;
  amounts[EMPTY] = given === 0 ? 1 : 0;
  amounts[NEAR] = near;
}

/** All of judging but the judgement of a vote, and the names of the figures. */
export const JUDGING_BY_MARKS: Omit<Judging<Belief, MarkingSkill>, 'judge' | 'figuresOf'> = {
  skillOf,
  statusOf: statusByAgreement,
  chanceOfAgreeing: (one, other) => one.empty * other.empty,
  /** Two who err often leave out the same faint thing, and two who skip a task always give the same answer. */
  chanceOfMistake: ({ accuracy }, _, answer) => (answer === NOTHING ? 1 : Math.sqrt(1 - accuracy.value)),
};

/** Voters who are unsure draw every agreement towards that of a guess, so the lead over a guess is scaled back up. */
function skillOf(tally: Tally): MarkingSkill {
  const { count, agreement, chance, sureness } = tally;
  const sums = ownSumsOf(tally, KEYS);
  const lead = count > 0 ? (agreement - chance) / clamp(sureness / count, LEAST_SURENESS) : 0;
  const skill = skillByAgreement({ ...tally, agreement: chance + lead });
  const wrongOf = (all: number): number => (all > 1e-6 ? rounded(clamp(1 - sums[RIGHT] / all)) : 0);
  return Object.assign(skill, {
    agreement: count > 0 ? agreement / count : skill.agreement,
    errors: count > 0 ? { missed: wrongOf(sums[THERE]), invented: wrongOf(sums[GIVEN]) } : undefined,
    empty: sums[EMPTY] / Math.max(1, count),
    near: sums[NEAR] / Math.max(1, count),
  });
}

export function mistakesAllowed(marks: number): number {
  return Math.floor(marks / MARKS_A_MISTAKE);
}

/** The chance that at most `most` mistakes are made: each of `risks` on its own, and a Poisson number of `others`. */
export function chanceOfAtMost(
  most: number,
  risks: ArrayLike<number>,
  count: number,
  others: number,
): number {
  let none = Math.exp(-others);
  if (most === 0) {
    for (let at = 0; at < count; at++) none *= 1 - risks[at];
    return none;
  }
  const chances = new Float64Array(most + 1);
  chances[0] = none;
  for (let made = 1; made <= most; made++) chances[made] = (chances[made - 1] * others) / made;
  for (let at = 0; at < count; at++) {
    const risk = risks[at];
    for (let made = most; made > 0; made--) chances[made] += risk * (chances[made - 1] - chances[made]);
    chances[0] *= 1 - risk;
  }
  return clamp(sumOf(chances));
}

/** What one of `given` marks adds to their expected F1, if it is right with that chance, and `there` are expected in all. */
export function shareOfF1(chance: number, given: number, there: number): number {
  return (2 * chance) / (given + 1 + Math.max(0, there - chance));
}

/**
 * The chance that all of a task's voters share a mistake on one mark, which their votes cannot show. On real crowds it
 * goes with how often the two ablest of them err.
 */
export class SharedError {
  #least = 1;
  #next = 1;
  #voters = 0;

  /** A worker finds the share `found` of what is there, and gives `given` marks for each that is there. */
  add(found: number, given: number): void {
    const error = 1 - (2 * found) / (1 + given);
    this.#next = Math.min(this.#next, Math.max(this.#least, error));
    this.#least = Math.min(this.#least, error);
    this.#voters += 1;
  }

  get chance(): number {
    const both = this.#least * (this.#voters > 1 ? this.#next : this.#least);
    return both * Math.min(1, FEW_VOTERS / this.#voters);
  }
}
