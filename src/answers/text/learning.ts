import { sigmoid } from '../../maths/chances.js';
import { clamp } from '../../maths/numbers.js';
import type { Evidence } from '../evidence.js';
import type { TrainingBatch } from '../kind.js';
import { PooledLearning, rateLoss, type WorkerModel } from '../parts/pooled-learning.js';
import { agreementIn, differenceBetween, TextBelief } from './belief.js';
import { wordsOf, type Words } from './words.js';

/** A worker's terms are two logits: of a mistake at a word, and of their answer's agreement with another task's label. */
const [RATE, CHANCE] = [0, 1];
const TERMS = [
  { start: -1.7, crowd: 1, worker: 0.9 },
  { start: -2.2, crowd: 1.5, worker: 0.5 },
];
/** Mistakes come in clusters, so an answer of any length counts as no more than this many words. */
const MOST_TRIALS = 12;
/** The first words and characters by which an answer is held against another task. */
const GLANCE = { words: 30, characters: 600 };

/** For each term in turn, its hits and its misses. */
export function textLoss(terms: Float64Array, counts: Float64Array, gradient: Float64Array): number {
  return (
    rateLoss(terms, RATE, counts[0], counts[1], gradient) +
    rateLoss(terms, CHANCE, counts[2], counts[3], gradient)
  );
}

export class TextLearning extends PooledLearning {
  readonly #belief = new TextBelief();
  /** The label of the batch's last task. */
  #previous: Words | undefined = undefined;

  constructor() {
    const model: WorkerModel = {
      terms: TERMS,
      statistics: 2 * TERMS.length,
      observe: (evidence, countsOf) => this.#observe(evidence, countsOf),
      loss: textLoss,
    };
    super(model);
  }

  readonly rateOf = (worker: number): number => clamp(sigmoid(this.termOf(worker, RATE)), 0.005, 0.95);

  chanceOf(worker: number): number {
    return clamp(sigmoid(this.termOf(worker, CHANCE)), 0.02, 0.98);
  }

  override newBatch(): TrainingBatch {
    this.#previous = undefined;
    return super.newBatch();
  }

  /** A vote is held against the others' word, and not a label that it helped to make, or the trusted would only gain. */
  #observe(evidence: Evidence, countsOf: (vote: number) => Float64Array): void {
    const belief = this.#belief.infer(evidence, this.rateOf);
    for (let vote = 0; vote < evidence.length; vote++) {
      const weight = evidence.weight[vote];
      if (weight === 0 || belief.voiceBeside(vote) <= 0) continue;
      const [counts, text] = [countsOf(vote), evidence.detailOf(vote) as string];
      const count = (term: number, share: number, trials: number): void => {
        counts[2 * term] += weight * trials * share;
        counts[2 * term + 1] += weight * trials * (1 - share);
      };
      const difference = belief.differenceOf(vote, text);
      count(RATE, 1 - agreementIn(difference), clamp(difference.places, 1, MOST_TRIALS));
      const glance = wordsOf(text.slice(0, GLANCE.characters)).subarray(0, GLANCE.words);
      if (this.#previous) count(CHANCE, agreementIn(differenceBetween(glance, this.#previous)), 1);
    }
    this.#previous = belief.words.subarray(0, GLANCE.words);
  }
}
