// The shape and the size of an answer that is no class. Which kind a project takes is for the engine to say.
import {
  NO_CLASS,
  TIE,
  type AnswerFields,
  type Box,
  type Polygon,
  type Span,
} from '../../messages/answers.js';
import { LIMITS } from '../../messages/limits.js';
import { quote } from '../../messages/wording.js';
import {
  checkId,
  checkName,
  checkString,
  checkValue,
  ifSound,
  invalid,
  isFields,
  type Fields,
} from './field.js';
import { DecodeError } from '../decode-error.js';

const TAG = /^(O|[BI](-.+)?)$/s;

/** By the field that marks each. A sender is likelier to have a field of their own under one of the later names. */
const CHECKS: Record<string, (fields: Fields) => AnswerFields> = {
  winner: checkComparison,
  boxes: ({ boxes }) => ({ boxes: listOf(boxes, 'boxes', LIMITS.boxes).map(checkBox) }),
  polygons: ({ polygons }) => ({ polygons: checkPolygons(polygons) }),
  spans: ({ spans }) => ({ spans: listOf(spans, 'spans', LIMITS.spans).map(checkSpan) }),
  value: ({ value }) => ({ value: checkValue(value) }),
  low: checkRange,
  high: checkRange,
  labels: ({ labels }) => ({ labels: checkLabels(labels) }),
  tags: ({ tags }) => ({ tags: listOf(tags, 'tags', LIMITS.tags).map(checkTag) }),
  text: ({ text }) => ({ text: checkString(text, 'text', LIMITS.text) }),
};
const MARKS = Object.keys(CHECKS);

export function hasOtherAnswer(fields: Fields): boolean {
  return MARKS.some((mark) => fields[mark] != null);
}

/** The first answer that it has must be sound. A later one that is not is taken for a field of the sender's own. */
export function checkOtherAnswers(fields: Fields): AnswerFields {
  const [first, ...rest] = MARKS.filter((mark) => fields[mark] != null);
  const answers = CHECKS[first](fields);
  for (const mark of rest)
    Object.assign(
      answers,
      ifSound(() => CHECKS[mark](fields)),
    );
  return answers;
}

/** The two items that an abstention or a retraction is about, if it names them. */
export function sidesOf(fields: Fields): Pick<AnswerFields, 'left' | 'right'> {
  return (fields.left == null ? undefined : ifSound(() => checkSides(fields))) ?? {};
}

function checkSides(fields: Fields): { left: string; right: string } {
  const [left, right] = [checkId(fields.left, 'left'), checkId(fields.right, 'right')];
  if (left === right) throw invalid(`left and right are both ${quote(left)}`);
  return { left, right };
}

function checkComparison(fields: Fields): AnswerFields {
  const { left, right } = checkSides(fields);
  const winner = checkId(fields.winner, 'winner');
  if (winner === left || winner === right || winner === TIE) return { left, right, winner };
  throw invalid(`winner must be ${quote(left)}, ${quote(right)} or "${TIE}", not ${quote(winner)}`);
}

function checkRange(fields: Fields): AnswerFields {
  if (fields.low == null || fields.high == null) throw invalid('a range has both low and high');
  const [low, high] = [checkValue(fields.low, 'low'), checkValue(fields.high, 'high')];
  if (low > high) throw invalid(`low (${low}) is above high (${high})`);
  return { low, high };
}

function checkLabels(value: unknown): string[] {
  const names = listOf(value, 'labels', LIMITS.manyClasses).map((name) =>
    checkName(name, 'a class in labels'),
  );
  return [...new Set(names)];
}

function checkTag(value: unknown, at: number): string {
  if (value === 'O') return value;
  const tag = checkName(value, `tag ${at + 1}`);
  if (TAG.test(tag)) return tag;
  throw invalid(`tag ${at + 1} is ${quote(tag)}, and must be O, B-class or I-class`);
}

function checkSpan(value: unknown, at: number): Span {
  const name = `span ${at + 1}`;
  if (!isFields(value)) throw invalid(`${name} must be an object with start, end and label`);
  const [start, end] = ['start', 'end'].map((field) =>
    checkCoordinate(value[field], `the ${field} of ${name}`),
  );
  if (!Number.isInteger(start) || !Number.isInteger(end) || start < 0 || end <= start)
    throw invalid(
      `${name} runs from ${start} to ${end}; these are whole numbers from 0, and end is the greater`,
    );
  return { start, end, label: classOf(value, name) };
}

function checkBox(value: unknown, at: number): Box {
  const name = `box ${at + 1}`;
  if (!isFields(value)) throw invalid(`${name} must be an object with x, y, width, height and label`);
  const [x, y, width, height] = ['x', 'y', 'width', 'height'].map((field) =>
    checkCoordinate(value[field], `the ${field} of ${name}`),
  );
  if (width < 0 || height < 0) throw invalid(`${name} has a negative width or height`);
  return { x, y, width, height, label: classOf(value, name) };
}

function checkPolygons(value: unknown): Polygon[] {
  const rings = listOf(value, 'polygons', LIMITS.points);
  let points = 0;
  return rings.map((ring, at) => {
    const name = `polygon ${at + 1}`;
    if (!Array.isArray(ring)) throw invalid(`${name} must be a list: x1, y1, x2, y2 and so on`);
    const isPaired = ring.length > 0 && Array.isArray(ring[0]);
    points += isPaired ? ring.length : ring.length / 2;
    if (points > LIMITS.points)
      throw new DecodeError(`polygons have more than ${LIMITS.points} points`, 'limit');
    if (isPaired && !ring.every((point) => Array.isArray(point) && point.length === 2))
      throw invalid(`each point of ${name} must be [x, y]`);
    const numbers: unknown[] = isPaired ? ring.flat() : ring;
    if (numbers.length % 2 === 1) throw invalid(`${name} has an x with no y`);
    if (numbers.length < 6) throw invalid(`${name} has fewer than three points`);
    const field = `a coordinate of ${name}`;
    return Array.from(numbers, (number) => checkCoordinate(number, field));
  });
}

function checkCoordinate(value: unknown, field: string): number {
  const number = checkValue(value, field);
  if (Math.abs(number) <= LIMITS.coordinate) return number + 0;
  throw new DecodeError(`${field} must lie within ${LIMITS.coordinate} of 0`, 'limit');
}

function classOf({ label }: Fields, name: string): string {
  return label == null || label === '' ? NO_CLASS : checkName(label, `the label of ${name}`);
}

function listOf(value: unknown, field: string, most: number): unknown[] {
  if (!Array.isArray(value)) throw invalid(`${field} must be a list`);
  if (value.length > most) throw new DecodeError(`${field} has more than ${most} items`, 'limit');
  // It has no holes.
  return Array.from(value as unknown[]);
}
