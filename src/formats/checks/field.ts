import { DECIMAL } from '../../maths/decimal.js';
import { LIMITS } from '../../messages/limits.js';
import { quote } from '../../messages/wording.js';
import { DecodeError } from '../decode-error.js';

export type Fields = Record<string, unknown>;

const MOST_BYTES_PER_CHARACTER = 3;
const LATEST_TIME = Date.UTC(10_000, 0) - 1;
const ISO_TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:[.,]\d+)?)?) ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$/i;

export function invalid(message: string): DecodeError {
  return new DecodeError(message, 'invalid');
}

/** What a check gives, or undefined if it fails: for a field that the sender may also have of their own. */
export function ifSound<Checked>(check: () => Checked): Checked | undefined {
  try {
    return check();
  } catch (error) {
    if (error instanceof DecodeError) return undefined;
    throw error;
  }
}

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

export function fieldsOf(item: unknown): Fields {
  if (!isFields(item)) throw invalid('an item of a list must be an object');
  return item;
}

/** A task's or a worker's id. */
export function checkId(value: unknown, field: string): string {
  return checkText(value, field, LIMITS.idBytes);
}

/** The name of a project, class, segment, group or model. */
export function checkName(value: unknown, field: string): string {
  return checkText(value, field, LIMITS.nameBytes);
}

function checkText(value: unknown, field: string, maxBytes: number): string {
  const text = typeof value === 'string' ? value : textOf(value, field);
  if (text === '') throw invalid(`${field} is empty`);
  if (text.length * MOST_BYTES_PER_CHARACTER > maxBytes && Buffer.byteLength(text) > maxBytes) {
    throw new DecodeError(`${field} is longer than ${maxBytes} bytes`, 'limit');
  }
  // UTF-8 turns every lone surrogate into U+FFFD, which would merge distinct ids in the store.
  if (!text.isWellFormed()) throw invalid(`${field} is not valid Unicode`);
  return text;
}

function textOf(value: unknown, field: string): string {
  if (value === undefined || value === null) throw invalid(`${field} is missing`);
  if (typeof value === 'boolean' || typeof value === 'bigint') return String(value);
  if (typeof value === 'number' && Number.isFinite(value)) {
    if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return String(value);
    throw invalid(`${field} is a number too large to be exact; send it as a string`);
  }
  if (value instanceof Uint8Array) throw invalid(`${field} is not valid UTF-8 text`);
  throw invalid(`${field} must be a string, a number or a boolean`);
}

/** Free text, which may be empty. */
export function checkString(value: unknown, field: string, most: number): string {
  const text = typeof value === 'string' ? value : textOf(value, field);
  if (text.length > most) throw new DecodeError(`${field} is longer than ${most} characters`, 'limit');
  if (!text.isWellFormed()) throw invalid(`${field} is not valid Unicode`);
  return text;
}

export function checkFlag(value: unknown, field: string): boolean | undefined {
  if (value === undefined || value === null) return undefined;
  if (typeof value !== 'boolean') throw invalid(`${field} must be true or false`);
  return value;
}

/** Distinct class names, in their first order. An empty list says nothing. */
export function checkClasses(value: unknown, field: string): string[] | undefined {
  if (value === undefined || value === null) return undefined;
  if (!Array.isArray(value)) throw invalid(`${field} must be a list`);
  if (value.length > LIMITS.manyClasses) {
    throw new DecodeError(`${field} has more than ${LIMITS.manyClasses} classes`, 'limit');
  }
  const names = new Set(Array.from(value, (name) => checkName(name, `a class in ${field}`)));
  return names.size > 0 ? [...names] : undefined;
}

export function checkConfidence(value: unknown): number {
  const number = typeof value === 'string' && DECIMAL.test(value) ? Number(value) : value;
  if (typeof number === 'number' && number >= 0 && number <= 1) return number;
  throw invalid(`confidence must be a number from 0 to 1${shown(value)}`);
}

export function checkValue(value: unknown, field = 'value'): number {
  const number = typeof value === 'string' && DECIMAL.test(value) ? Number(value) : value;
  if (typeof number === 'number' && Number.isFinite(number)) return number;
  throw invalid(`${field} must be a number${shown(value)}`);
}

export function checkTime(value: unknown): number {
  const time = millisecondsOf(value);
  if (isEpoch(time)) return Math.round(time);
  throw invalid(`time must be ISO 8601 or epoch milliseconds${shown(value)}`);
}

export function isEpoch(milliseconds: number): boolean {
  return Math.abs(milliseconds) <= LATEST_TIME;
}

/** NaN unless `value` is a time. One with no zone is UTC, so that no result depends on the machine. */
export function millisecondsOf(value: unknown): number {
  if (typeof value === 'number') return value;
  if (value instanceof Date) return value.getTime();
  if (typeof value !== 'string') return NaN;
  if (DECIMAL.test(value)) return Number(value);
  const parts = ISO_TIME.exec(value);
  if (!parts) return NaN;
  const [, day, clock = '00:00', zone = 'Z'] = parts;
  const offset = /^[+-]/.test(zone) ? `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}` : 'Z';
  return Date.parse(`${day}T${clock.replace(',', '.')}${offset}`);
}

function shown(value: unknown): string {
  if (typeof value === 'string') return `, not ${quote(value)}`;
  return typeof value === 'number' ? `, not ${value}` : '';
}
