// Whether a picture has anything in it, and which of its parts are real. Voter k
//
//   leaves out the main part, with the chance          overlooking[k]
//   leaves out a lesser one, with the chance           skipping[k]
//   draws a part that is not there, with the chance    imagining[k]
//
// The best supported is the main part. One who drew only elsewhere may have overlooked it, or may have outlined the wrong
// object, and then has no say: two who agree on the wrong object do not add it to the mask.
import { logit, sigmoid } from '../../maths/chances.js';
import { greatest, sumOf } from '../../maths/numbers.js';
import type { TargetRates } from './target.js';

export interface PresenceRates extends TargetRates {
  overlooking: number;
  skipping: number;
  imagining: number;
}

export interface Candidate {
  voters: readonly number[];
  /** As in `Target`. */
  accord: number;
}

export interface Presence {
  /** The chance that the picture has nothing in it; and that, if it has, the main part is real. */
  bare: number;
  chance: number;
  /** The main part, or 0 if there is none. */
  main: number;
  /** By part: the chance that it is real, if the picture has anything. */
  real: number[];
  /** By voter: whether they drew at all, and the chance that they did not draw the wrong object in another place. */
  hasDrawn: boolean[];
  loyal: number[];
}

/** The shares of pictures that have nothing in them, and of real parts that are not their picture's main one. */
export interface Shares {
  bare: number;
  lesser: number;
}

/** A voter of weight 0 has no say. */
export function presenceOf(
  parts: readonly Candidate[],
  voters: readonly PresenceRates[],
  shares: Shares,
): Presence {
  const plainly = oddsBy(
    voters,
    ({ overlooking }) => overlooking,
    voters.map(() => 1),
  );
  const odds = parts.map(plainly);
  const main = greatest(odds);
  const hasDrawn = drawersOf(parts, voters.length);
  const isOnMain = drawersOf(parts.slice(main, main + 1), voters.length);
  const loyal = voters.map(({ overlooking, skipping, straying }, voter) =>
    isOnMain[voter] || !hasDrawn[voter]
      ? 1
      : 1 - straying / (straying + overlooking + shares.lesser * skipping),
  );
  const loyally = oddsBy(voters, ({ skipping }) => skipping, loyal);
  const real = parts.map((part, at) => (at === main ? 1 : sigmoid(Math.log(shares.lesser) + loyally(part))));
  const anything = plainly({
    voters: voters.flatMap((_, voter) => (hasDrawn[voter] ? [voter] : [])),
    accord: Math.max(0, parts[main]?.accord ?? 0),
  });
  // A part that is not beside the main one may be in its place.
  const rivals = odds.reduce((sum, log, part) => sum + (1 - real[part]) * Math.exp(log - odds[main]), 0);
  return {
    bare: sigmoid(logit(shares.bare) - anything),
    chance: 1 / (1 + rivals),
    main,
    real,
    hasDrawn,
    loyal,
  };
}

/** Gold is the voter after the last of `voters`. */
export function presenceByGold(parts: readonly Candidate[], voters: readonly PresenceRates[]): Presence {
  const real = parts.map((part) => Number(part.voters.includes(voters.length)));
  const known = parts.filter((_, part) => real[part]);
  const support = parts.map((part, at) => real[at] * part.voters.length);
  const main = greatest(support);
  const [hasDrawn, isOnKnown] = [parts, known].map((some) => drawersOf(some, voters.length));
  const loyal = voters.map((_, voter) => Number(isOnKnown[voter] || !hasDrawn[voter] || known.length === 0));
  return { bare: Number(known.length === 0), chance: 1, main, real, hasDrawn, loyal };
}

/** Gives the log odds that a part is real, where each voter counts by their say. */
function oddsBy(
  voters: readonly PresenceRates[],
  missOf: (voter: PresenceRates) => number,
  says: readonly number[],
): (part: Candidate) => number {
  const ifLeft = voters.map((one, at) => says[at] * one.weight * Math.log(missOf(one) / (1 - one.imagining)));
  const ifDrawn = voters.map(
    (one, at) => says[at] * one.weight * Math.log((1 - missOf(one)) / one.imagining),
  );
  const base = sumOf(ifLeft);
  return ({ voters: drawers, accord }) => {
    let [odds, say] = [base, 0];
    for (const voter of drawers) {
      odds += ifDrawn[voter] - ifLeft[voter];
      say += says[voter] / drawers.length;
    }
    return odds + say * accord;
  };
}

function drawersOf(parts: readonly Candidate[], voters: number): boolean[] {
  const hasDrawn = new Array<boolean>(voters + 1).fill(false);
  for (const part of parts) for (const voter of part.voters) hasDrawn[voter] = true;
  return hasDrawn;
}
