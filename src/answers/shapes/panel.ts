import { evenPlace } from '../../columns/even-place.js';
import type { Evidence } from '../evidence.js';

/** However large the answers are, this many are laid over each other. */
const LEAST_VOTES = 3;

/**
 * The rows of the votes that are laid over each other: all that weigh anything, or an even sample within `most`. They
 * are in the order of their codes, so that the order of their arrival changes nothing.
 */
export function panelOf<D>(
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
