import type { LabelRecord } from '../messages/records.js';

/** What a model says of a task. */
export type Verdict = Pick<LabelRecord, 'label' | 'confidence' | 'probabilities'>;

/** A task's true class, and the model's verdict, if it gave one. No verdict counts as a wrong one. */
export interface Case {
  truth: string;
  verdict: Verdict | undefined;
}

export interface Scores {
  accuracy: number;
  macroF1: number;
  logLoss: number;
  calibrationError: number;
}

const BINS = 10;
/** Log loss takes a smaller probability as this one, so that a single certain mistake leaves it finite. */
const LEAST_PROBABILITY = 1e-6;

export const isRight = ({ truth, verdict }: Case): boolean => verdict?.label === truth;

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function accuracyOf(cases: readonly Case[]): number {
  return cases.filter(isRight).length / cases.length;
}

export function score(cases: readonly Case[]): Scores {
  return {
    accuracy: accuracyOf(cases),
    macroF1: macroF1(cases),
    logLoss: mean(cases.map(surprise)),
    calibrationError: calibrationError(cases),
  };
}

/** The mean F1 over the classes that are true of some task, or given to one. */
function macroF1(cases: readonly Case[]): number {
  // F1 is twice the hits, over the times that a class is true plus the times that it is given.
  const tallies = new Map<string, { hits: number; mentions: number }>();
  for (const item of cases) {
    for (const name of item.verdict ? [item.truth, item.verdict.label] : [item.truth]) {
      const tally = tallies.get(name) ?? { hits: 0, mentions: 0 };
      tallies.set(name, { hits: tally.hits + Number(isRight(item)), mentions: tally.mentions + 1 });
    }
  }
  return mean([...tallies.values()].map(({ hits, mentions }) => hits / mentions));
}

function surprise({ truth, verdict }: Case): number {
  const chance = verdict && Object.hasOwn(verdict.probabilities, truth) ? verdict.probabilities[truth] : 0;
  return -Math.log(Math.max(chance, LEAST_PROBABILITY));
}

/** Equal-width bins of confidence, each with how many cases fell in it, their mean confidence and their accuracy. */
export function reliability(
  cases: readonly Case[],
): { cases: number; confidence: number; accuracy: number }[] {
  const confidenceOf = (item: Case): number => item.verdict?.confidence ?? 0;
  const bins = Array.from({ length: BINS }, (): Case[] => []);
  for (const item of cases) bins[Math.min(BINS - 1, Math.floor(confidenceOf(item) * BINS))].push(item);
  return bins
    .filter((bin) => bin.length > 0)
    .map((bin) => ({
      cases: bin.length,
      confidence: mean(bin.map(confidenceOf)),
      accuracy: accuracyOf(bin),
    }));
}

function calibrationError(cases: readonly Case[]): number {
  const gaps = reliability(cases).map((bin) => bin.cases * Math.abs(bin.confidence - bin.accuracy));
  return gaps.reduce((sum, gap) => sum + gap, 0) / cases.length;
}

/** The two-sided chance that a fair coin splits at least this unevenly: McNemar's exact test. */
export function signTest(wins: number, losses: number): number {
  const tosses = wins + losses;
  // In logarithms, because 2 to the power of -tosses underflows.
  let logTerm = -tosses * Math.LN2;
  let tail = 0;
  for (let heads = 0; heads <= Math.min(wins, losses); heads++) {
    tail += Math.exp(logTerm);
    logTerm += Math.log((tosses - heads) / (heads + 1));
  }
  return Math.min(1, 2 * tail);
}

/** Wilson's 95% interval for a share that was seen in `trials` cases. */
export function interval(share: number, trials: number): [low: number, high: number] {
  const pull = 1.96 ** 2 / trials;
  const centre = (share + pull / 2) / (1 + pull);
  const half = Math.sqrt(pull * share * (1 - share) + pull ** 2 / 4) / (1 + pull);
  return [Math.max(0, centre - half), Math.min(1, centre + half)];
}
