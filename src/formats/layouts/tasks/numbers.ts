// The cells that hold a task's features: one number, or a whole vector.
import { DECIMAL } from '../../../maths/decimal.js';
import { numberIn } from '../decimals.js';

export type Mark = '.' | ',' | undefined;

/** As R, pandas, spreadsheets, Stata and the UCI sets write a gap. */
const GAP = /^(|na|n\/a|#n\/a|<na>|[+-]?nan|null|none|nil|\\n|[?.-])$/i;
const FLAGS = new Map([
  ['true', 1],
  ['false', 0],
]);
/** What NumPy, PyTorch and R print around a vector, and NumPy 2 around each number of a list. */
const WRAPPED = /^(?:(?:np\.)?array|tensor|c)?[[({\s]+(.*?)[\])}\s]*(?:,\s*(?:dtype|device|grad_fn)=.*)?$/s;
const NUMPY_SCALAR = /np\.\w+\(([^)]*)\)?/g;

const [SPACE, COMMA, MINUS, POINT, ZERO] = Array.from(' ,-.0', (mark) => mark.charCodeAt(0));
/** The powers of ten that are exact. */
const TENS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

export function isGap(cell: unknown): boolean {
  return cell == null || (typeof cell === 'string' && GAP.test(cell.trim()));
}

/** Null for a gap, and undefined for what is no number. */
export function featureIn(cell: unknown, decimal: Mark): number | null | undefined {
  if (typeof cell === 'number') return cell;
  if (typeof cell === 'boolean') return Number(cell);
  if (typeof cell !== 'string') return cell == null ? null : undefined;
  const plain = plainNumber(cell, decimal === ',' ? COMMA : POINT);
  if (!Number.isNaN(plain)) return plain;
  const text = cell.trim();
  if (GAP.test(text)) return null;
  if (decimal !== ',' && DECIMAL.test(text)) return Number(text);
  const number = numberIn(text, decimal);
  return typeof number === 'number' ? number : FLAGS.get(text.toLowerCase());
}

/**
 * Digits with at most a sign and a decimal mark, and otherwise NaN. A file has millions of them, and this takes a third
 * of the time of `Number`. Past 15 digits it may be off in the last bit of 64, of which features keep 32.
 */
function plainNumber(text: string, mark: number): number {
  let at = text.charCodeAt(0) === SPACE ? 1 : 0;
  const sign = text.charCodeAt(at) === MINUS ? -1 : 1;
  if (sign < 0) at++;
  const first = at;
  let digits = 0;
  let markAt = -1;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) digits = 10 * digits + (code - ZERO);
    else if (code === mark && markAt < 0 && at > first) markAt = at;
    else return NaN;
  }
  return at === first ? NaN : (sign * digits) / TENS[markAt < 0 ? 0 : at - markAt - 1];
}

/** The items of a vector: a list, or text as JSON, NumPy, PostgreSQL or a plain join has written it. */
export function itemsIn(cell: unknown): readonly unknown[] {
  if (Array.isArray(cell)) return cell.length === 1 && Array.isArray(cell[0]) ? itemsIn(cell[0]) : cell;
  if (isGap(cell)) return [];
  if (typeof cell !== 'string') return [cell];
  const text = unwrapped(cell.trim());
  if (text === '') return [];
  if (/[;|]/.test(text)) return text.split(/[;|]/);
  // Where spaces part the numbers, a comma is a decimal one.
  return /[^,\s]\s+[^,\s]/.test(text) ? text.split(/\s+/) : text.split(',');
}

function unwrapped(text: string): string {
  if (/^\[[^[].*[\d.]\]$/s.test(text)) return text.slice(1, -1).trim();
  return WRAPPED.exec(text.replace(NUMPY_SCALAR, '$1'))?.[1] ?? text;
}
