// Each column of the aligned answers is a weighted vote. An answer's weight follows from its rate of mistakes, which is
// its worker's, moved by how this answer fares against the others, since a good worker can mishear a whole clip.
import { exp, log } from '../../maths/exp.js';
import { clamp, sumOf } from '../../maths/numbers.js';
import { fingerprint } from '../parts/fingerprint.js';
import { Recent } from '../../columns/recent.js';
import { firstAlike, tableOf, type Table } from './align.js';
import { NOTHING, type Words } from './words.js';

const VOTING = {
  /** The words that a worker's own rate counts as, beside those of one answer. */
  imagined: 40,
  /**
   * An answer weighs log(1 + `steepness` x its odds of being right). That is steeper than the log odds, since
   * weak workers share their mistakes. Odds below `least` are not told apart: where many texts are right, as among
   * translations, to agree with the others shows little.
   */
  weight: { steepness: 0.02, least: 1.7 },
  /** What a word's absence weighs beside its presence. People leave out more than they invent. */
  gap: 0.9,
  /**
   * The weights only rank words. To give chances, they are scaled to sum to the answers' log odds, each with the log of the
   * number of `wrong` words that are likely, and divided by 1 + `doubt` x the root of the further votes.
   */
  wrong: 16,
  doubt: 0.9,
  /**
   * The chance at each word that all answers are wrong. With r the best one's rate, it is `least` + r / votes^`power` +
   * `loose` x r^2, of which the last counts where many texts are right.
   */
  unheard: { least: 0.022, loose: 0.5, power: 4 },
};
/**
 * Answers that match word for word, though each should have several mistakes, came from one source, such as a machine
 * translator. n of them count as n^(1 - power). It rises to `most` between these rates, and these mistakes an answer.
 */
const TWINS = { most: 0.85, rates: [0.2, 0.35], mistakes: [1, 4] };

export interface Row {
  code: number;
  words: Words;
  /** The vote's own weight, and its worker's mistakes for each word. */
  weight: number;
  rate: number;
}

/** How an answer differs from some text. */
export interface Difference {
  mistakes: number;
  /** The words of that text; and the places that either of the two fills, which are no fewer than the mistakes. */
  words: number;
  places: number;
}

/** The vote in every column. */
interface Vote {
  /** By row: its mistakes for each word, and the weight that follows from that. */
  rates: number[];
  weights: number[];
  /** By cell, the summed weight of the rows that agree with it. */
  scores: Float64Array;
}

export class Consensus {
  readonly table: Table;
  /** By row, the weight of its vote once twins have shared theirs; and the sum of those. */
  readonly voices: number[];
  readonly voice: number;
  readonly #vote: Vote;

  constructor(rows: readonly Row[]) {
    const table = (this.table = alignmentOf(rows));
    this.voices = rows.map((row) => voiceOf(row, rows));
    this.voice = sumOf(this.voices);
    const first = voteOf(
      table,
      this.voices,
      rows.map(({ rate }) => rate),
    );
    const rateOf = ({ rate }: Row, row: number): number => {
      const { mistakes, places } = differenceIn(table, first, row);
      return (VOTING.imagined * rate + mistakes) / (VOTING.imagined + places);
    };
    // Two answers cannot show which of them is wrong.
    this.#vote = rows.length < 3 ? first : voteOf(table, this.voices, rows.map(rateOf));
  }

  /** The chance, at each word, that the right one is in no answer. */
  get unheard(): number {
    const best = Math.min(1, ...this.#vote.rates);
    const { least, loose, power } = VOTING.unheard;
    return Math.min(best, least + loose * best ** 2 + best / Math.max(1, this.voice) ** power);
  }

  /** By cell, the chance that its word or its gap is right, if any in its column is. */
  chances(): Float64Array {
    const { cells, width } = this.table;
    const { rates, weights, scores } = this.#vote;
    const chances = new Float64Array(cells.length);
    const evidence = rates.reduce(
      (sum, rate, row) => sum + this.voices[row] * log(1 + (VOTING.wrong * (1 - rate)) / rate),
      0,
    );
    const power = evidence / sumOf(weights) / (1 + VOTING.doubt * Math.sqrt(Math.max(0, this.voice - 1)));
    for (let from = 0; from < cells.length; from += width) {
      let [most, total] = [0, 0];
      for (let at = from; at < from + width; at++) most = Math.max(most, scores[at]);
      for (let at = from; at < from + width; at++) {
        const first = firstAlike(cells, from, at);
        if (first < at) chances[at] = chances[first];
        else total += chances[at] = exp(power * (scores[at] - most));
      }
      for (let at = from; at < from + width; at++) chances[at] /= total;
    }
    return chances;
  }

  /** A row against the vote of the others. */
  without(row: number): Difference {
    return differenceIn(this.table, this.#vote, row);
  }
}

function voteOf({ cells, width }: Table, voices: readonly number[], rates: number[]): Vote {
  const { steepness, least } = VOTING.weight;
  const weights = rates.map(
    (rate, row) => voices[row] * log(1 + steepness * Math.max(least, (1 - rate) / rate)),
  );
  const scores = new Float64Array(cells.length);
  for (let from = 0; from < cells.length; from += width) {
    for (let row = 0, at = from; row < width; row++, at++)
      scores[firstAlike(cells, from, at)] += weights[row] * (cells[at] === NOTHING ? VOTING.gap : 1);
    for (let at = from; at < from + width; at++) scores[at] = scores[firstAlike(cells, from, at)];
  }
  return { rates, weights, scores };
}

function differenceIn({ cells, width }: Table, { weights, scores }: Vote, row: number): Difference {
  const difference = { mistakes: 0, words: 0, places: 0 };
  for (let from = 0; from < cells.length; from += width) {
    const own = cells[from + row];
    let winner = own;
    let most = scores[from + row] - weights[row] * (own === NOTHING ? VOTING.gap : 1);
    for (let at = from; at < from + width; at++) {
      if (cells[at] === own || scores[at] <= most) continue;
      winner = cells[at];
      most = scores[at];
    }
    if (winner !== own) difference.mistakes += 1;
    if (winner !== NOTHING) difference.words += 1;
    if (winner !== NOTHING || own !== NOTHING) difference.places += 1;
  }
  return difference;
}

/** Aligning is most of the cost, and depends on nothing that is learnt. So the latest tables are kept. */
const tables = new Recent<number, Table>(24 * 2 ** 20, ({ cells }) => cells.byteLength);

function alignmentOf(rows: readonly Row[]): Table {
  const key = fingerprint(rows.map(({ code }) => code));
  return tables.get(key, () => tableOf(rows.map(({ words }) => words)));
}

function voiceOf({ code, words, weight, rate }: Row, rows: readonly Row[]): number {
  const ramp = (value: number, [from, to]: number[]): number => clamp((value - from) / (to - from));
  const power = TWINS.most * ramp(rate, TWINS.rates) * ramp(rate * words.length, TWINS.mistakes);
  if (power === 0) return weight;
  const alike = rows.reduce((sum, other) => sum + (other.code === code ? other.weight : 0), 0);
  return weight / Math.max(1, alike) ** power;
}
