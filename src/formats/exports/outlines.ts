// A mask for a format whose polygons have no holes.
import type { Polygon } from '../../messages/answers.js';
import { boundsOf, signedArea } from './pictures.js';

type Point = [x: number, y: number];

/** One outline for each part of a mask. It reaches each hole by a cut of no width, and goes round it the other way. */
export function outlinesOf(polygons: readonly Polygon[]): Point[][] {
  const rings = polygons
    .map((ring) => ({ points: pointsOf(ring), area: signedArea(ring), bounds: boundsOf([ring]) }))
    .sort((first, second) => Math.abs(second.area) - Math.abs(first.area));
  /** By ring that is no hole: the ways round its holes, by the point from which each is reached. */
  const parts = new Map<(typeof rings)[number], Map<Point, Point[][]>>();
  for (const [at, ring] of rings.entries()) {
    // A hole may touch its outline at a corner, but hardly along an edge.
    const [[x1, y1], [x2, y2]] = ring.points;
    const [x, y] = [(x1 + x2) / 2, (y1 + y2) / 2];
    const around = rings.findLast(
      ({ bounds, points }, other) =>
        other < at && x >= bounds.x && x <= bounds.x + bounds.width && encloses(points, x, y),
    );
    const holes = around && parts.get(around);
    if (!holes) {
      parts.set(ring, new Map());
      continue;
    }
    const hole = ring.area * around.area > 0 ? ring.points.toReversed() : ring.points;
    const gate = nearest(around.points, hole[0]);
    if (!holes.has(gate)) holes.set(gate, []);
    holes.get(gate)!.push([...hole, hole[0], gate]);
  }
  return [...parts].map(([{ points }, holes]) =>
    points.flatMap((point) => [point, ...(holes.get(point)?.flat() ?? [])]),
  );
}

function pointsOf(ring: Polygon): Point[] {
  return Array.from({ length: ring.length / 2 }, (_, at) => [ring[2 * at], ring[2 * at + 1]]);
}

function encloses(ring: Point[], x: number, y: number): boolean {
  let isInside = false;
  let [lastX, lastY] = ring[ring.length - 1];
  for (const [nextX, nextY] of ring) {
    if (lastY > y !== nextY > y && x < lastX + ((y - lastY) * (nextX - lastX)) / (nextY - lastY))
      isInside = !isInside;
    [lastX, lastY] = [nextX, nextY];
  }
  return isInside;
}

function nearest(points: Point[], [x, y]: Point): Point {
  const distance = (point: Point): number => (point[0] - x) ** 2 + (point[1] - y) ** 2;
  return points.reduce((best, point) => (distance(point) < distance(best) ? point : best));
}
