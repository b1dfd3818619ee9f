// The cells that hold a task's features: one number, or a whole vector.
import { numberIn } from '../answers/decimals.js';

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

export function isGap(cell: unknown): boolean {
  return cell == null || (typeof cell === 'string' && GAP.test(cell.trim()));
}

/** Null for a gap, and undefined for what is no number. */
export function featureIn(cell: unknown, decimal: Mark): number | null | undefined {
  if (typeof cell === 'number') return cell;
  if (typeof cell === 'boolean') return Number(cell);
  if (typeof cell !== 'string') return cell == null ? null : undefined;
  // `Number` also takes a blank, "0x1f" and "Infinity".
  const quick = decimal === ',' ? NaN : Number(cell);
  if (Number.isFinite(quick) && cell.charCodeAt(1) < 65 && (quick !== 0 || cell.trim() !== '')) return quick;
  const text = cell.trim();
  if (GAP.test(text)) return null;
  const number = numberIn(text, decimal);
  return typeof number === 'number' ? number : FLAGS.get(text.toLowerCase());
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
