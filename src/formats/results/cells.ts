// An answer as the cells of a table. Votes, known answers and labels share these columns.
import type { AnswerFields, Polygon } from '../../messages/answers.js';
import { csvCell, listCell, textCell } from '../csv.js';

export type Cell = string | number | boolean | string[] | null | undefined;
export type Row = Record<string, Cell>;

/** They hold an answer, which has to read back as it was. */
export const TEXT_COLUMNS = [
  'labels',
  'tags',
  'spans',
  'text',
  'polygon',
  'spanConfidences',
  'doubtfulWords',
  'doubtfulPolygon',
];

/** A row for each box, and one for any other answer. With no box, the one row has nothing in it. */
export function answerRows(answer: AnswerFields): Row[] {
  const { label, value, low, high, labels, left, right, winner, tags, spans, text, boxes, polygons } = answer;
  if (boxes) return boxes.length > 0 ? boxes.map((box) => ({ ...box })) : [{}];
  return [
    {
      label,
      value,
      low,
      high,
      left,
      right,
      winner,
      text,
      labels: labels && listCell(labels),
      tags: tags && tagsCell(tags),
      // Beside tags they count tokens, and this column counts characters.
      spans: spans && !tags ? JSON.stringify(spans, ['start', 'end', 'label']) : undefined,
      polygon: polygons && polygonCell(polygons),
    },
  ];
}

/** Writes an answer as lines of CSV, without their ends, under the columns that its `KindTable` names. */
export function answerWriter(columns: readonly string[]): (answer: AnswerFields) => string[] {
  const writers = columns.map(writerOf);
  return (answer) =>
    answerRows(answer).map((row) => columns.map((name, at) => writers[at](row[name])).join(','));
}

/** How the cells of a column are written in CSV. */
export function writerOf(column: string): (cell: Cell) => string {
  if (/^((crowd_)?p_|confidence$|(task|crowd)Confidence$)/.test(column))
    return (cell) => (cell as number | undefined)?.toFixed(6) ?? '';
  const write = TEXT_COLUMNS.includes(column) ? textCell : csvCell;
  return (cell) => write(Array.isArray(cell) ? cell.join('|') : String(cell ?? ''));
}

export function polygonCell(polygons: readonly Polygon[]): string {
  return polygons.map((ring) => ring.join(' ')).join('|');
}

/** Spaces could not tell a tag's end from a space in its class. */
function tagsCell(tags: readonly string[]): string {
  return tags.some((tag) => /\s/.test(tag)) ? JSON.stringify(tags) : tags.join(' ');
}
