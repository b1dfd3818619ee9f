import { clamp } from '../../maths/numbers.js';
import type { Skill } from './skill.js';
import type { Tally } from './tallies.js';

/** Evidence, in gold tasks, at which a segment's own accuracy and the worker's overall one count equally. */
const SEGMENT_PRIOR = 30;
/** Standard errors by which stated confidence must predict accuracy before it counts at all. */
const CONFIDENCE_ERRORS = 2;
const MOST_WEIGHT = 2.5;

/** The accuracy that a worker is taken to have before they are judged. */
export const UNTRIED_ACCURACY = 0.75;

/** How the weight of a worker's vote depends on its segment and its stated confidence. Most workers have none. */
export interface Weighting {
  accuracy: number;
  /** By segment, how far accuracy there lies from `accuracy`. */
  segments?: Record<number, number>;
  /** Accuracy rises by `slope` for each unit of stated confidence above the worker's own mean. */
  confidence?: { mean: number; slope: number };
  /** The accuracy that a weight of 1 stands for. The model learns from weighted votes, and so finds this one. */
  reference: number;
  /** The accuracy of a blind guess. */
  guess: number;
}

export function weightingOf(tally: Tally, skill: Skill): Weighting | undefined {
  if (tally.segments.length === 0 && !tally.confidence) return undefined;
  const accuracy = skill.accuracy.value;
  const weighting: Weighting = { accuracy, reference: accuracy, guess: skill.guess };
  let variance = 0;
  for (const { segment, votes, accuracy: own } of segmentSkills(tally, skill)) {
    (weighting.segments ??= {})[segment] = own - accuracy;
    variance += (votes / skill.votes) * (own - accuracy) ** 2;
  }
  const { mean, slope, spread } = confidenceFit(tally, skill.sureness);
  if (slope > 0) weighting.confidence = { mean, slope };
  variance += slope ** 2 * spread;
  // The mean accuracy under the weights, to first order.
  const gain = variance / (accuracy * (1 - accuracy) * Math.max(0.3, logOdds(accuracy, skill.guess)));
  weighting.reference = accuracy + Math.min(gain, Math.sqrt(variance));
  return weighting;
}

/** The power for a vote's likelihood: the log odds of its accuracy here, over those of the usual. -1 is "none". */
export function weightOf(weighting: Weighting, segment: number, confidence: number): number {
  const { guess } = weighting;
  let shift = weighting.segments?.[segment] ?? 0;
  if (weighting.confidence && confidence >= 0)
    shift += weighting.confidence.slope * (confidence - weighting.confidence.mean);
  const usual = logOdds(weighting.reference, guess);
  if (shift === 0 || usual < 0.3) return 1;
  return clamp(logOdds(weighting.accuracy + shift, guess) / usual, 0, MOST_WEIGHT);
}

/** Accuracy in each segment, shrunk towards the worker's overall accuracy. */
export function segmentSkills(
  { segments }: Tally,
  { agreement: overall, sureness, accuracy }: Skill,
): { segment: number; votes: number; accuracy: number }[] {
  return segments.map(({ segment, votes, agreement }) => ({
    segment,
    votes,
    accuracy: clamp(accuracy.value + (agreement - votes * overall) / (votes * sureness + SEGMENT_PRIOR)),
  }));
}

/** Regresses accuracy on stated confidence. The slope is shrunk by its own error, to 0 when it could be noise. */
function confidenceFit(
  { confidence }: Tally,
  sureness: number,
): { mean: number; slope: number; spread: number } {
  const [votes, c, cc, x, xc, xx] = confidence ?? [0, 0, 0, 0, 0, 0];
  const mean = c / votes;
  const spread = cc / votes - mean ** 2;
  if (votes < 20 || !(spread > 1e-6)) return { mean: 0, slope: 0, spread: 0 };
  const slope = (xc / votes - (mean * x) / votes) / spread;
  const variance = (xx / votes - (x / votes) ** 2) / (votes * spread);
  if (slope <= CONFIDENCE_ERRORS * Math.sqrt(Math.max(0, variance))) return { mean, slope: 0, spread };
  return { mean, slope: (slope - variance / slope) / sureness, spread };
}

/** Of being right, against those of a guess. */
function logOdds(accuracy: number, guess: number): number {
  const bounded = clamp(accuracy, 0.01, 0.98);
  return Math.log((bounded * Math.max(1, 1 / guess - 1)) / (1 - bounded));
}
