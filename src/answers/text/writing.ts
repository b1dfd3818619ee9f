// Words are chosen without their case and punctuation. Here they get those back, by a vote of the answers that have them.
import { rounded } from '../../maths/rounding.js';
import type { OwnLabelFields } from '../../messages/records.js';
import type { Consensus } from './consensus.js';
import { chanceOf } from './reading.js';
import { NOTHING, spellingOf, type Words } from './words.js';

/** A word is doubtful below this chance. A label lists only so many, and cuts the other reading, to fit in one record. */
const DOUBTFUL = { below: 0.8, most: 500, characters: 64 };

/** Signs of care, which break ties: punctuation, and both cases of letter. */
const CARE = [/\p{P}/u, /\p{Lu}\p{Ll}/u];

type Doubtful = NonNullable<OwnLabelFields['doubtfulWords']>[number];

export interface Written {
  text: string;
  doubtfulWords: Doubtful[];
}

/** `texts` go with the rows. */
export function written(
  reading: Words,
  consensus: Consensus,
  chances: Float64Array,
  texts: readonly string[],
): Written {
  const { table, voices, unheard } = consensus;
  const { cells, width } = table;
  const spellings = texts.map((one) => spellingOf(one.trim()));
  const weights = voices.map(
    (voice, row) => voice + 1e-6 * CARE.filter((sign) => sign.test(texts[row])).length,
  );
  /** By row: the words that it has had, and whether its last was the reading's last too. */
  const passed = texts.map(() => 0);
  const isInStep = texts.map(() => true);
  const doubtful: Doubtful[] = [];
  let [text, length] = ['', 0];
  reading.forEach((word, column) => {
    const from = column * width;
    let [start, rival] = [length, -1];
    if (word !== NOTHING) {
      // A word and what stands before it are taken together, so that a capital follows its full stop.
      const row = commonest(weights, (row) =>
        isInStep[row] && cells[from + row] === word
          ? spellings[row].gaps[passed[row]] + spellings[row].words[passed[row]]
          : undefined,
      );
      const [gap, spelt] = [spellings[row].gaps[passed[row]], spellings[row].words[passed[row]]];
      text += gap + spelt;
      start = length + [...gap].length;
      length = start + [...spelt].length;
    }
    for (let row = 0; row < width; row++)
      if (cells[from + row] !== word && (rival < 0 || chances[from + row] > chances[from + rival]))
        rival = row;
    const chance = chanceOf(word, cells, chances, from, width);
    if (rival >= 0 && chance < DOUBTFUL.below) {
      const other = cells[from + rival] === NOTHING ? '' : spellings[rival].words[passed[rival]];
      const confidence = rounded(chance * (1 - unheard));
      doubtful.push({
        start,
        end: length,
        confidence,
        other: [...other].slice(0, DOUBTFUL.characters).join(''),
      });
    }
    for (let row = 0; row < width; row++) {
      const own = cells[from + row];
      if (own !== NOTHING) passed[row] += 1;
      if (own !== NOTHING || word !== NOTHING) isInStep[row] = own === word;
    }
  });
  const ending = commonest(weights, (row) => (isInStep[row] ? spellings[row].gaps.at(-1) : undefined));
  return { text: text + (spellings[ending]?.gaps.at(-1) ?? ''), doubtfulWords: mostDoubtful(doubtful) };
}

/** The first row whose choice has the most weight. */
function commonest(weights: readonly number[], choiceOf: (row: number) => string | undefined): number {
  const choices = weights.map((_, row) => choiceOf(row));
  let [best, most] = [-1, -Infinity];
  choices.forEach((choice, row) => {
    if (choice === undefined || choices.indexOf(choice) < row) return;
    const support = weights.reduce((sum, weight, other) => sum + (choices[other] === choice ? weight : 0), 0);
    if (support > most) [best, most] = [row, support];
  });
  return best;
}

function mostDoubtful(all: Doubtful[]): Doubtful[] {
  if (all.length <= DOUBTFUL.most) return all;
  const kept = new Set([...all].sort((a, b) => a.confidence - b.confidence).slice(0, DOUBTFUL.most));
  return all.filter((one) => kept.has(one));
}
