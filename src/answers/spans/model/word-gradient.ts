// The expected -log p of a layer's true tags given their words. Its gradient moves only the words' terms.
import { exp, log } from '../../../maths/exp.js';
import { zeros } from '../../../maths/numbers.js';
import { movesLoss, type Observed } from './gradient.js';
import { BEGIN, KEEP, MOVES, NEXT, STAY } from './lattice.js';
import { CROWD, SLOTS, WORD, type SpansModel } from './model.js';
import { FEATURES, WORD_ROWS, type Words } from './words.js';

/** A word that nobody marked counts as outside any span. Otherwise a likely word would go on confirming itself. */
export function wordsLoss(observed: Observed, words: Words): number {
  const { model, layer, q } = observed;
  const { size, first } = layer.lattice;
  const [terms, ofWord, counts, logs, slopes] = [WORD.width, WORD.width, MOVES, MOVES, 3].map(zeros);
  model.words.grow(WORD_ROWS);
  let loss = 0;
  for (let stretch = 0; stretch < size; stretch++) {
    const isMarked = first[stretch + 1] > first[stretch] + 1;
    const word = layer.wordOf(words, stretch);
    for (let after = 0; after <= (isMarked ? layer.rest[stretch] : 0); after++) {
      const width = after === 0 && isMarked ? WORD.width : WORD.slots;
      model.truthAt(model.read(words, word + after, width, terms), logs, 0);
      for (let move = 0; move < MOVES; move++)
        counts[move] = after === 0 ? q.moves[MOVES * stretch + move] : 0;
      if (after > 0) counts[KEEP] = 1 - (counts[STAY] = q.states[first[stretch]]);
      loss += movesLoss(counts, logs, 0, slopes);
      ofWord[WORD.begins] = slopes[0] + slopes[2];
      ofWord[WORD.keeps] = -slopes[1] - slopes[2];
      if (width > WORD.slots) loss += classLoss(observed, stretch, terms, ofWord);
      addTo(model, words, word + after, ofWord, width);
    }
    if (!isMarked) loss += unmarkedLoss(model, words, word + 1, word + 1 + layer.rest[stretch]);
  }
  return loss;
}

/** Most words lie between the spans, where only their first term counts. */
function unmarkedLoss(model: SpansModel, words: Words, from: number, to: number): number {
  const usual = model.crowdTerm(CROWD.truth);
  const terms = zeros(1);
  let loss = 0;
  for (let word = from; word < to; word++) {
    const odds = exp(usual + model.read(words, word, 1, terms)[WORD.begins]);
    loss += log(1 + odds);
    terms[WORD.begins] = odds / (1 + odds);
    addTo(model, words, word, terms, 1);
  }
  return loss;
}

/** Of the class of a span that begins at the stretch. It writes the slots of `ofWord`. */
function classLoss(
  { model, layer, q }: Observed,
  stretch: number,
  terms: number[],
  ofWord: number[],
): number {
  const { first, classes } = layer.lattice;
  const begun = q.moves[MOVES * stretch + BEGIN] + q.moves[MOVES * stretch + NEXT];
  const leanings = zeros(SLOTS);
  model.leaningsOf(terms, leanings);
  for (let slot = 0; slot < SLOTS; slot++)
    ofWord[WORD.slots + slot] = begun * model.slotShares[slot] * leanings[slot];
  let loss = 0;
  for (let state = first[stretch] + 1; state < first[stretch + 1]; state++) {
    ofWord[WORD.slots + (classes[state] % SLOTS)] -= q.entries[state];
    loss -= q.entries[state] * log(leanings[classes[state] % SLOTS]);
  }
  return loss;
}

/** How often a word has been seen is not kept, so each batch that has it bears all of its prior. */
function addTo(model: SpansModel, { rows }: Words, word: number, slopes: number[], width: number): void {
  const { gradient, shares } = model.words;
  for (let at = FEATURES * word; at < FEATURES * (word + 1); at++) {
    const cell = WORD.width * rows[at];
    // Only a row with no gradient yet can be new to the batch.
    if (gradient[cell] === 0) shares.set(rows[at], 1);
    for (let term = 0; term < width; term++) gradient[cell + term] += slopes[term];
  }
}
