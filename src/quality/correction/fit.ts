// The correction's most probable weights, by Newton's method, and the Laplace approximation around them.
import { Cholesky } from '../../maths/cholesky.js';
import { addTo, greatest } from '../../maths/numbers.js';
import { inSlices, SLICE, type Work } from '../../messages/work.js';
import { Design, S, Terms, type Correction, type Known, type Widths } from './correction.js';
import type { Selection } from './selection.js';

/** The classes and the workers that have weights of their own: those of which the known answers say most. */
const MOST = { classes: 8, workers: 128 };
const NEWTON = { steps: 30, halvings: 20, gain: 1e-6 };

export interface Fit {
  correction: Correction;
  /** The Hessian. Its first rows are those of the correction's weights, and the rest those of selection. */
  curvature: Cholesky;
  /** The deviation of each one's prior. */
  widths: number[];
}

interface Example {
  terms: Terms;
  /** Of the terms, by class. */
  order: number[];
  truth: number;
}

/** Audits are a random sample, and gold is as its selection says. */
export function* fit(gold: Known[], selection: Selection, audits: Known[], priors: Widths): Work<Fit> {
  const all = [...gold, ...audits];
  const classes = commonest(all, MOST.classes, ({ crowd, truth }) => [truth, greatest(crowd)]);
  const workers = commonest(all, MOST.workers, ({ batch }) => batch.worker.subarray(0, batch.votes));
  const design = new Design({ classes, workers });
  const own = design.widthsOf(priors);
  const widths = [...own];
  const ofSelection = [selection.lead, selection.slope, ...classes.map((c) => selection.ofClass(c))];
  const [forLead, forSlope, ...forClass] = ofSelection.map((width) =>
    width > 0 ? widths.push(width) - 1 : -1,
  );
  const examples: Example[] = [];
  yield* inSlices(all, (known, index) => {
    const terms = design.termsOf(known, new Terms());
    if (index < gold.length) {
      if (forLead >= 0) terms.add(greatest(known.crowd), forLead, 1);
      for (let term = forSlope < 0 ? -1 : terms.length - 1; term >= 0; term--)
        if (terms.weight[term] === S) terms.add(terms.of[term], forSlope, terms.value[term]);
      forClass.forEach((weight, at) => weight >= 0 && terms.add(classes[at], weight, 1));
    }
    const order = Array.from({ length: terms.length }, (_, term) => term);
    examples.push({ terms, order: order.sort((a, b) => terms.of[a] - terms.of[b]), truth: known.truth });
  });
  const { weights, curvature } = yield* minimise(examples, widths);
  const correction = { classes, workers, weights: [...weights.subarray(0, own.length)] };
  return { correction, curvature, widths };
}

function commonest(all: Known[], most: number, keysOf: (known: Known) => Iterable<number>): number[] {
  const counts = new Map<number, number>();
  for (const known of all) for (const key of keysOf(known)) addTo(counts, key, 1);
  return [...counts]
    .sort((a, b) => b[1] - a[1] || a[0] - b[0])
    .slice(0, most)
    .map(([key]) => key);
}

/** It always starts from 0, so that a fit owes nothing to the last one. */
function* minimise(
  examples: Example[],
  widths: number[],
): Work<{ weights: Float64Array; curvature: Cholesky }> {
  const size = widths.length;
  let weights: Float64Array = new Float64Array(size);
  let loss = lossOf(examples, widths, weights);
  for (let step = 1; ; step++) {
    const { gradient, hessian } = yield* derivatives(examples, widths, weights);
    const curvature = new Cholesky(hessian, size);
    const move = curvature.solve(gradient);
    const gain = move.reduce((sum, value, at) => sum + value * gradient[at], 0);
    if (gain < NEWTON.gain || step === NEWTON.steps) return { weights, curvature };
    const from = { weights, loss };
    for (let halvings = 0; loss >= from.loss; halvings++) {
      if (halvings === NEWTON.halvings) return { weights: from.weights, curvature };
      yield;
      weights = from.weights.map((weight, at) => weight - move[at] / 2 ** halvings);
      loss = lossOf(examples, widths, weights);
    }
  }
}

/** Minus the log posterior. */
function lossOf(examples: Example[], widths: number[], weights: Float64Array): number {
  const q = new Float64Array(examples[0].terms.base.length);
  let loss = widths.reduce((sum, width, at) => sum + (weights[at] / width) ** 2 / 2, 0);
  for (const { terms, truth } of examples) {
    terms.chances(weights, q);
    loss -= Math.log(q[truth]);
  }
  return loss;
}

/** With f[c] the terms of class c and g their mean under q, a task adds g - f[truth], and the covariance of f. */
function* derivatives(
  examples: Example[],
  widths: number[],
  weights: Float64Array,
): Work<{ gradient: Float64Array; hessian: Float64Array }> {
  const size = widths.length;
  const gradient = weights.map((weight, at) => weight / widths[at] ** 2);
  const hessian = new Float64Array(size * size);
  widths.forEach((width, at) => (hessian[at * size + at] = width ** -2));
  const q = new Float64Array(examples[0].terms.base.length);
  const mean = new Float64Array(size);
  for (const [index, example] of examples.entries()) {
    example.terms.chances(weights, q);
    addExample(example, q, mean, gradient, hessian);
    if (index % SLICE === SLICE - 1) yield;
  }
  return { gradient, hessian };
}

/** `mean` is room for g. Only the lower triangle is written. */
function addExample(
  { terms: { of, weight, value }, order, truth }: Example,
  q: Float64Array,
  mean: Float64Array,
  gradient: Float64Array,
  hessian: Float64Array,
): void {
  const size = mean.length;
  mean.fill(0);
  for (let i = 0, first = 0; i < order.length; i++) {
    const a = order[i];
    if (of[a] !== of[order[first]]) first = i;
    const share = q[of[a]] * value[a];
    mean[weight[a]] += share;
    gradient[weight[a]] += of[a] === truth ? share - value[a] : share;
    for (let j = first; j <= i; j++) {
      const b = order[j];
      hessian[Math.max(weight[a], weight[b]) * size + Math.min(weight[a], weight[b])] += share * value[b];
    }
  }
  const used: number[] = [];
  for (let i = 0; i < size; i++) {
    if (mean[i] === 0) continue;
    used.push(i);
    for (const j of used) hessian[i * size + j] -= mean[i] * mean[j];
  }
}
