import { normalise, temper } from '../../maths/chances.js';
import { greatest, sumOf, zeros } from '../../maths/numbers.js';
import { wilson, Z, type Estimate } from '../estimate.js';

const EM = { rounds: 50, tolerance: 1e-3, imagined: 0.05 };
/** The powers that are tried on the crowd's posterior, the prior on their log, and the size of the sample that chooses. */
const POWER = { tried: [0.3, 0.4, 0.5, 0.65, 0.8, 1, 1.15, 1.3, 1.5], deviation: 0.4, cells: 12_000 };

export interface Graded {
  /** The crowd's posterior, which has not seen the prediction. */
  posterior: Float64Array;
  /** The predicted class, or the number of classes for one that the project does not know. */
  predicted: number;
}

export interface Scores {
  precision: Estimate;
  recall: Estimate;
  f1: Estimate;
}

export interface Grade extends Scores {
  accuracy: Estimate;
  classes: Scores[];
}

/**
 * Grades a classifier against noisy labels (Su, "On Truthing Issues in Supervised Classification"). Scoring it against
 * the crowd would charge it with the crowd's errors. EM instead finds its confusion matrix K, and scores it against
 * r, the posterior given the votes and the prediction. This assumes that voters did not see the prediction.
 */
export function grade(given: Graded[], classes: number): Grade {
  const items = raised(given, bestPower(given, classes));
  const { counts, doubts, doubt } = fit(items, classes);
  const sizes = counts.map((row, c) => [sumOf(row), sumOf(counts.map((other) => other[c]))]);
  const scores = sizes.map(([actual, predicted], c) => ({
    precision: share(counts[c][c], predicted, doubts[c] / 2),
    recall: share(counts[c][c], actual, doubts[c] / 2),
    f1: share(counts[c][c], (actual + predicted) / 2, doubts[c] / 2),
  }));
  const present = scores.filter((_, c) => sumOf(sizes[c]) >= 0.5);
  const meanOf = (name: keyof Scores): Estimate => mean(present.map((score) => score[name]));
  return {
    accuracy: share(sumOf(counts.map((row, c) => row[c])), items.length, doubt),
    precision: meanOf('precision'),
    recall: meanOf('recall'),
    f1: meanOf('f1'),
    classes: scores,
  };
}

interface Fit {
  /** Soft counts, as true classes x predictions. */
  counts: number[][];
  /** By class, the sum of r (1 - r); and the same for whether the prediction is right. */
  doubts: number[];
  doubt: number;
  logLikelihood: number;
}

function fit(items: Graded[], classes: number): Fit {
  const r = new Float64Array(classes);
  let matrix = zeros(classes).map(() => zeros(classes + 1).fill(1));
  for (let round = 1; ; round++) {
    const counts = matrix.map((row) => zeros(row.length));
    const found: Fit = { counts, doubts: zeros(classes), doubt: 0, logLikelihood: 0 };
    for (const { posterior, predicted } of items) {
      for (let c = 0; c < classes; c++) r[c] = posterior[c] * matrix[c][predicted];
      found.logLikelihood += Math.log(normalise(r, classes));
      for (let c = 0; c < classes; c++) {
        counts[c][predicted] += r[c];
        found.doubts[c] += r[c] * (1 - r[c]);
      }
      if (predicted < classes) found.doubt += r[predicted] * (1 - r[predicted]);
    }
    const next = counts.map((row) => {
      const total = sumOf(row) + EM.imagined * row.length;
      return row.map((count) => (count + EM.imagined) / total);
    });
    const change = Math.max(
      ...next.map((row, c) => Math.max(...row.map((p, z) => Math.abs(p - matrix[c][z])))),
    );
    if (round === EM.rounds || change < EM.tolerance) return found;
    matrix = next;
  }
}

/** A crowd that is too unsure flatters the classifier, and one too sure wrongs it. Its predictions tell which this is. */
function bestPower(items: Graded[], classes: number): number {
  const stride = Math.ceil((items.length * classes) / POWER.cells);
  const sample = items.filter((_, i) => i % stride === 0);
  const scores = POWER.tried.map(
    (power) =>
      fit(raised(sample, power), classes).logLikelihood - (Math.log(power) / POWER.deviation) ** 2 / 2,
  );
  return POWER.tried[greatest(scores)];
}

function raised(items: Graded[], power: number): Graded[] {
  if (power === 1) return items;
  return items.map(({ posterior, predicted }) => {
    const copy = posterior.slice();
    temper(copy, power);
    return { posterior: copy, predicted };
  });
}

/** Doubt about the truth is information that is missing (Louis, 1982), and so it shrinks the number of trials. */
function share(hits: number, trials: number, doubt: number): Estimate {
  const value = trials > 1e-9 ? hits / trials : 0;
  return wilson(value, Math.max(0, trials - doubt / Math.max(value * (1 - value), 1e-6)));
}

function mean(estimates: Estimate[]): Estimate {
  if (estimates.length === 0) return wilson(0, 0);
  const value = sumOf(estimates.map((estimate) => estimate.value)) / estimates.length;
  // The classes share their errors in pairs, since one class's miss is another's false alarm.
  const error =
    Math.sqrt(2 * sumOf(estimates.map(({ low, high }) => ((high - low) / 2 / Z) ** 2))) / estimates.length;
  return { value, low: Math.max(0, value - Z * error), high: Math.min(1, value + Z * error) };
}
