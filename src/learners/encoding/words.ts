import { hashOf } from '../../maths/hash.js';

/** A character of a script that is written without spaces, which counts as a word. Unicode gives kana's long vowel to no script. */
export const UNSPACED = String.raw`[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Mymr}\p{sc=Tibt}ーｰ]`;
/** A run of other letters and digits, or any one character but a space. */
export const TOKEN = new RegExp(String.raw`(?:(?!${UNSPACED})[\p{L}\p{N}\p{M}])+|\S`, 'gu');
/** Of a longer text, the start is read. */
const MOST = { characters: 8000, tokens: 1000 };
/** A longer word also counts as its first letters, which its other forms share. */
const STEM = 5;

export function tokensOf(text: string): string[] {
  return (
    text.slice(0, MOST.characters).normalize('NFKC').toLowerCase().match(TOKEN)?.slice(0, MOST.tokens) ?? []
  );
}

/** The hashes of a text's words, of their stems and of each two in a row: each once, in rising order. */
export function wordsOf(text: string): Int32Array {
  const hashes = new Set<number>();
  let before = 0;
  for (const token of tokensOf(text)) {
    const hash = hashOf(token);
    hashes.add(hash).add((Math.imul(before, 0x9e3779b1) + hash + 1) | 0);
    if (token.length > STEM) hashes.add(hashOf(token.slice(0, STEM)));
    before = hash;
  }
  return Int32Array.from(hashes).sort();
}
