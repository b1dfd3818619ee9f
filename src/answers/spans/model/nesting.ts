// A chain holds one span at a time. Where an answer's spans overlap or nest, a task has several chains, one a layer.
import type { Span } from '../../../messages/answers.js';
import type { Mark } from '../marks.js';

export const MOST_LAYERS = 16;

/** The most spans that cover one character. */
export function depthOf(spans: readonly Span[]): number {
  const [starts, ends] = [spans.map(({ start }) => start), spans.map(({ end }) => end)].map((edges) =>
    edges.sort((a, b) => a - b),
  );
  let [ended, depth] = [0, 0];
  starts.forEach((start, at) => {
    while (ends[ended] <= start) ended += 1;
    depth = Math.max(depth, at + 1 - ended);
  });
  return depth;
}

/**
 * By layer and then by answer, spans that do not overlap. A span goes to the deepest layer that anyone needed for it, so
 * one who marked only an inner span meets those who marked the outer one too.
 */
export function layersOf(answers: Mark[][]): Mark[][][] {
  const isFlat = (marks: Mark[]): boolean =>
    marks.every((mark, at) => at === 0 || marks[at - 1].end <= mark.start);
  if (answers.every(isFlat)) return [answers];
  const deepest = new Map<string, number>();
  // Only an answer's spans that overlap another of its own show where they belong.
  for (const marks of answers) {
    const layers = placed(marks, () => 0);
    marks.forEach((mark, at) => {
      if (layers[at] === 0 && !(marks[at + 1]?.start < mark.end)) return;
      for (const key of keysOf(mark)) deepest.set(key, Math.max(layers[at], deepest.get(key) ?? 0));
    });
  }
  const wanted = (mark: Mark): number => deepest.get(keysOf(mark).find((key) => deepest.has(key)) ?? '') ?? 0;
  const byLayer: Mark[][][] = [];
  answers.forEach((marks, answer) => {
    placed(marks, wanted).forEach((layer, at) => {
      while (byLayer.length <= layer) byLayer.push(answers.map(() => []));
      byLayer[layer][answer].push(marks[at]);
    });
  });
  return byLayer;
}

/** A span that nobody nested goes with one of its class that shares an edge. */
function keysOf({ start, end, c }: Mark): string[] {
  return [`${start}-${end} ${c}`, `${start}- ${c}`, `-${end} ${c}`];
}

/** The layer of each: the one that it wants if that is free, or else the first that is. */
function placed(marks: readonly Mark[], wanted: (mark: Mark) => number): number[] {
  const ends = new Array<number>(MOST_LAYERS).fill(0);
  return marks.map((mark) => {
    const first = wanted(mark);
    const layer = ends[first] <= mark.start ? first : ends.findIndex((end) => end <= mark.start);
    ends[layer] = mark.end;
    return layer;
  });
}
