// How well one drawing agrees with a picture's other votes: by F1, at an overlap of a half.
import { FALSE, STATES } from './existence.js';
import { surenessOf, type Verdict } from '../shapes/judging.js';
import { overlapOf } from './box-tree.js';
import { WIDTH, type Drawing } from './drawing.js';
import type { BoxesBelief } from './labels.js';
import type { Picture } from './model.js';
import { against, Counts, SAME, squareOf } from './pairing.js';
import { chanceOfFit } from './placement.js';

export function verdictOn(belief: BoxesBelief, row: number, drawing: Drawing): Verdict {
  const { picture, gold } = belief;
  const voter = picture.rows.indexOf(row);
  const counts = gold
    ? against(drawing, gold, () => 1)
    : voter < 0
      ? asOutsider(belief, drawing)
      : asVoter(picture, voter);
  const { objects, marked, right, invented, squares, lone, loneRight } = counts;
  const boxes = drawing.length / WIDTH;
  const sureness = gold ? 1 : surenessOf(picture.voters, voter);
  return {
    agreement: boxes > 0 ? (2 * right) / (boxes + objects) : Math.max(0, 1 - objects),
    accuracy: boxes > 0 ? (2 * (right + loneRight)) / (boxes + objects + lone) : Math.max(0, 1 - objects),
    sureness,
    missed: [objects - marked, objects],
    invented: sureness > 0 ? [invented, boxes] : [0, 0],
    manner: [squares, marked],
  };
}

/** The voter's own say is taken out of each cluster. But a box that only they saw is invented only as likely as it is false. */
function asVoter({ matching, existence, placement, naming, voters }: Picture, voter: number): Counts {
  const { clusters, start, edges, given } = matching;
  const counts = new Counts();
  const others = new Float64Array(4);
  for (let cluster = 0; cluster < clusters; cluster++) {
    let own = -1;
    for (let box = start[cluster]; box < start[cluster + 1]; box++)
      if (matching.voter[box] === voter) own = box;
    if (own >= 0 && start[cluster + 1] - start[cluster] === 1) {
      counts.lone += existence.chanceOf(cluster);
      counts.loneRight +=
        existence.chanceOf(cluster) * naming.chances[own] * chanceOfFit(placement.varianceOf(cluster));
      continue;
    }
    const real = existence.chanceWithout(cluster, voter, own >= 0);
    counts.objects += real;
    if (own < 0) continue;
    counts.marked += real;
    placement.without(cluster, own, others);
    if (overlapOf(edges, own, others, 0) >= SAME)
      counts.right += real * naming.chancesOf(cluster, own).get(given[own])!;
    // The others err too, and bear their share of the difference.
    const { variance } = voters[voter];
    counts.squares +=
      (real * squareOf(edges, own, others, 0) * variance) / (variance + placement.varianceOf(cluster, own));
  }
  counts.invented = existence.marked[STATES * voter + FALSE];
  return counts;
}

/** For a vote that had no part in the belief. */
function asOutsider({ published, picture }: BoxesBelief, drawing: Drawing): Counts {
  const { edges } = picture.placement;
  const objects: number[] = [];
  for (const { cluster, name } of published) {
    const at = 4 * cluster;
    objects.push(edges[at], edges[at + 1], edges[at + 2] - edges[at], edges[at + 3] - edges[at + 1], name);
  }
  return against(drawing, objects, (object) => published[object].real);
}
