// A reviewer is shown an answer s. With the chance a they accept it without looking, and otherwise they answer on their
// own, and are right with the chance p. So their answers are conditioned on s, as Ratner et al. (2016) declare a dependency:
//
//   P(accept | s is right) = a + (1 - a) p
//   P(accept | s is wrong) = a + (1 - a) (lure + (1 - lure) (1 - p) repeat)
//
// What is believed of one reviewer is a posterior over a grid of a and p.
import { clamp, zeros } from '../../maths/numbers.js';
import type { Estimate } from '../estimate.js';

/**
 * The grid's values of a, each with its prior: most people look at everything, and some at nothing. A smaller share than
 * the second cannot be told from a few hard tasks.
 */
const BLIND = [0, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97, 0.998];
export const USUAL_BLINDNESS = [0.62, 0.03, 0.03, 0.03, 0.03, 0.03, 0.03, 0.05, 0.05, 0.1];
/** Those of p, as a lead over a guess. */
const LEADS = [0.1, 0.3, 0.5, 0.65, 0.8, 0.9, 0.96, 0.99];
const USUAL_LEADS = [0.05, 0.08, 0.15, 0.2, 0.2, 0.15, 0.11, 0.06];
/** Reviews are counted by the chance that what was shown is right. Each is shared between the two nearest of these. */
const KNOTS = [0, 0.05, 0.2, 0.4, 0.6, 0.75, 0.85, 0.92, 0.97, 1];
/** One who more likely than not always looks is taken to, unless there is this chance that they are this blind. */
const DOUBT = { chance: 0.05, blind: 0.8 };

/** For each knot in turn: the answers that were accepted, and those that were overruled. */
export type ReviewCounts = number[];
export const REVIEW_COUNTS = 2 * KNOTS.length;

export function countReview(
  counts: Record<number, number>,
  right: number,
  isAccepted: boolean,
  times = 1,
): void {
  let above = 1;
  while (above < KNOTS.length - 1 && KNOTS[above] < right) above++;
  const share = clamp((right - KNOTS[above - 1]) / (KNOTS[above] - KNOTS[above - 1]));
  const at = 2 * above + (isAccepted ? 0 : 1);
  counts[at] += times * share;
  counts[at - 2] += times * (1 - share);
}

/** A chance if the shown answer is right, and if it is wrong. */
export type IfRightIfWrong = [right: number, wrong: number];

export interface Habit {
  /** The reviews that it rests on. */
  reviews: number;
  /** That they accept, and that one who has accepted had looked. */
  accepts: IfRightIfWrong;
  looked: IfRightIfWrong;
  /** From 0 to 1: the log likelihood ratio of an acceptance, over that of the same answer given unprompted. */
  tells: number;
}

/** What the tasks are like. */
export interface Setting {
  /** The accuracy of a blind guess. */
  guess: number;
  /** The share of wrong answers that fool whoever looks, as they did whoever gave them. */
  lure: number;
}

/** The reviewers that a setting allows for. A posterior has a cell for each a and p. */
export class HabitGrid {
  /** By cell: p, and the chance of giving a wrong answer unprompted, without the lure and with it. */
  readonly #cells: { blind: number; right: number; slip: number; wrong: number }[];
  /** By count and cell, the log chance of one such review. */
  readonly #logs: Float64Array[];

  constructor({ guess, lure }: Setting) {
    const repeat = Math.min(1, guess / (1 - guess));
    this.#cells = BLIND.flatMap((blind) =>
      LEADS.map((lead) => {
        const right = guess + (1 - guess) * lead;
        const slip = (1 - right) * repeat;
        return { blind, right, slip, wrong: lure + (1 - lure) * slip };
      }),
    );
    this.#logs = Array.from({ length: REVIEW_COUNTS }, (_, at) =>
      Float64Array.from(this.#cells, ({ blind, right, wrong }) => {
        const q = KNOTS[at >> 1];
        const overrules = (1 - blind) * (1 - q * right - (1 - q) * wrong);
        return Math.log(at % 2 === 0 ? 1 - overrules : overrules);
      }),
    );
  }

  /** `prior` is over a. `evidence` is the log chance of the counts. */
  posteriorOf(counts: ReviewCounts, prior = USUAL_BLINDNESS): { chances: number[]; evidence: number } {
    const chances = zeros(this.#cells.length);
    counts.forEach((count, at) => {
      for (let cell = 0; count > 0 && cell < chances.length; cell++)
        chances[cell] += count * this.#logs[at][cell];
    });
    const most = Math.max(...chances);
    let total = 0;
    for (let cell = 0; cell < chances.length; cell++) {
      const before = prior[Math.floor(cell / LEADS.length)] * USUAL_LEADS[cell % LEADS.length];
      total += chances[cell] = before * Math.exp(chances[cell] - most);
    }
    for (let cell = 0; cell < chances.length; cell++) chances[cell] /= total;
    return { chances, evidence: most + Math.log(total) };
  }

  habitOf(chances: readonly number[], reviews: number): Habit {
    const blindness = blindnessIn(chances);
    const isCareful = blindness[0] > 0.5 && quantileOf(blindness, 1 - DOUBT.chance) < DOUBT.blind;
    let [total, blind, ownRight, ownWrong, right, slip] = [0, 0, 0, 0, 0, 0];
    for (let at = 0; at < (isCareful ? LEADS.length : chances.length); at++) {
      const [cell, chance] = [this.#cells[at], chances[at]];
      total += chance;
      blind += chance * cell.blind;
      ownRight += chance * (1 - cell.blind) * cell.right;
      ownWrong += chance * (1 - cell.blind) * cell.wrong;
      right += chance * cell.right;
      slip += chance * cell.slip;
    }
    // The few acceptances that would be drawn from one who never overrules could only flatter whoever they saw.
    const mayLook = Number(blindness.at(-1)! < 0.5);
    const [ifRight, ifWrong] = [blind + ownRight, blind + ownWrong];
    return {
      reviews,
      accepts: [ifRight / total, ifWrong / total],
      looked: [(mayLook * ownRight) / ifRight, (mayLook * ownWrong) / ifWrong],
      tells: clamp(Math.log(ifRight / ifWrong) / Math.log(right / slip)),
    };
  }
}

/** The posterior of a alone. */
export function blindnessIn(chances: readonly number[]): number[] {
  const blindness = zeros(BLIND.length);
  chances.forEach((chance, cell) => (blindness[Math.floor(cell / LEADS.length)] += chance));
  return blindness;
}

/** Its median, and its 95% interval. */
export function blindShareIn(chances: readonly number[]): Estimate {
  const [value, low, high] = [0.5, 0.025, 0.975].map((share) => quantileOf(blindnessIn(chances), share));
  return { value, low, high };
}

/** The wrong answers that a reviewer was shown, among those to which the others give at most this chance. */
export function wrongIn(counts: ReviewCounts, most: number): number {
  return KNOTS.reduce(
    (sum, q, at) => (q <= most ? sum + (1 - q) * (counts[2 * at] + counts[2 * at + 1]) : sum),
    0,
  );
}

function quantileOf(blindness: readonly number[], share: number): number {
  let at = 0;
  for (let below = blindness[0]; below < share && at < BLIND.length - 1;) below += blindness[++at];
  return BLIND[at];
}
