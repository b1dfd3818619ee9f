// Boxes and masks in COCO's format for object detection.
import { NO_CLASS, type Polygon } from '../../messages/answers.js';
import { InputError } from '../../messages/errors.js';
import type { ProjectView } from '../../messages/project-view.js';
import type { LabelRecord } from '../../messages/records.js';
import { quote } from '../../messages/wording.js';
import { classesInOrder } from '../results/tables.js';
import { jsonList } from './json-list.js';
import {
  type Bounds,
  boundsOf,
  clipped,
  type PictureOptions,
  signedArea,
  type Size,
  sizeOf,
} from './pictures.js';

/** Its readers count a mask's pixels in 32 bits. */
const LONGEST_SIDE = 65_535;

interface Shape {
  label: string;
  score: number;
  bounds: Bounds;
  area: number;
  segmentation: Polygon[] | { size: number[]; counts: number[] };
}

/** Every task is an image, even one with nothing in it. */
export function* cocoFile(view: ProjectView, options: PictureOptions): Generator<string> {
  const { maskLabel = NO_CLASS } = options;
  const names = view.settings.answer === 'mask' ? [maskLabel] : classesInOrder(view);
  const categories = new Map(names.map((name, at) => [name, at + 1]));
  const images = Array.from(view.labels(), ({ task }, at) => ({
    id: at + 1,
    file_name: view.content(task)?.url ?? task,
    ...sizeOf(view, task, options),
    task,
  }));
  function* annotations(): Generator<object> {
    let id = 0;
    for (const image of images) {
      const record = view.label(image.task)!;
      const shapes = record.boxes ? boxesOf(record, image) : maskOf(record, image, maskLabel);
      for (const { label, bounds, ...rest } of shapes) {
        const bbox = [bounds.x, bounds.y, bounds.width, bounds.height];
        yield { id: ++id, image_id: image.id, category_id: categories.get(label), bbox, iscrowd: 0, ...rest };
      }
    }
  }
  yield `{"info":${JSON.stringify({ description: view.project })},"licenses":[],\n"categories":`;
  yield* jsonList(names.map((name) => ({ id: categories.get(name), name })));
  yield ',\n"images":';
  yield* jsonList(images);
  yield ',\n"annotations":';
  yield* jsonList(annotations());
  yield '}\n';
}

function boxesOf({ boxes = [] }: LabelRecord, size: Size): Shape[] {
  return boxes.map((box) => {
    const bounds = clipped(box, size);
    return {
      label: box.label,
      score: box.confidence,
      bounds,
      area: bounds.width * bounds.height,
      segmentation: [],
    };
  });
}

/** COCO fills each polygon by itself, so rings that may overlap, as a hole does, are given as runs of pixels. */
function maskOf({ task, polygons = [], confidence }: LabelRecord, size: Size, label: string): Shape[] {
  if (polygons.length === 0) return [];
  const shape = { label, score: confidence, bounds: clipped(boundsOf(polygons), size) };
  if (!mayOverlap(polygons)) {
    const area = polygons.reduce((sum, ring) => sum + Math.abs(signedArea(ring)), 0);
    return [{ ...shape, area, segmentation: polygons }];
  }
  const { width, height } = size;
  if (![width, height].every((side) => Number.isInteger(side) && side > 1 && side <= LONGEST_SIDE)) {
    throw new InputError(
      `The mask of task ${quote(task)} has to be written as pixels, and its picture is ${width} by ${height}. That takes whole numbers from 2 to ${LONGEST_SIDE}.`,
    );
  }
  const counts = runsOf(polygons, size);
  const area = counts.reduce((sum, run, at) => sum + (at % 2) * run, 0);
  return [{ ...shape, area, segmentation: { size: [height, width], counts } }];
}

function mayOverlap(polygons: Polygon[]): boolean {
  const all = polygons.map((ring) => boundsOf([ring]));
  const meet = (one: Bounds, other: Bounds): boolean =>
    one.x < other.x + other.width &&
    other.x < one.x + one.width &&
    one.y < other.y + other.height &&
    other.y < one.y + one.height;
  return all.some((one, at) => all.some((other, before) => before < at && meet(one, other)));
}

/** The lengths of the runs outside and inside the mask in turn, down each column. A pixel goes by its centre. */
function runsOf(polygons: Polygon[], { width, height }: Size): number[] {
  // By the even-odd rule, each crossing of an edge flips all that follows, and two at one pixel cancel.
  const flips = new Set<number>();
  const firstPixel = (edge: number, most: number): number =>
    Math.max(0, Math.min(most, Math.ceil(edge - 0.5)));
  for (const ring of polygons) {
    for (let at = 0, last = ring.length - 2; at < ring.length; last = at, at += 2) {
      const [x1, y1, x2, y2] = [ring[last], ring[last + 1], ring[at], ring[at + 1]];
      const end = firstPixel(Math.max(x1, x2), width);
      for (let column = firstPixel(Math.min(x1, x2), width); column < end; column++) {
        const pixel =
          column * height + firstPixel(y1 + ((column + 0.5 - x1) * (y2 - y1)) / (x2 - x1), height);
        if (!flips.delete(pixel)) flips.add(pixel);
      }
    }
  }
  const ends = Float64Array.from(flips.add(width * height)).sort();
  return Array.from(ends, (end, at) => end - (at > 0 ? ends[at - 1] : 0));
}
