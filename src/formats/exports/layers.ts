import type { Span } from '../../messages/answers.js';

/** Spans in layers within which none overlap, the outer ones first. There is always one layer. */
export function layersOf<S extends Span>(spans: readonly S[]): S[][] {
  const layers: S[][] = [[]];
  for (const span of spans.toSorted(
    (first, second) => first.start - second.start || second.end - first.end,
  )) {
    const free = layers.find((layer) => (layer.at(-1)?.end ?? 0) <= span.start);
    if (free) free.push(span);
    else layers.push([span]);
  }
  return layers;
}
