// Texts are compared by their words, with no regard to case or punctuation. In a script that is written without spaces,
// each character is a word. That needs no dictionary, and so gives the same under any version of ICU.
const UNSPACED = String.raw`[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Mymr}\p{sc=Tibt}ーｰ]`;
const LETTERS = String.raw`(?:[a-zA-Z0-9]|(?![\0-\x7f]|${UNSPACED})[\p{L}\p{N}\p{M}])+`;
/** These are part of a word: an apostrophe or an invisible joiner, and a number's sign and separators. */
const JOINER = String.raw`(?:['’\u00ad\u200c\u200d]|(?<=\d)[.,:/](?=\d))`;
const SIGN = String.raw`(?:(?<![\p{L}\p{N}-])-(?=\d))?`;
const WORD = new RegExp(
  String.raw`${SIGN}${LETTERS}(?:${JOINER}${LETTERS})*|(?![\p{P}\s\p{C}])[^][\p{M}ﾞﾟ]*`,
  'gu',
);
const ASCII = /^[ -~]*$/;

/** A text's words, each as a hash of its plain form. None is `NOTHING`. */
export type Words = Int32Array;
export const NOTHING = 0;

/** A task is inferred many times, so the words of the latest texts are kept, up to this many UTF-16 units. */
const MOST_KEPT = 4_000_000;
const kept = { words: new Map<string, Words>(), size: 0 };

export function wordsOf(text: string): Words {
  let words = kept.words.get(text);
  if (words) return words;
  const found = text.match(WORD) ?? [];
  words = new Int32Array(found.length);
  for (let at = 0; at < found.length; at++) words[at] = hashOf(found[at]);
  // An entry takes about the room of 100 units.
  if ((kept.size += text.length + 100) > MOST_KEPT) {
    kept.words.clear();
    kept.size = 0;
  }
  kept.words.set(text, words);
  return words;
}

/** A text as it was written: each word, and what stands before it. `gaps` has one more, for what follows the last. */
export interface Spelling {
  words: string[];
  gaps: string[];
}

export function spellingOf(text: string): Spelling {
  return { words: text.match(WORD) ?? [], gaps: text.split(WORD) };
}

/** FNV-1a. */
function hashOf(word: string): number {
  const plain = ASCII.test(word)
    ? word.toLowerCase()
    : word
        .normalize('NFKC')
        .toLowerCase()
        .replaceAll('’', "'")
        .replace(/\u00ad|\u200c|\u200d|\ufe0f/g, '');
  let hash = 0x811c9dc5;
  for (let at = 0; at < plain.length; at++) hash = Math.imul(hash ^ plain.charCodeAt(at), 0x01000193);
  return hash | 0 || 1;
}
