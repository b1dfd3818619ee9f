// A task's words, as rows of a table of fixed size. What is learnt of them cannot grow, and no word is stored.
import { TOKEN } from '../../../learners/encoding/words.js';
import type { TaskContent } from '../../../messages/chunk.js';
import { IN_CHARACTERS } from '../marks.js';

export const WORD_ROWS = 4096;
/** Of a word: itself, the one before it, its shape (such as Xx or 9-9), and that shape with the one before. */
export const FEATURES = 4;
/** Shapes have rows of their own, since they are few and say the most. */
const SHAPE_ROWS = 512;
const SHAPES = [/\p{Lu}/u, /\p{Ll}/u, /\p{N}/u, /\p{sc=Katakana}/u, /\p{sc=Hiragana}/u, /[\p{L}\p{M}]/u];
const ASCII_SHAPES = Array.from({ length: 128 }, (_, code) => shapeOf(code));

export interface Words {
  count: number;
  /** By word and feature. */
  rows: Uint16Array;
  /** For a text: where each word ends, and the text's own length, in code points. */
  ends?: Int32Array;
  length: number;
}

/** The engine gives the same content until it changes, and lets go of it when the task leaves memory. */
const READ = { asTokens: new WeakMap<TaskContent, Words>(), asText: new WeakMap<TaskContent, Words>() };

/** None unless the content fits answers of that form. */
export function wordsOf(content: TaskContent | undefined, tokens: number): Words | undefined {
  const isText = tokens === IN_CHARACTERS;
  if (!content || (content.text === undefined && (isText || !content.tokens))) return undefined;
  const read = isText ? READ.asText : READ.asTokens;
  let words = read.get(content);
  if (!words)
    read.set(
      content,
      (words = isText
        ? ofText(content.text!)
        : ofTokens(content.tokens ?? content.text!.match(/\S+/g) ?? [])),
    );
  return words.count > 0 && (isText || words.count === tokens) ? words : undefined;
}

/** The first word that ends after this token or character, or the number of words. */
export function wordAt({ ends }: Words, offset: number): number {
  if (!ends) return offset;
  let [from, to] = [0, ends.length];
  while (from < to) {
    const middle = (from + to) >> 1;
    if (ends[middle] <= offset) from = middle + 1;
    else to = middle;
  }
  return from;
}

function ofText(text: string): Words {
  const [tokens, ends]: [string[], number[]] = [[], []];
  // Only spaces lie between words, and each of those is one unit.
  let pairs = 0;
  for (const { 0: word, index } of text.matchAll(TOKEN)) {
    for (let at = 0; at < word.length; at++) if (word.codePointAt(at)! > 0xffff) pairs += 1;
    tokens.push(word);
    ends.push(index + word.length - pairs);
  }
  return { ...ofTokens(tokens), ends: Int32Array.from(ends), length: text.length - pairs };
}

function ofTokens(tokens: readonly string[]): Words {
  const rows = new Uint16Array(FEATURES * tokens.length);
  let [wordBefore, shapeBefore] = [0, 0];
  tokens.forEach((token, at) => {
    let [word, shape, last] = [1, 1, -1];
    for (let unit = 0; unit < token.length; unit++) {
      const code = token.charCodeAt(unit);
      const sort = code < 128 ? ASCII_SHAPES[code] : shapeOf(code);
      word = mixed(word, code);
      if (sort !== last) shape = mixed(shape, (last = sort));
    }
    rows[FEATURES * at] = SHAPE_ROWS + (mixed(word, 0) % (WORD_ROWS - SHAPE_ROWS));
    rows[FEATURES * at + 1] = SHAPE_ROWS + (mixed(wordBefore, 1) % (WORD_ROWS - SHAPE_ROWS));
    rows[FEATURES * at + 2] = mixed(shape, 0) % SHAPE_ROWS;
    rows[FEATURES * at + 3] = mixed(mixed(shape, 1), shapeBefore) % SHAPE_ROWS;
    [wordBefore, shapeBefore] = [word, shape];
  });
  return { count: tokens.length, rows, length: tokens.length };
}

/** Punctuation is its own shape. */
function shapeOf(code: number): number {
  const character = String.fromCharCode(code);
  const sort = SHAPES.findIndex((shape) => shape.test(character));
  return sort < 0 ? SHAPES.length + code : sort;
}

function mixed(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return (product ^ (product >>> 15)) >>> 1;
}
