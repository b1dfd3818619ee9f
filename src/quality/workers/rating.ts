// What is reported of a worker. The other voters may share a mistake, which no tally shows, so a report allows for one,
// and known answers replace that allowance with what they reveal. None of this goes back into the labels.
import { clamp } from '../../maths/numbers.js';
import { wilson, Z, type Estimate } from '../estimate.js';
import type { Skill } from './skill.js';
import type { Tally } from './tallies.js';

/** Draws of a correction, by which its doubt is measured. */
export const DRAWS = 24;
/** How far a worker's accuracy may lie below and above the crowd's word on it, and from a corrected figure. */
const ALLOWANCE = { below: 0.17, above: 0.05, corrected: 0.06 };
/** With no known answers, the weight of the accuracy that takes errors as independent, beside the crowd's word. */
const INDEPENDENT = 0.6;
/** Below this informedness, that weight grows towards 1. */
const LEAST_INFORMED = 0.2;
/** Imagined votes at that accuracy. */
const IMAGINED = 2;
/** The checked votes at which a small sample of a worker's own counts as much as the check of the whole crowd. */
const SAMPLE = 20;
/** Known answers stand behind a report if they leave less than this share of the doubt. */
const MOST_LEFT = 0.9;
/** Below this root of the quality score, a worker's accuracy says ever less of it: they may have one lucky habit. */
const LEAST_LINKED = 0.3;

/** What known answers say of some votes. */
export interface Check {
  votes: number;
  /** How much likelier the votes are to be right than the crowd says, and the deviation of that. */
  shift: number;
  deviation: number;
  /** From 0 to 1: that deviation's square, as a share of what it was before the known answers. */
  left: number;
}

export const UNCHECKED: Check = { votes: 0, shift: 0, deviation: 0, left: 1 };

/** Sums over votes, from which their `Check` follows. */
export class CheckSums {
  votes = 0;
  shift = 0;
  /** How far each draw moves the shift: first those after the known answers, and then those before. */
  readonly draws = new Float32Array(2 * DRAWS);

  add({ votes, shift, draws }: CheckSums): void {
    this.votes += votes;
    this.shift += shift;
    for (let draw = 0; draw < draws.length; draw++) this.draws[draw] += draws[draw];
  }

  check(): Check {
    const { votes, shift, draws } = this;
    if (votes === 0) return UNCHECKED;
    let [after, before] = [0, 0];
    for (let draw = 0; draw < DRAWS; draw++) {
      after += draws[draw] ** 2;
      before += draws[DRAWS + draw] ** 2;
    }
    const left = before > 0 ? clamp(after / before) : 0;
    return { votes, shift: shift / votes, deviation: Math.sqrt(after / DRAWS) / votes, left };
  }
}

export interface Rating {
  accuracy: Estimate;
  /** From 0 to 1: the share of the doubt that known answers have removed. */
  known: number;
  isCalibrated: boolean;
}

/** `own` is the check of the worker's latest votes, and `crowd` that of everyone's. */
export function ratingOf(
  tally: Tally,
  { accuracy, informedness, undecided = 0 }: Skill,
  own: Check,
  crowd: Check,
): Rating {
  const count = tally.count - undecided;
  if (count === 0) return { accuracy, known: 0, isCalibrated: false };
  const { shift, deviation, left } = extended(own, crowd, count);
  const word = (tally.agreement + tally.lift + IMAGINED * accuracy.value) / (count + IMAGINED);
  const { value, low, high } = wilson(word + shift, count);
  const margin = (sampling: number, allowance: number, least: number): number => {
    const corrected = ALLOWANCE.corrected ** 2 + (Z * deviation) ** 2;
    const own = Math.sqrt(sampling ** 2 + left ** 2 * allowance ** 2 + (1 - left ** 2) * corrected);
    return own + left * Math.max(0, least - own);
  };
  // Answers that ignore the task share no mistake with the crowd, and its word on them is only timid.
  const independent = 1 - (1 - INDEPENDENT) * clamp(Math.abs(informedness) / LEAST_INFORMED);
  return {
    accuracy: {
      value: clamp(value + left * independent * (accuracy.value - word)),
      low: clamp(value - margin(value - low, ALLOWANCE.below, word - accuracy.low)),
      high: clamp(value + margin(high - value, ALLOWANCE.above, accuracy.high - word)),
    },
    known: 1 - left,
    isCalibrated: left < MOST_LEFT,
  };
}

/** The quality score's root is about the accuracy's lead over a guess, so it widens as that did, and known answers move it alike. */
export function ratedQuality(
  { quality, accuracy, guess }: Skill,
  { accuracy: rated, known }: Rating,
): Estimate {
  // One who swaps classes has a high score for being wrong.
  const slope = Math.sign(accuracy.value - guess) * clamp(Math.sqrt(quality.value) / LEAST_LINKED);
  const moveOf = (end: keyof Estimate): number =>
    (slope * (rated[end] - accuracy[end])) / Math.max(1 - guess, 0.01);
  const moved = (score: number, move: number): number => clamp(Math.sqrt(score) + move) ** 2;
  const [down, up] = slope < 0 ? [moveOf('high'), moveOf('low')] : [moveOf('low'), moveOf('high')];
  const value = known > 0 ? moved(quality.value, known * moveOf('value')) : quality.value;
  return {
    value,
    low: Math.min(value, moved(quality.low, down)),
    high: Math.max(value, moved(quality.high, up)),
  };
}

/** To all of a worker's votes. What is known of the crowd leaves at least half of the doubt about one of them. */
function extended(own: Check, crowd: Check, votes: number): Omit<Check, 'votes'> {
  const share = own.votes / (own.votes + SAMPLE * Math.max(0, 1 - own.votes / votes));
  const between = (mine: number, theirs: number): number => share * mine + (1 - share) * theirs;
  return {
    shift: between(own.shift, crowd.shift),
    deviation: between(own.deviation, crowd.deviation),
    left: between(own.left, (1 + crowd.left) / 2),
  };
}
