// One drawing against another, which is taken for the objects.
import { BoxTree, overlapOf } from './box-tree.js';
import { CLASS, edgesOf, WIDTH, type Drawing } from './drawing.js';
import { ROUNDS, UNLIKE, type Link } from './matching.js';

/** The intersection over union at which a box counts as its object's, as in PASCAL VOC. */
export const SAME = 0.5;

/** Sums over a vote's boxes and a picture's objects, each by its chance. */
export class Counts {
  objects = 0;
  /** Objects with a box of the voter's; and those whose box is close enough, and of the right class. */
  marked = 0;
  right = 0;
  invented = 0;
  /** The objects that only this voter marked, and those of them that are marked well. */
  lone = 0;
  loneRight = 0;
  /** Over the marked objects: the mean square of the edges' errors. */
  squares = 0;
}

export function f1Of(one: Drawing, other: Drawing): number {
  const boxes = (one.length + other.length) / WIDTH;
  return boxes === 0 ? 1 : (2 * against(one, other, () => 1).right) / boxes;
}

export function against(drawing: Drawing, objects: Drawing, chanceOf: (object: number) => number): Counts {
  const [edges, places] = [edgesOf(drawing), edgesOf(objects)];
  const counts = new Counts();
  for (let object = 0; object < objects.length / WIDTH; object++) counts.objects += chanceOf(object);
  pairOff(drawing, objects).forEach((object, box) => {
    if (object < 0) return;
    const real = chanceOf(object);
    const isNamed = drawing[WIDTH * box + CLASS] === objects[WIDTH * object + CLASS];
    counts.marked += real;
    if (isNamed && overlapOf(edges, box, places, object) >= SAME) counts.right += real;
    counts.squares += real * squareOf(edges, box, places, object);
  });
  counts.invented = drawing.length / WIDTH - counts.marked;
  return counts;
}

/** The mean square of a box's errors, as shares of the object's width and height. */
export function squareOf(edges: Float64Array, box: number, objects: Float64Array, object: number): number {
  let sum = 0;
  for (let edge = 0; edge < 4; edge++) {
    const size = objects[4 * object + (edge | 2)] - objects[4 * object + (edge & 1)];
    if (size > 0) sum += ((edges[4 * box + edge] - objects[4 * object + edge]) / size) ** 2;
  }
  return sum / 4;
}

/** For each box of one drawing, its pair in the other, or -1. The most alike are paired first, since an optimal assignment costs the cube of the boxes. */
function pairOff(one: Drawing, other: Drawing): Int32Array {
  const [edges, others] = [edgesOf(one), edgesOf(other)];
  const pairs = new Int32Array(one.length / WIDTH).fill(-1);
  const isTaken = new Uint8Array(other.length / WIDTH);
  const tree = new BoxTree(others, Array.from(isTaken.keys()));
  const likeness = (box: number, pair: number): number =>
    isTaken[pair]
      ? 0
      : overlapOf(edges, box, others, pair) *
        (one[WIDTH * box + CLASS] === other[WIDTH * pair + CLASS] ? 1 : UNLIKE);
  let open = Array.from(pairs.keys());
  for (let round = 0; round < ROUNDS.length && open.length > 0; round++) {
    const links: Link[] = [];
    for (const from of open) {
      const to = tree.closest(edges, from, ROUNDS.at(-1)!, (pair) => likeness(from, pair));
      if (to >= 0) links.push({ from, to, likeness: likeness(from, to) });
    }
    open = [];
    for (const { from, to } of links.sort((a, b) => b.likeness - a.likeness)) {
      if (isTaken[to]) open.push(from);
      else isTaken[(pairs[from] = to)] = 1;
    }
  }
  return pairs;
}
