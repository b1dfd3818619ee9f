// Sets texts out in rows, so that the words for one place share a column, as ROVER does (Fiscus, 1997). Each text in
// turn takes the fewest edits to all of those before it. Libraries of diffs compare a text with one other, and not with a table.
import { grown } from '../../columns/columns.js';
import { anchorsOf } from './anchors.js';
import { NOTHING, type Words } from './words.js';

/** Between two anchors, a word lies at most this many columns from the straight line. So the cost is linear. */
const BAND = 40;
/** The lengths of the runs that anchor a long piece. A text of few distinct words has only long ones that are unique. */
const RUNS = [3, 7, 16];
/** A step takes a word and a column, a column alone, or a word alone. */
const [BOTH, COLUMN, WORD] = [0, 1, 2];
const FAR = 2 ** 30;

/** `cells` is columns x `width`, and the first `rows` of each column are in use. */
export interface Table {
  cells: Int32Array;
  columns: number;
  rows: number;
  width: number;
}

export function tableOf(texts: readonly Words[]): Table {
  let table: Table = { cells: new Int32Array(0), columns: 0, rows: 0, width: texts.length };
  for (const words of texts) table = withRow(table, words);
  return table;
}

/** Levenshtein's distance in words. Between long texts that have little in common, it may be a little more. */
export function editsBetween(one: Words, other: Words): number {
  const steps: number[] = [];
  walk({ cells: one, columns: one.length, rows: 1, width: 1 }, other, 0, steps);
  let [edits, column, word] = [0, 0, 0];
  for (const step of steps) {
    if (step !== BOTH || one[column] !== other[word]) edits += 1;
    if (step !== WORD) column += 1;
    if (step !== COLUMN) word += 1;
  }
  return edits;
}

function withRow(table: Table, words: Words): Table {
  const { rows, width } = table;
  const steps: number[] = [];
  walk(table, words, 0, steps);
  const cells = steps.length === table.columns ? table.cells : new Int32Array(steps.length * width);
  for (let step = 0, from = 0, word = 0; step < steps.length; step++) {
    if (steps[step] !== COLUMN) cells[step * width + rows] = words[word++];
    if (steps[step] === WORD) continue;
    for (let row = 0; row < rows; row++) cells[step * width + row] = table.cells[from + row];
    from += width;
  }
  return { cells, columns: steps.length, rows: rows + 1, width };
}

/** Appends the steps that align the words with the columns. */
function walk(table: Table, words: Words, depth: number, steps: number[]): void {
  if (Math.min(table.columns, words.length) <= BAND || depth === RUNS.length)
    return walkInBand(table, words, steps);
  const { cells, columns, width } = table;
  const { leaders, places } = leadersOf(table);
  const anchors = anchorsOf(words, leaders, RUNS[depth]).map(([word, leader]) => [word, places[leader]]);
  let [word, column] = [0, 0];
  for (const [nextWord, nextColumn] of [...anchors, [words.length, columns]]) {
    if (nextWord > word || nextColumn > column) {
      const piece = {
        ...table,
        cells: cells.subarray(column * width, nextColumn * width),
        columns: nextColumn - column,
      };
      walk(piece, words.subarray(word, nextWord), depth + 1, steps);
    }
    if (nextWord < words.length) steps.push(BOTH);
    [word, column] = [nextWord + 1, nextColumn + 1];
  }
}

/** Of each column that a quarter of the rows fill: its place, and its word by Boyer and Moore's vote. */
function leadersOf({ cells, columns, rows, width }: Table): { leaders: Words; places: number[] } {
  const leaders = new Int32Array(columns);
  const places: number[] = [];
  for (let column = 0; column < columns; column++) {
    let [leader, lead, filled] = [NOTHING, 0, 0];
    for (let at = column * width; at < column * width + rows; at++) {
      if (cells[at] === NOTHING) continue;
      if (lead === 0) leader = cells[at];
      lead += cells[at] === leader ? 1 : -1;
      filled += 1;
    }
    if (4 * filled >= rows) leaders[places.push(column) - 1] = leader;
  }
  return { leaders: leaders.subarray(0, places.length), places };
}

/** Room for one walk: the least cost of reaching each word from the column in hand, and every cell's last step. */
let costs = new Int32Array(0);
let trail = new Uint8Array(0);

/** Needleman and Wunsch's recurrence. A step costs one for each row that it differs from. */
function walkInBand({ cells, columns, rows, width }: Table, words: Words, steps: number[]): void {
  const { length } = words;
  const slope = length / Math.max(1, columns);
  const reach = columns <= BAND ? length : Math.ceil(BAND * Math.max(1, slope));
  const span = Math.min(length, 2 * reach) + 1;
  const firstOf = (column: number): number =>
    Math.max(0, Math.min(Math.round(column * slope) - reach, length + 1 - span));
  if (costs.length <= length) costs = grown(costs, length + 1);
  if (trail.length < (columns + 1) * span) trail = grown(trail, (columns + 1) * span);
  for (let word = 0; word <= length; word++) costs[word] = word < span ? word * rows : FAR;
  trail.fill(WORD, 0, span);
  for (let column = 1, before = 0; column <= columns; column++) {
    const from = (column - 1) * width;
    const first = firstOf(column);
    let filled = 0;
    // One bit for each word of the column, so that most words need not be looked for in it.
    let bits = 0;
    for (let at = from; at < from + rows; at++) {
      if (cells[at] === NOTHING) continue;
      filled += 1;
      bits |= 1 << cells[at];
    }
    let diagonal = first > before ? costs[first - 1] : FAR;
    for (let word = first, at = column * span, left = FAR; word < first + span; word++, at++) {
      let both = diagonal + rows;
      if (word > 0 && (bits >>> words[word - 1]) & 1)
        for (let cell = from; cell < from + rows; cell++) if (cells[cell] === words[word - 1]) both -= 1;
      diagonal = costs[word];
      const least = Math.min(both, diagonal + filled, left + rows);
      trail[at] = least === both ? BOTH : least === diagonal + filled ? COLUMN : WORD;
      costs[word] = left = least;
    }
    before = first;
  }
  const backwards: number[] = [];
  for (let column = columns, word = length; column > 0 || word > 0;) {
    const step = trail[column * span + word - firstOf(column)];
    backwards.push(step);
    if (step !== WORD) column -= 1;
    if (step !== COLUMN) word -= 1;
  }
  for (let at = backwards.length - 1; at >= 0; at--) steps.push(backwards[at]);
}

/** The first cell, of the column that starts at `from`, which has the same word as the one `at`. */
export function firstAlike(cells: Int32Array, from: number, at: number): number {
  while (cells[from] !== cells[at]) from++;
  return from;
}
