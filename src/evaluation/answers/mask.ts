import type { AnswerFields, Polygon } from '../../messages/answers.js';
import type { Random } from '../../model/random.js';
import type { Trial } from './trial.js';

const PICTURE = { width: 640, height: 480 };
const CORNERS = 24;
/** Masks are compared along level lines: this many for the rings of one mask, and at least the root of it for each. */
const LINES = 400;

/** One rounded object a picture. Workers draw wide or tight, stray in long waves, and now and then outline another. */
export const maskTrial: Trial = {
  task: (random) => ({ truth: { polygons: [someBlob(random)] } }),
  worker(skill, habits) {
    const bias = 0.25 * (1 - skill) * habits.normal();
    const [noise, straying] = [0.4, 0.2].map(
      (scale) => scale * (1 - skill) * Math.exp(0.4 * habits.normal()),
    );
    return ({ polygons = [] }, random) => ({
      polygons:
        random.next() < straying
          ? [someBlob(random)]
          : polygons.map((ring) => stretched(ring, bias, noise, random)),
    });
  },
  guess: (_, random) => ({ polygons: [someBlob(random)] }),
  measures: [
    {
      name: 'IoU',
      isHigherBetter: true,
      of: (cases) =>
        cases.reduce((sum, { truth, found }) => sum + (found ? overlapOf(truth, found) : 0), 0) /
        cases.length,
    },
  ],
  baselines: { 'pixel majority': majorityOf },
};

function someBlob(random: Random): Polygon {
  const radius = 30 + 70 * random.next();
  const [x, y] = [PICTURE.width, PICTURE.height].map(
    (side) => 1.5 * radius + (side - 3 * radius) * random.next(),
  );
  const circle = Array.from({ length: CORNERS }, (_, corner) => (2 * Math.PI * corner) / CORNERS).flatMap(
    (angle) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)],
  );
  return stretched(circle, 0, 0.2, random);
}

/** Moves each corner away from the middle, by a factor whose log has this mean and this deviation. */
function stretched(ring: Polygon, bias: number, noise: number, random: Random): Polygon {
  const corners = ring.length / 2;
  const middle = [0, 0];
  ring.forEach((value, at) => (middle[at % 2] += value / corners));
  const waves = [1, 2, 3, 5].map((turns) => ({ turns, size: random.normal(), phase: random.next() }));
  return ring.map((value, at) => {
    let log = bias;
    for (const { turns, size, phase } of waves)
      log += noise * size * Math.SQRT1_2 * Math.sin(2 * Math.PI * ((turns * (at >> 1)) / corners + phase));
    return Math.round(10 * (middle[at % 2] + (value - middle[at % 2]) * Math.exp(log))) / 10;
  });
}

/** Intersection over union. Two empty masks agree. */
function overlapOf(one: AnswerFields, other: AnswerFields): number {
  let [both, either] = [0, 0];
  for (const { left, right, top, bottom, count } of cellsOf([one, other])) {
    either += (right - left) * (bottom - top);
    if (count === 2) both += (right - left) * (bottom - top);
  }
  return either === 0 ? 1 : both / either;
}

/** What over half of the voters cover, as a stack of thin rectangles. */
function majorityOf(votes: readonly AnswerFields[]): AnswerFields {
  const runs: Cell[] = [];
  for (const cell of cellsOf(votes)) {
    if (2 * cell.count <= votes.length) continue;
    const last = runs.at(-1);
    if (last?.top === cell.top && last.right === cell.left) last.right = cell.right;
    else runs.push(cell);
  }
  return { polygons: runs.map(({ left: x, right: x2, top: y, bottom: y2 }) => [x, y, x2, y, x2, y2, x, y2]) };
}

/** A stretch of one line, and how many of the masks cover it. */
interface Cell {
  left: number;
  right: number;
  top: number;
  bottom: number;
  count: number;
}

function* cellsOf(masks: readonly AnswerFields[]): Iterable<Cell> {
  const rings = masks.flatMap(({ polygons = [] }, mask) =>
    polygons.map((ring) => {
      const ys = ring.filter((_, at) => at % 2 === 1).sort((a, b) => a - b);
      const [first, last] = [ys[0], ys[ys.length - 1]];
      const lines = isUpright(ring) ? 0 : Math.max(LINES / polygons.length, Math.sqrt(LINES));
      return { ring, mask, first, last, spacing: (last - first) / lines };
    }),
  );
  const ends = [...new Set(rings.flatMap(({ first, last }) => [first, last]))].sort((a, b) => a - b);
  const waiting = rings.toSorted((a, b) => b.first - a.first);
  let met: typeof rings = [];
  for (let end = 1; end < ends.length; end++) {
    const [from, to] = [ends[end - 1], ends[end]];
    while (waiting.at(-1)?.first === from) met.push(waiting.pop()!);
    met = met.filter(({ last }) => last >= to);
    const spacing = met.reduce((least, ring) => Math.min(least, ring.spacing), Infinity);
    const lines = Math.max(1, Math.ceil((to - from) / spacing));
    for (let line = 0; line < lines; line++) {
      const [top, bottom] = [line, line + 1].map((at) => from + ((to - from) * at) / lines);
      const crossings = met
        .flatMap(({ ring, mask }) => crossingsOf(ring, (top + bottom) / 2).map((x) => ({ x, mask })))
        .sort((a, b) => a.x - b.x);
      const inside = new Set<number>();
      for (const [at, { x, mask }] of crossings.entries()) {
        if (!inside.delete(mask)) inside.add(mask);
        if (inside.size > 0) yield { left: x, right: crossings[at + 1].x, top, bottom, count: inside.size };
      }
    }
  }
}

/** One line says all there is to say of a rectangle. */
function isUpright([x1, y1, x2, y2, x3, y3, x4, y4, ...more]: Polygon): boolean {
  return more.length === 0 && y1 === y2 && x2 === x3 && y3 === y4 && x4 === x1;
}

function crossingsOf(ring: Polygon, y: number): number[] {
  const xs: number[] = [];
  for (let at = 0, before = ring.length - 2; at < ring.length; before = at, at += 2) {
    const [from, to] = [ring[before + 1], ring[at + 1]];
    if (from <= y !== to <= y) xs.push(ring[before] + ((y - from) / (to - from)) * (ring[at] - ring[before]));
  }
  return xs;
}
