// One chain of a task: the model's scores on its lattice, with all of the voters or without one.
import { exp, log } from '../../../maths/exp.js';
import { zeros } from '../../../maths/numbers.js';
import { IN_CHARACTERS, type Mark } from '../marks.js';
import { chancesOf, type Chances, type Scores } from './chain.js';
import { powerOf, type ChainInput } from './input.js';
import { BEGIN, KEEP, latticeOf, MOVES, OUT, STAY, type Lattice, type Path } from './lattice.js';
import { SLOTS, WORD, type SpansModel } from './model.js';
import { layersOf } from './nesting.js';
import { snapped } from './snapping.js';
import { wordAt, type Words } from './words.js';

/** Without a text, a stretch counts for no more tokens than this. */
const MOST_UNREAD = 40;
const RULED_OUT = -1e6;
/**
 * Added to the log odds of a span that has no words to go by. A few votes hardly tell a span that most missed from
 * one that a few invented, and among people it is usually the first. Without this, training drifts to the second.
 */
const LEANING = 0.3;
/** The power of the voters' word on classes. On real crowds it deserves more trust than their word on where spans are. */
const NAMING = 1.4;

/** What votes add to the scores. Their word on classes is kept apart, since it has a power of its own. */
interface VoteScores {
  moves: number[];
  /** By stretch: for being in any span. */
  inside: number[];
  /** By state. */
  names: number[];
}

export class Layer {
  readonly lattice: Lattice;
  /** Only the first layer reads them: a word that begins an outer span would seem to begin one in every layer. */
  readonly words: Words | undefined;
  /** By stretch: its tokens after the first. */
  readonly rest: number[] = [];
  /** The tokens that nobody marked. */
  unmarked = 0;
  readonly #input: ChainInput;
  readonly #model: SpansModel;
  readonly #prior: Scores;
  readonly #ofVotes: VoteScores;

  static allOf(input: ChainInput, model: SpansModel): Layer[] {
    const answers = input.voters.map(({ marks }) => marks);
    if (input.gold) answers.push(input.gold);
    const weights = [...input.voters.map(({ weight }) => weight), Infinity];
    return layersOf(answers).map((layer, at) => new Layer(snapped(layer, weights), input, at === 0, model));
  }

  private constructor(answers: Mark[][], input: ChainInput, isFirst: boolean, model: SpansModel) {
    const { size, cuts, first, classes, paths } = (this.lattice = latticeOf(answers, input.length));
    this.#input = input;
    this.#model = model;
    this.words = isFirst ? input.words : undefined;
    for (let stretch = 0; stretch < size; stretch++) {
      const tokens = tokensBetween(input, cuts[stretch], cuts[stretch + 1]);
      this.rest.push(Math.max(0, tokens - 1));
      if (isFirst && first[stretch + 1] === first[stretch] + 1) this.unmarked += tokens;
    }
    this.#prior = input.gold ? this.#pinnedTo(paths.at(-1)!) : this.#priorScores();
    this.#ofVotes = { moves: zeros(MOVES * size), inside: zeros(size), names: zeros(classes.length) };
    if (!input.gold) input.voters.forEach((_, voter) => this.#add(voter, 1, this.#ofVotes));
  }

  /** `without` is one of the input's voters, or -1. */
  chances(without = -1): Chances {
    const { size, first } = this.lattice;
    const { weight, voters } = this.#input;
    let ofVotes = this.#ofVotes;
    if (without >= 0) {
      ofVotes = {
        moves: ofVotes.moves.slice(),
        inside: ofVotes.inside.slice(),
        names: ofVotes.names.slice(),
      };
      this.#add(without, -1, ofVotes);
    }
    const power = powerOf(weight - (without < 0 ? 0 : voters[without].weight));
    const [moves, states] = [this.#prior.moves.slice(), this.#prior.states.slice()];
    for (let at = 0; at < moves.length; at++) moves[at] += power * ofVotes.moves[at];
    for (let stretch = 0; stretch < size; stretch++) {
      states[first[stretch]] -= power * ofVotes.inside[stretch];
      for (let state = first[stretch]; state < first[stretch + 1]; state++)
        states[state] += NAMING * ofVotes.names[state];
    }
    return chancesOf(this.lattice, { moves, states, entries: this.#prior.entries });
  }

  /** The share of a span that lies in the stretch. */
  shareOf({ start, end }: Mark, stretch: number): number {
    const { cuts } = this.lattice;
    return (cuts[stretch + 1] - cuts[stretch]) / (end - start);
  }

  /** The stretch's first word. */
  wordOf(words: Words, stretch: number): number {
    return Math.min(words.count - 1, wordAt(words, this.lattice.cuts[stretch]));
  }

  #add(voter: number, sign: number, { moves, inside, names }: VoteScores): void {
    const { size, first, classes, paths } = this.lattice;
    const { worker, moves: logs, weight: own } = this.#input.voters[voter];
    const [path, weight] = [paths[voter], sign * own];
    const hasClasses = this.#model.shares.length > 1;
    for (let stretch = 0; stretch < size; stretch++) {
      const mark = path.marks[stretch];
      for (let truth = 0; truth < MOVES; truth++)
        moves[MOVES * stretch + truth] += weight * logs[MOVES * truth + path.moves[stretch]];
      const steady = mark ? KEEP : STAY;
      inside[stretch] +=
        weight * this.rest[stretch] * (logs[MOVES * KEEP + steady] - logs[MOVES * STAY + steady]);
      if (!mark || !hasClasses) continue;
      const share = weight * this.shareOf(mark, stretch);
      for (let state = first[stretch]; state < first[stretch + 1]; state++)
        names[state] += share * this.#model.nameOf(worker, classes[state], mark.c);
    }
  }

  #priorScores(): Scores {
    const { size, first, classes } = this.lattice;
    const model = this.#model;
    const words = model.knowsWords ? this.words : undefined;
    const [moves, states, entries] = [zeros(MOVES * size), zeros(classes.length), zeros(classes.length)];
    const [terms, logs, leanings] = [zeros(WORD.width), zeros(MOVES), zeros(SLOTS).fill(1)];
    model.truthAt(undefined, logs, 0);
    for (let stretch = 0; stretch < size; stretch++) {
      const [out, to] = [first[stretch], first[stretch + 1]];
      const word = words ? this.wordOf(words, stretch) : 0;
      if (words) model.truthAt(model.read(words, word, WORD.width, terms), logs, 0);
      for (let move = 0; move < MOVES; move++) moves[MOVES * stretch + move] = logs[move];
      if (to === out + 1) continue;
      if (words) model.leaningsOf(terms, leanings);
      else states[out] = this.rest[stretch] * (logs[STAY] - logs[KEEP]);
      for (let state = out + 1; state < to; state++)
        entries[state] =
          (words ? 0 : LEANING) + log(model.shares[classes[state]] * leanings[classes[state] % SLOTS]);
      for (let after = 1; words && after <= this.rest[stretch]; after++) {
        model.truthAt(model.read(words, word + after, WORD.slots, terms), logs, 0);
        states[out] += logs[STAY] - logs[KEEP];
      }
    }
    return { moves, states, entries };
  }

  #pinnedTo(gold: Path): Scores {
    const { size, first, classes } = this.lattice;
    const [moves, states] = [zeros(MOVES * size).fill(RULED_OUT), zeros(classes.length).fill(RULED_OUT)];
    for (let stretch = 0; stretch < size; stretch++) {
      moves[MOVES * stretch + gold.moves[stretch]] = 0;
      states[classes.indexOf(gold.marks[stretch]?.c ?? OUT, first[stretch])] = 0;
    }
    return { moves, states, entries: zeros(classes.length) };
  }
}

/** The odds that a span begins at a token which nobody marked, over the odds before their silence. */
export function overlookedBy({ voters, gold }: ChainInput, without = -1): number {
  let silence = 0;
  voters.forEach(({ weight, moves }, voter) => {
    if (voter !== without) silence += weight * (moves[MOVES * BEGIN + STAY] - moves[MOVES * STAY + STAY]);
  });
  return gold ? 0 : exp(Math.min(0, silence));
}

function tokensBetween({ form, words, unit }: ChainInput, from: number, to: number): number {
  if (words) return wordAt(words, to) - wordAt(words, from);
  if (form.tokens !== IN_CHARACTERS) return to - from;
  return Math.min(MOST_UNREAD, Math.round((to - from) / unit));
}
