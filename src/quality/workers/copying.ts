import { addTo } from '../../maths/numbers.js';

/** A copier is taken to repeat this share of a partner's answers, and to work alone on the rest. */
const COPIED = 0.75;
/** Nats of evidence for a pair, beyond the log of the number of pairs that were tried. */
const ALARM = 14;
const LEAST_SHARED_MISTAKES = 10;
/** Pairs that are tracked in the first pass, and that are examined in the second. These bound memory and time. */
const MOST_TRACKED = 200_000;
const MOST_EXAMINED = 1000;
/** Of the voters who gave the same wrong answer, each is paired with this many. Groups are joined up afterwards. */
const NEIGHBOURS = 6;
const KEY = 2 ** 20;

/** One task: who voted and what they answered, in the first `votes` places, and the answer that is taken for true. */
export type Visit = (workers: Int32Array, answers: Float64Array, votes: number, truth: number) => void;

export interface Crowd {
  /** Calls `visit` for each task. It is called twice. */
  eachTask(visit: Visit): void;
  isMistake(answer: number, truth: number): boolean;
  isExamined(worker: number): boolean;
  /** How often the worker makes just this mistake on their own. */
  chanceOf(worker: number, truth: number, answer: number): number;
  /** Whether the two are already known to go together, and need only half the evidence. */
  areKnown(a: number, b: number): boolean;
}

export interface Pair {
  workers: [number, number];
  sharedTasks: number;
  /** Shared tasks that either got wrong, and those on which both gave the same wrong answer. */
  mistakes: number;
  sharedMistakes: number;
  /** The log likelihood ratio of copying to independence. */
  evidence: number;
}

/**
 * Finds pairs of workers who make the same mistakes. Agreeing when right is no evidence. Nor is a shared mistake that
 * the worker's own bias explains, or that the task's other voters also made, since hard tasks mislead everyone alike.
 */
export function findCopying(crowd: Crowd): Pair[] {
  const { suspects, tried } = suspectsIn(crowd);
  if (suspects.length === 0) return [];
  countSharedTasks(crowd, suspects);
  return suspects.filter((pair) => {
    pair.evidence += (pair.mistakes - pair.sharedMistakes) * Math.log(1 - COPIED);
    return pair.evidence > (ALARM + Math.log(tried)) / (crowd.areKnown(...pair.workers) ? 2 : 1);
  });
}

/** The first pass sees only shared mistakes, which are few, and which are all the evidence for copying. */
function suspectsIn(crowd: Crowd): { suspects: Pair[]; tried: number } {
  const pairs = new Map<number, Pair>();
  const mistakes = new Map<number, number>();
  crowd.eachTask((workers, answers, votes, truth) => {
    for (let i = 0; i < votes; i++) {
      const answer = answers[i];
      if (answer === truth || !crowd.isMistake(answer, truth) || !crowd.isExamined(workers[i])) continue;
      addTo(mistakes, workers[i], 1);
      let alike = 0;
      for (let j = 0; j < votes; j++) if (answers[j] === answer) alike += 1;
      const lure = (alike - 2) / Math.max(1, votes - 2);
      const chanceOf = (voter: number): number =>
        Math.max(lure, crowd.chanceOf(workers[voter], truth, answer));
      for (let j = i + 1, left = Math.min(NEIGHBOURS, alike - 1); j < votes && left > 0; j++) {
        if (answers[j] !== answer || !crowd.isExamined(workers[j])) continue;
        left -= 1;
        const pair = tracked(pairs, workers[i], workers[j]);
        pair.sharedMistakes += 1;
        pair.evidence += surprise(chanceOf(i), chanceOf(j));
      }
    }
  });
  const rank = ({ workers: [a, b], evidence }: Pair): number =>
    evidence / Math.sqrt(mistakes.get(a)! * mistakes.get(b)!);
  const suspects = [...pairs.values()]
    .filter((pair) => pair.sharedMistakes >= LEAST_SHARED_MISTAKES && pair.evidence > ALARM / 2)
    .sort((a, b) => rank(b) - rank(a));
  return { suspects: suspects.slice(0, MOST_EXAMINED), tried: pairs.size };
}

/** Given that one of two is wrong: the log ratio of the chances that both are, alike, with copying and without. */
function surprise(a: number, b: number): number {
  const [first, second] = [Math.max(a, 0.1), Math.max(b, 0.1)];
  return Math.log(1 - COPIED + (COPIED * (first + second - first * second)) / (first * second));
}

/** When the table is full, every pair loses a shared mistake and those with none leave (Misra and Gries, 1982). */
function tracked(pairs: Map<number, Pair>, one: number, other: number): Pair {
  const [a, b] = one < other ? [one, other] : [other, one];
  let pair = pairs.get(a * KEY + b);
  if (pair) return pair;
  while (pairs.size >= MOST_TRACKED) {
    for (const [key, held] of pairs) {
      held.evidence -= held.evidence / held.sharedMistakes;
      if (--held.sharedMistakes === 0) pairs.delete(key);
    }
  }
  pair = { workers: [a, b], sharedTasks: 0, mistakes: 0, sharedMistakes: 0, evidence: 0 };
  pairs.set(a * KEY + b, pair);
  return pair;
}

/** The second pass counts, for the suspects alone, all their shared tasks. */
function countSharedTasks(crowd: Crowd, suspects: Pair[]): void {
  const size = 1 + Math.max(...suspects.map((pair) => pair.workers[1]));
  const pairsOf = new Array<Pair[] | undefined>(size).fill(undefined);
  for (const pair of suspects) {
    (pairsOf[pair.workers[0]] ??= []).push(pair);
    pair.sharedMistakes = 0;
  }
  const answerOf = new Float64Array(size).fill(NaN);
  crowd.eachTask((workers, answers, votes, truth) => {
    for (let i = 0; i < votes; i++) if (workers[i] < size) answerOf[workers[i]] = answers[i];
    for (let i = 0; i < votes; i++) {
      const pairs = workers[i] < size ? pairsOf[workers[i]] : undefined;
      if (!pairs) continue;
      for (const pair of pairs) {
        const other = answerOf[pair.workers[1]];
        if (Number.isNaN(other)) continue;
        pair.sharedTasks += 1;
        if (!crowd.isMistake(answers[i], truth) && !crowd.isMistake(other, truth)) continue;
        pair.mistakes += 1;
        if (answers[i] === other) pair.sharedMistakes += 1;
      }
    }
    for (let i = 0; i < votes; i++) if (workers[i] < size) answerOf[workers[i]] = NaN;
  });
}

/** Joins pairs that share a worker. */
export function ringsOf(pairs: Pair[]): Pair[][] {
  const ringOf = new Map<number, Pair[]>();
  for (const pair of pairs) {
    const [first, second] = pair.workers.map((worker) => ringOf.get(worker) ?? []);
    const joined = first === second ? [pair] : [...second, pair];
    first.push(...joined);
    for (const { workers } of joined) for (const worker of workers) ringOf.set(worker, first);
  }
  return [...new Set(ringOf.values())];
}
