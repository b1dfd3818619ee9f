// The text is cut wherever a voter began or ended a span. Between two cuts nobody's tag changes, and so neither does the
// truth. It is one of the classes that somebody gave there, or no span. So cost follows the spans, and not the text.
import type { Mark } from '../marks.js';

/** What a sequence of tags does at a token. The first two follow an O, and the others follow a span. */
export const [STAY, BEGIN, END, NEXT, KEEP, MOVES] = [0, 1, 2, 3, 4, 5];
/** The class of a token that is in no span. */
export const OUT = -1;

/** One answer, by stretch: its move at the first token, and the span that it is in. */
export interface Path {
  moves: number[];
  marks: (Mark | undefined)[];
}

export interface Lattice {
  /** The number of stretches. Stretch i runs from `cuts[i]` up to `cuts[i + 1]`. */
  size: number;
  cuts: number[];
  paths: Path[];
  /** The states of stretch i run from `first[i]`, whose class is `OUT`, up to `first[i + 1]`. */
  first: number[];
  /** By state: its class, and the state of that class in the next stretch, or -1. */
  classes: number[];
  next: number[];
}

/** No answer's spans overlap, and none ends past `length`. */
export function latticeOf(answers: readonly Mark[][], length: number): Lattice {
  const edges = new Set([0, length]);
  for (const marks of answers) for (const { start, end } of marks) edges.add(start).add(end);
  const cuts = [...edges].sort((a, b) => a - b);
  const size = cuts.length - 1;
  const paths = answers.map((marks) => pathOf(marks, cuts));
  const [first, classes, next]: number[][] = [[0], [], []];
  for (let stretch = 0; stretch < size; stretch++) {
    const from = classes.length;
    classes.push(OUT);
    next.push(-1);
    for (const { marks } of paths) {
      const c = marks[stretch]?.c;
      if (c === undefined || classes.includes(c, from)) continue;
      const before = stretch === 0 ? -1 : classes.indexOf(c, first[stretch - 1]);
      if (before >= 0) next[before] = classes.length;
      classes.push(c);
      next.push(-1);
    }
    first.push(classes.length);
  }
  return { size, cuts, paths, first, classes, next };
}

function pathOf(spans: readonly Mark[], cuts: readonly number[]): Path {
  const path: Path = { moves: [], marks: [] };
  let before: Mark | undefined;
  for (let stretch = 0, at = 0; stretch < cuts.length - 1; stretch++) {
    if (before && before.end <= cuts[stretch]) at += 1;
    const mark = at < spans.length && spans[at].start <= cuts[stretch] ? spans[at] : undefined;
    path.moves.push(before ? (mark === before ? KEEP : mark ? NEXT : END) : mark ? BEGIN : STAY);
    path.marks.push((before = mark));
  }
  return path;
}
