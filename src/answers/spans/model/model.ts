// The generative model p. The true tags are a Markov chain, whose move at each token may depend on the words there.
// A worker's move depends on the true one and on their own last tag, as in Simpson and Gurevych's BSC-seq: one who
// missed the start of a span will miss the rest, and that is one mistake. The class that they give counts once a span.
import { normalised, sigmoid } from '../../../maths/chances.js';
import { exp, log } from '../../../maths/exp.js';
import { zeros } from '../../../maths/numbers.js';
import { Terms } from '../../parts/term-learning.js';
import { BEGIN, END, KEEP, MOVES, NEXT, OUT, STAY } from './lattice.js';
import { FEATURES, WORD_ROWS, type Words } from './words.js';

/** Where a term depends on a class and on something else too, classes past this many share one. */
export const SLOTS = 6;
/** A move that is not a choice (STAY after an O, and KEEP after a span) has a logit of 0. These are the others. */
export const CHOICES = [BEGIN, END, NEXT];

/** The crowd's terms: logits of a worker's choices, by true move; of the truth's; of naming a class rightly; and of a task with no span. */
export const CROWD = { choices: 0, truth: 3 * MOVES, naming: 3 * MOVES + 3, empty: 3 * MOVES + 4 };
/** A worker's: five habits that move those choices; and naming a class rightly, in all and by slot. */
const [INVENTS, NOTICES, STOPS, BREAKS, SPLITS] = [0, 1, 2, 3, 4];
export const WORKER = { naming: 5, slots: 6 };
/** A class's: its share of the spans; being named rightly; being given to an invented span; and in place of a class, by slot. */
export const CLASS = { share: 0, naming: 1, invented: 2, slots: 3, width: 3 + SLOTS };
/** A word's: beginning a span, going on with one, and the class of one that it begins, by slot. */
export const WORD = { begins: 0, keeps: 1, slots: 2, width: 2 + SLOTS };

/** For each true move in turn, and each of `CHOICES`: the habit that bears on it, and its odds before anything is learnt. */
// prettier-ignore
export const HABITS = [
  INVENTS, STOPS, SPLITS, // STAY
  NOTICES, BREAKS, SPLITS, // BEGIN
  INVENTS, STOPS, SPLITS, // END
  NOTICES, BREAKS, SPLITS, // NEXT
  NOTICES, BREAKS, SPLITS, // KEEP
];
// prettier-ignore
const START = [
  0.008, 0.8, 0.03, // STAY
  2, 0.12, 0.12, // BEGIN
  0.008, 8, 0.07, // END
  2, 0.7, 2, // NEXT
  0.07, 0.06, 0.015, // KEEP
  0.06, 0.5, 0.02, // The truth's own choices.
  7, 0.2, // Naming, and an empty task.
].map(Math.log);

/** Workers whose chances are kept from one task to the next. */
const MOST_KEPT = 4096;

const bySlot = (deviation: number): number[] => new Array<number>(SLOTS).fill(deviation);

export class SpansModel {
  readonly crowd = new Terms(
    0.2,
    START.map(() => 1.5),
  ).grow(1);
  readonly classes = new Terms(0.2, [2, 0.7, 1.5, ...bySlot(1.5)]);
  readonly workers = new Terms(0.3, [0.9, 0.9, 0.4, 0.5, 0.7, 0.7, ...bySlot(0.9)]);
  /** It has no rows until a task with words is trained on. */
  readonly words = new Terms(0.1, new Array<number>(WORD.width).fill(1));
  /** By class: its share of the true spans, and of the invented ones. By slot: the sum of the first. */
  shares: number[] = [];
  invented: number[] = [];
  slotShares: number[] = [];
  /** By true class: the sum of `temptationOf` over the others. */
  temptations: number[] = [];

  readonly #moves = new Map<number, number[]>();

  /** Works out the fields above from the terms. */
  refresh(classes: number): void {
    const { values } = this.classes;
    const [shares, invented] = [CLASS.share, CLASS.invented].map((term) =>
      normalised(zeros(classes).map((_, c) => exp(values[CLASS.width * c + term]))),
    );
    const [slotShares, sums] = [zeros(SLOTS), zeros(SLOTS)];
    for (let c = 0; c < classes; c++) {
      slotShares[c % SLOTS] += shares[c];
      for (let slot = 0; slot < SLOTS; slot++) sums[slot] += this.temptationOf(slot, c);
    }
    const temptations = shares.map((_, c) => sums[c % SLOTS] - this.temptationOf(c, c));
    this.#moves.clear();
    Object.assign(this, { shares, invented, slotShares, temptations });
  }

  crowdTerm(term: number): number {
    return START[term] + this.crowd.values[term];
  }

  /** How much likelier the worker is to begin a span where there is one than where there is none, beside the crowd. */
  skillOf(worker: number): number {
    const { values, width } = this.workers;
    return values[width * worker + NOTICES] - values[width * worker + INVENTS];
  }

  /** log p(their move | the true one, their last tag), by true move and then by theirs. */
  movesOf(worker: number): number[] {
    const known = this.#moves.get(worker);
    if (known) return known;
    if (this.#moves.size === MOST_KEPT) this.#moves.clear();
    const { values, width } = this.workers;
    const logitOf = (choice: number): number =>
      this.crowdTerm(choice) + values[width * worker + HABITS[choice]];
    const logs = zeros(MOVES * MOVES);
    for (let truth = 0; truth < MOVES; truth++)
      writeMoves(logitOf(3 * truth), logitOf(3 * truth + 1), logitOf(3 * truth + 2), logs, MOVES * truth);
    this.#moves.set(worker, logs);
    return logs;
  }

  /** Writes log p(the true move | the last true tag), given what `read` found of the word, or without one. */
  truthAt(word: readonly number[] | undefined, logs: number[], at: number): void {
    const [begins, keeps] = word ? [word[WORD.begins], word[WORD.keeps]] : [0, 0];
    const { truth } = CROWD;
    writeMoves(
      this.crowdTerm(truth) + begins,
      this.crowdTerm(truth + 1) - keeps,
      this.crowdTerm(truth + 2) + begins - keeps,
      logs,
      at,
    );
  }

  /** Writes how many times its usual share a class has among the spans that the word begins, by slot. */
  leaningsOf(word: readonly number[], leanings: number[]): void {
    let total = 0;
    for (let slot = 0; slot < SLOTS; slot++)
      total += this.slotShares[slot] * (leanings[slot] = exp(word[WORD.slots + slot]));
    for (let slot = 0; slot < SLOTS; slot++) leanings[slot] /= total;
  }

  /** Sums the first `terms` of the word's features into `into`, and returns that. */
  read({ rows }: Words, word: number, terms: number, into: number[]): number[] {
    const { values } = this.words;
    for (let term = 0; term < terms; term++) into[term] = 0;
    for (let at = FEATURES * word; at < FEATURES * (word + 1); at++)
      for (let term = 0; term < terms; term++) into[term] += values[WORD.width * rows[at] + term];
    return into;
  }

  get knowsWords(): boolean {
    return this.words.rows === WORD_ROWS;
  }

  /** The chance that the worker gives a span its own class: one of this class, or a usual one. */
  namingOf(worker: number, truth?: number): number {
    if (this.shares.length < 2) return 1;
    const { values, width } = this.workers;
    let logit = this.crowdTerm(CROWD.naming) + values[width * worker + WORKER.naming];
    if (truth !== undefined)
      logit +=
        this.classes.values[CLASS.width * truth + CLASS.naming] +
        values[width * worker + WORKER.slots + (truth % SLOTS)];
    return sigmoid(logit);
  }

  temptationOf(truth: number, given: number): number {
    return exp(this.classes.values[CLASS.width * given + CLASS.slots + (truth % SLOTS)]);
  }

  /** log p(the class that the worker gave | the true one). */
  nameOf(worker: number, truth: number, given: number): number {
    if (truth === OUT) return log(this.invented[given]);
    const right = this.namingOf(worker, truth);
    return log(
      given === truth ? right : ((1 - right) * this.temptationOf(truth, given)) / this.temptations[truth],
    );
  }
}

/** From the logits of `CHOICES` to the logs of all five moves. */
function writeMoves(begin: number, end: number, next: number, logs: number[], at: number): void {
  const stay = (logs[at + STAY] = -log(1 + exp(begin)));
  const keep = (logs[at + KEEP] = -log(1 + exp(end) + exp(next)));
  logs[at + BEGIN] = stay + begin;
  logs[at + END] = keep + end;
  logs[at + NEXT] = keep + next;
}
