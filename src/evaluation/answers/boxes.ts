import { medianOf } from '../../maths/numbers.js';
import type { AnswerFields, Box } from '../../messages/answers.js';
import type { Random } from '../../model/random.js';
import type { Measure, Scored, Trial } from './trial.js';

const PICTURE = { width: 640, height: 480 };
const MOST_OBJECTS = 8;
/** The intersection over union at which two boxes are of one object, as in PASCAL VOC. */
const SAME = 0.5;

interface Counts {
  right: number;
  found: number;
  real: number;
}

const POOLED_F1 = measure('pooled F1', ({ right, found, real }) => [2 * right, found + real]);

export const boxesTrial: Trial = trialOf(['car', 'person', 'bicycle']);

/**
 * Pictures, of which one in nine is empty. Workers miss far more than they invent, and small objects most. The headline
 * is the mean of the pictures' F1.
 */
function trialOf(classes: readonly string[]): Trial {
  return {
    withClasses: trialOf,
    task: (random) => ({ truth: { boxes: someBoxes(random.below(MOST_OBJECTS + 1), classes, random) } }),
    worker(skill, habits) {
      const [missing, inventing, mistaking, noise] = [1, 1, 0.4, 0.3].map(
        (scale) => scale * (1 - skill) * Math.exp(0.4 * habits.normal()),
      );
      return ({ boxes = [] }, random) => ({
        boxes: [
          ...boxes
            .filter(({ width }) => random.next() >= missing * (width < 50 ? 1.5 : 0.7))
            .map((box) => ({
              ...jittered(box, noise, random),
              label: random.next() < mistaking ? classes[random.below(classes.length)] : box.label,
            })),
          ...someBoxes(Number(random.next() < inventing), classes, random),
        ],
      });
    },
    guess: (_, random) => ({ boxes: someBoxes(1 + random.below(MOST_OBJECTS), classes, random) }),
    measures: [
      {
        name: 'F1 at IoU .5',
        isHigherBetter: true,
        of: (cases) => cases.reduce((sum, one) => sum + POOLED_F1.of([one]), 0) / cases.length,
      },
      POOLED_F1,
      measure('precision', ({ right, found }) => [right, found]),
      measure('recall', ({ right, real }) => [right, real]),
    ],
    baselines: {
      'majority clusters': (votes) => clustersOver(1 / 2, votes),
      'clusters of over a quarter': (votes) => clustersOver(1 / 4, votes),
    },
  };
}

function someBoxes(length: number, classes: readonly string[], random: Random): Box[] {
  return Array.from({ length }, () => {
    const width = Math.round(24 * 7 ** random.next());
    const height = Math.round(width * 2 ** (2 * random.next() - 1));
    const [x, y] = [random.below(PICTURE.width - width), random.below(PICTURE.height - height)];
    return { x, y, width, height, label: classes[Math.floor(classes.length * random.next() ** 2)] };
  });
}

function jittered({ x, y, width, height, label }: Box, noise: number, random: Random): Box {
  const [left, right] = [x, x + width].map((edge) => Math.round(edge + noise * width * random.normal()));
  const [top, bottom] = [y, y + height].map((edge) => Math.round(edge + noise * height * random.normal()));
  return { x: left, y: top, width: Math.max(1, right - left), height: Math.max(1, bottom - top), label };
}

/** Objects are counted over all tasks together. */
function measure(name: string, ratio: (counts: Counts) => [part: number, whole: number]): Measure {
  return {
    name,
    isHigherBetter: true,
    of(cases): number {
      const [part, whole] = ratio(countsOf(cases));
      return whole === 0 ? 1 : part / whole;
    },
  };
}

/** Boxes of one class are paired off, the closest first. */
function countsOf(cases: readonly Scored[]): Counts {
  const counts = { right: 0, found: 0, real: 0 };
  for (const { truth, found } of cases) {
    const [real, given] = [truth.boxes ?? [], found?.boxes ?? []];
    const pairs = real.flatMap((one, row) =>
      given.flatMap((other, column) => {
        const overlap = one.label === other.label ? overlapOf(one, other) : 0;
        return overlap >= SAME ? [{ row, column, overlap }] : [];
      }),
    );
    const [rows, columns] = [new Set<number>(), new Set<number>()];
    for (const { row, column } of pairs.sort((a, b) => b.overlap - a.overlap)) {
      if (rows.has(row) || columns.has(column)) continue;
      rows.add(row);
      columns.add(column);
    }
    counts.right += rows.size;
    counts.found += given.length;
    counts.real += real.length;
  }
  return counts;
}

function overlapOf(a: Box, b: Box): number {
  const width = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
  const height = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y);
  if (width <= 0 || height <= 0) return 0;
  return (width * height) / (a.width * a.height + b.width * b.height - width * height);
}

/** Each box joins the closest cluster that has none of its worker's. Those of over a share of the voters are kept. */
function clustersOver(share: number, votes: readonly AnswerFields[]): AnswerFields {
  const clusters: { members: Box[]; middle: Box; lastVote: number }[] = [];
  votes.forEach(({ boxes = [] }, vote) => {
    for (const box of boxes) {
      let [closest, most] = [-1, SAME];
      clusters.forEach(({ middle, lastVote }, at) => {
        const overlap = lastVote === vote ? 0 : overlapOf(middle, box);
        if (overlap >= most) [closest, most] = [at, overlap];
      });
      const members = [...(clusters[closest]?.members ?? []), box];
      clusters[closest < 0 ? clusters.length : closest] = {
        members,
        middle: middleOf(members),
        lastVote: vote,
      };
    }
  });
  const kept = clusters.filter(({ members }) => members.length > share * votes.length);
  return { boxes: kept.map(({ middle }) => middle) };
}

/** The median of each edge, and the commonest class. */
function middleOf(boxes: readonly Box[]): Box {
  const median = (edge: (box: Box) => number): number => medianOf(boxes.map(edge));
  const [x, y] = [median((box) => box.x), median((box) => box.y)];
  const counts = new Map<string, number>();
  for (const { label } of boxes) counts.set(label, (counts.get(label) ?? 0) + 1);
  const [[label]] = [...counts].sort((a, b) => b[1] - a[1]);
  const [right, bottom] = [median((box) => box.x + box.width), median((box) => box.y + box.height)];
  return { x, y, width: right - x, height: bottom - y, label };
}
