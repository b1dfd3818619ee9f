import { createHash } from 'node:crypto';
import { LIMITS } from '../../messages/limits.js';
import { parseJson } from '../json.js';

const LONGEST_CONTENT_ID = 500;
const PYTHON_TOKEN = /'((?:[^'\\]|\\.)*)'|"(?:[^"\\]|\\.)*"|[[\]{}():,]|[^\s[\]{}():,'"]+/g;
const PYTHON_WORDS = new Map(
  Object.entries({
    None: 'null',
    nan: 'null',
    NaN: 'null',
    True: 'true',
    False: 'false',
    '(': '[',
    ')': ']',
  }),
);

/** A list or an object that was written into a cell, as JSON or as Python prints it. Otherwise undefined. */
export function nestedIn(cell: unknown): object | undefined {
  if (typeof cell !== 'string') return typeof cell === 'object' && cell !== null ? cell : undefined;
  if (!/^\[.*\]$|^\{.*\}$/s.test(cell)) return undefined;
  return (innerJson(cell) ?? innerJson(fromPython(cell))) as object | undefined;
}

/** JSON that a platform put inside a string, or undefined if it is not JSON. */
export function innerJson(value: unknown): unknown {
  try {
    return typeof value === 'string' ? parseJson(value) : value;
  } catch {
    return undefined;
  }
}

/** NumPy prints no commas. */
function fromPython(text: string): string {
  let json = '';
  let last = '[';
  for (const [token, quoted] of text.matchAll(PYTHON_TOKEN)) {
    const next =
      quoted === undefined
        ? (PYTHON_WORDS.get(token) ?? token.replace(/^(-?\d+)\.$/, '$1'))
        : JSON.stringify(quoted.replace(/\\(['\\])/g, '$1'));
    if (next === ':' && /^-?\d+$/.test(last)) json = `${json.slice(0, -last.length)}"${last}"`;
    json += /^[[{:,]$/.test(last) || /^[\]}:,]$/.test(next) ? next : `,${next}`;
    last = next;
  }
  return json;
}

/** pandas writes 1 as 1.0 in a column that has a gap. */
export function withoutPointZero<Cell>(cell: Cell): Cell | string {
  return typeof cell === 'string' && cell.endsWith('.0') && /^-?\d+\.0$/.test(cell)
    ? cell.slice(0, -2)
    : cell;
}

/** A task may be known by a text that is too long for an id. */
export function isLongText(task: unknown): task is string {
  return (
    typeof task === 'string' &&
    3 * task.length > LIMITS.idBytes &&
    Buffer.byteLength(task) > LIMITS.idBytes &&
    /[\s\P{ASCII}]/u.test(task)
  );
}

/** The id of a task that is known by its content. */
export function contentId(content: string): string {
  if (content.length <= LONGEST_CONTENT_ID) return content;
  return `${content.slice(0, 100).toWellFormed()}… ${createHash('sha256').update(content).digest('hex').slice(0, 32)}`;
}

/** The id of something that several values identify together. */
export function joinedId(parts: string[]): string {
  return parts.map((part) => part.replace(/[\\|]/g, '\\$&')).join('|');
}

export function isTrue(text: string): boolean {
  return /^(true|t|yes|y|x|1|1\.0)$/i.test(text);
}
