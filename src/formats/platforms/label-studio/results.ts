// An annotation's results, as replies. The shapes are those of the tags' documentation, at labelstud.io/tags.
import { LIMITS } from '../../../messages/limits.js';
import { type Fields, isFields } from '../../checks/field.js';
import { groupedBy } from '../../counting.js';
import { tidy } from '../../layouts/answers/boxes.js';
import { isScalar, objectsIn } from '../platform.js';
import type { Reply } from '../work/replies.js';

type Said = Omit<Reply, 'question'>;

/** Regions that no kind takes, by a field that only they have, and the kind whose answer is incomplete without them. */
const UNREAD: [field: string, name: string, kind?: Reply['kind']][] = [
  ['rle', 'brush strokes', 'mask'],
  ['imageDataURL', 'bitmasks', 'mask'],
  ['radiusX', 'ellipses', 'mask'],
  ['sequence', 'tracks in a video', 'boxes'],
  ['ranges', 'regions of a video', 'spans'],
  ['vertices', 'vector paths', 'mask'],
  ['startOffset', 'spans of HTML or of paragraphs', 'spans'],
  ['instant', 'regions of a time series', 'spans'],
  ['channel', 'regions of audio', 'spans'],
];

/** `data` is the task's. `size` is its picture's, for a region that does not say. */
export function resultReplies(result: unknown, data: Fields = {}, size?: Fields): Reply[] {
  const results = objectsIn(result).filter(({ from_name: name, value }) => isScalar(name) && isFields(value));
  // The results of one region share its id: one may draw it, another name its class, and more say things of it.
  return groupedBy(results, (one) => (isRegion(one.value as Fields) ? (one.id ?? one) : one)).flatMap(
    (same) =>
      groupedBy(same, ({ value }) => placeOf(value as Fields)).flatMap((parts) => {
        const named = parts.filter(({ value }) => classesOf(value as Fields).length > 0);
        return (named.length > 0 ? named : parts.slice(0, 1)).flatMap(({ from_name: name, value, ...rest }) =>
          saidIn({ ...rest, ...(value as Fields) }, data, size).map((said) => ({
            question: { id: String(name) },
            ...said,
          })),
        );
      }),
  );
}

/** What one result says, or one item of a cell of a table, which has the fields of a result's value. */
export function saidIn(value: Fields, data: Fields = {}, size?: Fields): Said[] {
  const unread = UNREAD.find(([field]) => field in value);
  if (unread) return [{ value, unread: unread[1], kind: unread[2] }];
  const labels: unknown[] = classesOf(value).length > 0 ? classesOf(value) : [undefined];
  if ('start' in value) {
    if (![value.start, value.end].every(Number.isInteger))
      return [{ value, unread: 'regions of audio', kind: 'spans' }];
    return labels.map((label) => ({ kind: 'spans', value: { ...inCodePoints(value, data), label } }));
  }
  if ('points' in value || 'x' in value)
    return labels.map((label) => drawn(value, label, sizeOf([value]) ?? size));
  const choices = Array.isArray(value.taxonomy)
    ? value.taxonomy.map((path) => [path].flat().join(' / '))
    : (value.choices ?? value.rating ?? value.selected);
  if (choices !== undefined) return [{ kind: 'class', value: choices }];
  if ('number' in value) return [{ kind: 'number', value: value.number }];
  if ('text' in value) return [{ kind: 'text', value: value.text }];
  if (isFields(value.ranker)) return [{ kind: 'pair', value: Object.values(value.ranker).flat() }];
  return 'datetime' in value ? [{ value, unread: 'dates' }] : [];
}

/** The size of the picture that some results are drawn on. */
export function sizeOf(results: Fields[]): Fields | undefined {
  const sized = results.find(
    ({ original_width: width, original_height: height }) => Number(width) > 0 && Number(height) > 0,
  );
  return sized && { width: sized.original_width, height: sized.original_height };
}

function isRegion(value: Fields): boolean {
  return ['start', 'x', 'points', 'rle'].some((field) => field in value);
}

function placeOf({ start, end, x, y, width, height, points }: Fields): string {
  return JSON.stringify([start, end, x, y, width, height, points]);
}

function classesOf(value: Fields): unknown[] {
  const field = Object.keys(value).find((key) => key.endsWith('labels') && Array.isArray(value[key]));
  return field === undefined ? [] : (value[field] as unknown[]);
}

/** Coordinates are percentages of the picture's sides. With no size, they stay so. */
function drawn(value: Fields, label: unknown, size: Fields = { width: 100, height: 100 }): Said {
  const [across, down] = [Number(size.width) / 100, Number(size.height) / 100];
  const scaled = (number: unknown, by: number): number =>
    typeof number === 'number' ? tidy(number * by) : NaN;
  if (Array.isArray(value.points)) {
    const points = value.points.map((point: unknown) =>
      Array.isArray(point) ? [scaled(point[0], across), scaled(point[1], down)] : point,
    );
    return { kind: 'mask', value: { points } };
  }
  if (!('height' in value)) return { value, unread: 'key points' };
  const [x, y, width, height] = [
    scaled(value.x, across),
    scaled(value.y, down),
    scaled(value.width, across),
    scaled(value.height, down),
  ];
  if (!value.rotation) return { kind: 'boxes', value: { x, y, width, height, label } };
  // A box turns clockwise about its first corner, and stands for the upright one around it.
  const angle = (Number(value.rotation) * Math.PI) / 180;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const around = (from: number, one: number, other: number): number[] =>
    [Math.min, Math.max].map((most) => Number((from + most(0, one) + most(0, other)).toFixed(6)));
  const [[xmin, xmax], [ymin, ymax]] = [
    around(x, width * cos, -height * sin),
    around(y, width * sin, height * cos),
  ];
  return { kind: 'boxes', value: { xmin, ymin, xmax, ymax, label } };
}

/** By task's data, each of its texts in which the two ways to count differ, and where each code point starts in it. */
const STARTS = new WeakMap<Fields, { text: string; starts: number[] }[]>();

/** Label Studio counts code points, and once counted UTF-16 units. The span's own text shows which. */
function inCodePoints({ start, end, text: marked }: Fields, data: Fields): Fields {
  const texts = STARTS.get(data) ?? Object.values(data).flatMap(withStarts);
  STARTS.set(data, texts);
  const [from, to] = [start as number, end as number];
  for (const { text, starts } of texts) {
    if (to < starts.length && text.slice(starts[from], starts[to]) === marked) break;
    if (text.slice(from, to) === marked)
      return { start: starts.lastIndexOf(from, from), end: starts.lastIndexOf(to, to) };
  }
  return { start, end };
}

function withStarts(text: unknown): { text: string; starts: number[] }[] {
  if (typeof text !== 'string' || text.length > LIMITS.taskText || !/[\u{10000}-\u{10ffff}]/u.test(text))
    return [];
  const starts = [0];
  for (const character of text) starts.push(starts[starts.length - 1] + character.length);
  return [{ text, starts }];
}
