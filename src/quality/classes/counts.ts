import { clamp, greatest, zeros } from '../../maths/numbers.js';
import type { Judgement } from '../workers/judgement.js';
import type { Tally } from '../workers/tallies.js';
import { Cells } from './confusion.js';

/** Keeps `sureness` defined when nearly all of a worker's tasks are of one class. */
const SPREAD_FLOOR = 0.02;
const LEAST_SURENESS = 1e-3;
/** A tally has this many keys for each answer: one for each class, after one for the classes that were too faint. */
const ROW = 4096;
const FAINT = -1;

/** Judged votes, and the share of them that is one answer, of a source that gives no other. */
const ONE_SIDED = { votes: 5, share: 0.995 };
/**
 * A rule's firing multiplies the odds of its class by at least these: as the other voters see it, and with their doubt
 * undone. And it raises the class's share by so many standard errors.
 */
const RULE = { seen: 1.35, unblurred: 2.2, errors: 3 };

export const ABSTENTION = -1;

/** What a worker's counts would have been against the truth. */
export interface Counts {
  classes: number;
  /** Votes judged. */
  votes: number;
  /** From 0 to 1: what a judgement by the other voters is worth, beside one by gold. */
  sureness: number;
  /** Each class's share of the tasks, and each answer's share of the votes. */
  truth: number[];
  answers: number[];
  cells: Cells;
  /** For each cell, votes of its answer on tasks of its class. It is unbiased, and so may fall below 0. */
  joint: number[];
  /** By class, abstentions. Empty when there are none. */
  abstained: number[];
  /** The mean chance that a vote is right, by the other voters alone. */
  agreement: number;
  /** The accuracy that the same answers would have if they ignored the task. */
  chance: number;
}

/**
 * Writes the judgement of an answer, or of an `ABSTENTION`, given the posterior q of its task without it. Its terms are
 * soft counts: q(c) for each class. Classes less likely than `least` share one term.
 */
export function judgeClass(answer: number, q: Float64Array, least: number, out: Judgement): void {
  let sharpness = 0;
  for (let c = 0; c < q.length; c++) sharpness += q[c] * q[c];
  out.amounts = least === 0 ? q : withoutFaint(q, answer, least);
  out.firstKey = (answer + 1) * ROW + (least === 0 ? 1 : 0);
  out.keysBefore = Math.max(0, answer) * q.length;
  out.agreement = answer === ABSTENTION ? 0 : q[answer];
  out.chance = 1 / q.length;
  out.sureness = sharpness;
}

let shown = new Float64Array(0);

/** The sum of the faint classes, and then each class's own amount, which is 0 for those. It lasts until the next call. */
function withoutFaint(q: Float64Array, answer: number, least: number): Float64Array {
  if (shown.length !== q.length + 1) shown = new Float64Array(q.length + 1);
  let faint = 0;
  for (let c = 0; c < q.length; c++) {
    const isFaint = q[c] < least && c !== answer;
    shown[c + 1] = isFaint ? 0 : q[c];
    if (isFaint) faint += q[c];
  }
  shown[0] = faint;
  return shown;
}

/**
 * Soft counts are blurred by the other voters' own doubt: they equal G A, where A is the confusion matrix and G sums
 * q q' over the tasks. A perfect worker among weak ones would look weak. This undoes the blur, taking G as
 * s diag(truth) + (1 - s) truth truth', where the sureness s makes the traces agree.
 */
export function countsOf(tally: Tally, classes: number): Counts {
  const { pairs, count } = tally;
  const truth = zeros(classes);
  const answers = zeros(classes);
  const cells = new Cells(classes);
  const joint = zeros(classes);
  let abstained = zeros(0);
  let abstentions = 0;
  let faint = 0;
  for (let at = 0; at < pairs.length; at += 2) {
    const key = pairs[at] | 0;
    const answer = ((key / ROW) | 0) - 1;
    const c = (key % ROW) - 1;
    const mass = pairs[at + 1];
    if (answer !== ABSTENTION) answers[answer] += mass;
    else abstentions += mass;
    if (c === FAINT) faint += mass;
    else {
      truth[c] += mass;
      if (answer !== ABSTENTION) joint[cells.add(c, answer)] = mass;
      else (abstained = abstained.length > 0 ? abstained : zeros(classes))[c] = mass;
    }
  }
  const tasks = count + abstentions;
  let base = 0;
  let chance = 0;
  for (let c = 0; c < classes; c++) {
    truth[c] = tasks > 0 ? (truth[c] + faint / classes) / tasks : 1 / classes;
    answers[c] = count > 0 ? answers[c] / count : 1 / classes;
    base += truth[c] ** 2;
    chance += truth[c] * answers[c];
  }
  const sureness =
    count > 0 && classes > 1 ? surenessOf(tally.sureness / tasks, base, classes) : LEAST_SURENESS;
  const unblurred = (mass: number, c: number, total: number): number =>
    (mass - (1 - sureness) * truth[c] * total) / sureness;
  for (let cell = 0; cell < joint.length; cell++) {
    joint[cell] = unblurred(joint[cell], cells.truth[cell], answers[cells.answer[cell]] * count);
  }
  for (let c = 0; c < abstained.length; c++) abstained[c] = unblurred(abstained[c], c, abstentions);
  const agreement = tally.agreement / Math.max(1, count);
  return { classes, votes: count, sureness, truth, answers, cells, joint, abstained, agreement, chance };
}

function surenessOf(sharpness: number, base: number, classes: number): number {
  const beyondEven = (sharpness - 1 / classes) / (1 - 1 / classes);
  return clamp((sharpness - base + SPREAD_FLOOR * beyondEven) / (1 - base + SPREAD_FLOOR), LEAST_SURENESS);
}

export function onlyAnswerOf({ answers, votes, classes }: Counts): number | undefined {
  const favourite = greatest(answers);
  return classes > 1 && votes >= ONE_SIDED.votes && answers[favourite] > ONE_SIDED.share
    ? favourite
    : undefined;
}

/** All the tasks on which votes can be judged, and each class's share of them. */
export interface Job {
  tasks: number;
  shares: ArrayLike<number>;
}

/**
 * One who clicks one button does so on tasks like any others, and a rule fires on those of its class. If the tasks are
 * shown to be so, returns the counts with the whole job as what chance would give. Only those for accuracy are changed.
 */
export function countsAsRule(counts: Counts, only: number, { shares, tasks }: Job): Counts | undefined {
  const { votes, agreement, sureness } = counts;
  const chance = shares[only];
  const raised = (times: number): number => (times * chance) / (times * chance + 1 - chance) - chance;
  const error = Math.sqrt((chance * (1 - chance) * sureness) / votes);
  const least = Math.max(raised(RULE.seen), sureness * raised(RULE.unblurred), RULE.errors * error);
  // A source cannot pick more tasks of a class than there are. One that votes on nearly all picks none.
  const most = (chance * tasks) / votes;
  if (!(Math.min(agreement, most) - chance > least)) return undefined;
  return { ...counts, chance, truth: Array.from(shares) };
}
