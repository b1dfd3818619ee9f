// A task's nearest voted tasks lend it their probabilities (Wu et al., LDPLC; Chen et al., 2022). No vote is copied.
import { exp, log } from '../../maths/exp.js';
import { greatest } from '../../maths/numbers.js';
import { inSlices, type Work } from '../../messages/work.js';
import type { Point } from '../encoding/encoder.js';
import type { Learner, Query } from '../learner.js';
import { NeighbourIndex, trimmed, type Near } from './neighbour-index.js';

const NEIGHBOURS = 32;
/** The index holds this many tasks, or as many as have this many numbers. */
const MOST = { tasks: 4096, numbers: 1_000_000 };
/** A squared distance that only rounding makes. */
const SAME = 1e-12;
/** The weight of all tasks' mean, beside the nearest neighbour's 1. */
const IMAGINED = 0.5;
/**
 * A neighbour weighs e times less if it is further than the nearest by such a share of the way to the last. The one is
 * taken that best predicts some of the index's own tasks.
 */
const FADING = { shares: [0.1, 0.3, 1], tasks: 200 };

export interface Neighbours {
  seed: number;
  tasks: string[];
  points: Point[];
  targets: Float32Array[];
  fading: number;
}

export const neighbours: Learner<Neighbours> = {
  name: 'neighbours',
  forms: ['categorical'],
  isAsked: true,
  isSlow: true,
  *fit({ examples, form, dimensions, seed }): Work<Neighbours> {
    const held = examples.slice(0, Math.min(MOST.tasks, MOST.numbers / (dimensions + form.outputs)));
    const fitted: Neighbours = {
      seed,
      tasks: held.map(({ task }) => task),
      points: held.map(({ point }) => trimmed(point)),
      targets: held.map(({ target }) => target),
      fading: 1,
    };
    const [find, lend] = [finderOf(fitted), lenderOf(fitted)];
    const [z, slope] = [new Float64Array(form.outputs), new Float64Array(form.outputs)];
    const gains = FADING.shares.map(() => 0);
    yield* inSlices(
      held.slice(0, FADING.tasks),
      (example) => {
        const found = find(example);
        FADING.shares.forEach((share, at) => {
          lend(found, share, z);
          gains[at] -= form.lossOf(
            z.map((score, c) => score + form.start[c]),
            example.likelihood,
            slope,
          );
        });
      },
      32,
    );
    return { ...fitted, fading: FADING.shares[greatest(gains)] };
  },
  scorerOf(fitted) {
    const [find, lend] = [finderOf(fitted), lenderOf(fitted)];
    return (query, out) => lend(find(query), fitted.fading, out);
  },
};

/** Writes, for each class, the log of how many times commoner it is among the neighbours than among all. */
function lenderOf({ targets }: Neighbours): (found: Near[], fading: number, out: Float64Array) => void {
  const shares = Float64Array.from(
    targets[0],
    (_, c) => targets.reduce((sum, target) => sum + target[c], 1) / targets.length,
  );
  return (found, fading, out) => {
    out.fill(IMAGINED);
    for (const { at, distance } of found) {
      const [first, last] = [found[0].distance, found[found.length - 1].distance];
      const weight = exp(-(distance - first) / (fading * (last - first) + 1e-9));
      for (let c = 0; c < out.length; c++) out[c] += (weight * targets[at][c]) / shares[c];
    }
    for (let c = 0; c < out.length; c++) out[c] = log(out[c]);
  };
}

/** One that is in the index has neither itself nor its copies for neighbours, for the reason that `headOf` gives. */
export function finderOf({ tasks, points, seed }: Neighbours): (query: Query) => Near[] {
  const index = new NeighbourIndex(points, seed);
  const held = new Set(tasks);
  return ({ task, point }) =>
    index
      .nearest(point, NEIGHBOURS)
      .filter(({ at, distance }) => !held.has(task) || (tasks[at] !== task && distance > SAME));
}
