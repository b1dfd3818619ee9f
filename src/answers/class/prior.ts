import { clamp, sumOf } from '../../maths/numbers.js';
import type { Batch } from '../../model/batch.js';
import type { Evidence } from '../evidence.js';
import type { Host } from '../kind.js';

const TEAM = 4;

/** What `ClassRules` has found. */
export interface RuleWeights {
  readonly term: readonly number[] | undefined;
  has(worker: number): boolean;
  weightOf(worker: number, answer: number): number | undefined;
}

/**
 * Adds a task to a batch. The model is shown its plain votes. All else becomes its prior, a factor for each class:
 * gold, whether each rule fired, and votes for several classes at once.
 */
export function addTask(batch: Batch, evidence: Evidence, host: Host, rules?: RuleWeights): void {
  const { worker, answer, weight, share, gold } = evidence;
  const row = batch.addTask();
  if (gold) batch.known.fill(0, row, row + batch.classes)[row + gold.code] = 1;
  if (rules?.term) weighTerm(batch, row, rules.term);
  for (let vote = 0; vote < evidence.length; vote++) {
    if (rules?.term && rules.has(worker[vote])) {
      const firing = rules.weightOf(worker[vote], answer[vote]);
      const at = row + answer[vote];
      if (firing !== undefined) batch.known[at] = bounded(batch.known[at], Math.exp(weight[vote] * firing));
      // Its silence is in the term, whether it came as an abstention or not.
      if (firing !== undefined || weight[vote] === 0) continue;
    }
    const isPlain = !Number.isNaN(answer[vote]);
    const set = isPlain ? undefined : (evidence.detailOf(vote) as number[] | undefined);
    const abstention = host.abstentionOf(worker[vote]);
    if (abstention) weighFiring(batch.known, row, abstention, isPlain || set !== undefined, share[vote]);
    if (weight[vote] === 0) continue;
    if (set) weighSet(batch, row, set, host.accuracyOf(worker[vote]), weight[vote]);
    else batch.addVote(worker[vote], answer[vote], weight[vote], vote);
  }
}

/** Whether a rule or a model answers at all is evidence of the class (Ratner et al., 2016). A power of -1 undoes it. */
export function weighFiring(
  known: Float64Array,
  row: number,
  abstention: readonly number[],
  hasFired: boolean,
  power: number,
): void {
  const mean = sumOf(abstention) / abstention.length;
  for (let c = 0; c < abstention.length; c++) {
    const ratio = hasFired ? (1 - abstention[c]) / (1 - mean) : abstention[c] / mean;
    known[row + c] = bounded(known[row + c], power === 1 ? ratio : ratio ** power);
  }
}

/** A class that came after the term was made has a 0 there. */
function weighTerm({ known, classes }: Batch, row: number, term: ArrayLike<number>): void {
  let most = -Infinity;
  for (let c = 0; c < classes; c++) most = Math.max(most, term[c] ?? 0);
  for (let c = 0; c < classes; c++) known[row + c] = bounded(known[row + c], Math.exp((term[c] ?? 0) - most));
}

/** A `oneOf` vote has the summed likelihood of its classes (Come et al., 2009), at the worker's overall accuracy. */
function weighSet(
  { known, classes }: Batch,
  row: number,
  set: number[],
  accuracy: number,
  power: number,
): void {
  const wrong = (1 - accuracy) / (classes - 1);
  const ratio = Math.max(1, (accuracy + (set.length - 1) * wrong) / (set.length * wrong + 1e-6)) ** power;
  for (let c = 0, next = 0; c < classes; c++) {
    if (c === set[next]) next += 1;
    else known[row + c] = bounded(known[row + c], 1 / ratio);
  }
  // The largest stays 1, so that a long run of sets that disagree cannot push all of them to the floor.
  const most = Math.max(...known.subarray(row, row + classes));
  for (let c = 0; c < classes; c++) known[row + c] /= most;
}

/** A product that can neither overflow nor reach 0, unless gold has put it there. */
function bounded(known: number, factor: number): number {
  return known === 0 ? 0 : clamp(known * factor, 1e-40, 1e40);
}

/**
 * For training alone: who was given the batch's last task is evidence of its class. Without this, the model explains
 * lopsided answers as a liking for them, and then distrusts just those. A task's voters count as no more than `TEAM`.
 */
export function weighExposure(
  { known, classes, tasks }: Batch,
  { worker, length }: Evidence,
  host: Host,
): void {
  const row = (tasks - 1) * classes;
  const power = Math.min(1, TEAM / length);
  for (let vote = 0; vote < length; vote++) {
    const exposure = host.exposureOf(worker[vote]);
    for (let c = 0; exposure && c < exposure.length; c++)
      known[row + c] = bounded(known[row + c], exposure[c] ** power);
  }
}
