// What the exports of boxes and masks share.
import type { Box, Polygon } from '../../messages/answers.js';
import { InputError } from '../../messages/errors.js';
import type { ProjectView } from '../../messages/project-view.js';
import { quote } from '../../messages/wording.js';

export interface Size {
  width: number;
  height: number;
}

export interface PictureOptions {
  /** Of a task that has none of its own. */
  pictureSize?: Size;
  /** A mask has no class, and both formats ask for one. */
  maskLabel?: string;
}

export type Bounds = Omit<Box, 'label'>;

export function sizeOf(view: ProjectView, task: string, { pictureSize }: PictureOptions): Size {
  const { width, height } = view.content(task) ?? {};
  if (width && height) return { width, height };
  if (pictureSize) return pictureSize;
  throw new InputError(
    `The size of the picture of task ${quote(task)} is not known. Give --tasks a file with the columns task, width and height, or one size for all, as in --picture-size 640x480.`,
  );
}

export function boundsOf(rings: readonly Polygon[]): Bounds {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const ring of rings) {
    for (let at = 0; at < ring.length; at += 2) {
      [left, right] = [Math.min(left, ring[at]), Math.max(right, ring[at])];
      [top, bottom] = [Math.min(top, ring[at + 1]), Math.max(bottom, ring[at + 1])];
    }
  }
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/** The part of a box that lies in the picture. */
export function clipped({ x, y, width, height }: Bounds, size: Size): Bounds {
  const along = (start: number, length: number, most: number): [number, number] => {
    if (start >= 0 && start + length <= most) return [start, length];
    const [from, to] = [start, start + length].map((edge) => Math.max(0, Math.min(most, edge)));
    return [from, to - from];
  };
  const [across, down] = [along(x, width, size.width), along(y, height, size.height)];
  return { x: across[0], y: down[0], width: across[1], height: down[1] };
}

/** By the shoelace formula. Its sign says which way the ring turns. */
export function signedArea(ring: Polygon): number {
  let twice = 0;
  for (let at = 0, last = ring.length - 2; at < ring.length; last = at, at += 2)
    twice += ring[last] * ring[at + 1] - ring[at] * ring[last + 1];
  return twice / 2;
}
