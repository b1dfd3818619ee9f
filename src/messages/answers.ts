// The kinds of answer, and the fields in which each comes.

export const ANSWER_NAMES = [
  'class',
  'ordinal',
  'number',
  'labels',
  'pair',
  'spans',
  'text',
  'boxes',
  'mask',
] as const;
export type AnswerName = (typeof ANSWER_NAMES)[number];

/** The characters from `start` up to, and without, `end`. Characters are Unicode code points. */
export interface Span {
  start: number;
  end: number;
  label: string;
}

/** `x` and `y` are the top left corner. */
export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
  label: string;
}

/** A ring of points, as x1, y1, x2, y2 and so on. The rings of one answer are filled by the even-odd rule. */
export type Polygon = number[];

/** The class of a span or a box that names none. */
export const NO_CLASS = 'object';
/** The `winner` of a comparison that has none. */
export const TIE = 'tie';

/** The fields that hold an answer. A project takes those of its kind. An empty list or text says "nothing here". */
export interface AnswerFields {
  label?: string;
  /** The answer is one of these classes. */
  oneOf?: string[];
  value?: number;
  /** The value lies between these two. */
  low?: number;
  high?: number;
  labels?: string[];
  left?: string;
  right?: string;
  /** `left`, `right` or `TIE`. */
  winner?: string;
  /** One for each token: `O`, `B-class` or `I-class`. */
  tags?: string[];
  spans?: Span[];
  text?: string;
  boxes?: Box[];
  polygons?: Polygon[];
}
