// What a task's votes show as they stand, before anything is known of their workers.
import { grown } from '../../columns/columns.js';
import { insert, middleOf } from '../../maths/numbers.js';
import type { Evidence } from '../evidence.js';
import { isRound, TINY, type Scale } from './scale.js';

/** A Gaussian's deviation, over its median distance from the centre. */
const MEDIAN_TO_DEVIATION = 1.4826;
/** Up to this many values, sorting by insertion is quicker. */
const FEW = 16;

/** Of the votes that weigh anything. */
export class Summary {
  least = 0;
  greatest = 0;
  middle = 0;
  /** The median of their sizes, and the crowd's usual error at that size. */
  size = 0;
  unit = 1;
  /** The value that most of them gave, if they could not have by chance: one that was read off, and not judged. */
  exact: number | undefined = undefined;
}

export function summarise(evidence: Evidence, scale: Scale, out: Summary): void {
  const { answer } = evidence;
  const count = sort(evidence, answer);
  const [lower, upper] = count > 0 ? [sorted[(count - 1) >> 1], sorted[count >> 1]] : [0, 0];
  out.least = count > 0 ? sorted[0] : Infinity;
  out.greatest = count > 0 ? sorted[count - 1] : -Infinity;
  out.middle = (lower + upper) / 2;
  out.size = out.least > 0 ? out.middle : medianDistance(evidence, answer, 0, true);
  // Before the crowd has a scale, a task has only its own to go by, which its few votes understate.
  const own = scale.isKnown ? 0 : 2 * deviationOf(evidence, answer, out.middle);
  out.unit = own > TINY ? own : scale.unitAt(out.size);
  // A value that half of the voters gave lies at one of the two middle places.
  const isLower = isCommon(evidence, lower);
  const isOne = lower === upper ? isLower : isLower !== isCommon(evidence, upper);
  const common = isLower ? lower : upper;
  out.exact = isOne && !isRound(common, out.unit) ? common : undefined;
}

/** `values` go with the rows of the evidence, here and below. It is 0 of none. */
export function medianVote(evidence: Evidence, values: Float64Array): number {
  const count = sort(evidence, values);
  return count > 0 ? middleOf(sorted, 0, count) : 0;
}

/** By the median distance from `centre`, which wild values cannot move. */
export function deviationOf(evidence: Evidence, values: Float64Array, centre: number): number {
  return MEDIAN_TO_DEVIATION * medianDistance(evidence, values, centre, false);
}

/** Whether more than one voice, and half of all, gave just this value. */
function isCommon(evidence: Evidence, value: number): boolean {
  const { answer, weight, length } = evidence;
  let [support, all] = [0, 0];
  for (let vote = 0; vote < length; vote++) {
    all += weight[vote];
    if (answer[vote] === value && evidence.detailOf(vote) === undefined) support += weight[vote];
  }
  return support > 1.5 && 2 * support >= all;
}

let sorted = new Float64Array(FEW);
let distances = new Float64Array(FEW);

/** A size leaves out zeros, since a task on which half say 0 and half 100 is no small one. */
function medianDistance(evidence: Evidence, values: Float64Array, centre: number, isSize: boolean): number {
  if (evidence.length > distances.length) distances = grown(distances, evidence.length);
  for (let vote = 0; vote < evidence.length; vote++) distances[vote] = Math.abs(values[vote] - centre);
  const count = sort(evidence, distances);
  let from = 0;
  while (isSize && from < count && sorted[from] === 0) from++;
  return from < count ? middleOf(sorted, from, count) : 0;
}

/** Fills `sorted`, and returns how many it holds. */
function sort({ length, weight }: Evidence, values: Float64Array): number {
  if (length > sorted.length) sorted = grown(sorted, length);
  let count = 0;
  for (let vote = 0; vote < length; vote++) {
    if (weight[vote] === 0) continue;
    if (length <= FEW) insert(sorted, count++, values[vote]);
    else sorted[count++] = values[vote];
  }
  if (length > FEW) sorted.subarray(0, count).sort();
  return count;
}
