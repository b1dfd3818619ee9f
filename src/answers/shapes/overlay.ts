import { evenPlace } from '../../columns/even-place.js';
import type { Evidence } from '../evidence.js';

/** However large the answers are, this many are laid over each other. */
const LEAST_VOTES = 3;

/** The answers of one task that are laid over each other. */
export interface Overlay<D> {
  /** The votes' rows of the evidence. */
  rows: number[];
  /** By vote, and then gold's, if there is one. */
  codes: number[];
  details: D[];
  isGold: boolean;
}

export function overlayOf<D>(
  evidence: Evidence,
  sizeOf: (detail: D) => number,
  most: { votes: number; size: number },
): Overlay<D> {
  const rows = rowsOf(evidence, sizeOf, most);
  const gold = evidence.gold?.detail === undefined ? [] : [evidence.gold];
  const answers = [
    ...rows.map((row) => ({ code: evidence.answer[row], detail: evidence.detailOf(row) })),
    ...gold,
  ];
  return {
    rows,
    codes: answers.map(({ code }) => code),
    details: answers.map(({ detail }) => detail as D),
    isGold: gold.length > 0,
  };
}

/**
 * All the votes that weigh anything, or an even sample within `most`. They are in the order of their codes, so that the
 * order of their arrival changes nothing.
 */
function rowsOf<D>(
  evidence: Evidence,
  sizeOf: (detail: D) => number,
  most: { votes: number; size: number },
): number[] {
  const weighed: number[] = [];
  for (let row = 0; row < evidence.length; row++)
    if (evidence.weight[row] > 0 && !Number.isNaN(evidence.answer[row])) weighed.push(row);
  const sizeOfAll = (rows: number[]): number =>
    rows.reduce((sum, row) => sum + sizeOf(evidence.detailOf(row) as D), 0);
  let rows = weighed;
  for (
    let length = Math.min(most.votes, weighed.length - 1);
    rows.length > most.votes || (rows.length > LEAST_VOTES && sizeOfAll(rows) > most.size);
    length--
  )
    rows = Array.from({ length }, (_, at) => weighed[evenPlace(at, length, weighed.length)]);
  return rows.sort((a, b) => evidence.answer[a] - evidence.answer[b] || a - b);
}
