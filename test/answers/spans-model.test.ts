import { expect, test } from 'vitest';
import { SpansLearning } from '../../src/answers/spans/learning.js';
import { packed, type Mark } from '../../src/answers/spans/marks.js';
import { chancesOf, noneIn, readingsOf } from '../../src/answers/spans/model/chain.js';
import {
  BEGIN,
  END,
  KEEP,
  latticeOf,
  MOVES,
  NEXT,
  OUT,
  STAY,
} from '../../src/answers/spans/model/lattice.js';
import { snapped } from '../../src/answers/spans/model/snapping.js';
import { WORD_ROWS, wordsOf } from '../../src/answers/spans/model/words.js';
import { Random } from '../../src/model/random.js';
import { range, sum } from '../engine/support.js';
import { classesOf, evidenceOf, expectGradient } from './marking.js';

const marksOf = (...triples: number[][]): Mark[] => triples.map(([start, end, c]) => ({ start, end, c }));
const ANSWERS = [
  marksOf([1, 3, 0], [3, 4, 1]),
  marksOf([0, 3, 7], [6, 9, 1]),
  marksOf([1, 4, 0], [7, 8, 2]),
  [],
];

test('the chain gives each span the chance that a sum over every path does', () => {
  const random = new Random(1);
  const lattice = latticeOf(ANSWERS, 10);
  const { size, cuts, first, classes } = lattice;
  const [moves, states, entries] = [MOVES * size, classes.length, classes.length].map((length) =>
    range(length).map(() => random.normal()),
  );
  let paths = [{ score: 0, last: OUT, spans: [] as Mark[] }];
  for (let stretch = 0; stretch < size; stretch++) {
    paths = paths.flatMap(({ score, last, spans }) =>
      range(first[stretch + 1] - first[stretch]).flatMap((at) => {
        const [state, end] = [first[stretch] + at, cuts[stretch + 1]];
        const c = classes[state];
        const by = (move: number, more: number, spans: Mark[]) => ({
          score: score + moves[MOVES * stretch + move] + states[state] + more,
          last: c,
          spans,
        });
        if (c === OUT) return [by(last === OUT ? STAY : END, 0, spans)];
        const begun = by(last === OUT ? BEGIN : NEXT, entries[state], [
          ...spans,
          { start: cuts[stretch], end, c },
        ]);
        return c === last ? [begun, by(KEEP, 0, spans.with(-1, { ...spans.at(-1)!, end }))] : [begun];
      }),
    );
  }
  const chanceOf = (holds: (spans: Mark[]) => boolean) =>
    sum(paths.map(({ score, spans }) => (holds(spans) ? Math.exp(score) : 0))) /
    sum(paths.map(({ score }) => Math.exp(score)));
  const q = chancesOf(lattice, { moves, states, entries });
  const readings = readingsOf(lattice, q);
  expect(readings.length).toBeGreaterThan(10);
  for (const { start, end, c, chance } of readings)
    expect(chance).toBeCloseTo(
      chanceOf((spans) => spans.some((span) => span.start === start && span.end === end && span.c === c)),
      7,
    );
  expect(noneIn(lattice, q)).toBeCloseTo(
    chanceOf((spans) => spans.length === 0),
    7,
  );
});

/** Gold holds q still, as a step does. */
function pinned() {
  const form = { tokens: 12, isBare: false };
  const learning = new SpansLearning(classesOf(8));
  learning.grow(ANSWERS.length);
  const gold = { code: 1, detail: packed(form, marksOf([1, 3, 0], [3, 4, 0], [6, 9, 7])) };
  return {
    learning,
    evidence: evidenceOf(
      ANSWERS.map((marks) => packed(form, marks)),
      gold,
    ),
  };
}

test('the gradient is that of the loss', () => {
  const { learning, evidence } = pinned();
  const { crowd, classes, workers } = learning.model;
  expectGradient(learning, [crowd, classes, workers], evidence);
});

test("the words' gradient is that of the loss", () => {
  const { learning, evidence } = pinned();
  evidence.content = { text: 'The New York Times said 3 Big Red Dogs ran off .' };
  const rows = [...new Set(wordsOf(evidence.content, 12)!.rows)];
  const cells = ({ width }: { width: number }) =>
    rows.flatMap((row) => range(width).map((term) => row * width + term));
  expectGradient(learning, [learning.model.words.grow(WORD_ROWS)], evidence, cells);
});

test('words of a text end at code points, and a script without spaces has one for each character', () => {
  expect([...wordsOf({ text: '😀 naïve 東京, x2' }, -1)!.ends!]).toEqual([1, 7, 9, 10, 11, 14]);
});

test('snapping keeps every span, in order and apart, and leaves gold as it was', () => {
  const random = new Random(3);
  for (let trial = 0; trial < 500; trial++) {
    const answers = range(5).map(() => {
      let end = 0;
      return range(4).map(() => {
        const start = end + (random.next() < 0.5 ? 0 : random.below(6));
        return { start, end: (end = start + 1 + random.below(40)), c: 0 };
      });
    });
    const moved = snapped(answers, [1, 1, 0.5, 1, Infinity]);
    expect(moved[4]).toEqual(answers[4]);
    expect(
      moved.map(
        (marks) =>
          marks.filter(({ start, end }, at) => start < end && start >= (marks[at - 1]?.end ?? 0)).length,
      ),
    ).toEqual([4, 4, 4, 4, 4]);
  }
});
