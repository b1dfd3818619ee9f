import type { AnswerFields } from '../../messages/answers.js';
import type { Random } from '../../model/random.js';
import type { Scored, Trial } from './trial.js';

/** The words of a made-up sentence, by their place in it. */
const PHRASES = [
  'yesterday|today|at dawn|last winter|after lunch|on Monday|before the storm|once again',
  'the old|a young|our new|that tired|one careful|her cheerful|their quiet|another brave',
  'captain|farmer|teacher|doctor|baker|painter|driver|sailor|tailor|gardener|pilot|miner',
  'carried|found|painted|sold|repaired|borrowed|counted|dropped|washed|ordered|hid|weighed',
  'two|three|seven|twelve|forty|several|many|some',
  'green|heavy|broken|wooden|tiny|golden|empty|narrow|plain|dusty',
  'baskets|letters|ladders|bottles|lanterns|chairs|barrels|maps|clocks|blankets|kettles|ropes',
  'near the|behind a|inside his|beyond that|under their|beside our',
  'harbour|station|bridge|market|school|mill|orchard|tower|library|stable',
].map((choices) => choices.split('|'));
const WORDS = PHRASES.flat().flatMap((phrase) => phrase.split(' '));

/** A character of a script that is written without spaces counts as a word. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Mymr}]\p{M}*/gu;

/** Transcripts by workers who leave words out, mishear or misspell them, and seldom add one. Some type no capitals. */
export const textTrial: Trial = {
  task: (random) => ({ truth: { text: asSentence(sentenceOf(random)) } }),
  worker(skill, habits) {
    const isTidy = skill === 1 || habits.next() < 0.7;
    const skips = 0.2 + 0.3 * habits.next();
    return ({ text = '' }, random) => {
      const words = text
        .replace(/\.$/, '')
        .split(' ')
        .flatMap((word) => {
          if (random.next() < skill) return word;
          const slip = random.next();
          if (slip < skips) return [];
          return slip < 0.65 ? misspelt(word, random) : slip < 0.9 ? anyOf(WORDS, random) : [word, 'uh'];
        });
      return { text: isTidy ? asSentence(words) : words.join(' ').toLowerCase() };
    };
  },
  guess: (_, random) => ({ text: asSentence(sentenceOf(random)) }),
  measures: [
    { name: 'WER', isHigherBetter: false, of: (cases) => meanOver(cases, errorRateOf) },
    {
      name: 'exact',
      isHigherBetter: true,
      of: (cases) => meanOver(cases, (one) => Number(errorRateOf(one) === 0)),
    },
  ],
  baselines: { 'most central': mostCentral },
};

function sentenceOf(random: Random): string[] {
  return PHRASES.map((choices) => anyOf(choices, random));
}

function asSentence(words: string[]): string {
  return words.length === 0 ? '' : `${words.join(' ').replace(/^./, (first) => first.toUpperCase())}.`;
}

function anyOf(choices: readonly string[], random: Random): string {
  return choices[random.below(choices.length)];
}

function misspelt(word: string, random: Random): string {
  const at = random.below(word.length);
  return word.slice(0, at + 1) + word.slice(at);
}

function meanOver(cases: readonly Scored[], score: (one: Scored) => number): number {
  return cases.reduce((sum, one) => sum + score(one), 0) / Math.max(1, cases.length);
}

function errorRateOf({ truth, found }: Scored): number {
  const words = wordsOf(truth);
  return editsBetween(words, wordsOf(found)) / Math.max(1, words.length);
}

/** The answer with the fewest edits to all the others. */
function mostCentral(votes: readonly AnswerFields[]): AnswerFields {
  const texts = votes.map(wordsOf);
  const edits = texts.map((one) => texts.reduce((sum, other) => sum + editsBetween(one, other), 0));
  return { text: votes[edits.indexOf(Math.min(...edits))].text };
}

/** In lower case, with no punctuation but the apostrophe. */
function wordsOf(answer: AnswerFields | undefined): string[] {
  const plain = (answer?.text ?? '').toLowerCase().replace(/(?!')\p{P}/gu, '');
  return plain.replace(UNSPACED, ' $& ').match(/\S+/g) ?? [];
}

/** Levenshtein's distance. */
function editsBetween(one: readonly string[], other: readonly string[]): number {
  const row = Int32Array.from({ length: other.length + 1 }, (_, at) => at);
  for (const word of one) {
    let diagonal = row[0]++;
    for (let at = 1; at <= other.length; at++) {
      const replaced = diagonal + Number(word !== other[at - 1]);
      diagonal = row[at];
      row[at] = Math.min(replaced, diagonal + 1, row[at - 1] + 1);
    }
  }
  return row[other.length];
}
