import { quote } from '../../../messages/wording.js';
import { type Fields, invalid, isFields } from '../../checks/field.js';
import { shareOf } from '../../counting.js';
import type { ReadOptions } from '../../files/options.js';
import { nestedIn } from '../cells.js';
import {
  answerColumn,
  classIn,
  className,
  columnLike,
  coordinate,
  fieldLike,
  listIn,
  oneCell,
  partRows,
} from './columns.js';
import type { AnswerFormat } from './format.js';
import { shownByParts } from './region-rows.js';

const START = /^(span|char)?(start|begin)(offset|char|index|idx|pos)?$/;
const END = /^(span|char)?end(offset|char|index|idx|pos)?$/;
const TAG = /^(O|[BIESLU](-.+)?)$/;
/** Beyond any text, and below any time in seconds since 1970. */
const MOST_OFFSET = 1e8;

export const spansFormat: AnswerFormat = {
  noun: 'spans of text',
  usual: 'tags, spans, or start and end',
  nothing: [],
  columns(header, reading) {
    const [start, end] = [START, END].map((pattern) => columnLike(header, pattern));
    const spans = columnLike(header, /^(spans|entities)$/);
    const tags = columnLike(header, /^(ner|bio|iob)?tags$/) ?? columnLike(header, /^labels$/);
    const hasOwn = spans !== undefined || (tags !== undefined && header.examples(tags).some(areTags));
    if (!hasOwn && start !== undefined && end !== undefined) {
      const rows = partRows(header, reading, { start, end });
      return {
        ...rows,
        areNamed: rows.areNamed && shareOf(header.examples(start), (cell) => !isOffset(cell)) < 0.5,
      };
    }
    const isTags = (column: number): boolean => {
      const cells = header.examples(column);
      return cells.length === 0
        ? /tags$/i.test(header.names[column])
        : shareOf(cells, (cell) => areTags(cell) || /(^| )O |[ ]O$/.test(cell)) > 0.5;
    };
    const own = spans ?? tags;
    const column = answerColumn(header, reading, own);
    if (column === undefined) return undefined;
    const areSpans = column === spans && header.examples(column).every((cell) => nestedIn(cell));
    const hasTags = !areSpans && isTags(column);
    // A tag for each token says "nothing here" with O, so there an empty cell is no answer.
    return {
      ...oneCell(header, column, hasTags ? undefined : []),
      areNamed: areSpans || (column === tags && hasTags),
    };
  },
  fields(value, options) {
    const list =
      typeof value === 'string' && !nestedIn(value) ? value.split(/\s+/) : listIn(value, 'a list of spans');
    if (list.length > 0 && list.every((tag) => typeof tag === 'string'))
      return { tags: list.map((tag) => asBio(tag, options)) };
    return { spans: list.map((span) => spanOf(span, options)) };
  },
  shownBy(votes) {
    const tagged = votes.filter(({ label }) => label.includes(' ') && areTags(label));
    if (
      tagged.length > 0.5 * votes.filter(({ label }) => label).length &&
      tagged.some(({ label }) => label.includes('O'))
    )
      return { seen: `such as ${quote(tagged[0].label)}`, isSure: true };
    return shownByParts(
      votes,
      [START, END],
      ([start, end]) => isOffset(start) && isOffset(end) && Number(start) < Number(end),
    );
  },
};

export function isSpan(value: unknown): boolean {
  if (Array.isArray(value))
    return value.length === 3 && value.slice(0, 2).every(Number.isInteger) && typeof value[2] === 'string';
  return isFields(value) && [START, END].every((name) => fieldLike(value, name) !== undefined);
}

export function areTags(cell: unknown): boolean {
  const tags = nestedIn(cell) ?? String(cell).split(/\s+/);
  return (
    Array.isArray(tags) &&
    tags.every((tag) => TAG.test(String(tag))) &&
    tags.some((tag) => /^O$|-/.test(String(tag)))
  );
}

function isOffset(cell: string): boolean {
  return /^\d+(\.0)?$/.test(cell) && Number(cell) < MOST_OFFSET;
}

/** BIOES and BILOU also mark a span's last token, and a span of one. */
function asBio(tag: string, options: ReadOptions): string {
  if (tag === 'O' || !TAG.test(tag)) return tag;
  const name = tag.length > 2 ? `-${className(tag.slice(2), options) as string}` : '';
  return ('BSU'.includes(tag[0]) ? 'B' : 'I') + name;
}

function spanOf(span: unknown, options: ReadOptions): Fields {
  if (Array.isArray(span)) return { start: span[0], end: span[1], label: className(span[2], options) };
  if (!isFields(span))
    throw invalid('a span has a start and an end; tags are text, such as B-PER, and not numbers');
  const [start, end] = [span.start ?? fieldLike(span, START), span.end ?? fieldLike(span, END)].map(
    coordinate,
  );
  return { start, end, label: classIn(span, options) };
}
