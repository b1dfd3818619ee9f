// From the vote in each column to one text.
import { clamp } from '../../maths/numbers.js';
import { firstAlike, type Table } from './align.js';
import { NOTHING, type Words } from './words.js';

/** Mistakes come in clusters: a text's rate of them has a beta distribution, of this many imagined words. */
const CLUSTERING = 45;
/** A text is right if it has at most one mistake for this many words. */
const WORDS_A_MISTAKE = 10;

/**
 * By column, the word or `NOTHING` of the text that has the most right columns, among those in which some answer has each
 * word followed by the next. Free voting would splice two ways of saying a thing into nonsense. Each answer is itself
 * such a text, so by the model none of them is better. It is Viterbi's recurrence, and of equals takes the earlier row.
 */
export function bestReading({ cells, columns, width }: Table, chances: Float64Array): Words {
  /** By cell plus 1, with 0 for the start: the worth of the best path that ends in it, and the cell before. */
  const worth = new Float64Array(cells.length + 1).fill(-Infinity, 1);
  const before = new Int32Array(cells.length + 1);
  /** By row, its last word so far. */
  const last = new Array<number>(width).fill(0);
  for (let from = 0; from < cells.length; from += width) {
    const ofGap = chanceOf(NOTHING, cells, chances, from, width);
    for (let row = 0, at = from; row < width; row++, at++) {
      if (cells[at] === NOTHING) continue;
      const node = firstAlike(cells, from, at) + 1;
      const reached = worth[last[row]] + chances[at] - ofGap;
      if (reached > worth[node]) {
        worth[node] = reached;
        before[node] = last[row];
      }
      last[row] = node;
    }
  }
  const reading = new Int32Array(columns);
  let node = last.reduce((best, end) => (worth[end] > worth[best] ? end : best), last[0] ?? 0);
  for (; node > 0; node = before[node]) reading[Math.floor((node - 1) / width)] = cells[node - 1];
  return reading;
}

/** The mistakes that a reading is expected to have among the words that were given. */
export function doubtIn(reading: Words, { cells, width }: Table, chances: Float64Array): number {
  let doubt = 0;
  for (let column = 0; column < reading.length; column++)
    doubt += 1 - chanceOf(reading[column], cells, chances, column * width, width);
  return doubt;
}

/** That of a word, or of `NOTHING`, in the column that starts at `from`. */
export function chanceOf(
  word: number,
  cells: Int32Array,
  chances: Float64Array,
  from: number,
  width: number,
): number {
  for (let at = from; at < from + width; at++) if (cells[at] === word) return chances[at];
  return 0;
}

export function mistakesAllowed(words: number): number {
  return Math.floor(words / WORDS_A_MISTAKE);
}

/** The chance that a text is right, given the mistakes that it is expected to have: a beta-binomial's lower tail. */
export function chanceOfRight(words: number, expected: number): number {
  const trials = Math.max(1, words);
  const rate = clamp(expected / trials, 1e-6, 1 - 1e-6);
  const [wrong, right] = [CLUSTERING * rate, CLUSTERING * (1 - rate)];
  let term = 1;
  for (let trial = 0; trial < trials; trial++) term *= (right + trial) / (CLUSTERING + trial);
  let chance = term;
  for (let made = 0; made < mistakesAllowed(words); made++)
    chance += term *= ((trials - made) * (wrong + made)) / ((made + 1) * (right + trials - made - 1));
  return Math.min(1, chance);
}
