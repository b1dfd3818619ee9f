import { clamp, sumOf, zeros } from '../../maths/numbers.js';
import { LIMITS } from '../../messages/limits.js';
import { wilson, Z, type Estimate } from '../estimate.js';
import type { Skill } from '../workers/skill.js';
import type { Tally } from '../workers/tallies.js';
import { rowMoments, type Confusion } from './confusion.js';
import { countsAsRule, countsOf, onlyAnswerOf, type Counts, type Job } from './counts.js';

/** Imagined votes behind an accuracy, and behind each row of a confusion matrix. */
const IMAGINED = 2;
/** The other voters' doubt is itself estimated. This share of the correction for it is counted as error. */
const DOUBT_ERROR = 0.1;
/** Imagined tasks of each class, on which a source abstains as often as it does overall. */
const ABSTENTION_PRIOR = 10;

/** What a tally of soft counts says of a worker. Few readers need the confusion matrix, so it waits for one. */
export class ClassSkill implements Skill {
  readonly votes: number;
  readonly sureness: number;
  readonly evidence: number;
  readonly agreement: number;
  readonly accuracy: Estimate;
  readonly informedness: number;
  readonly error: number;
  readonly guess: number;
  /** The only answer that they have given, if that is so. */
  readonly only: number | undefined;
  /** With very many classes, the tally in place of what follows from it, which takes their room. */
  readonly #source: Tables | { tally: Tally; classes: number };
  #score: Score | undefined = undefined;

  /** By the whole `job`, a rule is told from one who clicks one button. */
  constructor(tally: Tally, classes: number, job?: () => Job) {
    const counts = countsOf(tally, classes);
    const tables = { skill: this, counts, confusion: undefined };
    this.#source =
      classes <= LIMITS.classes ? tables : { tally: { ...tally, pairs: tally.pairs.slice() }, classes };
    if (this.#source !== tables) lastTables = tables;
    this.votes = counts.votes;
    this.sureness = counts.sureness;
    this.evidence = counts.votes * counts.sureness;
    this.agreement = counts.agreement;
    this.only = onlyAnswerOf(counts);
    const asRule = this.only === undefined || !job ? undefined : countsAsRule(counts, this.only, job());
    this.accuracy = accuracyOf(asRule ?? counts, this.evidence);
    ({ informedness: this.informedness, error: this.error } = informednessOf(
      asRule ?? counts,
      this.evidence,
    ));
    this.guess = 1 / classes;
  }

  get counts(): Counts {
    return this.#tables().counts;
  }

  get confusion(): Confusion {
    return (this.#tables().confusion ??= confusionOf(this.counts, this.accuracy.value));
  }

  /** Raykar and Yu's score. */
  get quality(): Estimate {
    return (this.#score ??= scoreOf(this.confusion, this.sureness)).quality;
  }

  get dependence(): number {
    return (this.#score ??= scoreOf(this.confusion, this.sureness)).dependence;
  }

  #tables(): Tables {
    const source = this.#source;
    if ('counts' in source) return source;
    if (lastTables?.skill === this) return lastTables;
    return (lastTables = {
      skill: this,
      counts: countsOf(source.tally, source.classes),
      confusion: undefined,
    });
  }
}

interface Tables {
  skill: ClassSkill;
  counts: Counts;
  confusion: Confusion | undefined;
}

let lastTables: Tables | undefined;

interface Score {
  quality: Estimate;
  /** The square root of the score, less what noise adds to it. */
  dependence: number;
}

/** A thin row is filled in as if the worker knew the class as often as they do elsewhere, and else guessed. */
function confusionOf(
  { classes, cells, joint, sureness, answers, chance }: Counts,
  accuracy: number,
): Confusion {
  const knows = clamp((accuracy - chance) / Math.max(1 - chance, 1e-9));
  const [rowEvidence, spread, habit, extra] = [
    zeros(classes),
    zeros(classes),
    zeros(classes),
    zeros(joint.length),
  ];
  for (let cell = 0; cell < joint.length; cell++) {
    rowEvidence[cells.truth[cell]] += extra[cell] = Math.max(0, joint[cell]) * sureness;
  }
  for (let cell = 0; cell < joint.length; cell++) {
    const imagined = cell < classes ? IMAGINED * knows : 0;
    extra[cell] = (extra[cell] + imagined) / (rowEvidence[cells.truth[cell]] + IMAGINED);
  }
  for (let c = 0; c < classes; c++) {
    spread[c] = (IMAGINED * (1 - knows)) / (rowEvidence[c] + IMAGINED);
    habit[c] = 0.98 * answers[c] + 0.02 / classes;
  }
  return { cells, extra, spread, habit, rowEvidence };
}

/** For a rule or a model that has abstained: by class, the chance that it does. */
export function abstentionRates({ abstained, truth, sureness, votes }: Counts): number[] | undefined {
  if (abstained.length === 0) return undefined;
  const abstentions = sumOf(abstained);
  const tasks = votes + abstentions;
  return truth.map((share, c) => {
    const seen = sureness * clamp(abstained[c], 0, share * tasks);
    const rate =
      (seen + (ABSTENTION_PRIOR * abstentions) / tasks) / (sureness * share * tasks + ABSTENTION_PRIOR);
    return clamp(rate, 0.01, 0.99);
  });
}

/** With its standard error under independence (Fleiss, 1969), for the worker's own answers or fair ones if larger. */
function informednessOf(counts: Counts, evidence: number): { informedness: number; error: number } {
  const { truth, answers, chance, agreement } = counts;
  const variance = (given: number[]): number => {
    let agree = 0;
    let third = 0;
    for (let c = 0; c < truth.length; c++) {
      agree += truth[c] * given[c];
      third += truth[c] * given[c] * (truth[c] + given[c]);
    }
    return agree + agree ** 2 - third;
  };
  let spread = 1 + 1e-6;
  for (const share of truth) spread -= share ** 2;
  return {
    informedness: (accuracyAt(agreement, counts) - chance) / spread,
    error: Math.sqrt(Math.max(variance(answers), variance(truth), 1e-12) / evidence) / spread,
  };
}

/** The accuracy that goes with an agreement with the other voters. */
function accuracyAt(agreement: number, { chance, sureness }: Counts): number {
  return chance + (agreement - chance) / sureness;
}

function accuracyOf(counts: Counts, evidence: number): Estimate {
  const { classes, chance, sureness } = counts;
  const seen = clamp(accuracyAt(counts.agreement, counts));
  const shrunk = (trials: number): number =>
    (trials * seen + (IMAGINED * (1 + 1 / classes)) / 2) / (trials + IMAGINED);
  const first = shrunk(evidence);
  // Beside the worker's own scatter there is that of the truth around q, which grows with their lead over chance.
  const scatter = Math.max(first * (1 - first), 1e-9);
  const lead = (first - chance) ** 2;
  const variance = (scatter + lead * (1 - sureness)) / evidence + lead * (DOUBT_ERROR * (1 - sureness)) ** 2;
  const { low, high } = wilson(seen, scatter / variance);
  const value = shrunk(scatter / variance);
  return { value, low: Math.min(low, value), high: Math.max(high, value) };
}

/**
 * Raykar and Yu's score (2012): the squared distance of the rows from their mean, over C - 1. The interval is on its
 * square root, by the delta method, with each row a Dirichlet.
 */
export function scoreOf(confusion: Confusion, sureness: number): Score {
  const { rowEvidence } = confusion;
  const { classes } = confusion.cells;
  if (classes < 2) return { quality: { value: 0, low: 0, high: 1 }, dependence: 0 };
  const { squares, distance, first, second } = rowMoments(confusion);
  const value = Math.max(0, sumOf(distance) / (classes - 1));
  let noise = 0;
  let along = 0;
  for (let c = 0; c < classes; c++) {
    // The floor is the doubt that is left when a few votes all went one way.
    const trials = rowEvidence[c] + 1;
    noise += (1 - squares[c] + 0.5 / trials) / trials / classes;
    along += (second[c] - first[c] ** 2 + (0.5 * value) / trials) / trials / (classes - 1) ** 2;
  }
  const scatter = Math.max(along / Math.max(value, 1e-9), noise / (classes - 1) ** 2);
  const half = Z * Math.sqrt(scatter + value * (DOUBT_ERROR * (1 - sureness)) ** 2);
  const dependence = Math.sqrt(Math.max(0, value - noise));
  const [low, high] = [clamp(dependence - half) ** 2, clamp(Math.sqrt(value) + half) ** 2];
  return { quality: { value, low, high: Math.max(value, high) }, dependence };
}
