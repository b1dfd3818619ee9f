// A classifier with a Gaussian kernel, in place of Rodrigues's Gaussian process (2015), whose cost is cubic. Random
// features phi(x) = cos(w x / length + b) turn the kernel into a dot product (Rahimi and Recht, 2007), and Gaussian classes
// are fitted on those. The process's variance at a task is then phi' inverse(I + n S / noise) phi.
import { Cholesky } from '../../maths/cholesky.js';
import { clamp, sumOf } from '../../maths/numbers.js';
import { inSlices, type Work } from '../../messages/work.js';
import { distanceOf, type Point } from '../encoding/encoder.js';
import { Projection } from '../encoding/projection.js';
import type { Learner } from '../learner.js';
import { discriminantOf, spreadOf, type Spread } from './gaussian-classes.js';
import { linearScorer, type Linear } from './linear.js';

const FEATURES = 256;
/** Tasks that it is fitted on, and those whose distances set the kernel's length. */
const MOST = { tasks: 3000, compared: 64 };
const WIDER = 1.3;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

export interface Kernel {
  dimensions: number;
  seed: number;
  length: number;
  spread: Spread;
  linear: Linear;
}

export const kernel: Learner<Kernel> = {
  name: 'kernel',
  forms: ['categorical'],
  isAsked: true,
  isSlow: true,
  *fit({ examples: all, dimensions, seed }): Work<Kernel> {
    const examples = all.slice(0, MOST.tasks);
    const shape = {
      dimensions,
      seed,
      length: lengthOf(all.slice(0, MOST.compared).map(({ point }) => point)),
    };
    const featuresOf = randomFeatures(shape);
    const vectors: Float32Array[] = [];
    yield* inSlices(examples, ({ point }) => vectors.push(featuresOf(point)));
    const spread = yield* spreadOf(vectors);
    return { ...shape, spread, linear: yield* discriminantOf(examples, vectors, spread) };
  },
  scorerOf(fitted) {
    const [featuresOf, score] = [randomFeatures(fitted), linearScorer(fitted.linear)];
    return (query, out) =>
      score({ ...query, point: { ...query.point, vector: featuresOf(query.point) } }, out);
  },
};

/** From 0, for a task among many that have votes, to 1 for one that is like none of them. */
export function doubterOf(fitted: Kernel): (point: Point) => number {
  const { mean, covariance, ridge } = fitted.spread;
  const featuresOf = randomFeatures(fitted);
  const inverse = new Cholesky(Float64Array.from(covariance), FEATURES);
  return (point) => {
    const centred = Float64Array.from(featuresOf(point), (value, at) => value - mean[at]);
    return clamp(ridge * inverse.solve(centred).reduce((sum, value, at) => sum + value * centred[at], 0));
  };
}

function randomFeatures({
  dimensions,
  seed,
  length,
}: Omit<Kernel, 'spread' | 'linear'>): (point: Point) => Float32Array {
  const projection = new Projection(dimensions, seed);
  const scale = Math.sqrt(2 / FEATURES);
  return (point) => {
    const projected = projection.of(point);
    const features = new Float32Array(FEATURES);
    for (let at = 0; at < FEATURES; at++)
      features[at] = scale * Math.cos(projected[at] / length + at * GOLDEN_ANGLE);
    return features;
  };
}

/** Between the distance of two tasks and that of near ones. They differ where the tasks have few dimensions. */
function lengthOf(points: Point[]): number {
  let [any, nearest] = [0, 0];
  for (const point of points) {
    const distances = points
      .map((other) => Math.sqrt(distanceOf(point, other)))
      .filter((distance) => distance > 1e-6);
    if (distances.length === 0) return 1;
    any += sumOf(distances) / distances.length;
    nearest += Math.min(...distances);
  }
  return (WIDER * Math.sqrt(any * nearest)) / points.length;
}
