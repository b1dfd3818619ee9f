import type { Evidence } from '../evidence.js';
import type { Belief } from '../kind.js';
import { fingerprint } from '../parts/fingerprint.js';
import { editsBetween } from './align.js';
import { Consensus, type Difference, type Row } from './consensus.js';
import { bestReading, chanceOfRight, doubtIn } from './reading.js';
import { NOTHING, wordsOf, type Words } from './words.js';
import { written, type Written } from './writing.js';

/** The answers of a task that are aligned, the most trusted first: at most `rows`, and past `least` only so many characters. */
const ALIGNED = { rows: 24, least: 3, characters: 250_000 };
/** In a task that has more characters than that, the other answers are judged by this many of their first. */
const OPENING = 2000;

/** What is inferred of a task. An answer's detail is its text. */
export class TextBelief implements Belief {
  answer = 0;
  confidence = 0;
  likeliest = 0;
  isDecided = false;
  /** The words of the label. */
  words: Words = new Int32Array(0);
  consensus = new Consensus([]);
  gold: string | undefined = undefined;
  /** By row of the consensus: its row of the evidence, and its text. */
  #votes: number[] = [];
  #texts: string[] = [];
  #isCrowded = false;
  #chances: Float64Array = new Float64Array(0);
  #reading: Words = new Int32Array(0);

  infer(evidence: Evidence, rateOf: (worker: number) => number): this {
    this.gold = evidence.gold?.detail as string | undefined;
    const rows = this.gold === undefined ? rowsOf(evidence, rateOf) : [];
    let characters = 0;
    for (const text of evidence.details?.values() ?? [])
      if ((characters += (text as string).length) > ALIGNED.characters) break;
    this.#isCrowded = characters > ALIGNED.characters;
    this.#votes = rows.map(({ vote }) => vote);
    this.#texts = rows.map(({ text }) => text);
    const { table, unheard } = (this.consensus = new Consensus(rows));
    this.#chances = this.consensus.chances();
    this.#reading = bestReading(table, this.#chances);
    this.words =
      this.gold === undefined ? this.#reading.filter((word) => word !== NOTHING) : wordsOf(this.gold);
    this.answer = this.likeliest = fingerprint(this.words);
    this.isDecided = rows.length > 0 || this.gold !== undefined;
    const expected = doubtIn(this.#reading, table, this.#chances) + unheard * Math.max(1, this.words.length);
    this.confidence = this.gold === undefined ? chanceOfRight(this.words.length, expected) : 1;
    return this;
  }

  written(): Written {
    if (this.gold !== undefined) return { text: this.gold, doubtfulWords: [] };
    return written(this.#reading, this.consensus, this.#chances, this.#texts);
  }

  /** The weight of the aligned votes other than this row of the evidence. Gold's is infinite. */
  voiceBeside(vote: number): number {
    const { voices, voice } = this.consensus;
    return this.gold === undefined ? voice - (voices[this.#votes.indexOf(vote)] ?? 0) : Infinity;
  }

  /** A text against gold, or against the vote of the others. `vote` is its row of the evidence, or -1. */
  differenceOf(vote: number, text: string): Difference {
    const row = this.#votes.indexOf(vote);
    if (row >= 0) return this.consensus.without(row);
    if (!this.#isCrowded || text.length <= OPENING) return differenceBetween(wordsOf(text), this.words);
    const opening = openingOf(text);
    return differenceBetween(opening, this.words.subarray(0, opening.length || undefined));
  }

  /** The mistakes that an aligned vote is expected to have, once it counts too. */
  blameOf(vote: number): number | undefined {
    const row = this.#votes.indexOf(vote);
    if (row < 0) return undefined;
    let blame = 0;
    for (let at = row; at < this.#chances.length; at += this.#votes.length) blame += 1 - this.#chances[at];
    return blame;
  }
}

export function differenceBetween(given: Words, truth: Words): Difference {
  const mistakes = editsBetween(given, truth);
  return { mistakes, words: truth.length, places: Math.max(given.length, truth.length, mistakes) };
}

/** From 0 to 1: the share of the places that are right. Two empty texts agree. */
export function agreementIn({ mistakes, places }: Difference): number {
  return 1 - mistakes / Math.max(1, places);
}

/** Its first words, for a figure that needs only a sample. */
export function openingOf(text: string): Words {
  return wordsOf(text.length > OPENING ? text.slice(0, OPENING) : text);
}

/** Those of a usual length come first, to shape the columns. The order in which votes came changes nothing. */
function rowsOf(
  evidence: Evidence,
  rateOf: (worker: number) => number,
): (Row & { vote: number; text: string })[] {
  const { answer, weight, worker, length } = evidence;
  const votes = [];
  for (let vote = 0; vote < length; vote++) {
    const text = evidence.detailOf(vote) as string;
    if (weight[vote] > 0)
      votes.push({ vote, text, code: answer[vote], weight: weight[vote], rate: rateOf(worker[vote]) });
  }
  votes.sort((a, b) => a.rate / a.weight - b.rate / b.weight);
  let characters = 0;
  const rows = votes
    .filter(
      ({ text }, at) =>
        at < ALIGNED.rows && ((characters += text.length) <= ALIGNED.characters || at < ALIGNED.least),
    )
    .map((row) => Object.assign(row, { words: wordsOf(row.text) }));
  const usual = rows.map(({ words }) => words.length).sort((a, b) => a - b)[rows.length >> 1];
  const oddness = ({ words }: Row): number => Math.abs(words.length - usual);
  return rows.sort(
    (a, b) => oddness(a) - oddness(b) || a.code - b.code || Number(a.text > b.text) - Number(a.text < b.text),
  );
}
