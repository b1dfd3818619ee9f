import { quote } from '../../../messages/wording.js';
import { isFields } from '../../checks/field.js';
import { nestedIn } from '../cells.js';
import { answerColumn, columnLike, coordinate, oneCell } from './columns.js';
import type { AnswerFormat } from './format.js';
import { shownByParts } from './region-rows.js';
import { boxOf, isBox } from './boxes.js';
import { unionOf } from './union.js';
import { shareOf } from '../../counting.js';

const RING = /^(polygon|outline|contour)$/;
const POINTS = /^(-?[\d.]+[ ,|]+){5,}-?[\d.]+$/;

export const maskFormat: AnswerFormat = {
  noun: 'outlines',
  usual: 'polygon',
  nothing: [],
  columns(header, reading) {
    const whole = columnLike(header, /^(polygons|segmentation)$/);
    const own = whole ?? columnLike(header, RING);
    const column = answerColumn(header, reading, own ?? columnLike(header, /^points$/));
    if (column === undefined) return undefined;
    const isDrawn =
      shareOf(header.examples(column), (cell) => !/^[-\d[{(]|^(multi)?polygon/i.test(cell)) < 0.5;
    return {
      ...oneCell(header, column, []),
      areNamed: column === own && isDrawn,
      areParts: column !== whole,
    };
  },
  fields: (value) => ({ polygons: ringsIn(nestedIn(value) ?? value) }),
  shownBy(votes) {
    const drawn = votes.filter(({ label }) => POINTS.test(label));
    if (drawn.length > 0.5 * votes.length) return { seen: `such as ${quote(drawn[0].label)}`, isSure: false };
    return shownByParts(votes, [RING], ([cell]) => /^[-\d[{(]/.test(cell));
  },
};

export function isOutline(value: unknown): boolean {
  return isFields(value) && Array.isArray(pointsOf(value));
}

function pointsOf({ points, vertices, polygon, segmentation }: Record<string, unknown>): unknown {
  return points ?? vertices ?? polygon ?? segmentation;
}

/** Rings as text, between `|` or in well-known text's parentheses; or as lists of numbers, of pairs or of points. */
function ringsIn(value: unknown): unknown[] {
  if (typeof value === 'string') {
    // Between spaces, 1,5 may be a point or a number, and is taken for a point.

    const rings = value
      .replace(/^(multi)?polygon( empty)?/i, '')
      .split(/^(multi)?polygon/i.test(value) ? /\)[\s,()]*\(/ : '|');
    return rings
      .map((ring) =>
        ring
          .split(/[\s,;()]+/)
          .filter(Boolean)
          .map(coordinate),
      )
      .filter(({ length }) => length > 0);
  }
  if (isFields(value)) {
    if (isOutline(value) || !isBox(value)) return ringsIn(pointsOf(value));
    const { x, y, width, height } = boxOf(value, {}) as Record<string, number>;
    return [[x, y, x + width, y, x + width, y + height, x, y + height]];
  }
  if (!Array.isArray(value)) return [value];
  if (value.length === 0) return [];
  const first: unknown = value[0];
  if (typeof first === 'number') return [value];
  if (Array.isArray(first) && first.length === 2 && typeof first[0] === 'number') return [value];
  if (isFields(first) && !isOutline(first) && !isBox(first))
    return [
      value.map((point) =>
        isFields(point) ? [point.x ?? point.left, point.y ?? point.top] : (point as unknown),
      ),
    ];
  return isFields(first) ? unionOf(value.flatMap(ringsIn)) : value.flatMap(ringsIn);
}
