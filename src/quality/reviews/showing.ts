// One answer that was shown on one task is right or wrong. Who accepted it, and who gave it unprompted, say which.
import { logit, sigmoid } from '../../maths/chances.js';
import type { Habit, IfRightIfWrong, Setting } from './habit.js';

/** Where a shown answer came from: outside the votes, such as a model; a vote that was shown nothing; or one that overruled. */
export const [PRE_LABEL, VOTE, CORRECTION] = [0, 1, 2];
/** Log odds past these decide nothing more, and could overflow. */
const SUREST = 30;

export interface Review {
  worker: number;
  place: number;
  isAccepted: boolean;
}

export interface Showing {
  origin: number;
  reviews: Review[];
  /** The witnesses, who were shown nothing and are not its source: those who gave the same answer, and the others. */
  agreeing: number;
  differing: number;
  /** By gold. */
  isRight: boolean | undefined;
}

/** What has been learnt of a project's reviews as a whole. It is plain data. */
export interface Reviewing extends Setting {
  /** By origin, the share of shown answers that are right. */
  rightness: number[];
  /** That a witness agrees. */
  witness: IfRightIfWrong;
  /** How a is spread over these reviewers, and so what is expected of a new one. */
  blindness: number[];
  newcomer: Habit;
  /** What a pre-label is worth, in votes of a usual reviewer who looks. */
  voice: number;
  /** Whether anyone has been seen to look. Until then, agreement teaches nothing. */
  isLookedAt: boolean;
  /** Whether shown answers come from outside the votes, so that a vote that is the same as one is not its source. */
  hasPreLabels: boolean;
}

export type HabitOf = (worker: number) => Habit;

/** The log odds that the shown answer is right. */
export function oddsOf(showing: Showing, { rightness, witness }: Reviewing, habitOf: HabitOf): number {
  if (showing.isRight !== undefined) return showing.isRight ? Infinity : -Infinity;
  let odds = logit(rightness[showing.origin]);
  odds += showing.agreeing * ratioOf(witness, true) + showing.differing * ratioOf(witness, false);
  for (const { worker, isAccepted } of showing.reviews) odds += ratioOf(habitOf(worker).accepts, isAccepted);
  return odds;
}

/** The chance that it is right by all but one review, so that nobody confirms themselves. */
export function chanceWithout(odds: number, { accepts }: Habit, isAccepted: boolean): number {
  return chanceAt(odds - ratioOf(accepts, isAccepted));
}

/** The chance that a reviewer who accepted it had looked. */
export function chanceOfLooking(odds: number, { looked }: Habit): number {
  return looked[1] + chanceAt(odds) * (looked[0] - looked[1]);
}

export function chanceAt(odds: number): number {
  return Math.abs(odds) > SUREST ? Number(odds > 0) : sigmoid(odds);
}

function ratioOf([right, wrong]: IfRightIfWrong, isSame: boolean): number {
  return Math.log(isSame ? right / wrong : (1 - right) / (1 - wrong));
}
