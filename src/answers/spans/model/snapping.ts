// Voters who mark a long passage, or a stretch of time, seldom stop at just the same place. To the chain those would be
// different edges, and nobody would agree. So edges that are close, for the length of their spans, are first made one.
import { addTo } from '../../../maths/numbers.js';
import type { Mark } from '../marks.js';

/** As shares of a span's length: the most from its edge to the next of the group, and from the group's first to its last. */
const CLOSE = { gap: 0.2, width: 0.48 };

interface Edge {
  at: number;
  length: number;
  answer: number;
  /** Where its group puts it. */
  snapped: number;
}

/** No answer's spans overlap, before or after. An answer of infinite weight keeps its edges. */
export function snapped(answers: Mark[][], weights: readonly number[]): Mark[][] {
  if (!answers.some((marks) => marks.some(({ start, end }) => CLOSE.gap * (end - start) >= 1)))
    return answers;
  const [starts, ends] = (['start', 'end'] as const).map((side) => {
    const edges = answers.map((marks, answer) =>
      marks.map((mark) => ({ at: mark[side], length: mark.end - mark.start, answer, snapped: mark[side] })),
    );
    for (const group of groupsOf(edges.flat())) {
      const centre = centreOf(group, weights);
      for (const edge of group) edge.snapped = centre;
    }
    return edges;
  });
  return answers.map((marks, answer) => {
    let end = 0;
    return marks.map(({ c }, at) => {
      const [start, next] = [Math.max(end, starts[answer][at].snapped), starts[answer].at(at + 1)];
      end = Math.min(ends[answer][at].snapped, next ? Math.max(next.at, next.snapped) : Infinity);
      return { start, end, c };
    });
  });
}

/** A group has at most one edge of each answer. */
function* groupsOf(edges: Edge[]): Iterable<Edge[]> {
  let group: Edge[] = [];
  let shortest = Infinity;
  for (const edge of edges.sort((a, b) => a.at - b.at)) {
    shortest = Math.min(shortest, edge.length);
    const isClose =
      group.length > 0 &&
      edge.at - group[group.length - 1].at <= CLOSE.gap * shortest &&
      edge.at - group[0].at <= CLOSE.width * shortest &&
      group.every(({ answer }) => answer !== edge.answer);
    if (!isClose) {
      if (group.length > 1) yield group;
      [group, shortest] = [[], edge.length];
    }
    group.push(edge);
  }
  if (group.length > 1) yield group;
}

/** The place that most weight chose, and of equals the nearest to the middle. */
function centreOf(group: readonly Edge[], weights: readonly number[]): number {
  const support = new Map<number, number>();
  for (const { at, answer } of group) addTo(support, at, weights[answer]);
  const middle = group[(group.length - 1) >> 1].at;
  let best = middle;
  for (const [at, weight] of support) {
    const most = support.get(best)!;
    if (weight > most || (weight === most && Math.abs(at - middle) < Math.abs(best - middle))) best = at;
  }
  return best;
}
