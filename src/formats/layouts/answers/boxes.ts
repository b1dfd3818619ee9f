import { type Fields, invalid, isFields } from '../../checks/field.js';
import type { ReadOptions } from '../../files/options.js';
import { nestedIn } from '../cells.js';
import { bareName } from '../column-names.js';
import { isNumber } from '../hints.js';
import {
  answerColumn,
  classIn,
  className,
  columnLike,
  coordinate,
  listIn,
  oneCell,
  partRows,
} from './columns.js';
import type { AnswerFormat } from './format.js';
import { shownByParts } from './region-rows.js';

const named = (names: string): RegExp => new RegExp(`^(b?box)?(${names})$`);
const [X, Y] = [named('x|left|xmin|minx|x1|xtl'), named('y|top|ymin|miny|y1|ytl')];
/** The ways to place a box, by the names that `boxOf` knows. Beside corners, a width is the picture's. */
const PLACINGS: Record<string, RegExp>[] = [
  { xmin: X, ymin: Y, xmax: named('xmax|maxx|x2|right|xbr'), ymax: named('ymax|maxy|y2|bottom|ybr') },
  { xmin: named('x0'), ymin: named('y0'), xmax: named('x1'), ymax: named('y1') },
  { x: X, y: Y, width: named('width|w'), height: named('height|h') },
  {
    cx: named('cx|xcenter|centerx'),
    cy: named('cy|ycenter|centery'),
    width: named('width|w'),
    height: named('height|h'),
  },
];

export const boxesFormat: AnswerFormat = {
  noun: 'boxes',
  usual: 'x, y, width and height, or xmin, ymin, xmax and ymax, or boxes',
  nothing: [],
  columns(header, reading) {
    const placing = placingOf(header.columns.map((column) => header.names[column]));
    if (placing) {
      const fields = placing.map(([field, name]) => [field, header.names.indexOf(name)] as const);
      return partRows(header, reading, Object.fromEntries(fields));
    }
    const [one, own] = [/^(bbox|box)$/, /^(b|bounding)?boxes$/].map((pattern) => columnLike(header, pattern));
    // Four bare numbers may as well be two corners, so they need the flag.
    if (one !== undefined && own === undefined)
      return { ...partRows(header, reading, { bbox: one }), areNamed: false };
    const column = answerColumn(header, reading, own);
    if (column === undefined) return undefined;
    return {
      ...oneCell(header, column, []),
      areNamed: column === own && header.examples(column).every((cell) => nestedIn(cell)),
    };
  },
  fields(value, options) {
    const list = listIn(value, 'a list of boxes');
    return { boxes: (typeof list[0] === 'number' ? [list] : list).map((box) => boxOf(box, options)) };
  },
  shownBy: (votes) =>
    PLACINGS.map((placing) =>
      shownByParts(votes, Object.values(placing), (cells) => cells.some(isNumber)),
    ).find(Boolean),
};

export function isBox(value: unknown): boolean {
  return isFields(value) && ('bbox' in value || placingOf(Object.keys(value)) !== undefined);
}

/** For each field of the first way that fits, the name that has it. */
function placingOf(names: string[]): [field: string, name: string][] | undefined {
  const bare = names.map(bareName);
  for (const placing of PLACINGS) {
    const places = Object.values(placing).map((pattern) => bare.findIndex((name) => pattern.test(name)));
    if (!places.includes(-1)) return Object.keys(placing).map((field, at) => [field, names[places[at]]]);
  }
  return undefined;
}

export function boxOf(box: unknown, options: ReadOptions): Fields {
  if (Array.isArray(box)) return sized(box, className(box[4], options));
  if (!isFields(box)) throw invalid('a box has x, y, width and height');
  const label = classIn(box, options);
  if ('points' in box && !isBox(box)) throw invalid('an outline is no box; --answer mask reads both');
  if (box.rotation) throw invalid('a box is rotated, and only upright ones can be aggregated');
  if ('x' in box && 'y' in box && 'width' in box && 'height' in box)
    return sized([box.x, box.y, box.width, box.height], label);
  if (box.bbox != null) {
    const inner = nestedIn(box.bbox) ?? (typeof box.bbox === 'string' ? box.bbox.split(/[ ,;]+/) : []);
    return { ...boxOf(inner, options), label };
  }
  const placing = placingOf(Object.keys(box));
  if (!placing) throw invalid('a box has x, y, width and height, or xmin, ymin, xmax and ymax');
  const numbers = placing.map(([, name]) => coordinate(box[name]));
  const [form] = placing[0];
  if (form === 'x' || !numbers.every((number) => typeof number === 'number')) return sized(numbers, label);
  const [a, b, c, d] = numbers;
  // Someone who drags up or to the left gives the corners in the other order.
  const corners = [Math.min(a, c), Math.min(b, d), Math.abs(c - a), Math.abs(d - b)];
  return sized((form === 'cx' ? [a - c / 2, b - d / 2, c, d] : corners).map(tidy), label);
}

function sized(numbers: unknown[], label: unknown): Fields {
  const [x, y, width, height] = numbers.map(coordinate);
  return { x, y, width, height, label };
}

/** Without the last digits that arithmetic on decimals leaves. */
export function tidy(number: number): number {
  return Number(number.toPrecision(12));
}
