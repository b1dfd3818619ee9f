import { isUtf8 } from 'node:buffer';
import { LIMITS } from '../messages/limits.js';
import { finish, type Work } from '../messages/work.js';
import { DecodeError } from './decode-error.js';

/** Lists and objects in a message. Each costs tens of times its two bytes, so size alone bounds no memory. */
export const MOST_CONTAINERS = 10 * LIMITS.chunkItems;

/** Fields in one object. A million take seconds to parse. */
const MOST_FIELDS = LIMITS.chunkItems;

const DIGITS_ALWAYS_EXACT = 15;
const [QUOTE, BACKSLASH, ZERO, NINE, MINUS, COLON] = codesOf('"\\09-:');
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = codesOf('[]{}');
const UTF8 = new TextDecoder();
const NUMBER = /[\d.eE+-]*/y;

/** JSON within the limits. A whole number too large for a double is read as its digits, so ids stay apart. */
export function parseJson(text: string, { anySize = false } = {}): unknown {
  return parseGuarded(guard(text, anySize));
}

function parseGuarded(guarded: string): unknown {
  try {
    return JSON.parse(guarded);
  } catch (error) {
    throw new DecodeError(`not valid JSON: ${JSON.stringify((error as Error).message).slice(1, -1)}`);
  }
}

/** The same of a message, which may start with a byte-order mark. */
export function parseJsonBytes(bytes: Uint8Array): unknown {
  return finish(parsingJsonBytes(bytes));
}

/** `parseJsonBytes`, with a pause between its passes. */
export function* parsingJsonBytes(bytes: Uint8Array): Work<unknown> {
  if (bytes.length === 0) throw new DecodeError('the message is empty');
  if (!isUtf8(bytes)) throw new DecodeError('the message is neither JSON in UTF-8 nor framed Avro');
  const text = UTF8.decode(bytes);
  yield;
  const guarded = guard(text, false);
  yield;
  return parseGuarded(guarded);
}

/** A number's token as a value, by the same rule. */
export function exactNumber(token: string): number | string {
  const number = Number(token);
  return Number.isSafeInteger(number) || !/^-?[1-9]\d*$/.test(token) ? number : token;
}

function guard(text: string, anySize: boolean): string {
  const fieldsAt: number[] = [];
  let guarded = '';
  let copied = 0;
  let depth = 0;
  let containers = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      while (++at < text.length && text.charCodeAt(at) !== QUOTE) if (text.charCodeAt(at) === BACKSLASH) at++;
    } else if (code === OPEN_LIST || code === OPEN_OBJECT) {
      if (++depth > LIMITS.nesting) throw tooDeep();
      if (++containers > MOST_CONTAINERS && !anySize) throw tooManyValues();
      fieldsAt[depth] = 0;
    } else if (code === COLON) {
      if (!anySize && ++fieldsAt[depth] > MOST_FIELDS) throw tooManyValues();
    } else if (code === CLOSE_LIST || code === CLOSE_OBJECT) {
      depth = Math.max(0, depth - 1);
    } else if (code === MINUS || (code >= ZERO && code <= NINE)) {
      NUMBER.lastIndex = at;
      NUMBER.test(text);
      const end = NUMBER.lastIndex;
      if (end - at > DIGITS_ALWAYS_EXACT && typeof exactNumber(text.slice(at, end)) === 'string') {
        guarded += `${text.slice(copied, at)}"${text.slice(at, end)}"`;
        copied = end;
      }
      at = end - 1;
    }
  }
  return guarded + text.slice(copied);
}

export function tooDeep(): DecodeError {
  return new DecodeError(`the message is nested more than ${LIMITS.nesting} levels deep`, 'limit');
}

export function tooManyValues(): DecodeError {
  return new DecodeError('the message holds too many values; send several chunks', 'limit');
}

function codesOf(characters: string): number[] {
  return Array.from(characters, (character) => character.charCodeAt(0));
}
