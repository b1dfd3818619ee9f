// q of one comparison: the lead d = s[left] - s[right], as a Gaussian. It starts from what the items' other comparisons
// say, and each vote moves it by one step of assumed density filtering.
import { grown } from '../../columns/columns.js';
import type { Evidence } from '../evidence.js';
import type { Belief } from '../kind.js';
import { LEFT, RIGHT, TIED, type Judge } from './model.js';

/** A known winner says as much as this many votes of a careful worker. Each order of the pair has it. */
const GOLD_VOTES = 2;

export class Lead implements Belief {
  answer = 0;
  confidence = 0;
  likeliest = 0;
  isDecided = false;
  mean = 0;
  variance = 0;
  /** What the task adds to 1 / variance, and to mean / variance; and the votes that this is from. */
  precision = 0;
  pull = 0;
  votes = 0;
  /** The same two, for each row of the evidence. */
  given = new Float64Array(16);

  /** Without the vote of this row, or with all of them for -1. */
  varianceWithout(vote: number): number {
    return vote < 0 ? this.variance : 1 / (1 / this.variance - this.given[2 * vote]);
  }

  meanWithout(vote: number): number {
    return vote < 0
      ? this.mean
      : (this.mean / this.variance - this.given[2 * vote + 1]) * this.varianceWithout(vote);
  }
}

export interface Judges {
  /** It lasts until the next is asked for. None for a worker whose votes say nothing. */
  heard(worker: number): Judge | undefined;
  careful(): Judge;
}

export function inferLead(evidence: Evidence, judges: Judges, out: Lead): void {
  const { length, worker, answer, weight, gold, items } = evidence;
  if (2 * length > out.given.length) out.given = grown(out.given, 2 * length);
  const { given } = out;
  const mean = (out.mean = items[0] - items[2]);
  const variance = (out.variance = items[1] + items[3]);
  out.precision = out.pull = out.votes = 0;
  for (let vote = 0; vote < length; vote++) {
    const { precision, pull } = out;
    const judge = weight[vote] > 0 ? judges.heard(worker[vote]) : undefined;
    if (judge) hear(judge, answer[vote], weight[vote], out);
    given[2 * vote] = out.precision - precision;
    given[2 * vote + 1] = out.pull - pull;
  }
  // Of a very long task only a sample is weighed.
  if (evidence.votes > length) {
    for (const sum of ['precision', 'pull', 'votes'] as const) out[sum] *= evidence.votes / length;
    out.variance = 1 / (1 / variance + out.precision);
    out.mean = (mean / variance + out.pull) * out.variance;
  }
  for (let vote = 0; gold && vote < GOLD_VOTES; vote++) hear(judges.careful(), gold.code, 1, out);
  out.answer = out.likeliest = gold?.code ?? (out.mean > 0 ? LEFT : out.mean < 0 ? RIGHT : TIED);
  out.isDecided = out.mean !== 0;
}

function hear(judge: Judge, answer: number, weight: number, lead: Lead): void {
  const { mean, variance } = lead;
  const damping = judge.damping(variance);
  judge.look(damping * mean);
  const curvature = damping * damping * judge.information();
  const precision = (weight * curvature) / (1 - variance * curvature);
  const pull = precision * mean + (weight * damping * judge.scoreOf(answer)) / (1 - variance * curvature);
  lead.precision += precision;
  lead.pull += pull;
  lead.votes += weight;
  lead.variance = 1 / (1 / variance + precision);
  lead.mean = (mean / variance + pull) * lead.variance;
}

/**
 * What the task says of each of its items, as `Ranking.termsOf` has it: expectation propagation's message (Minka, 2001).
 * That takes the other item's doubt for shared by all the votes, which is right for a score. For its interval the votes
 * count apart, or two items that meet only each other could never be told apart.
 */
export function termsOf({ items }: Evidence, { precision, pull, votes }: Lead, out: Float64Array): void {
  for (let side = 0; side < 2; side++) {
    const [mean, variance] = [items[2 - 2 * side], items[3 - 2 * side]];
    const share = 1 / (1 + precision * variance);
    out[3 * side] = share * precision;
    out[3 * side + 1] = share * (precision * mean + (side === 0 ? pull : -pull));
    out[3 * side + 2] = precision / (1 + (precision * variance) / Math.max(1, votes));
  }
  out[6] = precision;
  out[7] = pull;
}
