// Texts are compared by their words, with no regard to case or punctuation. In a script that is written without spaces,
// each character is a word. That needs no dictionary, and so gives the same under any version of ICU.
import { UNSPACED } from '../../learners/encoding/words.js';
import { hashOf } from '../../maths/hash.js';
import { Recent } from '../../columns/recent.js';

const LETTERS = String.raw`(?:[a-zA-Z0-9]|(?![\0-\x7f]|${UNSPACED})[\p{L}\p{N}\p{M}])+`;
/** These are part of a word: an apostrophe or an invisible joiner, and a number's sign and separators. */
const JOINER = String.raw`(?:['’\u00ad\u200c\u200d]|(?<=\d)[.,:/](?=\d))`;
const SIGN = String.raw`(?:(?<![\p{L}\p{N}-])-(?=\d))?`;
const WORD = new RegExp(
  String.raw`${SIGN}${LETTERS}(?:${JOINER}${LETTERS})*|(?![\p{P}\s\p{C}])[^][\p{M}ﾞﾟ]*`,
  'gu',
);
/** Words that are in their plain form but for case: of ASCII, kana or common Han. */
const PLAIN = /^[ -~\u3041-\u3096\u30a1-\u30fa\u4e00-\u9fff]*$/;

/** A text's words, each as a hash of its plain form. None is `NOTHING`. */
export type Words = Int32Array;
export const NOTHING = 0;

/** A task is inferred many times, so the words of the latest texts are kept. */
const recent = new Recent<string, Words>(24 * 2 ** 20, (words, text) => words.byteLength + 2 * text.length);

export function wordsOf(text: string): Words {
  return recent.get(text, () => new Int32Array((text.match(WORD) ?? []).map(codeOf)));
}

/** A text as it was written: each word, and what stands before it. `gaps` has one more, for what follows the last. */
export interface Spelling {
  words: string[];
  gaps: string[];
}

export function spellingOf(text: string): Spelling {
  return { words: text.match(WORD) ?? [], gaps: text.split(WORD) };
}

function codeOf(word: string): number {
  const plain = PLAIN.test(word)
    ? word.toLowerCase()
    : word
        .normalize('NFKC')
        .toLowerCase()
        .replaceAll('’', "'")
        .replace(/\u00ad|\u200c|\u200d|\ufe0f/g, '');
  return hashOf(plain) || 1;
}
