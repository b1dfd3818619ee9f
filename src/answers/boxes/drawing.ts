// How an answer of boxes is stored.
import type { AnswerFields, Box } from '../../messages/answers.js';
import { LIMITS } from '../../messages/limits.js';
import type { Rejection } from '../../messages/outcome.js';
import type { Classes } from '../classes.js';
import type { Answer } from '../evidence.js';
import type { Answers } from '../kind.js';
import { fingerprint } from '../parts/fingerprint.js';
import type { Edges } from './box-tree.js';

/** An answer's detail: for each box its x, y, width, height and class. They run from left to right, and none is repeated. */
export type Drawing = readonly number[];
export const [CLASS, WIDTH] = [4, 5];

const NOT_BOXES: Rejection = {
  reason: 'invalid',
  message: "this project's answers are boxes, and boxes is missing",
};
/** The boxes that a description lists. */
const MOST_DESCRIBED = 20;

export function boxAnswers(classes: Classes): Answers {
  /** An audit's class that no vote has given is -1, so that the rest of the audit still counts. */
  const find = ({ boxes }: AnswerFields): Answer | Rejection => {
    if (!boxes) return NOT_BOXES;
    const rejection = classes.check(namesIn(boxes));
    if (rejection) return rejection;
    const rows = boxes.map((box) => [box.x, box.y, box.width, box.height, classes.indexOf(box.label) ?? -1]);
    const detail = rows
      .sort(inOrder)
      .filter((row, at) => at === 0 || inOrder(rows[at - 1], row) !== 0)
      .flat();
    return { code: fingerprint(detail), detail };
  };
  return {
    maxClasses: LIMITS.manyClasses,
    encode: (fields) => classes.learn(namesIn(fields.boxes ?? [])) ?? find(fields),
    find,
    describe({ detail = [] }) {
      const boxes = boxesOf(detail as Drawing, classes.names);
      const lines = boxes
        .slice(0, MOST_DESCRIBED)
        .map(({ x, y, width, height, label }) => `${label} ${width}×${height} at (${x}, ${y})`);
      if (boxes.length > MOST_DESCRIBED) lines.push(`and ${boxes.length - MOST_DESCRIBED} more`);
      return lines.length > 0 ? lines : ['nothing'];
    },
    fieldsOf: ({ detail = [] }) => ({ boxes: boxesOf(detail as Drawing, classes.names) }),
    differ: (one, other) => one !== other,
  };
}

/** For sorting rows of numbers, by the first that differs. */
export function inOrder(one: readonly number[], other: readonly number[]): number {
  for (let at = 0; at < WIDTH; at++) if (one[at] !== other[at]) return one[at] - other[at];
  return 0;
}

export function boxesOf(drawing: Drawing, names: readonly string[]): Box[] {
  return Array.from({ length: drawing.length / WIDTH }, (_, box) => {
    const [x, y, width, height, label] = drawing.slice(WIDTH * box, WIDTH * (box + 1));
    return { x, y, width, height, label: names[label] };
  });
}

/** Writes one box of a drawing into place `at`. */
export function copyEdges(drawing: Drawing, box: number, edges: Edges, at: number): void {
  for (let axis = 0; axis < 2; axis++) {
    edges[4 * at + axis] = drawing[WIDTH * box + axis];
    edges[4 * at + axis + 2] = drawing[WIDTH * box + axis] + drawing[WIDTH * box + axis + 2];
  }
}

export function edgesOf(drawing: Drawing): Edges {
  const edges = new Float64Array((4 * drawing.length) / WIDTH);
  for (let box = 0; 4 * box < edges.length; box++) copyEdges(drawing, box, edges, box);
  return edges;
}

function namesIn(boxes: readonly Box[]): string[] {
  return boxes.map(({ label }) => label);
}
