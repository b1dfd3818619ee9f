import { wholeLines } from './csv-rows.js';
import type { Rows } from './csv-rows.js';
import type { FileReport } from '../file-report.js';
import { peek } from '../peek.js';

/** One value is parsed whole. A list at the top is not one value: its items stream. */
const LONGEST_VALUE = 1 << 28;

/** A first line that is a whole object, or a second one that starts like it, at the margin. */
const JSON_LINES = /^\s*\{[^\n]*(\}[ \t,]*\n|\n\s*(?<=\n)\{[^\n]*\}[ \t]*\n)/;
const WRAPPER_LINE = /^\s*\{[^\n]*\[\s*\n/;

/** The text of each value of a JSON or JSON Lines file. */
export async function jsonTexts(
  pieces: AsyncGenerator<string>,
  report: FileReport,
): Promise<AsyncGenerator<Rows<string>>> {
  let length = 0;
  const { head, all } = await peek(pieces, (seen) => {
    length += seen[seen.length - 1].length;
    const text = length > 1 << 20 ? '[' : seen.join('').trimStart();
    return text.startsWith('[') || JSON_LINES.test(text) || text.split('\n', 3).length > 2;
  });
  const start = head.join('');
  const isLines = JSON_LINES.test(start) && !WRAPPER_LINE.test(start) && !opensList(start);
  return isLines ? lineTexts(all, report) : valueTexts(all, report);
}

/** A first line such as `{"votes": [{...},` ends in an object and still goes on. */
function opensList(start: string): boolean {
  const line = start
    .trimStart()
    .split('\n', 1)[0]
    .replace(/"(?:[^"\\]|\\.)*"/g, '');
  return /\}[ \t,]*$/.test(line) && line.split('[').length > line.split(']').length;
}

/** Line by line, so that a broken line spoils no other. */
async function* lineTexts(pieces: AsyncIterable<string>, report: FileReport): AsyncGenerator<Rows<string>> {
  let line = 0;
  for await (const block of wholeLines(pieces, report, LONGEST_VALUE)) {
    const batch: Rows<string> = { rows: [], lines: [] };
    for (const padded of block.slice(0, -1).split('\n')) {
      const text = padded.trim();
      line++;
      if (text === '') continue;
      batch.rows.push(text.endsWith(',') ? text.slice(0, -1) : text);
      batch.lines.push(line);
    }
    yield batch;
  }
}

/** Finds where each object at the top starts and ends, or each item of a list at the top. JSON.parse does the rest. */
async function* valueTexts(pieces: AsyncIterable<string>, report: FileReport): AsyncGenerator<Rows<string>> {
  let [line, firstLine, depth] = [1, 1, 0];
  let [inList, inString, isEscaped] = [false, false, false];
  let [carried, opener] = ['', '{'];
  for await (const piece of pieces) {
    const batch: Rows<string> = { rows: [], lines: [] };
    let start = 0;
    for (let at = 0; at < piece.length; at++) {
      const character = piece[at];
      if (character === '\n') line++;
      if (inString) {
        inString = isEscaped || character !== '"';
        isEscaped = !isEscaped && character === '\\';
      } else if (depth > 0) {
        if (character === '"') inString = true;
        else if (character === opener) depth++;
        else if (character === (opener === '{' ? '}' : ']') && --depth === 0) {
          batch.rows.push(carried + piece.slice(start, at + 1));
          batch.lines.push(firstLine);
          carried = '';
        }
      } else if (character === '{' || (inList && character === '[')) {
        [start, firstLine, depth, opener] = [at, line, 1, character];
      } else if (character === (inList ? ']' : '[')) inList = !inList;
      else if (character !== ',' && character.trim() !== '') {
        throw report.error(`expected a JSON object, but found ${JSON.stringify(character)}`, line);
      }
    }
    if (depth > 0) carried += piece.slice(start);
    if (carried.length > LONGEST_VALUE)
      throw report.error('this value is too large; use JSON Lines', firstLine);
    yield batch;
  }
  if (depth > 0 || inList)
    throw report.error('the JSON is cut short, or a bracket is never closed', firstLine);
}
