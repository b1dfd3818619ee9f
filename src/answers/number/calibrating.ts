// What known answers say of the crowd. Gold alone moves values, and gold and audits together set how far to trust them.
import { clamp } from '../../maths/numbers.js';
import { SLICE, type Work } from '../../messages/work.js';
import { Z } from '../../quality/estimate.js';
import type { Answer } from '../evidence.js';
import type { Calibrated, KnownTasks } from '../kind.js';
import { chanceWithin, type NumberBelief } from './belief.js';

/** Known answers of each source that are fitted: below `least`, nothing is corrected. */
const KNOWN = { least: 5, most: 3000 };
/** From this many, the greatest of their errors bounds 95% of all errors, whatever their distribution. */
const CONFORMAL = 19;
/** Known answers, as the model's own word would have them, that are imagined beside the real ones. */
const IMAGINED = 5;
/** In units, the deviations of the priors on the crowd's shared bias and slope. */
const SHARED = [0.5, 0.15];
/** An error counts as no more than this many deviations. */
const WILD = 3;
/** The most by which a deviation is narrowed. Exact votes would otherwise leave none. */
const NARROWEST = 0.05;

type Shift = [bias: number, slope: number];

/** As it is stored. */
export interface Corrections {
  shift?: Shift;
  /** Factors on a label's deviation. */
  widths?: { interval: number; confidence: number };
  isAudited?: boolean;
}

type Seen = Pick<NumberBelief, 'likeliest' | 'lever' | 'reach' | 'unit' | 'exact' | 'variance'>;
type Known = Seen & { truth: number };

/** What to add to a value. One that most voters gave exactly stays as it is. */
export function shiftOf([bias, slope]: Shift, seen: Seen): number {
  return seen.exact === undefined ? seen.unit * (bias + slope * seen.lever) : 0;
}

/** Unless the gold is anew, what it said `before` stands, so that an audit cannot move a value by its timing. */
export function* calibrating(
  known: KnownTasks<NumberBelief>,
  before: Corrections,
): Work<Calibrated<NumberBelief> | undefined> {
  const gold = yield* latest(known.gold);
  const audits = yield* latest(known.audits);
  const shift = !known.isGoldAnew ? before.shift : gold.length >= KNOWN.least ? shiftBy(gold) : undefined;
  const all = [...gold, ...audits];
  if (all.length < KNOWN.least) return shift && { saved: { shift }, known: 0 };
  const errors = all.map(
    (one) => Math.abs(one.truth - one.likeliest - (shift ? shiftOf(shift, one) : 0)) / one.unit,
  );
  const widths = { interval: intervalBy(errors, all), confidence: confidenceBy(errors, all) };
  const saved: Corrections = { ...(shift && { shift }), widths, isAudited: audits.length >= CONFORMAL };
  return { saved, known: 0 };
}

/** Ridge regression of the crowd's error on the value. Each pass counts wild errors as less wild (Huber, 1964). */
function shiftBy(gold: readonly Known[]): Shift {
  let [bias, slope] = [0, 0];
  for (let pass = 0; pass < 8; pass++) {
    let [n, u, uu, r, ru] = [SHARED[0] ** -2, 0, SHARED[1] ** -2, 0, 0];
    for (const one of gold) {
      if (one.exact !== undefined) continue;
      const [lever, weight, most] = [one.lever, 1 / one.variance, WILD * Math.sqrt(one.variance)];
      const expected = bias + slope * lever;
      const error = clamp((one.truth - one.likeliest) / one.unit, expected - most, expected + most);
      n += weight;
      u += weight * lever;
      uu += weight * lever * lever;
      r += weight * error;
      ru += weight * error * lever;
    }
    [bias, slope] = [(r * uu - ru * u) / (n * uu - u * u), (ru * n - r * u) / (n * uu - u * u)];
  }
  return [bias, slope];
}

/** Split conformal prediction (Vovk et al., 2005). With too few for that, the errors' own deviation. */
function intervalBy(errors: number[], all: readonly Seen[]): number {
  const scores = errors.map((error, at) => error / Math.sqrt(all[at].variance)).sort((a, b) => a - b);
  if (scores.length >= CONFORMAL)
    return Math.max(NARROWEST, scores[Math.ceil(0.95 * (scores.length + 1) - 1e-9) - 1] / Z);
  const squares = scores.reduce((sum, score) => sum + Math.min(score, 2 * WILD) ** 2, IMAGINED);
  return Math.sqrt(squares / (scores.length + IMAGINED));
}

/** By bisection, the factor at which the mean confidence is the share of the labels that were right. */
function confidenceBy(errors: number[], all: readonly Seen[]): number {
  const meanAt = (width: number): number =>
    all.reduce((sum, { reach, variance }) => sum + chanceWithin(reach, 0, variance * width ** 2), 0) /
    errors.length;
  const right =
    (errors.filter((error, at) => error <= all[at].reach).length + IMAGINED * meanAt(1)) /
    (errors.length + IMAGINED);
  let [low, high] = [NARROWEST, 1000];
  for (let step = 0; step < 16; step++) {
    const width = Math.sqrt(low * high);
    if (meanAt(width) > right) low = width;
    else high = width;
  }
  return high;
}

/** Copies them, since each belief lasts only until the next. */
function* latest(tasks: Iterable<[NumberBelief, Answer]>): Work<Known[]> {
  const known: Known[] = [];
  for (const [{ likeliest, lever, reach, unit, exact, variance }, { code, detail }] of tasks) {
    const [low, high] = (detail as number[] | undefined) ?? [code, code];
    const count = known.push({
      likeliest,
      lever,
      reach,
      unit,
      exact,
      variance,
      truth: clamp(likeliest, low, high),
    });
    if (count === KNOWN.most) break;
    if (count % SLICE === 0) yield;
  }
  return known;
}
